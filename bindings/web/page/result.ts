// The result's side of the page.

import type { Output } from "curveport";

import { element, make } from "./dom.js";

const download = element<HTMLAnchorElement>("download");
const viewer = element<HTMLIFrameElement>("viewer");
const progress = element<HTMLProgressElement>("progress");

/** Says `status`, and shows only the controls that are named. */
function show(status: string, ...shown: string[]): void {
  // Focus on a control that goes would fall back to the top of the page.
  const hadFocus = element("status").parentElement?.contains(document.activeElement);
  element("status").textContent = status;
  for (const id of ["progress", "cancel", "again", "download", "error"]) {
    element(id).hidden = !shown.includes(id);
  }
  if (hadFocus && shown.length > 0) element(shown[shown.length - 1]).focus();
}

function showRows(id: string, rows: [string, string][]): void {
  const row = ([label, text]: [string, string]): Node =>
    make("div", make("dt", label), make("dd", text.replaceAll(" -> ", " → ")));
  element(id).replaceChildren(...rows.map(row));
}

/** Takes away a result that no longer matches the settings. */
function clear(): void {
  showRows("figures", []);
  showRows("notes", []);
  viewer.hidden = element("command-row").hidden = true;
}

export function showBusy(status: string): void {
  progress.removeAttribute("value");
  show(status, "progress", "cancel");
}

export function showProgress(done: number, total: number): void {
  [progress.max, progress.value] = [total, done];
}

export function showCancelled(): void {
  clear();
  show("Cancelled.", "again");
}

export function showError(message: string): void {
  clear();
  element("error").textContent = message;
  show("Nothing was written.", "error");
}

function kilobytes(bytes: number): string {
  return `${(bytes / 1000).toLocaleString("en", { maximumFractionDigits: 1 })} kB`;
}

export function showOutput(output: Output, name: string, inputBytes: number, command: string): void {
  const { figures, notes } = output.summary;
  showRows("figures", [...figures, ["file", `${kilobytes(inputBytes)} -> ${kilobytes(output.data.length)}`]]);
  showRows("notes", notes);
  element("command").textContent = command;
  URL.revokeObjectURL(download.href);
  download.href = URL.createObjectURL(new Blob([output.data], { type: "application/octet-stream" }));
  download.download = name;
  download.textContent = `Download ${name}`;
  viewer.hidden = element("command-row").hidden = false;
  // The page has shown the report's figures already.
  viewer.srcdoc = `${output.html}<style>.viewer > header { visibility: hidden; height: 0; padding: 0 }</style>`;
  show(notes.length > 0 ? "Done. Please read the notes below." : "Done.", "download");
}
