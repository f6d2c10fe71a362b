// The verdict, the checks that don't pass, and the errors at their fields.
import { at, byId, element, isTable } from "./dom.js";

const containerOf = (key) => document.querySelector(`[data-key="${CSS.escape(key)}"]`);
const actionButton = (text, label, onclick) => element("button", { type: "button", title: label, onclick }, text);

export function showVerdict(status, text) {
  Object.assign(document.querySelector(".verdict"), { className: `verdict ${status}`, textContent: text });
  // Advice holds only for the design on which it was tried.
  if (status === "pending") for (const apply of byId("findings").querySelectorAll("button")) apply.disabled = true;
}

function checkItem({ status, name, message, offer }, edit) {
  const settings = Object.entries(offer ?? {}).map(([key, value]) => (value === null ? `no ${key}` : `${key} = ${value}`));
  const apply = offer && actionButton("Apply", settings.join(", "), () => edit({ do: "apply", value: offer }));
  const text = element("span", {}, element("b", {}, name), " ", message);
  return element("li", { className: status }, element("span", { className: "badge" }, status), text, apply);
}

export function showChecks({ troubles = [], headline = [] }, edit) {
  byId("troubles").replaceChildren(...troubles.map((check) => checkItem(check, edit)));
  const figure = ([label, value, unit]) =>
    element("div", {}, element("dt", {}, label), element("dd", {}, value, unit === "°" ? "" : " ", unit));
  byId("headline").replaceChildren(...headline.map(figure));
}

// What else an edit changed, or how a file was read.
export function showNotes(notes) {
  byId("notes").replaceChildren(...notes.map((note) => checkItem(note.status === "pass" ? { ...note, status: "note" } : note)));
}

// The button that fixes a problem. A key for which the page has no field can only be removed.
function fixButton({ key, edit: fix }, data, edit) {
  if (fix) return actionButton(fix.do === "close" ? "Close the turn" : "Apply", "", () => edit(fix));
  const names = key.split(".");
  const table = at(data, names.slice(0, -1).join("."));
  const stray = key && isTable(table) && Object.hasOwn(table, names.at(-1)) && !containerOf(key) && !byId(key);
  return stray && actionButton("Remove this key", "", () => edit({ do: "set", key, value: null }));
}

// Each problem shows in the list, and at its field or else at the nearest table of the form.
export function showProblems(problems, data, edit, heading) {
  for (const old of document.querySelectorAll("#design .error")) old.remove();
  for (const old of document.querySelectorAll("[aria-invalid]")) old.removeAttribute("aria-invalid");
  const lines = problems.map((problem) => element("p", {}, problem.key && `${problem.key}: `, problem.text, fixButton(problem, data, edit)));
  byId("problems").replaceChildren(...(heading ? [element("b", {}, heading)] : []), ...lines);
  byId("problems").hidden = !problems.length;
  for (const { key, text } of problems) {
    if (key) document.querySelector(`[name="${CSS.escape(key)}"]`)?.setAttribute("aria-invalid", "true");
    const names = key.split(".");
    while (names.length && !containerOf(names.join("."))) names.pop();
    const container = names.length && containerOf(names.join("."));
    if (!container || !byId("design").contains(container)) continue;
    const error = element("p", { className: "error", id: `${key}:error` }, text);
    if (container.matches(".field")) container.append(error);
    else container.firstChild.after(error);
    for (let above = container; (above = above?.closest("details")); above = above.parentElement) above.open = true;
  }
}
