// Saving the design, and downloading its files.
import { byId, element, write } from "./dom.js";
import { UNREACHABLE } from "./stages.js";

function save(name, blob) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function* jsonLines(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let chunk, rest = ""; !(chunk = await reader.read()).done; ) {
    const parts = chunk.value.split("\n");
    parts[0] = rest + parts[0];
    rest = parts.pop();
    yield* parts.map((line) => JSON.parse(line));
  }
}

// Returns whether it was saved.
export async function saveDesign(design, showErrors) {
  const response = await fetch("toml", { method: "POST", body: JSON.stringify(design) }).catch(() => null);
  if (response?.ok) save(`${design.name}.toml`, await response.blob());
  else showErrors(response ? [{ key: "", text: await response.text() }] : UNREACHABLE.problems);
  return Boolean(response?.ok);
}

// The list of files and its buttons. `design` returns the design's name and data.
export class Downloads {
  // The file that the user chose. It stays chosen while a failure keeps it off the list.
  wanted = "";
  files = null;
  busy = false;

  constructor(design, showErrors) {
    Object.assign(this, { design, showErrors });
    byId("file").addEventListener("change", ({ target }) => {
      this.wanted = target.value;
      this.offer(this.files);
    });
    byId("one").addEventListener("click", () => this.download(byId("file").value));
    byId("all").addEventListener("click", () => this.download());
  }

  // `files` is null while there is no verdict on the current design.
  offer(files, passed = this.passed) {
    Object.assign(this, { files, passed });
    const withheld = files && !passed && this.wanted && !files.includes(this.wanted);
    const names = files && JSON.stringify([files, withheld]);
    if (names && names !== this.listed) {
      const options = files.map((name) => new Option(name, name, false, name === this.wanted));
      if (withheld) options.unshift(Object.assign(new Option(this.wanted, this.wanted, false, true), { disabled: true }));
      byId("file").replaceChildren(...options);
      this.listed = names;
    }
    byId("all").disabled = !files || this.busy;
    byId("one").disabled = !files || this.busy || Boolean(withheld);
    if (!this.busy) write(byId("status"), files && !passed ? "A check fails: no files for cutting" : "");
  }

  async download(file) {
    const [progress, focused] = [byId("progress"), document.activeElement];
    this.busy = true;
    this.offer(this.files);
    progress.removeAttribute("value");
    progress.hidden = false;
    try {
      const body = JSON.stringify({ ...this.design(), file });
      for await (const line of jsonLines(await fetch("download", { method: "POST", body }))) {
        if (line.problems) this.showErrors(line.problems);
        if (line.making) byId("status").textContent = `Making ${line.making}`;
        if (line.total > 1) Object.assign(progress, { max: line.total, value: line.done });
        if (line.base64) save(line.name, new Blob([Uint8Array.from(atob(line.base64), (c) => c.charCodeAt(0))]));
      }
    } catch {
      this.showErrors(UNREACHABLE.problems);
    }
    this.busy = false;
    progress.hidden = true;
    this.offer(this.files);
    if (document.activeElement === document.body) focused.focus();
  }
}
