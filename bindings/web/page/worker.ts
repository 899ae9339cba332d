// Runs the calls, off the page's thread.

import { CurveportError, convertSync, init, inspectSync } from "curveport";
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
  | { refusal: string; mayBeLeftOut: boolean }
  | { failure: string };

/** Milliseconds between two reports of progress. */
const PAUSE = 100;

function reply(message: Reply): void {
  postMessage(message);
}

/** Whether a refusal may be for a format that the module lacks, and not for a fault in a text. */
function mayBeLeftOut(error: CurveportError, { data }: Drawing): boolean {
  // A PDF or a font under another format's name fails at some line of that format.
  const head = new TextDecoder("latin1").decode(data.subarray(0, 1024));
  return error.kind !== "constraint" && (error.line === null || head.includes("%PDF-") || head.includes("\0"));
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
    if (error instanceof CurveportError) {
      reply({ refusal: error.message, mayBeLeftOut: mayBeLeftOut(error, drawing) });
    } else {
      reply({ failure: `the work failed, perhaps for want of memory: ${String(error)}` });
    }
  }
};
