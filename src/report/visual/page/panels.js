// The text around the drawing: heading, notes, open ends and caption.

import { nameOf } from "./list.js";
import { element, figure } from "./paint.js";

/** Open ends that get a line of their own. The rest are marked, and E visits them. */
const LISTED_ENDS = 200;

export function fillHeading(model, $) {
  const { report } = model;
  $("h1").textContent = report.title;
  $("#distance").textContent =
    report.distance === null ? report.bound : `≤ ${model.withUnit(report.bound)}`;
  $("#allowed").textContent = report.verdict?.text ?? "";
  $("#verdict").className = !report.verdict ? "" : report.verdict.met ? "within" : "over";
  $("#gauge").style.width = model.share(report.distance ?? Infinity);
  $("#gauge").parentElement.hidden = report.tolerance === null;
  for (const [label, value] of report.figures) {
    $("#figures").append(element("div", "", element("dt", "", label), element("dd", "", value)));
  }
  if (report.compared) {
    $(".before span").textContent = "First";
    $(".after span").textContent = "Second";
  }
}

export function fillNotes({ report, items }, $) {
  const { losses, warnings } = report;
  const [summary, lines] = $("#notes").children;
  summary.textContent = losses.length ? "Some things were left out" : "Nothing was left out";
  $("#notes").className = losses.length ? "lossy" : warnings.length ? "" : "empty";
  for (const [label, text] of [...losses, ...warnings]) {
    lines.append(element("li", "", element("span", "label", label), text));
  }
  $("#omitted").hidden = !report.omitted;
  $("#omitted").textContent =
    `The worst ${items.length} are here. ${report.omitted} more would make the page too large.`;
}

export function fillOpenEnds(model, $, onPick) {
  const { openEnds, openEndCount } = model.report;
  const [summary, lines] = $("#ends").children;
  $("#ends").hidden = !openEnds.length;
  summary.textContent = openEndCount === 1 ? "1 open end" : `${openEndCount} open ends`;
  if (openEndCount > openEnds.length) summary.append(`, of which ${openEnds.length} are marked`);
  for (const end of openEnds.slice(0, LISTED_ENDS)) {
    const button = element("button", "", `${model.placeOf(end.point)}, ${model.gapOf(end)}`);
    button.title = "Zoom to this end (E goes to the next)";
    button.onclick = () => onPick(end);
    lines.append(element("li", "", button));
  }
}

export function fillCaption(model, $) {
  const { item } = model;
  const measure = `${item.proven ? "proven ≤" : "sampled"} ${model.withUnit(item.bound)}`;
  const distance = item.kept || item.distance === Infinity ? item.bound : measure;
  $("#chosen").replaceChildren(...nameOf(item));
  $("#facts").textContent = [distance, item.summary].join("  ·  ");
}

/** The figures of the sample under the pointer, or else of the worst point. */
export function readout(model) {
  const { hovered, study, report } = model;
  if (hovered) {
    const parts = [model.placeOf(hovered.point)];
    const error = Math.abs(hovered.error) > report.noise ? hovered.error : 0;
    if (hovered.foot) parts.push(`error ${figure(error)}`);
    const bent = Math.abs(hovered.curvature) * study.length > 1e-6;
    parts.push(bent ? `radius ${figure(1 / Math.abs(hovered.curvature))}` : "straight");
    return parts.join("  ·  ");
  }
  if (!study?.worst) return "";
  const { proven, point, error } = study.worst;
  const length = model.withUnit(figure(Math.abs(error)));
  return proven ? `farthest ${length} at ${model.placeOf(point)}` : `largest sampled ${length}`;
}
