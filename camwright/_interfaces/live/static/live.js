// Connects the toolbar, the keyboard shortcuts and dropped files to the workbench.
import { byId, element } from "./dom.js";
import { Downloads, saveDesign } from "./files.js";
import { fetchJson } from "./stages.js";
import { acceptDrops, isDesign, fileEdit } from "./timing/dropping.js";
import { Workbench } from "./workbench.js";

let opened;
let requests = 0;
const showErrors = (problems) => bench.showErrors(problems);
const bench = new Workbench(new Downloads(() => ({ name: byId("name").value, data: bench.history.current.data }), showErrors));

function showExample() {
  byId("example").value = opened?.name;
  if (byId("example").selectedIndex < 0) byId("example").value = "";
}

function open(found) {
  if (found.problems) showErrors(found.problems);
  else {
    opened = found;
    byId("name").value = found.name;
    bench.open(found);
  }
  showExample();
}

// Returns whether the design was replaced.
async function replace(name, options) {
  if (bench.unsaved && !confirm("Discard the changes that aren't saved?")) {
    showExample();
    return false;
  }
  const request = ++requests;
  const found = await fetchJson(`open?name=${encodeURIComponent(name)}`, options);
  if (request === requests) open(found);
  return opened === found;
}

// A design may come together with the files that its steps name.
async function useFiles(files, step) {
  const design = files.find(isDesign);
  if (design && !(await replace(design.name.replace(/\.[^.]*$/, ""), { method: "POST", body: design }))) return;
  for (const file of files.filter((file) => !isDesign(file))) {
    try {
      if (!bench.table.keys) throw new Error(`this kind of design has no steps that could use ${file.name}`);
      bench.edit(await fileEdit(file, design || step === undefined ? bench.table.key : `${bench.table.key}.${step}`));
    } catch (error) {
      showErrors([{ key: "", text: error.message }]);
    }
  }
}

async function save() {
  const design = await bench.design();
  const { current } = bench.history;
  if (await saveDesign({ ...design, source: opened.source }, showErrors)) bench.saved = current;
}

function endTyping({ target }) {
  if (!target.dataset?.typing) return;
  // If the field is only being redrawn, the typing continues in its replacement.
  queueMicrotask(() => {
    if (!target.isConnected) return;
    delete target.dataset.typing;
    bench.endGesture();
  });
}

function onKeyDown(event) {
  const letter = (event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase();
  if (event.target.closest("dialog") || event.target.id === "name" || bench.handles.drag) return;
  if (event.key === "Enter" && event.target.matches("input")) endTyping(event);
  if (letter !== "z" && letter !== "y") return;
  event.preventDefault();
  bench.step(letter === "y" || event.shiftKey ? 1 : -1);
}

byId("name").addEventListener("input", () => bench.changed());
byId("example").addEventListener("change", ({ target }) => replace(target.value));
byId("open").addEventListener("click", () => byId("picker").click());
byId("picker").addEventListener("change", async ({ target }) => {
  await useFiles([...target.files]);
  target.value = "";
});
byId("undo").addEventListener("click", () => bench.step(-1));
byId("redo").addEventListener("click", () => bench.step(1));
byId("save").addEventListener("click", save);
byId("design").addEventListener("submit", (event) => event.preventDefault());
for (const tab of document.querySelectorAll("[role=tab]")) tab.addEventListener("click", () => bench.showTab(tab.dataset.tab));
document.querySelector(".desk").addEventListener("focusout", endTyping);
addEventListener("keydown", onKeyDown);
addEventListener("beforeunload", (event) => bench.unsaved && event.preventDefault());
acceptDrops(useFiles);

const start = await fetchJson("start");
const options = Object.entries(start.examples ?? {}).map(([name, title]) => element("option", { title }, name));
byId("example").replaceChildren(element("option", { value: "", hidden: true }, "Examples"), ...options);
open(start.document ?? start);
