// The design as it was after each edit. The server works out what an edit does, so an entry
// has its `edit` at once, and its `data` a moment later.

const MOST_ENTRIES = 500;

export class History {
  constructor(data) {
    this.entries = [{ data }];
    this.place = 0;
  }

  get current() {
    return this.entries[this.place];
  }

  get canUndo() {
    return this.place > 0;
  }

  get canRedo() {
    return this.place < this.entries.length - 1;
  }

  // The edits of one gesture, such as a drag or the typing of a number, replace each other.
  push(edit, gesture) {
    const { current } = this;
    const again = gesture !== undefined && current.gesture === gesture;
    if (!again && !current.refused) this.place += 1;
    const lastGood = again && (current.data && !current.refused ? current : current.lastGood);
    this.entries.splice(this.place, Infinity, { edit, gesture, lastGood });
    if (lastGood) lastGood.lastGood = null;
    if (this.entries.length > MOST_ENTRIES && this.entries[1].data) {
      this.entries.shift();
      this.place -= 1;
    }
  }

  // Takes back an edit that was refused or that changed nothing.
  // A drag falls back on the last place that worked.
  retract(toLastGood) {
    const { lastGood } = this.current;
    if (toLastGood && lastGood) this.entries[this.place] = lastGood;
    else this.entries.splice(this.place--, 1);
  }

  step(way) {
    if (way < 0 && this.current.refused) this.retract();
    else if (way < 0 ? this.canUndo : this.canRedo) this.place += way;
  }

  // The last data that is known, and the entries that come after it.
  pending() {
    let known = this.place;
    while (!this.entries[known].data) known -= 1;
    return { data: this.entries[known].data, waiting: this.entries.slice(known + 1, this.place + 1) };
  }

  get idle() {
    const before = this.entries[this.place - 1]?.data;
    return !this.canRedo && !this.current.refused && JSON.stringify(before) === JSON.stringify(this.current.data);
  }
}
