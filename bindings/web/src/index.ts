// The package, in a browser or a worker.

import * as calls from "./calls.js";
import load from "./engine.js";
import type { InitInput } from "./engine.js";

export * from "./calls.js";
export type * from "./options.js";
export type * from "./types.js";

let loading: Promise<unknown> | undefined;

/**
 * Loads the WebAssembly module, from `source` or else from beside this script. The other
 * asynchronous calls do so by themselves. In a browser, those that end in `Sync` need it first.
 */
export async function init(source?: InitInput): Promise<void> {
  loading ??= load({ module_or_path: source ?? new URL("engine_bg.wasm", import.meta.url) });
  try {
    await loading;
  } catch (error) {
    loading = undefined;
    throw error;
  }
}

function afterInit<A extends unknown[], R>(call: (...args: A) => R): (...args: A) => Promise<R> {
  return async (...args) => {
    await init();
    return call(...args);
  };
}

/** Converts a document, within a proven tolerance. The work runs on the calling thread. */
export const convert = afterInit(calls.convertSync);
/** Replaces each curve of a document by its optimum at `degree`, with no splitting. */
export const reduce = afterInit(calls.reduceSync);
/** Tells what a document holds, and what a `target` or `degree` would refuse. */
export const inspect = afterInit(calls.inspectSync);
/** Brackets the distance between two documents, from `lower` to the proven `distance`. */
export const compare = afterInit(calls.compareSync);
/** The built-in profiles of receiving programs. */
export const targets = afterInit(calls.targetsSync);
