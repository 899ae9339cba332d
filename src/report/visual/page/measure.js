// Sampled error and curvature. These explain the proven figures; they do not replace them.

import {
  apart,
  clamp,
  control,
  dot,
  endOf,
  frame,
  halve,
  hull,
  jet,
  minus,
  norm,
  startOf,
} from "./geometry.js";

/** A tree of boxes over pieces, which grows only where it is searched. */
export class Tree {
  constructor(pieces, depth = 0) {
    this.pieces = pieces;
    this.depth = depth;
    this.box = hull(pieces);
    this.children = undefined;
  }

  /** Null for a piece so flat that the distance to a near point has one minimum on it. */
  split() {
    const { pieces, box, depth } = this;
    if (pieces.length > 1) {
      const widths = minus(box.slice(3), box);
      const axis = widths.indexOf(Math.max(...widths));
      const sorted = pieces.slice().sort((a, b) => a[axis] / a[3] - b[axis] / b[3]);
      const half = sorted.length >> 1;
      return [new Tree(sorted.slice(0, half)), new Tree(sorted.slice(half))];
    }
    const [piece] = pieces;
    let polygon = 0;
    for (let at = 4; at < piece.length; at += 4)
      polygon += apart(control(piece, at - 4), control(piece, at));
    const flat = polygon <= 1.002 * apart(startOf(piece), endOf(piece));
    return flat || depth === 16 ? null : halve(piece).map((part) => new Tree([part], depth + 1));
  }

  gap(point) {
    const { box } = this;
    const outside = (axis) => Math.max(box[axis] - point[axis], 0, point[axis] - box[axis + 3]);
    return norm([outside(0), outside(1), outside(2)]);
  }

  /** The nearest place as `{ distance, piece, t }`, or `best` if none is nearer than that. */
  nearest(point, best = { distance: Infinity, piece: null, t: 0 }) {
    if (!this.pieces.length || this.gap(point) >= best.distance) return best;
    if (this.children === undefined) this.children = this.split();
    if (!this.children) {
      const found = descend(this.pieces[0], point);
      return found.distance < best.distance ? found : best;
    }
    const [a, b] = this.children;
    const [near, far] = a.gap(point) <= b.gap(point) ? [a, b] : [b, a];
    return far.nearest(point, near.nearest(point, best));
  }
}

/** Gauss-Newton steps toward the foot of `target`, kept inside a shrinking bracket. */
function descend(piece, target) {
  const [start, end] = [startOf(piece), endOf(piece)];
  const chord = minus(end, start);
  let best = { distance: apart(start, target), piece, t: 0 };
  if (apart(end, target) < best.distance) best = { distance: apart(end, target), piece, t: 1 };
  let t = clamp(dot(minus(target, start), chord) / dot(chord, chord) || 0, 0.01, 0.99);
  for (let step = 0, low = 0, high = 1; step < 30; step++) {
    const { point, velocity } = jet(piece, t);
    const offset = minus(point, target);
    if (norm(offset) < best.distance) best = { distance: norm(offset), piece, t };
    const slope = dot(offset, velocity);
    if (slope > 0) high = t;
    else low = t;
    const next = t - slope / dot(velocity, velocity);
    if (Math.abs(next - t) < 1e-13) break;
    t = next > low && next < high ? next : (low + high) / 2;
  }
  return best;
}

/**
 * Samples along paths, with arc length `s`. With a `tree`, each also has its `foot` there and its
 * `error`. In the plane, error and curvature are positive to the left.
 */
export function sample(side, tree, planar) {
  const count = side.pieces.length;
  // Twelve samples resolve the few waves of error in a fitted span. Very long curves get fewer.
  const steps = Math.ceil(clamp(2400 / count, Math.min(12, 30000 / count), 400));
  const signed = (vector, tangent) => {
    const left = tangent[0] * vector[1] - tangent[1] * vector[0];
    return planar && left < 0 ? -norm(vector) : norm(vector);
  };
  const samples = [];
  let s = 0;
  for (const path of side.paths) {
    let last = null;
    for (const piece of path) {
      for (let step = 0; step <= steps; step++) {
        /** @type {any} */
        const here = frame(piece, step / steps);
        here.s = s += last ? apart(last.point, here.point) : 0;
        here.opensPath = !last;
        here.opensPiece = step === 0;
        here.curvature = signed(here.bend, here.tangent);
        const found = tree?.nearest(here.point);
        if (found?.piece) {
          const { point, bend } = frame(found.piece, found.t);
          here.foot = point;
          here.error = signed(minus(here.point, point), here.tangent);
          here.footCurvature = signed(bend, here.tangent);
        }
        samples.push((last = here));
      }
    }
  }
  return samples;
}

/** The curvature that most of the bent length stays under, so that a cusp does not set the scale. */
export function usualCurvature(samples) {
  const length = samples.at(-1)?.s;
  const bent = samples
    .map((here, i) => ({
      size: Math.abs(here.curvature),
      weight: here.s - (samples[i - 1]?.s ?? 0),
    }))
    .filter(({ size }) => size * length > 1e-6)
    .sort((a, b) => a.size - b.size);
  let rest = 0.92 * bent.reduce((sum, { weight }) => sum + weight, 0);
  return bent.find(({ weight }) => (rest -= weight) <= 0)?.size ?? 0;
}

/** The sample with the largest error, if any has one. */
export function farthest(samples) {
  const measured = samples.filter((here) => here.foot);
  return measured.reduce((a, b) => (Math.abs(b.error) > Math.abs(a.error) ? b : a), measured[0]);
}
