// The page's bar, its keys and its drops, wired to the workbench.
import { byId, element } from "./dom.js";
import { Downloads, saveDesign } from "./files.js";
import { answer } from "./stages.js";
import { acceptDrops, isDesign, taking } from "./timing/dropping.js";
import { Workbench } from "./workbench.js";

let opened;
let openings = 0;
const complain = (problems) => bench.complain(problems);
const bench = new Workbench(new Downloads(() => ({ name: byId("name").value, data: bench.history.current.data }), complain));

function showExample() {
  byId("example").value = opened?.name;
  if (byId("example").selectedIndex < 0) byId("example").value = "";
}

function open(found) {
  if (found.problems) {
    showExample();
    return complain(found.problems);
  }
  opened = found;
  byId("name").value = found.name;
  showExample();
  bench.open(found);
}

// Gives whether the design was replaced.
async function replace(name, options) {
  if (bench.unsaved && !confirm("Discard the changes that aren't saved?")) {
    showExample();
    return false;
  }
  const own = ++openings;
  const found = await answer(`open?name=${encodeURIComponent(name)}`, options);
  if (own === openings) open(found);
  return opened === found;
}

// A design may come together with the files that its steps name.
async function use(files, step) {
  const design = files.find(isDesign);
  if (design && !(await replace(design.name.replace(/\.[^.]*$/, ""), { method: "POST", body: design }))) return;
  for (const file of files.filter((own) => !isDesign(own))) {
    try {
      if (!bench.table.keys) throw new Error(`this kind of design has no steps that could use ${file.name}`);
      bench.edit(await taking(file, design || step === undefined ? bench.table.key : `${bench.table.key}.${step}`));
    } catch (error) {
      complain([{ key: "", text: error.message }]);
    }
  }
}

async function save() {
  const design = await bench.design();
  const { current } = bench.history;
  if (await saveDesign({ ...design, source: opened.source }, complain)) bench.saved = current;
}

function endTyping({ target }) {
  if (!target.dataset?.typing) return;
  // A field that is being drawn again hands its typing on.
  queueMicrotask(() => {
    if (!target.isConnected) return;
    delete target.dataset.typing;
    bench.settle();
  });
}

function pressed(event) {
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
  await use([...target.files]);
  target.value = "";
});
byId("undo").addEventListener("click", () => bench.step(-1));
byId("redo").addEventListener("click", () => bench.step(1));
byId("save").addEventListener("click", save);
byId("design").addEventListener("submit", (event) => event.preventDefault());
for (const tab of document.querySelectorAll("[role=tab]")) tab.addEventListener("click", () => bench.showTab(tab.dataset.tab));
document.querySelector(".desk").addEventListener("focusout", endTyping);
addEventListener("keydown", pressed);
addEventListener("beforeunload", (event) => bench.unsaved && event.preventDefault());
acceptDrops(use);

const start = await answer("start");
const options = Object.entries(start.examples ?? {}).map(([name, title]) => element("option", { title }, name));
byId("example").replaceChildren(element("option", { value: "", hidden: true }, "Examples"), ...options);
open(start.document ?? start);
