// The worker, from the page's side: one job at a time, which can be stopped.

import type { Convert, Inspection, Output, Result } from "curveport";

import { engine } from "./engines.js";
import type { Engine, EngineName } from "./engines.js";
import type { Drawing, Job, Reply } from "./worker.js";

/** What a job ends in when it is stopped. */
export class Stopped extends Error {}

/** What a job ends in when it may need a format that its engine lacks. */
class LeftOut extends Error {}

export class Runner {
  #engine: EngineName = "core";
  #worker: Worker | undefined;
  /** Ends the job that is running. */
  #reject: ((reason: Error) => void) | undefined;

  constructor(readonly onProgress: (done: number, total: number) => void) {
    void engine(this.#engine);
  }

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
    this.#endWorker();
  }

  #endWorker(): void {
    this.#worker?.terminate();
    this.#reject = this.#worker = undefined;
  }

  async #run(drawing: Drawing, options?: Convert): Promise<unknown> {
    try {
      return await this.#runOn(this.#engine, drawing, options);
    } catch (error) {
      if (!(error instanceof LeftOut) || this.#engine === "complete") throw error;
      this.#endWorker();
      return this.#runOn("complete", drawing, options);
    }
  }

  #runOn(name: EngineName, drawing: Drawing, options?: Convert): Promise<unknown> {
    this.stop();
    return new Promise((resolve, reject) => {
      this.#reject = reject;
      const fail = (error: Error): void => {
        reject(error);
        if (this.#reject === reject) this.#endWorker();
      };
      const start = ({ module, script }: Engine): void => {
        if (this.#reject !== reject) return;
        this.#engine = name;
        const worker = (this.#worker ??= new Worker(script));
        worker.onerror = (event): void => fail(new Error(event.message));
        worker.onmessage = ({ data: reply }: MessageEvent<Reply>): void => {
          if (this.#reject !== reject) return;
          if ("progress" in reply) return this.onProgress(...reply.progress);
          if ("failure" in reply) return fail(new Error(reply.failure));
          this.#reject = undefined;
          if ("result" in reply) resolve(reply.result);
          else reject(reply.mayBeLeftOut ? new LeftOut(reply.refusal) : new Error(reply.refusal));
        };
        worker.postMessage({ module, drawing, options } satisfies Job);
      };
      engine(name).then(start, fail);
    });
  }
}
