// Makes the package and the page around the compiled module. `build` runs it.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

import { buildSync } from "esbuild";

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
const [ENGINE, PACKAGE, SITE] = ["engine", "package", "site"].map((own) => `../../target/web/${own}`);
const TYPES = {
  Switch: "boolean",
  Toggle: "boolean",
  Number: "number",
  Length: "number | string",
  File: "string | Uint8Array | ArrayBuffer",
  Text: "string | number | (string | number)[]",
};

/** The types of the options that the module declares. */
async function optionTypes(wasm) {
  writeFileSync(`${ENGINE}/package.json`, '{ "type": "module" }');
  const engine = await import(`${ENGINE}/engine.js`);
  engine.initSync({ module: wasm });
  const field = ({ name, help, kind, words, repeats }) => {
    const type = TYPES[kind] ?? words.map((word) => JSON.stringify(word)).join(" | ");
    const list = repeats && kind !== "Text" ? ` | (${type})[]` : "";
    return `  /** ${help} */\n  ${name}?: ${type}${list};\n`;
  };
  const job = ([name, own]) => `export interface ${name}Options {\n${own.map(field).join("")}}\n`;
  return Object.entries(JSON.parse(engine.declared())).map(job).join("\n");
}

async function makePackage(wasm) {
  writeFileSync(`${ENGINE}/options.d.ts`, await optionTypes(wasm));
  cpSync(ENGINE, PACKAGE, { recursive: true });
  for (const name of ["LICENSE-MIT", "LICENSE-APACHE"]) cpSync(`../../${name}`, `${PACKAGE}/${name}`);
  cpSync("../../docs/javascript.md", `${PACKAGE}/README.md`);
  const manifest = JSON.parse(readFileSync("package.json", "utf8"));
  delete manifest.devDependencies;
  writeFileSync(`${PACKAGE}/package.json`, JSON.stringify(manifest, null, 2));
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
}

function bundle(entry, define) {
  const loader = { ".dxf": "base64", ".svg": "base64", ".otf": "base64" };
  const settings = { entryPoints: [entry], bundle: true, minify: true, write: false };
  const fixed = { "import.meta.url": '""', ...define };
  return buildSync({ ...settings, loader, define: fixed }).outputFiles[0].text;
}

/** A page that is opened as a file can load scripts and nothing else, so all else is in those. */
function makeSite(wasm) {
  const packed = gzipSync(wasm, { level: 9 }).toString("base64");
  const define = { WORKER: JSON.stringify(bundle("page/worker.ts")), ENGINE: JSON.stringify(packed) };
  const files = {
    "index.html": readFileSync("page/index.html"),
    "page.css": readFileSync("page/page.css"),
    "page.js": bundle("page/main.ts", define),
  };
  const hash = Object.values(files).reduce((sum, file) => sum.update(file), createHash("sha256"));
  files["offline.js"] = bundle("page/offline.ts", { RELEASE: JSON.stringify(hash.digest("hex")) });
  for (const [name, content] of Object.entries(files)) writeFileSync(`${SITE}/${name}`, content);
}

for (const folder of [PACKAGE, SITE]) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
}
const wasm = readFileSync(`${ENGINE}/engine_bg.wasm`);
await makePackage(wasm);
makeSite(wasm);
