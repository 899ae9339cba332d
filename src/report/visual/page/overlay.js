// Draws the curves, and what the toggles add, as a camera sees them.

import { clamp, control, corners, endOf, hull, minus, norm, plus, startOf } from "./geometry.js";
import {
  darkness,
  disc,
  element,
  figure,
  oncePerFrame,
  penFor,
  polyline,
  roundStep,
} from "./paint.js";

/** Drawing for longer than this would make a drag stutter. */
const SLOW_MS = 25;
const RESTING_MS = 180;

export class Overlay {
  constructor(model, canvas, camera) {
    this.model = model;
    this.canvas = canvas;
    this.camera = camera;
    this.redraw = oncePerFrame(() => this.draw());
  }

  screenBox(item) {
    return hull(corners(item.shape.box).map((corner) => [...this.camera.project(corner), 0, 1]));
  }

  draw() {
    const pen = penFor(this.canvas, this.canvas);
    const { item, show, study, hovered } = this.model;
    const step = roundStep(130 / this.camera.scale);
    const legend = [];
    if (this.model.report.dimension === 2) this.drawGrid(pen, step);
    if (item) {
      this.drawOthers(pen);
      if (this.drawBand(pen))
        legend.push([
          `tolerance band ±${this.model.withUnit(figure(this.model.report.tolerance))}`,
          "good",
        ]);
      // Zoomed in past the samples, a comb's outline would pass for one more curve.
      const resolved = (study.length / study.samples.length) * this.camera.scale < 25;
      if (show.comb && study.curvature && resolved) this.drawCombs(pen);
      if (show.error && study.worst && study.peak && resolved)
        legend.push([`error ×${figure(this.drawError(pen))}`, "error"]);
      this.drawCurves(pen, [item], true);
      if (show.box) item.shape.boxes.forEach((box) => this.drawBox(pen, box));
      if (show.polygons && show.before) this.drawPolygons(pen, item.shape.before, "before");
      if (show.polygons && show.after) this.drawPolygons(pen, item.shape.after, "after");
      const { worst } = study;
      if (hovered) this.drawProbe(pen, hovered, "");
      else if (worst) this.drawProbe(pen, worst, worst.proven ? "farthest " : "largest error ");
    }
    if (show.ends) this.drawOpenEnds(pen);
    const [y, length] = [pen.height - 14, step * this.camera.scale];
    pen.stroke(
      polyline([
        [14, y - 4],
        [14, y],
        [14 + length, y],
        [14 + length, y - 4],
      ]),
      "faint",
    );
    pen.text(this.model.withUnit(figure(step)), 22 + length, y + 1);
    legend.forEach(([text, colour], i) =>
      pen.text(text, pen.width - 14, y + 1 - 16 * i, colour, "right"),
    );
    if (this.model.report.dimension === 3) this.drawAxes(pen);
  }

  drawGrid(pen, step) {
    const [x0, y0] = this.camera.project(
      this.camera.centre.map((value) => Math.round(value / step) * step),
    );
    const pitch = step * this.camera.scale;
    const grid = new Path2D();
    const crisp = (value) => Math.round(value) + 0.5;
    for (let x = x0 % pitch; x < pen.width; x += pitch)
      polyline(
        [
          [crisp(x), 0],
          [crisp(x), pen.height],
        ],
        grid,
      );
    for (let y = y0 % pitch; y < pen.height; y += pitch)
      polyline(
        [
          [0, crisp(y)],
          [pen.width, crisp(y)],
        ],
        grid,
      );
    pen.stroke(grid, "grid");
  }

  drawAxes(pen) {
    const { right, down } = this.camera;
    ["x", "y", "z"].forEach((name, axis) => {
      if (Math.hypot(right[axis], down[axis]) < 0.1) return;
      const at = (reach) => [46 + reach * right[axis], 46 + reach * down[axis]];
      pen.stroke(polyline([at(0), at(24)]), "faint");
      pen.text(name, at(33)[0], at(33)[1] + 4, "faint", "center");
    });
  }

  /** Draws the tolerance at true size, once the zoom makes it wider than the lines. */
  drawBand(pen) {
    const reach = (this.model.report.tolerance ?? 0) * this.camera.scale;
    if (reach < 3 || reach > 2000) return false;
    const { before, own } = this.model.item.shape;
    const band = this.camera.trace(
      (before.pieces.length ? before : own).paths,
      new Path2D(),
      reach,
    );
    pen.stroke(band, "good", 2 * reach, 0.12);
    return true;
  }

  /** Where the other curves are slow to draw, their last picture is moved until the view rests. */
  drawOthers(pen) {
    const { camera } = this;
    const { show, item } = this.model;
    const setting = [
      item.line,
      show.before,
      show.after,
      show.others,
      camera.angles,
      pen.width,
      pen.height,
      darkness.matches,
    ].join();
    let last = this.backdrop;
    const moved = last?.centre !== camera.centre || last.scale !== camera.scale;
    if (last?.setting !== setting || (moved && !last.slow)) {
      const [canvas, began] = [last?.canvas ?? element("canvas", ""), performance.now()];
      this.drawCurves(
        penFor(canvas, this.canvas, pen.width, pen.height),
        this.model.drawn.filter((other) => other !== item),
        false,
      );
      const slow = performance.now() - began > SLOW_MS && this.model.items.length > 200;
      last = this.backdrop = { canvas, setting, slow, centre: camera.centre, scale: camera.scale };
    } else if (moved) {
      clearTimeout(this.resting);
      this.resting = setTimeout(() => {
        this.backdrop.slow = false;
        this.redraw();
      }, RESTING_MS);
    }
    const [x, y] = camera.project(last.centre);
    const [width, height] = [pen.width, pen.height].map(
      (size) => (size * camera.scale) / last.scale,
    );
    pen.context.globalAlpha = 1;
    pen.context.drawImage(last.canvas, x - width / 2, y - height / 2, width, height);
  }

  drawCurves(pen, some, chosen) {
    const [before, after, kept] = [new Path2D(), new Path2D(), new Path2D()];
    for (const item of some) {
      if (this.camera.misses(this.screenBox(item), 8)) continue;
      if (this.model.show.before || item.kept)
        this.camera.trace(item.shape.before.paths, item.kept ? kept : before);
      if (this.model.show.after) this.camera.trace(item.shape.after.paths, after);
    }
    pen.stroke(kept, "faint", chosen ? 1.6 : 1, chosen ? 1 : 0.45);
    pen.stroke(
      before,
      "before",
      chosen ? 4.5 : 1,
      chosen ? 0.55 : this.model.unpaired ? 0.7 : 0.25,
    );
    pen.stroke(after, "after", chosen ? 1.6 : 1, chosen ? 1 : this.model.unpaired ? 0.7 : 0.35);
  }

  /** Hollow squares are control points, and dots are where pieces meet. */
  drawPolygons(pen, side, colour) {
    const { camera } = this;
    const [legs, handles, joins] = [new Path2D(), [], []];
    for (const polygon of side.polygons) {
      const chords = [];
      for (let at = 4; at < polygon.length; at += 4) {
        chords.push(polygon.slice(at - 4, at + 4));
        if (at < polygon.length - 4) handles.push(camera.project(control(polygon, at)));
      }
      camera.trace([chords], legs);
    }
    for (const piece of side.pieces)
      joins.push(camera.project(startOf(piece)), camera.project(endOf(piece)));
    pen.stroke(legs, colour, 0.8, 0.55);
    const [squares, dots] = [new Path2D(), new Path2D()];
    const seen = [handles, joins].map((points) => points.filter((point) => camera.sees(point)));
    // Past a few thousand, marks would only hide the curve. Zooming in brings them back.
    if (seen[0].length + seen[1].length > 4000) return;
    for (const [x, y] of seen[0]) squares.rect(x - 2.5, y - 2.5, 5, 5);
    for (const point of seen[1]) disc(point, colour === "before" ? 3.8 : 2.4, dots);
    pen.fill(squares, "paper");
    pen.stroke(squares, colour, 1.1);
    pen.fill(dots, colour);
  }

  drawBox(pen, box) {
    const points = corners(box);
    const edges = points.flatMap((from, i) =>
      [1, 2, 4].filter((bit) => !(i & bit)).map((bit) => [[...from, 1, ...points[i | bit], 1]]),
    );
    pen.stroke(this.camera.trace(edges), "ink", 1, 0.7, [5, 4]);
  }

  /** The pixels that a typical tooth or the whole error range takes: less on a curve drawn small. */
  reach(most) {
    const box = this.screenBox(this.model.item);
    return clamp(Math.hypot(box[3] - box[0], box[4] - box[1]) * (most / 700), most / 5, most);
  }

  /** Teeth point away from the centre of curvature. The source shows only its outline, to compare. */
  drawCombs(pen) {
    const { camera } = this;
    const { samples, otherSamples, curvature } = this.model.study;
    const gain = this.reach(34) / camera.scale / curvature;
    const tip = ({ point, bend }) =>
      camera.project(plus(point, bend, -gain * Math.min(1, (3 * curvature) / norm(bend))));
    const outline = (some) => {
      const path = new Path2D();
      for (const here of some) extend(path, tip(here), here.opensPath);
      return path;
    };
    if (this.model.show.before) pen.stroke(outline(otherSamples), "before", 1, 0.8);
    const teeth = new Path2D();
    let next = 0;
    for (const here of samples) {
      if (here.s < next) continue;
      next = here.s + 3.5 / camera.scale;
      polyline([camera.project(here.point), tip(here)], teeth);
    }
    pen.stroke(teeth, "comb", 0.7, 0.4);
    pen.stroke(outline(samples), "comb", 1);
  }

  /** Draws the result with its error multiplied, and gives the factor. */
  drawError(pen) {
    const { camera } = this;
    const gain = Math.max(1, roundStep(this.reach(30) / camera.scale / this.model.errorRange()));
    const [outline, hairs] = [new Path2D(), new Path2D()];
    let next = 0;
    for (const here of this.model.study.samples) {
      const tip = camera.project(plus(here.foot, minus(here.point, here.foot), gain));
      extend(outline, tip, here.opensPath);
      if (here.s < next) continue;
      next = here.s + 2 / camera.scale;
      polyline([camera.project(here.foot), tip], hairs);
    }
    pen.stroke(hairs, "error", 1, 0.3);
    pen.stroke(outline, "error", 1);
    return gain;
  }

  drawProbe(pen, sample, prefix) {
    const at = this.camera.project(sample.point);
    if (!this.camera.sees(at)) return;
    pen.stroke(disc(at, 7), "error", 1.5);
    if (sample.foot) pen.stroke(this.link(sample.point, sample.foot), "error", 1.5);
    if (Math.abs(sample.error) > this.model.report.noise)
      tag(pen, at, prefix + this.model.withUnit(figure(Math.abs(sample.error))), "error");
  }

  /** Diamonds, so that they differ from the ring of an error in more than colour. */
  drawOpenEnds(pen) {
    const { camera, model } = this;
    const marks = new Path2D();
    for (const end of model.report.openEnds) {
      const [x, y] = camera.project(end.point);
      if (!camera.sees([x, y])) continue;
      polyline(
        [
          [x - 7, y],
          [x, y - 7],
          [x + 7, y],
          [x, y + 7],
        ],
        marks,
      ).closePath();
    }
    pen.fill(marks, "bad", 0.2);
    pen.stroke(marks, "bad", 1.5);
    const { end } = model;
    if (!end || !camera.sees(camera.project(end.point))) return;
    if (end.nearest) pen.stroke(this.link(end.point, end.nearest), "bad", 1.5, 1, [3, 4]);
    tag(pen, camera.project(end.point), model.gapOf(end).split(";")[0], "bad", 20);
  }

  link(from, to) {
    return this.camera.trace([[[...from, 1, ...to, 1]]]);
  }
}

/** Text beside a mark, on the side that has room for it. */
function tag(pen, [x, y], text, colour, below = -9) {
  const side = x > pen.width - Math.min(220, pen.width / 2 - 1) ? -1 : 1;
  pen.text(text, x + 11 * side, y + below, colour, side < 0 ? "right" : "left");
}

function extend(path, point, anew) {
  path[anew ? "moveTo" : "lineTo"](point[0], point[1]);
}
