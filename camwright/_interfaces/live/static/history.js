// The design as it was after each edit. The server applies each edit, so an entry
// has its `edit` at once, and its `data` a moment later.

const MOST_ENTRIES = 500;

export class History {
  constructor(data) {
    this.entries = [{ data }];
    this.index = 0;
  }

  get current() {
    return this.entries[this.index];
  }

  get canUndo() {
    return this.index > 0;
  }

  get canRedo() {
    return this.index < this.entries.length - 1;
  }

  // The edits of one gesture, such as a drag or the typing of a number, replace each other.
  push(edit, gesture) {
    const { current } = this;
    const sameGesture = gesture !== undefined && current.gesture === gesture;
    if (!sameGesture && !current.refused) this.index += 1;
    const lastGood = sameGesture && (current.data && !current.refused ? current : current.lastGood);
    this.entries.splice(this.index, Infinity, { edit, gesture, lastGood });
    if (lastGood) lastGood.lastGood = null;
    if (this.entries.length > MOST_ENTRIES && this.entries[1].data) {
      this.entries.shift();
      this.index -= 1;
    }
  }

  // Removes an edit that was refused or that changed nothing.
  // A drag returns to its last accepted position.
  retract(toLastGood) {
    const { lastGood } = this.current;
    if (toLastGood && lastGood) this.entries[this.index] = lastGood;
    else this.entries.splice(this.index--, 1);
  }

  step(direction) {
    if (direction < 0 && this.current.refused) this.retract();
    else if (direction < 0 ? this.canUndo : this.canRedo) this.index += direction;
  }

  // The last data that is known, and the entries that come after it.
  pending() {
    let known = this.index;
    while (!this.entries[known].data) known -= 1;
    return { data: this.entries[known].data, waiting: this.entries.slice(known + 1, this.index + 1) };
  }

  get unchanged() {
    const before = this.entries[this.index - 1]?.data;
    return !this.canRedo && !this.current.refused && JSON.stringify(before) === JSON.stringify(this.current.data);
  }
}
