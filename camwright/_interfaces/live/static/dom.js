// Making elements, and finding things in a design's data.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-")) made.setAttribute(name, value);
    else made[name] = value;
  }
  made.append(...children.filter(Boolean));
  return made;
}

export function button(id, text, label, onclick, disabled = false) {
  return element("button", { type: "button", id, title: label, "aria-label": label, onclick, disabled }, text);
}

// Replaces what is in `root`. The control that has the focus keeps it, with what is typed in it.
export function redraw(root, children) {
  const old = root.contains(document.activeElement) ? document.activeElement : null;
  root.replaceChildren(...children.filter(Boolean));
  const twin = old?.id && byId(old.id);
  if (!twin) return;
  twin.focus({ preventScroll: true });
  if (old.dataset.typing && "selectionStart" in twin) {
    twin.dataset.typing = old.dataset.typing;
    twin.value = old.value;
    twin.setSelectionRange(old.selectionStart, old.selectionEnd);
  }
}

// Setting the same text again would have it laid out and painted again.
export function write(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export const isTable = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
export const at = (data, key) => key.split(".").filter(Boolean).reduce((table, name) => table?.[name], data);
export const inWords = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
export const short = (number) => String(Number(number.toPrecision(6)));
