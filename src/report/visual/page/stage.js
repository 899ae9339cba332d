// Moves the camera over the overlay: framing, panning, zooming and picking.

import { apart, clamp, control, corners, minus, norm } from "./geometry.js";
import { Overlay } from "./overlay.js";
import { Camera, VIEWS, landmarks } from "./paint.js";

export class Stage {
  /** `onMove` follows each drag or zoom that the user makes. */
  constructor(model, canvas, onPick, onMove) {
    this.model = model;
    this.canvas = canvas;
    this.onMove = onMove;
    this.camera = new Camera(VIEWS[model.report.view], canvas.clientWidth, canvas.clientHeight);
    this.overlay = new Overlay(model, canvas, this.camera);
    this.redraw = this.overlay.redraw;
    this.fitted = 1;
    this.listen(onPick);
  }

  /** The length that the shorter side shows, which does not depend on the size of the window. */
  get span() {
    return (Math.min(this.camera.width, this.camera.height) || 1) / this.camera.scale;
  }

  set span(length) {
    this.camera.scale = (Math.min(this.camera.width, this.camera.height) || 1) / length;
  }

  resize() {
    const { camera, canvas, span } = this;
    if (camera.width === canvas.clientWidth && camera.height === canvas.clientHeight) return;
    [camera.width, camera.height] = [canvas.clientWidth, canvas.clientHeight];
    this.span = span;
    this.redraw();
  }

  fit(framed = this.model.drawn) {
    const { item, show } = this.model;
    const points = landmarks(framed.flatMap((item) => item.shape.pieces));
    const { before, after } = item?.shape ?? {};
    const polygons = show.polygons && item ? before.polygons.concat(after.polygons) : [];
    for (const polygon of polygons) {
      for (let at = 0; at < polygon.length; at += 4) points.push(control(polygon, at));
    }
    const boxes = show.box && item ? item.shape.boxes : [];
    this.resize();
    this.camera.fit(points.concat(boxes.flatMap(corners)), 0.85);
    this.fitted = this.camera.scale;
    this.redraw();
  }

  /** Centres on a point, and zooms so that `length` beside it is plain to see, and all in sight. */
  inspect(point, length) {
    const { camera } = this;
    const side = Math.min(camera.width, camera.height);
    camera.centre = point;
    if (length > 0) {
      const inSight = Math.min(this.fitted, (0.4 * side) / length);
      camera.scale = Math.max(inSight, this.limited(side / 8 / length));
    }
    this.redraw();
  }

  /** Doubles resolve no more than about 1e-14 of a coordinate on a screen. */
  limited(scale) {
    const finest = Math.min(1e14 / norm(this.camera.centre), 1e11 * this.fitted);
    return Math.min(Math.max(scale, this.fitted / 1e4), finest);
  }

  zoom(factor, x = this.camera.width / 2, y = this.camera.height / 2) {
    const { camera } = this;
    const [dx, dy] = [x - camera.width / 2, y - camera.height / 2];
    camera.pan(-dx, -dy);
    camera.scale = this.limited(camera.scale * factor);
    camera.pan(dx, dy);
    this.redraw();
    this.onMove();
  }

  listen(onPick) {
    const { canvas, camera } = this;
    const pointers = new Map();
    let travel = 0;
    canvas.onwheel = (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      this.zoom(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), event.offsetX, event.offsetY);
    };
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, [event.offsetX, event.offsetY, 0]);
      travel = 0;
    };
    canvas.onpointermove = (event) => {
      const last = pointers.get(event.pointerId);
      if (!last) return;
      const now = [event.offsetX, event.offsetY, 0];
      const [dx, dy] = minus(now, last);
      const other = [...pointers.values()].find((place) => place !== last);
      pointers.set(event.pointerId, now);
      travel += Math.hypot(dx, dy);
      if (other) {
        this.zoom(apart(now, other) / (apart(last, other) || 1), other[0], other[1]);
      } else if (event.shiftKey && !this.model.planar) {
        const [azimuth, elevation] = camera.angles;
        camera.turn([azimuth - dx / 150, clamp(elevation + dy / 150, -Math.PI / 2, Math.PI / 2)]);
      } else {
        camera.pan(dx, dy);
      }
      this.redraw();
      if (travel >= CLICK_PIXELS) this.onMove();
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => {
      pointers.delete(event.pointerId);
    };
    canvas.onclick = (event) => {
      const item = travel < CLICK_PIXELS && this.pick(event.offsetX, event.offsetY);
      if (item) onPick(item);
    };
  }

  /** The worst item that passes within a few pixels. */
  pick(x, y) {
    const context = document.createElement("canvas").getContext("2d");
    context.lineWidth = 12;
    return this.model.drawn.find((item) => {
      const box = this.overlay.screenBox(item);
      const near = x > box[0] - 6 && y > box[1] - 6 && x < box[3] + 6 && y < box[4] + 6;
      return near && context.isPointInStroke(this.camera.trace(item.shape.own.paths), x, y);
    });
  }
}

/** A press that moves less than this is a click, and not a drag. */
const CLICK_PIXELS = 4;
