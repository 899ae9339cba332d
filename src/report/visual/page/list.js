// The curve list, or for a font the glyph picker. Only the cells in sight exist.

import { clamp } from "./geometry.js";
import { Camera, VIEWS, element, landmarks, penFor } from "./paint.js";

const GLYPH_CELL = { columns: 4, height: 82, picture: 48 };
const CURVE_CELL = { columns: 1, height: 46, picture: 36 };

const ORDERS = {
  distance: (a, b) => a.line - b.line,
  segments: (a, b) => b.segments - a.segments,
  place: (a, b) => a.place - b.place,
};

export class List {
  constructor(model, box, onPick) {
    this.model = model;
    this.box = box;
    this.rows = box.firstElementChild;
    this.onPick = onPick;
    this.grid = model.glyphs ? GLYPH_CELL : CURVE_CELL;
    this.shown = model.items;
    this.cells = new Map();
    box.classList.toggle("glyphs", model.glyphs);
    box.onscroll = () => this.draw();
  }

  /** A name that is just what was typed comes first, so that "a" finds the glyph a. */
  arrange(typed, order) {
    const exact = (item) => Number(item.name === typed);
    this.shown = this.model.items
      .filter((item) => item.title.toLowerCase().includes(typed.toLowerCase()))
      .sort((a, b) => exact(b) - exact(a) || ORDERS[order](a, b));
    this.box.scrollTop = 0;
    this.box.classList.toggle("unmatched", typed !== "" && !this.shown.length);
    this.rebuild();
  }

  rebuild() {
    this.cells.clear();
    this.rows.replaceChildren();
    this.draw();
  }

  step(by) {
    const at = this.shown.indexOf(this.model.item);
    const item = this.shown[at < 0 ? 0 : clamp(at + by, 0, this.shown.length - 1)];
    if (item) this.onPick(item);
  }

  reveal() {
    const { box } = this;
    const top =
      Math.floor(this.shown.indexOf(this.model.item) / this.grid.columns) * this.grid.height;
    this.draw();
    if (top >= 0)
      box.scrollTop = clamp(box.scrollTop, top + this.grid.height - box.clientHeight, top);
  }

  draw() {
    const { box, shown, cells } = this;
    this.rows.style.height = `${Math.ceil(shown.length / this.grid.columns) * this.grid.height}px`;
    const first = Math.floor(box.scrollTop / this.grid.height) * this.grid.columns;
    const end = Math.min(
      shown.length,
      first + (Math.ceil(box.clientHeight / this.grid.height) + 1) * this.grid.columns,
    );
    for (const [index, cell] of cells) {
      if (index >= first && index < end) continue;
      cell.remove();
      cells.delete(index);
    }
    for (let index = first; index < end; index++) {
      if (!cells.has(index)) cells.set(index, this.rows.appendChild(this.cell(index)));
      cells.get(index).setAttribute("aria-selected", shown[index] === this.model.item);
    }
  }

  cell(index) {
    const item = this.shown[index];
    const gauge = element("span", "");
    gauge.style.width = this.model.share(item.distance);
    const cell = element(
      "div",
      this.model.isOver(item.distance) ? "item over" : "item",
      this.thumbnail(item),
      element("span", "title", ...nameOf(item)),
      element("span", "value", item.bound),
      element("span", "bar", gauge),
    );
    cell.setAttribute("role", "option");
    cell.title = `${item.title}: ${item.bound}`;
    cell.onclick = () => this.onPick(item);
    Object.assign(cell.style, {
      top: `${Math.floor(index / this.grid.columns) * this.grid.height}px`,
      left: `${(100 * (index % this.grid.columns)) / this.grid.columns}%`,
      width: `${100 / this.grid.columns}%`,
      height: `${this.grid.height}px`,
    });
    return cell;
  }

  thumbnail(item) {
    const canvas = element("canvas", "");
    const pen = penFor(canvas, this.box, this.grid.picture, this.grid.picture);
    const camera = new Camera(VIEWS[this.model.report.view], pen.width, pen.height);
    const { own, after } = item.shape;
    camera.fit(landmarks(own.pieces), 0.85);
    const outline = camera.trace(own.paths);
    if (this.model.glyphs) pen.fill(outline, item.distance === Infinity ? "bad" : "ink");
    else pen.stroke(outline, item.kept ? "faint" : own === after ? "after" : "before");
    return canvas;
  }
}

/** In two parts, so that a long name is cut short and what tells it apart is not. */
export function nameOf(item) {
  const name = element("span", "given", item.name);
  return item.which ? [name, element("span", "which", ` (${item.which})`)] : [name];
}
