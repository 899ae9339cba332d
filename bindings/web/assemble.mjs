// Makes the package and the page around the compiled modules. `build` runs it.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

import { build } from "esbuild";

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
const inTarget = (folder) => resolve("../../target/web", folder);
const [ENGINE, CORE, PACKAGE, SITE] = ["engine", "core", "package", "site"].map(inTarget);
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

async function bundle(entry, define = {}, plugins = []) {
  const loader = { ".dxf": "base64", ".svg": "base64", ".otf": "base64" };
  const settings = { entryPoints: [entry], bundle: true, minify: true, write: false, plugins };
  const fixed = { "import.meta.url": '""', ...define };
  return (await build({ ...settings, loader, define: fixed })).outputFiles[0].text;
}

/** The script that gives the page a module, and the worker that is bound to it. */
async function engineScript(name, folder) {
  const setup = (own) => own.onResolve({ filter: /\/engine\.js$/ }, () => ({ path: resolve(folder, "engine.js") }));
  const worker = await bundle("page/worker.ts", {}, [{ name: "engine", setup }]);
  const module = gzipSync(readFileSync(`${folder}/engine_bg.wasm`), { level: 9 }).toString("base64");
  return `packedEngines.${name} = ${JSON.stringify({ worker, module })};`;
}

/** A page that is opened as a file can load scripts and nothing else, so all else is in those. */
async function makeSite() {
  const files = {
    "index.html": readFileSync("page/index.html"),
    "page.css": readFileSync("page/page.css"),
    "page.js": await bundle("page/main.ts"),
    "core.js": await engineScript("core", CORE),
    "complete.js": await engineScript("complete", ENGINE),
  };
  const hash = Object.values(files).reduce((sum, file) => sum.update(file), createHash("sha256"));
  files["offline.js"] = await bundle("page/offline.ts", { RELEASE: JSON.stringify(hash.digest("hex")) });
  for (const [name, content] of Object.entries(files)) writeFileSync(`${SITE}/${name}`, content);
}

for (const folder of [PACKAGE, SITE]) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
}
await makePackage(readFileSync(`${ENGINE}/engine_bg.wasm`));
await makeSite();
