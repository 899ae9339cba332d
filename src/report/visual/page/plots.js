// Error and curvature against arc length, one above the other.

import { clamp } from "./geometry.js";
import { disc, figure, oncePerFrame, penFor, polyline, roundStep } from "./paint.js";

const MARGIN = { left: 72, right: 16, top: 10, between: 16, bottom: 22 };

export class Plots {
  constructor(model, canvas, onHover, onPick) {
    this.model = model;
    this.canvas = canvas;
    this.redraw = oncePerFrame(() => this.draw());
    canvas.onpointermove = (event) => onHover(this.sampleAt(event.offsetX));
    canvas.onpointerleave = () => onHover(null);
    canvas.onclick = (event) => onPick(this.sampleAt(event.offsetX));
  }

  sampleAt(x) {
    if (!this.model.study?.length) return null;
    const { samples, length } = this.model.study;
    const s = (length * (x - MARGIN.left)) / (this.canvas.clientWidth - MARGIN.left - MARGIN.right);
    return samples.find((here) => here.s >= s) ?? samples.at(-1);
  }

  draw() {
    const { model, canvas } = this;
    const { report, planar } = model;
    const pen = penFor(canvas, canvas);
    if (!model.study?.length) return;
    const { samples, length, worst, peak, curvature } = model.study;
    const [left, right, bottom] = [
      MARGIN.left,
      pen.width - MARGIN.right,
      pen.height - MARGIN.bottom,
    ];
    const x = (s) => left + ((right - left) * s) / length;
    const upright = (s, path) =>
      polyline(
        [
          [x(s), MARGIN.top],
          [x(s), bottom],
        ],
        path,
      );
    const split = MARGIN.top + 0.6 * (bottom - MARGIN.top);

    const joins = samples.filter((here) => here.opensPiece);
    for (const [some, alpha] of [
      [joins, 0.16],
      [joins.filter((here) => here.opensPath), 0.6],
    ]) {
      if (some.length > (right - left) / 4) continue;
      pen.stroke(
        some.reduce((path, here) => upright(here.s, path), new Path2D()),
        "faint",
        1,
        alpha,
      );
    }
    const step = roundStep((length * 170) / (right - left));
    for (let i = 0; x(i * step) < right - 150; i++)
      pen.text(figure(i * step), x(i * step), bottom + 15, "faint", "center");
    pen.text(
      `arc length ${model.withUnit(figure(length, 4))}`,
      right,
      bottom + 15,
      "faint",
      "right",
    );

    // A panel runs from -range to range where values have a sign, else from 0.
    const panel = (title, top, end, range) => {
      const low = planar ? -range : 0;
      const y = (value) => end - ((end - top) * (clamp(value, low, range) - low)) / (range - low);
      const level = (value) =>
        polyline([
          [left, y(value)],
          [right, y(value)],
        ]);
      const tick = (value, colour) =>
        pen.text(figure(value), left - 6, y(value) + 4, colour, "right");
      const graph = (key) => polyline(samples.map((here) => [x(here.s), y(here[key])]));
      pen.stroke(level(0), "faint", 1, 0.6);
      pen.text(title, left - 6, (top + end) / 2 + 4, "ink", "right");
      return { y, level, tick, graph };
    };
    const signs = planar ? [1, -1] : [1];

    if (worst && peak) {
      const range = 1.12 * model.errorRange();
      const { y, level, tick, graph } = panel("error", MARGIN.top, split, range);
      const limited = report.tolerance !== null && report.tolerance <= range;
      const area = graph("error");
      area.lineTo(right, y(0));
      area.lineTo(left, y(0));
      pen.fill(area, "error", 0.14);
      pen.stroke(graph("error"), "error", 1.2);
      for (const sign of signs) {
        if (limited) pen.stroke(level(sign * report.tolerance), "good", 1, 1, [5, 4]);
        tick(sign * model.errorRange(), model.errorRange() === report.tolerance ? "good" : "faint");
      }
      if (report.tolerance !== null) {
        const text = `tolerance ${figure(report.tolerance, 4)}${limited ? "" : ", above the plot"}`;
        pen.text(text, right, limited ? y(report.tolerance) - 4 : MARGIN.top, "good", "right");
      }
      if (Math.abs(peak.error) > report.noise)
        pen.stroke(disc([x(peak.s), y(peak.error)], 3.5), "error", 1.5);
    } else {
      const reason = model.item.kept
        ? "Unchanged, so there is no error."
        : peak
          ? "The same, but for rounding error."
          : "Nothing here to measure it against.";
      pen.text(reason, (left + right) / 2, (MARGIN.top + split) / 2, "faint", "center");
    }

    const most = samples.reduce((most, here) => Math.max(most, Math.abs(here.curvature)), 0);
    const range = Number(Math.min(1.1 * most, 3 * curvature).toPrecision(2));
    const { tick, graph } = panel("curvature", split + MARGIN.between, bottom, range || 1);
    const ownIsAfter = model.item.shape.own === model.item.shape.after;
    const [own, other] = ownIsAfter
      ? ["after", "before"]
      : [model.item.kept ? "faint" : "before", "after"];
    if (peak) pen.stroke(graph("footCurvature"), other, 2.5, 0.55);
    pen.stroke(graph("curvature"), own, 1.1);
    if (range) tick(range, "faint");

    if (model.hovered) pen.stroke(upright(model.hovered.s), "ink", 1, 0.7);
  }
}
