// The verdict, whatever doesn't pass, and the errors at their fields.
import { at, byId, element, isTable } from "./dom.js";

const holderOf = (key) => document.querySelector(`[data-key="${CSS.escape(key)}"]`);
const act = (text, label, onclick) => element("button", { type: "button", title: label, onclick }, text);

export function showVerdict(status, text) {
  Object.assign(document.querySelector(".verdict"), { className: `verdict ${status}`, textContent: text });
  // An advice was tried on the design as it was.
  if (status === "pending") for (const apply of byId("findings").querySelectorAll("button")) apply.disabled = true;
}

function line({ status, name, message, offer }, edit) {
  const settings = Object.entries(offer ?? {}).map(([key, value]) => (value === null ? `no ${key}` : `${key} = ${value}`));
  return element(
    "li",
    { className: status },
    element("span", { className: "badge" }, status),
    element("span", {}, element("b", {}, name), " ", message),
    offer && act("Apply", settings.join(", "), () => edit({ do: "apply", value: offer })),
  );
}

export function showChecks({ troubles = [], headline = [] }, edit) {
  byId("troubles").replaceChildren(...troubles.map((check) => line(check, edit)));
  const figure = ([label, value, unit]) =>
    element("div", {}, element("dt", {}, label), element("dd", {}, value, unit === "°" ? "" : " ", unit));
  byId("headline").replaceChildren(...headline.map(figure));
}

// What an edit did besides, or how a file was read.
export function showNotes(notes) {
  const shown = notes.map((note) => line(note.status === "pass" ? { ...note, status: "note" } : note));
  byId("notes").replaceChildren(...shown);
}

// A key from a file that the page has no field for can only be taken out.
function mender({ key, edit: mending }, data, edit) {
  if (mending) return act(mending.do === "close" ? "Close the turn" : "Apply", "", () => edit(mending));
  const names = key.split(".");
  const table = at(data, names.slice(0, -1).join("."));
  const stray = key && isTable(table) && Object.hasOwn(table, names.at(-1)) && !holderOf(key) && !byId(key);
  return stray && act("Remove this key", "", () => edit({ do: "set", key, value: null }));
}

// Each problem shows in the list, and at its field or else at the nearest table of the form.
export function showProblems(problems, data, edit, heading) {
  for (const old of document.querySelectorAll("#design .error")) old.remove();
  for (const old of document.querySelectorAll("[aria-invalid]")) old.removeAttribute("aria-invalid");
  const lines = problems.map((own) => element("p", {}, own.key && `${own.key}: `, own.text, mender(own, data, edit)));
  byId("problems").replaceChildren(...(heading ? [element("b", {}, heading)] : []), ...lines);
  byId("problems").hidden = !problems.length;
  for (const { key, text } of problems) {
    if (key) document.querySelector(`[name="${CSS.escape(key)}"]`)?.setAttribute("aria-invalid", "true");
    const names = key.split(".");
    while (names.length && !holderOf(names.join("."))) names.pop();
    const holder = names.length && holderOf(names.join("."));
    if (!holder || !byId("design").contains(holder)) continue;
    const error = element("p", { className: "error", id: `${key}:error` }, text);
    if (holder.matches(".field")) holder.append(error);
    else holder.firstChild.after(error);
    for (let above = holder; (above = above?.closest("details")); above = above.parentElement) above.open = true;
  }
}
