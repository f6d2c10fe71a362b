// Asks the server for each stage of its answer: pictures, verdict, advice and detail.

export const UNREACHABLE = { problems: [{ key: "", text: "camwright doesn't answer; is it still running?" }] };

export async function fetchJson(address, options) {
  try {
    const response = await fetch(address, options);
    return response.ok ? await response.json() : { problems: [{ key: "", text: await response.text() }] };
  } catch {
    return UNREACHABLE;
  }
}

// One request is in flight at a time. Of the edits that come meanwhile, only the last is sent.
// `ask` returns the request's body, and `show` gets the answer, whether it is the newest, and `ask`'s note.
export class Stage {
  constructor(address, ask, show) {
    Object.assign(this, { address, ask, show, version: 0, wanted: false, busy: false });
  }

  // Marks the request in flight as outdated, and with `abort` cancels it.
  outdate(abort = false) {
    this.version += 1;
    this.wanted = false;
    if (abort) this.controller?.abort();
  }

  async request() {
    this.version += 1;
    this.wanted = true;
    if (this.busy) return;
    this.busy = true;
    while (this.wanted) {
      this.wanted = false;
      const [version, { note, ...body }] = [this.version, this.ask()];
      const { signal } = (this.controller = new AbortController());
      const answer = await fetchJson(this.address, { method: "POST", body: JSON.stringify(body), signal });
      try {
        if (!signal.aborted) this.show(answer, version === this.version, note);
      } catch (error) {
        reportError(error);
      }
    }
    this.busy = false;
  }
}

// The parts of the page that the server draws. Each is sent only when it differs.
export class Panes {
  known = {};

  // Returns whether any was replaced. An empty one leaves the last picture, marked as stale.
  show(panes = {}) {
    for (const [name, { digest, html }] of Object.entries(panes)) {
      const pane = document.getElementById(name);
      this.known[name] = digest;
      pane.classList.toggle("lost", !html);
      if (html) pane.innerHTML = html;
    }
    return Object.values(panes).some(({ html }) => html);
  }

  clear(...names) {
    for (const name of names) {
      document.getElementById(name).replaceChildren();
      delete this.known[name];
    }
  }
}
