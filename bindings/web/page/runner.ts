// The worker, from the page's side: one job at a time, which can be stopped.

import type { Convert, Inspection, Output, Result } from "curveport";

import type { Drawing, Job, Reply } from "./worker.js";

/** The worker's script, and the module in gzip and Base64. The build puts them in. */
declare const WORKER: string;
declare const ENGINE: string;

/** What a job ends in when it is stopped. */
export class Stopped extends Error {}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

async function compile(): Promise<WebAssembly.Module> {
  const stream = new Blob([fromBase64(ENGINE)]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
}

export class Runner {
  readonly #module = compile();
  readonly #script = URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" }));
  #worker: Worker | undefined;
  /** Ends the job that is running. */
  #reject: ((reason: Error) => void) | undefined;

  constructor(readonly onProgress: (done: number, total: number) => void) {}

  inspect(drawing: Drawing): Promise<Result<Inspection>> {
    return this.#run(drawing) as Promise<Result<Inspection>>;
  }

  convert(drawing: Drawing, options: Convert): Promise<Output> {
    return this.#run(drawing, options) as Promise<Output>;
  }

  /** A busy worker reads no message, so it is ended, and the next job gets a new one. */
  stop(): void {
    if (!this.#reject) return;
    this.#reject(new Stopped());
    this.#worker?.terminate();
    this.#reject = this.#worker = undefined;
  }

  #run(drawing: Drawing, options?: Convert): Promise<unknown> {
    this.stop();
    const worker = (this.#worker ??= new Worker(this.#script));
    return new Promise((resolve, reject) => {
      this.#reject = reject;
      const fail = (error: Error): void => {
        reject(error);
        if (this.#reject === reject) this.stop();
      };
      worker.onerror = (event): void => fail(new Error(event.message));
      worker.onmessage = ({ data: reply }: MessageEvent<Reply>): void => {
        if (this.#reject !== reject) return;
        if ("progress" in reply) return this.onProgress(...reply.progress);
        if ("error" in reply && reply.isFatal) return fail(new Error(reply.error));
        this.#reject = undefined;
        if ("result" in reply) resolve(reply.result);
        else reject(new Error(reply.error));
      };
      this.#module.then((module) => worker.postMessage({ module, drawing, options } satisfies Job), fail);
    });
  }
}
