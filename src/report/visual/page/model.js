// The report's data, and what is chosen and shown.

import { decodeSide, frame, hull } from "./geometry.js";
import { Tree, farthest, sample, usualCurvature } from "./measure.js";
import { figure } from "./paint.js";

/** A curve, shape, face or glyph. Its geometry is read when it is first needed. */
class Item {
  constructor(facts, line, geometry, dimension) {
    this.name = facts.name;
    /** Tells it from others of the same name. */
    this.which = facts.which;
    this.place = facts.place;
    this.kept = facts.kept;
    // JSON has no infinity, which is the distance to a side that is missing.
    this.distance = facts.distance ?? Infinity;
    this.bound = facts.bound;
    this.proven = facts.proven;
    this.segments = facts.segments;
    this.summary = facts.summary;
    this.line = line;
    this.geometry = geometry;
    this.dimension = dimension;
  }

  get title() {
    return this.which ? `${this.name} (${this.which})` : this.name;
  }

  get shape() {
    if (!this.decoded) {
      const [rawBefore, rawAfter, boxes] = JSON.parse(this.geometry);
      const before = decodeSide(rawBefore, this.dimension);
      const after = decodeSide(rawAfter, this.dimension);
      const pieces = before.pieces.concat(after.pieces);
      const own = after.pieces.length ? after : before;
      this.decoded = { before, after, own, pieces, boxes, box: hull(pieces) };
    }
    return this.decoded;
  }
}

export class Model {
  /** `geometry` has one line for each of the report's items. */
  constructor(report, geometry) {
    const lines = geometry.split("\n");
    this.report = report;
    this.glyphs = report.layout === "glyphs";
    this.unpaired = report.layout === "unpaired";
    this.planar = report.dimension === 2;
    this.items = report.items.map((facts, i) => new Item(facts, i, lines[i], report.dimension));
    this.wholeSides = {};
    this.item = null;
    this.study = null;
    this.hovered = null;
    /** The open end that was visited last. */
    this.end = null;
    /** @type {Record<string, boolean>} */
    this.show = {};
  }

  /** Glyphs all stand at the origin, so only the chosen one is drawn. */
  get drawn() {
    const all = !this.glyphs && this.show.others;
    return all ? this.items : this.items.filter((item) => item === this.item);
  }

  choose(item) {
    if (item !== this.item) this.study = this.measure(item);
    this.item = item;
  }

  /** What the overlay and the plots show of an item. `peak` is on the plot; `worst` may not be. */
  measure(item) {
    const { report, planar } = this;
    const { before, after, own } = item.shape;
    const other = own === after ? before : after;
    const sides = own === after ? ["after", "before"] : ["before", "after"];
    const tree = this.unpaired ? this.wholeSide(sides[1]) : new Tree(other.pieces);
    const samples = sample(own, tree, planar);
    // In a comparison, the other side may have a piece that nothing on this side is near.
    const back = report.compared ? new Tree(own.pieces) : null;
    const otherSamples = sample(other, back, planar);
    const peak = farthest(samples);
    let worst = farthest([peak, ...otherSamples].filter(Boolean));
    if (report.farthest?.item === item.line) {
      const { point, distance } = report.farthest;
      const found = [tree, back].map((side) => side?.nearest(point)).filter((at) => at?.piece);
      // The point is on one side, so its foot is on the other. A point of a face is on neither.
      const [foot, own] = found.sort((a, b) => b.distance - a.distance);
      const isOnCurve = own?.distance < distance / 100;
      const across = isOnCurve ? frame(foot.piece, foot.t).point : null;
      worst = { point, foot: across, error: distance, proven: true };
    }
    return {
      samples,
      otherSamples,
      length: samples.at(-1)?.s ?? 0,
      peak,
      worst: Math.abs(worst?.error) > report.noise ? worst : null,
      curvature: usualCurvature(samples),
    };
  }

  /** Null if the page holds only part of the side, since distances to a part would mislead. */
  wholeSide(side) {
    if (this.report.omitted) return null;
    const pieces = () => this.items.flatMap((item) => item.shape[side].pieces);
    return (this.wholeSides[side] ??= new Tree(pieces()));
  }

  /** The error that fills a plot or a magnified ribbon. A tolerance far above the error would hide it. */
  errorRange() {
    const largest = Math.abs(this.study.worst?.error ?? 0);
    const tolerance = this.report.tolerance ?? 0;
    return Math.max(largest, tolerance < 8 * largest ? tolerance : 0);
  }

  isOver(distance) {
    return distance === Infinity || distance > (this.report.tolerance ?? Infinity);
  }

  /** A bar's length: the share of the tolerance, or without one of the largest distance. */
  share(distance) {
    const { tolerance, noise } = this.report;
    const whole = Math.max(tolerance ?? 0, this.report.distance ?? 0);
    return `${distance > noise ? 100 * Math.min(1, distance / whole) : 0}%`;
  }

  withUnit(text) {
    return `${text} ${this.report.unit}`.trim();
  }

  placeOf(point) {
    const coordinates = point.slice(0, this.report.dimension).map((value) => figure(value, 6));
    return `(${coordinates.join(", ")})`;
  }

  gapOf(end) {
    if (end.gap === null) return "no other end";
    const remedy = end.join === null ? "" : `; a join of ${figure(end.join)} closes it`;
    return `gap ${this.withUnit(figure(end.gap))}${remedy}`;
  }
}
