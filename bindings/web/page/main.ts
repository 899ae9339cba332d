// Takes a file, converts it whenever a setting changes, and shows the result.

import type { Inspection } from "curveport";

import art from "../../../fixtures/art.svg";
import font from "../../../fixtures/fonts/Pebble-Light.otf";
import bracket from "../../../fixtures/library/bracket.dxf";
import { command } from "./command.js";
import { element } from "./dom.js";
import { fromBase64 } from "./engines.js";
import * as result from "./result.js";
import { Runner, Stopped } from "./runner.js";
import * as settings from "./settings.js";
import type { Drawing } from "./worker.js";

const SAMPLES: Record<string, string> = { "bracket.dxf": bracket, "art.svg": art, "Pebble.otf": font };

// A page that is a file is offline already, and may not have a service worker.
const workers = location.protocol === "file:" ? undefined : navigator.serviceWorker;
workers?.register("offline.js").catch(console.warn);
const offline = workers?.ready;

const runner = new Runner(result.showProgress);
let drawing: Drawing | undefined;
/** What the drawing holds, once that is known. */
let found: Inspection | undefined;

async function convert(): Promise<void> {
  const own = drawing;
  if (!own) return;
  try {
    if (!found) {
      result.showBusy("Reading…");
      found = (await runner.inspect(own)).report;
      settings.showFile(found);
    }
    result.showBusy("Converting…");
    const [options, { extension }] = [settings.options(found), settings.written()];
    const stem = own.name.replace(/\.[^.]*$/, "");
    const name = `${stem}${own.name.toLowerCase().endsWith(`.${extension}`) ? "-new" : ""}.${extension}`;
    const output = await runner.convert(own, { ...options, to: extension });
    result.showOutput(output, name, own.data.length, command(own.name, name, options));
    void offline?.then(({ active }) => active?.postMessage("keep the rest"));
  } catch (error) {
    if (!(error instanceof Stopped)) result.showError((error as Error).message);
  }
}

function open(name: string, data: Uint8Array): void {
  [drawing, found] = [{ name, data }, undefined];
  element("name").textContent = name;
  element("details").hidden = true;
  void convert();
}

async function openFile(file: File | undefined): Promise<void> {
  try {
    if (file) open(file.name, new Uint8Array(await file.arrayBuffer()));
  } catch {
    runner.stop();
    result.showError(`${file?.name}: cannot read it; drop one file, and not a folder`);
  }
}

settings.form.addEventListener("change", ({ target }) => {
  const control = target as HTMLInputElement;
  if (control.type === "file") {
    // Emptied, so that the same file can be picked again after it was edited.
    void openFile(control.files?.[0]).then(() => (control.value = ""));
    return;
  }
  if (control.name === "purpose") settings.showPurpose();
  void convert();
});
settings.form.addEventListener("submit", (event) => event.preventDefault());
element("tolerance").addEventListener("input", settings.showTolerance);
element("again").addEventListener("click", () => void convert());
element("cancel").addEventListener("click", () => {
  runner.stop();
  result.showCancelled();
});
for (const button of document.querySelectorAll<HTMLElement>("[data-sample]")) {
  const name = button.dataset.sample ?? "";
  button.addEventListener("click", () => open(name, fromBase64(SAMPLES[name])));
}
for (const type of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") void openFile(event.dataTransfer?.files[0]);
  });
}

settings.showPurpose();
