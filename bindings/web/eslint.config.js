import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default [
  { ignores: ["target", "fuzz/target"] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  // Only `require` finds a peer on NODE_PATH.
  { files: ["benches/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
];
