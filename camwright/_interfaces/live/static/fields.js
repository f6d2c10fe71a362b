// The control for one key. Typing in it asks for an edit, and it shows what the design then holds.
import { element, isTable } from "./dom.js";

const PLAIN_NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const NUMBER_AND_UNIT = /^([-+]?(?:\d+\.?\d*|\.\d+))(\s*[^\d\s.,/-][^]*)?$/;
// Keys that follow each other within this many ms are one edit, and are undone together.
const PAUSE = 1500;

// Anything that is no plain number goes as text: the server reads units, and explains slips.
function typed(key, text) {
  if (text.trim() === "") return null;
  if (key.sort === "number" && PLAIN_NUMBER.test(text.trim()) && Number.isFinite(Number(text))) return Number(text);
  if (key.sort === "switch") return text === "true";
  if (key.sort !== "rows") return text;
  const rows = text.trim().split("\n").map((line) => line.trim().split(/\s*[\s;]\s*/));
  const cells = rows.map((row) => row.map((cell) => typed({ sort: "number" }, cell.replace(/,$/, "")) ?? ""));
  return cells.length === 1 ? cells[0] : cells;
}

function textOf(key, value) {
  if (value === undefined || value === null) return "";
  if (key.sort !== "rows" || !Array.isArray(value)) return typeof value === "object" ? JSON.stringify(value) : String(value);
  return value.some(Array.isArray) ? value.map((row) => [row].flat().join(" ")).join("\n") : value.join(" ");
}

export const plainWord = (word) => String(word).toLowerCase().replace(/[ _]/g, "-");

// The arrows step a number by its last digit, but by no less than a hundredth.
function stepped(event) {
  const input = event.target;
  const way = { ArrowUp: 1, ArrowDown: -1 }[event.key];
  const [, number, unit = ""] = NUMBER_AND_UNIT.exec((input.value || input.placeholder).trim()) ?? [];
  if (!way || number === undefined) return;
  event.preventDefault();
  const given = number.split(".")[1]?.length ?? 0;
  const decimals = Math.min(given, Math.abs(number) < 1 ? 6 : 2);
  input.value = (Number(number) + way * (event.shiftKey ? 10 : 1) * 10 ** -decimals).toFixed(decimals) + unit;
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

function blank(key) {
  if (key.sort === "switch" && key.default === null) {
    return element("select", {}, new Option("as fits", ""), new Option("yes", "true"), new Option("no", "false"));
  }
  if (key.sort === "switch") return element("input", { type: "checkbox" });
  if (key.sort === "word") {
    const none = key.default === null && !key.required;
    return element("select", {}, none && new Option("", ""), ...key.words.map((word) => new Option(word, word)));
  }
  if (key.sort === "rows") {
    const table = key.name === "points";
    return element("textarea", { rows: table ? 4 : 1, placeholder: table ? "0 0\n45 8\n90 20" : "x y" });
  }
  const usual = typeof key.default === "number" ? Number(key.default.toPrecision(6)) : key.default;
  const placeholder = key.required ? "required" : (usual ?? "");
  return element("input", { placeholder, autocomplete: "off", spellcheck: false, onkeydown: key.sort === "number" ? stepped : null });
}

let gestures = 0;

// `edit` gets the edit and its gesture.
export function control(key, path, edit) {
  const input = Object.assign(blank(key), { id: path, name: path, title: key.help ?? "", described: key });
  const types = input.matches("textarea, input:not([type])");
  let last = -Infinity;
  input.addEventListener("input", ({ timeStamp }) => {
    if (types && (!input.dataset.typing || timeStamp - last > PAUSE)) input.dataset.typing = `typing ${++gestures}`;
    last = timeStamp;
    const value = input.type === "checkbox" ? input.checked : typed(key, input.value);
    edit({ do: "set", key: path, value }, input.dataset.typing);
  });
  return input;
}

// What is being typed is left alone.
export function fill(input, value) {
  const key = input.described;
  if (input.dataset.typing) return;
  if (input.type === "checkbox") input.checked = isTable(value) || Boolean(value ?? key.default);
  else if (key.sort === "word") {
    const given = textOf(key, value ?? key.default);
    const word = key.words.find((own) => own.toLowerCase() === plainWord(given)) ?? given;
    if (![...input.options].some((option) => option.value === word)) input.prepend(new Option(word, word));
    if (input.value !== word) input.value = word;
  } else if (input.value !== textOf(key, value)) input.value = textOf(key, value);
}
