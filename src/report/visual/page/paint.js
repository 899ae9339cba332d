// Numbers as text, and curves on a canvas.

import {
  clamp,
  control,
  dot,
  endOf,
  halve,
  hull,
  jet,
  minus,
  norm,
  plus,
  startOf,
  times,
  apart,
} from "./geometry.js";

export const darkness = matchMedia("(prefers-color-scheme: dark)");

/** The only way that text enters the page, so that a name is never read as markup. */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function figure(value, digits = 3) {
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-5 && Math.abs(rounded) < 1e7);
  return (plain ? String(rounded) : rounded.toExponential()).replace(/^-/, "−");
}

/** The largest of 1, 2 and 5 times a power of ten that is at most `value`. */
export function roundStep(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((step) => step * power <= value) ?? 1);
}

/** Clears a canvas and gives a pen for it, in CSS pixels and the colours of the element `theme`. */
export function penFor(canvas, theme, width = canvas.clientWidth, height = canvas.clientHeight) {
  canvas.width = Math.round(width * devicePixelRatio) || 1;
  canvas.height = Math.round(height * devicePixelRatio) || 1;
  const context = canvas.getContext("2d");
  const style = getComputedStyle(theme);
  context.scale(devicePixelRatio, devicePixelRatio);
  context.lineJoin = context.lineCap = "round";
  context.font = `11px ${style.fontFamily}`;
  const ink = (colour, alpha) => {
    context.strokeStyle = context.fillStyle = style.getPropertyValue(`--${colour}`);
    context.globalAlpha = alpha;
  };
  return {
    width,
    height,
    context,
    stroke(path, colour, lineWidth = 1, alpha = 1, dashes = []) {
      ink(colour, alpha);
      context.lineWidth = lineWidth;
      context.setLineDash(dashes);
      context.stroke(path);
    },
    fill(path, colour, alpha = 1) {
      ink(colour, alpha);
      context.fill(path);
    },
    text(text, x, y, colour = "faint", align = "left") {
      context.textAlign = align;
      ink("paper", 0.9);
      context.lineWidth = 4;
      context.setLineDash([]);
      context.strokeText(text, x, y);
      ink(colour, 1);
      context.fillText(text, x, y);
    },
  };
}

export function polyline(points, path = new Path2D()) {
  points.forEach(([x, y], i) => (i ? path.lineTo(x, y) : path.moveTo(x, y)));
  return path;
}

export function disc([x, y], radius, path = new Path2D()) {
  path.moveTo(x + radius, y);
  path.arc(x, y, radius, 0, 2 * Math.PI);
  return path;
}

/** Turn about Z and height above the XY plane, in radians. */
export const VIEWS = {
  xy: [0, Math.PI / 2],
  xz: [0, 0],
  yz: [Math.PI / 2, 0],
  iso: [Math.PI / 4, Math.atan(Math.SQRT1_2)],
};

/** A parallel projection. It works in doubles, which a canvas transform does not. */
export class Camera {
  constructor(angles, width, height) {
    this.width = width;
    this.height = height;
    this.centre = [0, 0, 0];
    this.scale = 1;
    this.turn(angles);
  }

  /** @param {number[]} angles */
  turn([azimuth, elevation]) {
    const [sin, cos, lift] = [Math.sin(azimuth), Math.cos(azimuth), Math.sin(elevation)];
    this.angles = [azimuth, elevation];
    this.right = [cos, sin, 0];
    this.down = [sin * lift, -cos * lift, -Math.cos(elevation)];
  }

  project(point) {
    const offset = minus(point, this.centre);
    const { scale, right, down } = this;
    return [
      this.width / 2 + scale * dot(offset, right),
      this.height / 2 + scale * dot(offset, down),
    ];
  }

  pan(x, y) {
    this.centre = plus(plus(this.centre, this.right, -x / this.scale), this.down, -y / this.scale);
  }

  /** Centres on the points, and scales them to take `share` of the canvas. */
  fit(points, share) {
    if (!points.length) return;
    const box = hull(points.map((point) => [...point, 1]));
    this.centre = times(plus(box, box.slice(3)), 0.5);
    this.scale = 1;
    const [left, top, , right, bottom] = hull(
      points.map((point) => [...this.project(point), 0, 1]),
    );
    this.pan((this.width - left - right) / 2, (this.height - top - bottom) / 2);
    const scale = share * Math.min(this.width / (right - left), this.height / (bottom - top));
    this.scale = Number.isFinite(scale) && scale > 0 ? scale : 1;
  }

  sees([x, y]) {
    return x > -8 && y > -8 && x < this.width + 8 && y < this.height + 8;
  }

  misses(box, margin) {
    return (
      box[3] < -margin ||
      box[4] < -margin ||
      box[0] > this.width + margin ||
      box[1] > this.height + margin
    );
  }

  /** Adds paths as chords. Only parts within `margin` of the canvas are refined, so any zoom is cheap. */
  trace(paths, into = new Path2D(), margin = 8) {
    const follow = (piece, depth) => {
      const [x, y] = endOf(piece);
      const box = hull([piece]);
      // Long chords are halved too, because a canvas holds its coordinates in single precision.
      const short = box[3] - box[0] + box[4] - box[1] < 1e4;
      if (depth > 60 || this.misses(box, margin) || (short && isFlat(piece))) into.lineTo(x, y);
      else for (const half of halve(piece)) follow(half, depth + 1);
    };
    for (const path of paths) {
      let last = null;
      for (const piece of path) {
        const flat = [];
        for (let at = 0; at < piece.length; at += 4) {
          const [x, y] = this.project(control(piece, at));
          const w = piece[at + 3];
          flat.push(w * x, w * y, 0, w);
        }
        const start = startOf(flat);
        if (!last || apart(last, start) > 0.01) into.moveTo(start[0], start[1]);
        follow(flat, 0);
        last = endOf(flat);
      }
    }
    return into;
  }
}

/** Whether every control point is within a tenth of a pixel of the chord. */
function isFlat(piece) {
  const start = startOf(piece);
  const chord = minus(endOf(piece), start);
  for (let at = 4; at < piece.length - 4; at += 4) {
    const offset = minus(control(piece, at), start);
    const along = clamp(dot(offset, chord) / dot(chord, chord) || 0, 0, 1);
    if (norm(plus(offset, chord, -along)) > 0.1) return false;
  }
  return true;
}

/** Points on the curves, enough to frame them. */
export const landmarks = (pieces) =>
  pieces.flatMap((piece) =>
    pieces.length > 2000
      ? [startOf(piece)]
      : [0, 0.15, 0.3, 0.5, 0.7, 0.85, 1].map((t) => jet(piece, t).point),
  );

/** Wraps `draw` so that it runs at most once a frame. */
export function oncePerFrame(draw) {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      draw();
    });
  };
}
