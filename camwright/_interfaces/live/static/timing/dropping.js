// Files that are dropped on the page: a design is opened, and a table or a drawing is used in it.
import { byId, element, inWords } from "../dom.js";
import { control, fill } from "../fields.js";

// Base64 adds a third, and then it must fit in a request beside the design.
const MOST_BYTES = 1_400_000;
const HOW_TO_READ = ["columns", "sheet", "decimal", "length_unit", "angle_unit", "turn", "contour", "centre"];
const LAWS = { table: "a table of lifts", torque: "a table of torques or forces", profile: "the cam's outline" };

export const isDesign = (file) => /\.(toml|json)$/i.test(file.name);

// `use` gets the files, and the number of the step on whose row they were dropped.
export function acceptDrops(use) {
  const mark = (row, on) => {
    document.body.classList.toggle("dropping", on);
    document.querySelector(".target")?.classList.remove("target");
    if (on) row?.classList.add("target");
  };
  const rowOf = (event) => event.target.closest?.("[data-step]");
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    mark(rowOf(event), true);
  });
  addEventListener("dragleave", (event) => event.relatedTarget || mark(null, false));
  addEventListener("drop", (event) => {
    mark(null, false);
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    use([...event.dataTransfer.files], rowOf(event)?.dataset.step);
  });
}

// The edit that uses a file for the steps, or the one step, at `key`. Throws if the file is too large or unreadable.
export async function fileEdit(file, key) {
  if (file.size > MOST_BYTES) {
    throw new Error(`${file.name} is over ${MOST_BYTES / 1e6} MB; name it as the step's file, and give that design to camwright serve`);
  }
  const bytes = await file.arrayBuffer().catch(() => Promise.reject(new Error(`${file.name} can't be read`)));
  const base64 = btoa(Array.from(new Uint8Array(bytes), (byte) => String.fromCharCode(byte)).join(""));
  return { do: "take", key, value: { name: file.name, base64, keys: {} } };
}

// If a file is ambiguous, the error names the keys that would resolve it. This dialog asks for them.
export function askHowToRead(refused, problems, stepKeys, edit) {
  const [dialog, keys] = [byId("reading"), { ...refused.value.keys }];
  const field = (key) => {
    const sort = key.words.length ? "word" : key.sort;
    const input = control({ ...key, sort }, `reading:${key.name}`, ({ value }) => (keys[key.name] = value));
    fill(input, keys[key.name]);
    for (const option of key.name === "law" ? input.options : []) option.text = LAWS[option.value] ?? "as it seems";
    return element("div", { className: "field" }, element("label", { htmlFor: input.id }, key.name === "law" ? "Read it as" : inWords(key.name)), input);
  };
  const law = { name: "law", sort: "word", words: Object.keys(LAWS), default: null };
  const again = () => edit({ ...refused, value: { ...refused.value, keys } });
  const form = element(
    "form",
    { method: "dialog" },
    element("h2", {}, `${refused.value.name} isn't used yet`),
    ...problems.map(({ key, text }) => element("p", { className: "error" }, key && `${key}: `, text)),
    ...[law, ...stepKeys.filter(({ name }) => HOW_TO_READ.includes(name))].map(field),
    element("p", {}, element("button", { className: "main", onclick: again }, "Read it again"), " ", element("button", {}, "Cancel")),
  );
  dialog.replaceChildren(form);
  if (!dialog.open) dialog.showModal();
}
