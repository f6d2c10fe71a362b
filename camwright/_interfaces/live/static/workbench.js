// One open design: its history, and the stages of the server's answer to each edit.
import { byId, write } from "./dom.js";
import { showChecks, showNotes, showProblems, showVerdict } from "./findings.js";
import { Form } from "./form.js";
import { History } from "./history.js";
import { Panes, Stage } from "./stages.js";
import { askHowToRead } from "./timing/dropping.js";
import { Handles } from "./timing/handles.js";
import { StepsTable } from "./timing/table.js";

// During a drag the checks wait until the pointer rests this many ms.
const REST = 250;
// Old findings are greyed only if the new ones take longer than this many ms.
const FLICKER = 350;

// Each item of a list gets its place in the file, by which its comments follow it when it is saved.
function numbered(value) {
  if (typeof value !== "object" || value === null) return value;
  if (!Array.isArray(value)) return Object.fromEntries(Object.entries(value).map(([name, own]) => [name, numbered(own)]));
  return value.map((item, index) => (item?.constructor === Object ? { ...numbered(item), "#": index } : item));
}

export class Workbench {
  panes = new Panes();
  memory = {};
  edit = (edit, gesture) => {
    this.stopTyping(gesture);
    this.table.cam = Number(/^cams\.(\d+)\.motion/.exec(edit.key)?.[1] ?? this.table.cam);
    this.history.push(edit, gesture);
    this.changed();
  };

  constructor(downloads) {
    this.downloads = downloads;
    this.handles = new Handles(byId("stack"), this.edit, () => this.settle());
    const ask = () => this.request();
    this.preview = new Stage("preview", ask, (...found) => this.previewed(...found));
    this.checks = new Stage("checks", ask, (found, newest) => newest && this.checked(found));
    this.advice = new Stage("advice", ask, (found, newest) => newest && this.checked(found, true));
    this.detail = new Stage("detail", ask, (found, newest) => newest && this.showPanes(found.panes));
    this.mechanism = new Stage("mechanism", ask, (found, newest) => {
      if (!newest) return;
      this.showPanes(found.panes);
      byId("mechanism").ariaBusy = null;
    });
  }

  open({ keys, data }) {
    this.keys = keys;
    this.history = new History(numbered(data));
    this.saved = this.history.current;
    this.form = new Form(byId("keys"), this.edit);
    this.table = new StepsTable(byId("steps"), keys, this.edit);
    this.timings = undefined;
    this.memory.running?.abort();
    this.memory = {};
    this.panes.clear("mechanism", "stack", "figures", "detail");
    showChecks({});
    this.showData();
    this.changed();
  }

  get unsaved() {
    return this.history?.current !== this.saved;
  }

  get tab() {
    return byId("results").dataset.tab;
  }

  request() {
    const { data, waiting } = this.history.pending();
    const note = { history: this.history, data, waiting, entry: this.history.current };
    const edits = waiting.map(({ edit }) => edit);
    return { name: byId("name").value, data, edits, known: this.panes.known, held: this.handles.held, note };
  }

  // Resolves once every edit has its answer.
  async design() {
    while (!this.history.current.data) await new Promise((done) => setTimeout(done, 20));
    return { name: byId("name").value, data: this.history.pending().data };
  }

  // A field shows the design's own value again, once anything but its typing changes the design.
  stopTyping(gesture) {
    const { dataset } = document.activeElement;
    if (dataset.typing !== gesture) delete dataset.typing;
  }

  step(way) {
    this.stopTyping();
    this.history.step(way);
    this.changed();
  }

  // The design is another now, so nothing that was checked holds any more.
  changed() {
    this.verdict = this.pictures = this.aside = null;
    for (const stage of [this.checks, this.mechanism, this.detail]) stage.outdate();
    this.advice.outdate(true);
    this.preview.request();
    clearTimeout(this.resting);
    if (this.handles.dragging) this.resting = setTimeout(() => this.checks.request(), REST);
    else this.checks.request();
    showVerdict("pending", "Checking…");
    this.downloads.offer(null);
    this.dimming ??= setTimeout(() => byId("results").classList.add("unchecked"), FLICKER);
    byId("undo").disabled = !this.history.canUndo;
    byId("redo").disabled = !this.history.canRedo;
  }

  // A gesture has ended: a drag, or the typing in a field.
  settle() {
    const { current } = this.history;
    const dragged = current.gesture?.startsWith("drag");
    const spent = current.refused || (current.edit && this.history.idle);
    if (spent) this.history.retract(dragged && current.refused);
    if (spent || dragged) this.changed();
    else this.showData();
  }

  previewed({ edited = [], timings, panes, problems, undrawn }, newest, { history, data, waiting, entry }) {
    if (history !== this.history) return;
    // A request that fails as a whole, as one that is too large does, leaves its edits undone.
    waiting.forEach((own, index) => Object.assign(own, edited[index] ?? { data, refused: problems }));
    // A picture that is a step behind is still better than none, so it is shown.
    this.handles.remember();
    this.showPanes(panes);
    if (panes) byId("mechanism").ariaBusy = undrawn || null;
    this.handles.show(entry.data, problems ? {} : timings);
    if (!newest && !this.handles.dragging) return;
    this.timings = timings;
    this.showData(entry.data);
    showNotes(entry.notes ?? []);
    if (newest) this.pictures = { undrawn };
    if (entry.refused && newest) this.refused(entry);
    else if (newest && this.verdict) this.checked(...this.verdict);
  }

  // What is being typed or dragged may yet become right. Any other edit is taken back at once.
  refused({ edit, gesture, refused }) {
    const going = gesture && (this.handles.dragging || document.activeElement.dataset.typing === gesture);
    if (going) return this.complain(refused, "Not taken: the design is as it was.");
    this.settle();
    if (edit.do === "take") askHowToRead(edit, refused, this.table.keys, this.edit);
    else this.aside = refused;
  }

  showData(data = this.history.current.data) {
    if (!data) return;
    this.form.show(data, this.keys);
    this.table.show(data, this.timings);
  }

  showPanes(panes) {
    if (this.tab !== "detail" && (panes?.mechanism || panes?.stack)) this.panes.clear("detail");
    if (this.panes.show(panes) && !panes.figures) animate(byId("results"), this.memory);
    if (document.querySelector("cam-model")) import("./model.js");
  }

  complain(problems, heading) {
    showProblems(problems, this.history.pending().data, this.edit, heading);
    if (this.history.current.refused) showVerdict("pending", "Waiting for a value that fits");
  }

  checked(found, advised = false) {
    const { problems, passed, verdict } = found;
    const { current } = this.history;
    // The advice may run out of time, and the verdict then stands without it.
    if (advised && Boolean(problems) !== Boolean(this.verdict?.[0].problems)) return;
    this.verdict = [found, advised];
    // Whether the edit was taken at all is for the preview to say.
    if (current.refused || !this.pictures) return;
    const drawn = byId("mechanism").hasChildNodes() || byId("stack").hasChildNodes();
    const aside = this.aside ?? [];
    if (problems) this.complain(problems, drawn && "Stale: the pictures are of the last design that worked.");
    else this.complain(aside, aside.length && "Not taken: the design is as it was.");
    showVerdict(...(problems ? ["fail", "Can't be worked out"] : verdict));
    showChecks(found, this.edit);
    this.showPanes(found.panes);
    this.downloads.offer(found.files ?? null, passed);
    byId("results").classList.toggle("stale", Boolean(problems));
    byId("results").classList.remove("unchecked");
    this.dimming = clearTimeout(this.dimming);
    write(document.querySelector("#results h1"), byId("name").value);
    write(document.querySelector("#results .subject"), found.subject ?? "");
    if (!advised && !passed) this.advice.request();
    if (!advised && !problems && this.pictures.undrawn) this.mechanism.request();
    if (!advised) this.showTab(this.tab);
  }

  showTab(tab) {
    byId("results").dataset.tab = tab;
    for (const own of document.querySelectorAll("[role=tab]")) own.ariaSelected = own.dataset.tab === tab;
    if (tab === "detail" && this.verdict && !this.verdict[0].problems) this.detail.request();
  }
}
