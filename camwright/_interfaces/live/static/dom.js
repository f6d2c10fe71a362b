// Creating elements, and reading a design's data.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-")) node.setAttribute(name, value);
    else node[name] = value;
  }
  node.append(...children.filter(Boolean));
  return node;
}

export function button(id, text, label, onclick, disabled = false) {
  return element("button", { type: "button", id, title: label, "aria-label": label, onclick, disabled }, text);
}

// Replaces the children of `root`. The focused control keeps its focus and its typed text.
export function redraw(root, children) {
  const old = root.contains(document.activeElement) ? document.activeElement : null;
  root.replaceChildren(...children.filter(Boolean));
  const replacement = old?.id && byId(old.id);
  if (!replacement) return;
  replacement.focus({ preventScroll: true });
  if (old.dataset.typing && "selectionStart" in replacement) {
    replacement.dataset.typing = old.dataset.typing;
    replacement.value = old.value;
    replacement.setSelectionRange(old.selectionStart, old.selectionEnd);
  }
}

// Setting the same text again would cause a new layout and paint.
export function write(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export const isTable = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
export const at = (data, key) => key.split(".").filter(Boolean).reduce((table, name) => table?.[name], data);
export const tablesIn = (value) => (Array.isArray(value) && value.every(isTable) ? value : []);
export const inWords = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
export const short = (number) => String(Number(number.toPrecision(6)));
