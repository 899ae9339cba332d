// An svgo plugin that takes the place of convertPathData, and proves its tolerance.

import type { CustomPlugin, XastRoot } from "svgo";
import { optimize } from "svgo";

import type { Convert, Report } from "./node.js";
import { convertSync } from "./node.js";

export interface Settings extends Omit<Convert, "to"> {
  /** Is given each file's report, with its path if svgo knows that. */
  onReport?: (report: Report, path: string | undefined) => void;
}

/** Simplifies every path within `tolerance`, by default 0.1% of the drawing's diagonal. */
export default function curveport({ onReport, ...options }: Settings = {}): CustomPlugin {
  return {
    name: "curveport",
    fn(root, _, info) {
      // Each further pass would spend the tolerance again.
      if (info.multipassCount > 0) return;
      // The tolerance is in the drawing as it is seen, so curveport needs the whole document.
      const input = { name: info.path ?? "", data: stringify(root) };
      const settings = { from: "svg", simplify: true, tolerance: "0.1%", ...options, to: "svg" };
      const { data, report } = convertSync(input, settings);
      root.children = parse(new TextDecoder().decode(data)).children;
      onReport?.(report, info.path);
    },
  };
}

// svgo offers its parser and its printer only around a list of plugins.

function parse(text: string): XastRoot {
  const roots: XastRoot[] = [];
  optimize(text, { plugins: [{ name: "take", fn: (root) => void roots.push(root) }] });
  return roots[0];
}

function stringify(source: XastRoot): string {
  const fn = (root: XastRoot): void => {
    root.children = source.children;
  };
  return optimize("<svg/>", { plugins: [{ name: "give", fn }] }).data;
}
