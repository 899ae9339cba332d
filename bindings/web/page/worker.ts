// Runs the calls, off the page's thread.

import { convertSync, init, inspectSync } from "curveport";
import type { Convert, Inspection, Output, Result } from "curveport";

export interface Drawing {
  name: string;
  data: Uint8Array;
}

/** With options a conversion, and without them an inspection. */
export interface Job {
  module: WebAssembly.Module;
  drawing: Drawing;
  options?: Convert;
}

export type Reply =
  | { progress: [number, number] }
  | { result: Output | Result<Inspection> }
  | { error: string; isFatal: boolean };

/** Milliseconds between two reports of progress. */
const PAUSE = 100;

function reply(message: Reply): void {
  postMessage(message);
}

onmessage = async ({ data: { module, drawing, options } }: MessageEvent<Job>): Promise<void> => {
  let told = performance.now();
  const onProgress = (done: number, total: number): void => {
    if (performance.now() - told < PAUSE) return;
    told = performance.now();
    reply({ progress: [done, total] });
  };
  try {
    await init(module);
    const shared = { commandSpelling: true, onProgress };
    const result = options
      ? convertSync(drawing, { ...options, ...shared, keepCurves: true })
      : inspectSync(drawing, shared);
    reply({ result });
  } catch (error) {
    const isOwn = error instanceof Error && error.name === "CurveportError";
    const message = isOwn ? error.message : `the work failed, perhaps for want of memory: ${String(error)}`;
    reply({ error: message, isFatal: !isOwn });
  }
};
