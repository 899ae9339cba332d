// What a file can be for, and the options that each purpose means.

import type { Convert } from "curveport";

export interface Written {
  label: string;
  extension: string;
  options: Convert;
}

export interface Purpose {
  outputs: Written[];
  /** The slider's stops, and the one that it starts at. */
  tolerances: number[];
  usual: number;
  /** As an option spells it, and as the page does. */
  unit: [string, string];
}

const MILLIMETRES = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1];

export const PURPOSES: Record<string, Purpose> = {
  laser: {
    outputs: [
      { label: "DXF, with lines and arcs", extension: "dxf", options: { target: "laser" } },
      { label: "G-code for Grbl", extension: "gcode", options: { target: "grbl" } },
      { label: "G-code for LinuxCNC", extension: "ngc", options: { target: "linuxcnc" } },
    ],
    tolerances: MILLIMETRES,
    usual: 0.02,
    unit: ["mm", " mm"],
  },
  cad: {
    outputs: [
      ...["LibreCAD", "QCAD", "FreeCAD", "Fusion", "KiCad", "SolveSpace", "OpenSCAD"].map((name) => ({
        label: `DXF for ${name}`,
        extension: "dxf",
        options: { target: name.toLowerCase() },
      })),
      { label: "STEP, up to degree 3", extension: "step", options: { degree: 3 } },
      { label: "IGES, up to degree 3", extension: "igs", options: { degree: 3 } },
    ],
    tolerances: MILLIMETRES,
    usual: 0.01,
    unit: ["mm", " mm"],
  },
  web: {
    outputs: [{ label: "SVG, with few curves", extension: "svg", options: { simplify: true } }],
    tolerances: [0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1],
    usual: 0.1,
    unit: ["%", "% of its size"],
  },
  font: {
    outputs: [
      { label: "TrueType", extension: "ttf", options: {} },
      { label: "WOFF2, for the web", extension: "woff2", options: {} },
    ],
    tolerances: [0.075, 0.1, 0.15, 0.2, 0.3, 0.5],
    usual: 0.1,
    unit: ["%", "% of the em"],
  },
};
