// The calls, for a module that is already loaded.

import * as engine from "./engine.js";
import type { CompareOptions, ConvertOptions, InspectOptions, ReduceOptions } from "./options.js";
import type { Bytes, CallOptions, Comparison, Document, Fault, Inspection } from "./types.js";
import type { Output, Result, Target } from "./types.js";

export type ErrorKind = "input" | "io" | "usage" | "constraint" | "cancelled";

/** A failure, with its file, place, cause and remedy where they are known. */
export class CurveportError extends Error implements Fault {
  override name = "CurveportError";
  declare kind: ErrorKind;
  declare file: string | null;
  declare line: number | null;
  declare column: number | null;
  declare subject: string | null;
  declare cause: string;
  declare remedy: string | null;
}

/** The output's format, by name or extension. Default: the target's, else the input's. */
interface To {
  to?: string;
}

export type Convert = ConvertOptions & CallOptions & To;
export type Reduce = ReduceOptions & CallOptions & To;
export type Inspect = InspectOptions & CallOptions;
export type Compare = CompareOptions & CallOptions;

/** Converts a document, within a proven tolerance. */
export function convertSync(input: Document, { to, ...options }: Convert = {}): Output {
  return output(call(options, (request) => engine.convert(files(input), to, request)));
}

/** Replaces each curve of a document by its optimum at `degree`, with no splitting. */
export function reduceSync(input: Document, { to, ...options }: Reduce): Output {
  return output(call(options, (request) => engine.reduce(files(input), to, request)));
}

/** Tells what a document holds, and what a `target` or `degree` would refuse. */
export function inspectSync(input: Document, options: Inspect = {}): Result<Inspection> {
  return result(call(options, (request) => engine.inspect(files(input), request)));
}

/** Brackets the distance between two documents, from `lower` to the proven `distance`. */
export function compareSync(a: Document, b: Document, options: Compare = {}): Result<Comparison> {
  return result(call(options, (request) => engine.compare(files(a), files(b), request)));
}

/** The built-in profiles of receiving programs. */
export function targetsSync(): Target[] {
  return (JSON.parse(engine.targets()) as { targets: Target[] }).targets;
}

function isBinary(value: unknown): value is Uint8Array | ArrayBuffer {
  return value instanceof ArrayBuffer || ArrayBuffer.isView(value);
}

function bytes(data: Bytes): Uint8Array {
  if (typeof data === "string") return new TextEncoder().encode(data);
  if (data instanceof ArrayBuffer) return new Uint8Array(data);
  if (isBinary(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  throw new TypeError("a document is a Uint8Array, an ArrayBuffer or a string");
}

function files(input: Document): engine.Files {
  const named = typeof input === "string" || isBinary(input) ? { name: "", data: input } : input;
  const all = "files" in named ? named.files : { [named.name]: named.data };
  const entries = Object.entries(all).map(([path, data]) => [path, bytes(data)] as const);
  const own = new engine.Files(named.name);
  for (const [path, data] of entries) own.add(path, data);
  return own;
}

function call(all: CallOptions, work: (request: engine.Request) => engine.Answer): engine.Answer {
  const { keepCurves = false, timestamp, commandSpelling = false, onProgress, ...options } = all;
  const attached = new engine.Files("");
  let count = 0;
  // A Buffer has turned itself into JSON by the time that the replacer is given it.
  const json = JSON.stringify(options, function (this: Record<string, unknown>, key, value) {
    const given = this[key];
    if (typeof given === "number" && !Number.isFinite(given)) return String(given);
    if (!isBinary(given)) return value as unknown;
    attached.add(`<bytes ${++count}>`, bytes(given));
    return `<bytes ${count}>`;
  });
  // An exception must not pass through the module, which would not clean up after it.
  const thrown: unknown[] = [];
  const tell = (done: number, total: number): boolean => {
    try {
      return onProgress?.(done, total) !== false;
    } catch (error) {
      thrown.push(error);
      return false;
    }
  };
  const listener = onProgress && { tell };
  try {
    return work(new engine.Request(json, attached, keepCurves, timestamp, commandSpelling, listener));
  } catch (error) {
    if (thrown.length > 0) throw thrown[0];
    if (typeof error !== "string") throw error;
    const { message, ...parts } = JSON.parse(error) as Fault & { message: string };
    throw Object.assign(new CurveportError(message), parts);
  }
}

function result<T>(answer: engine.Answer): Result<T> {
  const { report, summary, html } = answer;
  answer.free();
  return { report: JSON.parse(report) as T, summary: JSON.parse(summary) as Output["summary"], html };
}

function output(answer: engine.Answer): Output {
  const taken = answer.paths().map((path, index) => [path, answer.take(index)] as const);
  const { "": data = new Uint8Array(), ...several } = Object.fromEntries(taken);
  return { ...result(answer), data: data as Output["data"], files: several };
}
