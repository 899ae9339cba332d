// Curves. A piece is a Bézier curve as a flat array of weighted points: wx, wy, wz, w.

export const plus = (a, b, k = 1) => [a[0] + k * b[0], a[1] + k * b[1], a[2] + k * b[2]];
export const minus = (a, b) => plus(a, b, -1);
export const times = (a, k) => [a[0] * k, a[1] * k, a[2] * k];
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a) => Math.sqrt(dot(a, a));
export const apart = (a, b) => norm(minus(a, b));
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** The control point that starts at `at` in a piece. */
export function control(piece, at) {
  const w = piece[at + 3];
  return [piece[at] / w, piece[at + 1] / w, piece[at + 2] / w];
}
export const startOf = (piece) => control(piece, 0);
export const endOf = (piece) => control(piece, piece.length - 4);

/** The box of the pieces' control points, as three lows and three highs. It holds the curves. */
export function hull(pieces) {
  const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; at += 4) {
      for (let axis = 0; axis < 3; axis++) {
        const value = piece[at + axis] / piece[at + 3];
        if (value < box[axis]) box[axis] = value;
        if (value > box[axis + 3]) box[axis + 3] = value;
      }
    }
  }
  return box;
}

/** Corner `i` takes the high side on the axes whose bit is set in `i`. */
export const corners = (box) =>
  [0, 1, 2, 3, 4, 5, 6, 7].map((i) => [0, 1, 2].map((axis) => box[axis + 3 * ((i >> axis) & 1)]));

/** De Casteljau's split at the middle. */
export function halve(piece) {
  const left = piece.slice();
  const right = piece.slice();
  for (let end = piece.length - 4, at = 4; end > 0; end -= 4, at += 4) {
    for (let i = 0; i < end; i++) right[i] = (right[i] + right[i + 4]) / 2;
    for (let i = 0; i < 4; i++) left[at + i] = right[i];
  }
  return [left, right];
}

/** The point and its first two derivatives, from the last three rows of de Casteljau's scheme. */
export function jet(piece, t) {
  const degree = piece.length / 4 - 1;
  const row = piece.slice();
  const [h1, h2] = [[], [0, 0, 0, 0]];
  for (let end = piece.length - 4; end > 0; end -= 4) {
    for (let i = 0; end <= 8 && i < 4; i++) {
      if (end === 8) h2[i] = degree * (degree - 1) * (row[i] - 2 * row[i + 4] + row[i + 8]);
      else h1[i] = degree * (row[i + 4] - row[i]);
    }
    for (let i = 0; i < end; i++) row[i] += t * (row[i + 4] - row[i]);
  }
  const point = control(row, 0);
  const velocity = times(plus(h1, point, -h1[3]), 1 / row[3]);
  const acceleration = times(plus(plus(h2, velocity, -2 * h1[3]), point, -h2[3]), 1 / row[3]);
  return { point, velocity, acceleration };
}

/** A point, its unit tangent, and its curvature as a vector toward the centre. */
export function frame(piece, t) {
  const { point } = jet(piece, t);
  // A control point that repeats an end leaves no tangent there, so look just inside.
  const { velocity, acceleration } = jet(piece, clamp(t, 1e-4, 1 - 1e-4));
  const speed = norm(velocity) || Infinity;
  const tangent = times(velocity, 1 / speed);
  const bend = times(plus(acceleration, tangent, -dot(acceleration, tangent)), 1 / speed ** 2);
  return { point, tangent, bend };
}

/** The spans of a clamped B-spline as pieces: each end of a span is inserted to full multiplicity. */
function spans(weighted, knots) {
  const count = weighted.length / 4;
  const degree = knots.length - count - 1;
  const pieces = [];
  for (let span = degree; span < count; span++) {
    const [from, to] = [knots[span], knots[span + 1]];
    if (from === to) continue;
    const piece = weighted.slice(4 * (span - degree), 4 * (span + 1));
    const blend = (into, other, share) => {
      for (let i = 0; i < 4; i++)
        piece[4 * into + i] += share * (piece[4 * other + i] - piece[4 * into + i]);
    };
    for (let level = 1; level < degree; level++) {
      for (let i = 0; i < degree - level; i++) {
        const low = knots[span - degree + i + level];
        blend(i, i + 1, (from - low) / (knots[span + i + 1] - low));
      }
    }
    for (let level = 1; level < degree; level++) {
      for (let i = degree; i > level; i--) {
        const high = knots[span + i - level + 1];
        blend(i, i - 1, (high - to) / (high - from));
      }
    }
    pieces.push(piece);
  }
  return pieces;
}

/** One side of an item: the pieces of each path, and the control polygons as they were given. */
export function decodeSide(paths, dimension) {
  const polygons = [];
  const decode = (segment) => {
    const { p: numbers = segment, w: weights, k: knots, arc } = segment;
    const weighted = [];
    for (let at = 0; at < numbers.length; at += dimension) {
      const w = weights ? weights[at / dimension] : 1;
      weighted.push(
        w * numbers[at],
        w * numbers[at + 1],
        dimension === 3 ? w * numbers[at + 2] : 0,
        w,
      );
    }
    if (!arc && weighted.length > 8) polygons.push(weighted);
    return knots ? spans(weighted, knots) : [weighted];
  };
  const decoded = paths.map((path) => path.flatMap(decode));
  return { paths: decoded, pieces: decoded.flat(), polygons };
}
