// Keeps the view in the page's address, so that Back, Forward, a reload and a link restore it.

/** Browsers refuse a page that changes its address many times a second. */
const SETTLE_MS = 200;

export class Trail {
  /** `capture` gives the view as named lists of numbers, and `restore` takes the same. */
  constructor(capture, restore, signal) {
    this.capture = capture;
    this.restore = restore;
    /** Whether the latest entry of the history is a run of small moves, which may go on. */
    this.drifting = false;
    this.timer = 0;
    this.pending = "";
    addEventListener("popstate", () => this.load(), { signal });
    signal.addEventListener("abort", () => clearTimeout(this.timer));
    if (location.hash) this.load();
    else history.replaceState(null, "", this.address());
  }

  address() {
    const parts = Object.entries(this.capture()).map(([key, values]) => `${key}=${values}`);
    return `#${parts.join("&").replaceAll("+", "")}`;
  }

  load() {
    clearTimeout(this.timer);
    [this.drifting, this.pending] = [false, ""];
    const parts = [...new URLSearchParams(location.hash.slice(1))];
    const view = parts.map(([key, text]) => [key, text.split(",").map(Number)]);
    this.restore(Object.fromEntries(view));
  }

  /** A step that Back undoes. */
  jump() {
    this.settle();
    this.drifting = false;
    if (this.address() !== location.hash) history.pushState(null, "", this.address());
  }

  /** A small move. Back undoes a whole run of them. */
  drift() {
    if (!this.drifting) this.jump();
    [this.drifting, this.pending] = [true, this.address()];
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.settle(), SETTLE_MS);
  }

  settle() {
    clearTimeout(this.timer);
    if (this.pending) history.replaceState(null, "", this.pending);
    this.pending = "";
  }
}
