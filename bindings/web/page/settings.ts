// The form, and the options that it stands for.

import type { Convert, Inspection } from "curveport";

import { element, make } from "./dom.js";
import { PURPOSES } from "./purposes.js";
import type { Purpose, Written } from "./purposes.js";

export const form = element<HTMLFormElement>("settings");
const purposes = form.elements.namedItem("purpose") as RadioNodeList;

function purpose(): Purpose {
  return PURPOSES[purposes.value];
}

export function written(): Written {
  return purpose().outputs[element<HTMLSelectElement>("output").selectedIndex];
}

function tolerance(): number {
  return purpose().tolerances[element("tolerance").valueAsNumber];
}

export function showTolerance(): void {
  const text = `${tolerance()}${purpose().unit[1]}`;
  element("shown").value = text;
  element("tolerance").setAttribute("aria-valuetext", text);
}

/** Offers the outputs and tolerances of the purpose that is chosen. */
export function showPurpose(): void {
  const { outputs, tolerances, usual } = purpose();
  element("output").replaceChildren(...outputs.map(({ label }) => new Option(label)));
  element("tolerance").max = String(tolerances.length - 1);
  element("tolerance").valueAsNumber = tolerances.indexOf(usual);
  showTolerance();
}

/** Starts the settings that belong to one file afresh. A font is most likely meant to stay one. */
export function showFile(found: Inspection | undefined): void {
  for (const id of ["unit", "join", "string"]) element(id).value = "";
  const boxes = (found?.layers ?? []).map((name) => {
    const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: true });
    box.value = name;
    return make("label", box, " ", name || "(no name)");
  });
  element("layers").replaceChildren(...boxes);
  if (found && isFont(found) !== (purposes.value === "font")) {
    purposes.value = isFont(found) ? "font" : "laser";
    showPurpose();
  }
}

function isFont(found: Inspection | undefined): boolean {
  return Boolean(found?.units_per_em);
}

/** Shows the settings that apply to this file and purpose, and gives their options. */
export function options(found: Inspection | undefined): Convert {
  const [isCut, setsText] = [purposes.value === "laser", isFont(found) && purposes.value !== "font"];
  const isFlat = isCut || purposes.value === "web" || /kicad|openscad/.test(String(written().options.target));
  const applies = {
    unit: !isFont(found),
    join: isCut && !isFont(found),
    view: isFlat && found?.planar === false,
    string: setsText,
    size: setsText,
    layers: (found?.layers.length ?? 0) > 1,
  };
  for (const [id, shown] of Object.entries(applies)) element(`${id}-row`).hidden = !shown;
  element("details").hidden = !Object.values(applies).includes(true);

  const value = (id: keyof typeof applies, unit = ""): string | undefined =>
    applies[id] && element(id).value ? element(id).value + unit : undefined;
  const unticked = element("layers").querySelectorAll<HTMLInputElement>("input:not(:checked)");
  const all = {
    ...written().options,
    tolerance: `${tolerance()}${purpose().unit[0]}`,
    inputUnits: value("unit"),
    join: value("join", "mm"),
    project: value("view"),
    string: value("string"),
    size: value("size", "mm"),
    // A name is taken as a pattern, in which a star would match other layers too.
    excludeLayer: [...unticked].map((box) => box.value.replaceAll("*", "?")),
  };
  const isGiven = ([, own]: [string, unknown]): boolean => [own ?? []].flat().length > 0;
  return Object.fromEntries(Object.entries(all).filter(isGiven));
}
