// The page's two WebAssembly modules, each loaded when it is first needed.

/** The core reads and writes drawings. The complete one adds fonts and PDF, at twice the size. */
export type EngineName = "core" | "complete";

export interface Engine {
  module: WebAssembly.Module;
  /** The address of the worker's script. */
  script: string;
}

/** Each engine's script puts its worker here, and its module in gzip and Base64. */
const packedEngines: Partial<Record<EngineName, { worker: string; module: string }>> = {};
Object.assign(globalThis, { packedEngines });

const loaded = new Map<EngineName, Promise<Engine>>();

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

async function load(name: EngineName): Promise<Engine> {
  const tag = Object.assign(document.createElement("script"), { src: `${name}.js` });
  await new Promise((ended) => {
    tag.onload = tag.onerror = ended;
    document.head.append(tag);
  });
  const packed = packedEngines[name];
  if (!packed) throw new Error(`the page cannot load its file ${name}.js; check the connection and try again`);
  const stream = new Blob([fromBase64(packed.module)]).stream().pipeThrough(new DecompressionStream("gzip"));
  return {
    module: await WebAssembly.compile(await new Response(stream).arrayBuffer()),
    script: URL.createObjectURL(new Blob([packed.worker], { type: "text/javascript" })),
  };
}

export function engine(name: EngineName): Promise<Engine> {
  let own = loaded.get(name);
  if (!own) {
    loaded.set(name, (own = load(name)));
    // A load that failed is tried again by the next job.
    own.catch(() => loaded.delete(name));
  }
  return own;
}
