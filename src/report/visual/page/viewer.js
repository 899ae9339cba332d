// The viewer as a whole: connects the controls to the overlay, the plots and the list.

import { List } from "./list.js";
import { MARKUP } from "./markup.js";
import { Model } from "./model.js";
import { VIEWS, darkness } from "./paint.js";
import { fillCaption, fillHeading, fillNotes, fillOpenEnds, readout } from "./panels.js";
import { Plots } from "./plots.js";
import { Stage } from "./stage.js";
import { Trail } from "./trail.js";

/**
 * Shows a report in `root`, which viewer.css styles. A page holds one viewer at a time.
 * With `history`, the view is kept in the page's address. Gives a function that takes it down.
 */
export function mount(root, report, geometry, { history = false } = {}) {
  const stop = new AbortController();
  root.classList.add("viewer");
  root.innerHTML = MARKUP;
  const viewer = new Viewer(root, new Model(report, geometry));
  viewer.connectToggles();
  viewer.connectControls();
  viewer.connectKeys(stop.signal);
  viewer.follow(stop.signal);
  viewer.open();
  if (history) {
    viewer.trail = new Trail(
      () => viewer.capture(),
      (view) => viewer.restore(view),
      stop.signal,
    );
  }
  return () => {
    stop.abort();
    root.replaceChildren();
  };
}

class Viewer {
  constructor(root, model) {
    const $ = (selector) => root.querySelector(selector);
    this.root = root;
    this.$ = $;
    this.model = model;
    this.trail = null;
    /** A key is held down, so its steps count as one for Back. */
    this.repeating = false;
    const pickOnStage = (item) => {
      this.choose(item);
      this.moved("jump");
    };
    this.stage = new Stage(model, $("#stage"), pickOnStage, () => this.moved("drift"));
    this.plots = new Plots(
      model,
      $("#plots"),
      (at) => this.hover(at),
      (at) => this.inspect(at),
    );
    this.list = new List(model, $("#list"), (item) => {
      this.choose(item);
      this.stage.fit([item]);
      this.moved("jump");
    });
    fillHeading(model, $);
    fillNotes(model, $);
    fillOpenEnds(model, $, (end) => this.visit(end));
  }

  open() {
    const { items } = this.model;
    if (items.length) this.choose(items[0]);
    else this.$("#chosen").textContent = "No curves";
    this.stage.fit();
    this.moved("jump");
  }

  choose(item) {
    const { model } = this;
    model.choose(item);
    fillCaption(model, this.$);
    this.$("#worst").disabled = !model.study.worst && !model.report.farthest;
    this.list.reveal();
    this.hover(null);
  }

  hover(sample) {
    this.model.hovered = sample;
    this.$("#readout").textContent = readout(this.model);
    this.stage.redraw();
    this.plots.redraw();
  }

  inspect(sample) {
    if (!sample) return;
    this.stage.inspect(sample.point, this.model.errorRange());
    this.moved("jump");
  }

  /** Of the chosen curve. Where that has no error, of the whole comparison. */
  goToWorst() {
    const { model } = this;
    if (!model.study.worst) this.choose(model.items[model.report.farthest.item]);
    this.inspect(model.study.worst);
  }

  visit(end) {
    if (!end) return;
    this.markEnd(end);
    this.$("[name=ends]").checked = this.model.show.ends = true;
    this.stage.inspect(end.point, end.gap);
    this.moved("jump");
  }

  markEnd(end) {
    const index = this.model.report.openEnds.indexOf(end);
    this.model.end = end;
    this.root.querySelectorAll("#ends button").forEach((button, i) => {
      button.setAttribute("aria-current", i === index);
    });
  }

  /** Tells the view's menu and the history. `how` is a method of the trail. */
  moved(how) {
    this.nameView();
    this.trail?.[this.repeating ? "drift" : how]();
  }

  nameView() {
    const { angles } = this.stage.camera;
    const named = Object.keys(VIEWS).find((name) => `${VIEWS[name]}` === `${angles}`);
    this.$("#view").value = named ?? "turned";
  }

  capture() {
    const { model, stage } = this;
    return {
      curve: [model.item?.line ?? 0],
      at: stage.camera.centre,
      span: [stage.span],
      ...(!model.planar && { turn: stage.camera.angles }),
      ...(model.end && { end: [model.report.openEnds.indexOf(model.end)] }),
    };
  }

  /** The address may have been edited, or be that of an older report. */
  restore({ curve = [], at = [], span = [], turn = [], end = [] }) {
    const { model, stage } = this;
    const has = (values, count) => values.length === count && values.every(Number.isFinite);
    if (model.items[curve[0]]) this.choose(model.items[curve[0]]);
    this.markEnd(model.report.openEnds[end[0]] ?? null);
    if (has(turn, 2) && !model.planar) stage.camera.turn(turn);
    if (has(at, 3) && has(span, 1) && span[0] > 0) {
      stage.camera.centre = at;
      stage.span = span[0];
      stage.camera.scale = stage.limited(stage.camera.scale);
    } else {
      stage.fit();
    }
    this.nameView();
    stage.redraw();
  }

  connectToggles() {
    const { model } = this;
    const offered = {
      box: model.report.boxed,
      others: !model.glyphs && model.items.length > 1,
      ends: model.report.openEnds.length > 0,
    };
    this.$("[name=box]").checked = model.report.boxed;
    for (const toggle of this.root.querySelectorAll("nav input")) {
      toggle.parentElement.hidden = offered[toggle.name] === false;
      model.show[toggle.name] = toggle.checked;
      toggle.onchange = () => {
        model.show[toggle.name] = toggle.checked;
        this.stage.redraw();
      };
    }
  }

  connectControls() {
    const { $, stage } = this;
    const fit = () => {
      stage.fit();
      this.moved("jump");
    };
    $("#view").hidden = this.model.planar;
    $("#view").onchange = () => {
      stage.camera.turn(VIEWS[$("#view").value]);
      fit();
    };
    $("#fit").onclick = $("#stage").ondblclick = fit;
    $("#worst").onclick = () => this.goToWorst();
    $("#search").oninput = $("#order").onchange = () =>
      this.list.arrange($("#search").value.trim(), $("#order").value);
  }

  connectKeys(signal) {
    const { $, list, model, stage } = this;
    const { openEnds } = model.report;
    const anywhere = {
      ArrowDown: () => list.step(list.grid.columns),
      ArrowUp: () => list.step(-list.grid.columns),
      ArrowRight: () => list.step(1),
      ArrowLeft: () => list.step(-1),
      f: () => $("#fit").click(),
      w: () => $("#worst").click(),
      e: () => this.visit(openEnds[(openEnds.indexOf(model.end) + 1) % openEnds.length]),
      "+": () => stage.zoom(1.5),
      "=": () => stage.zoom(1.5),
      "-": () => stage.zoom(1 / 1.5),
      "/": () => {
        $("#search").focus();
        $("#search").select();
      },
    };
    const inSearch = {
      ArrowDown: anywhere.ArrowDown,
      ArrowUp: anywhere.ArrowUp,
      Enter: () => {
        if (!list.shown.length) return;
        list.onPick(list.shown[0]);
        $("#list").focus();
      },
      Escape: () => {
        $("#search").value = "";
        $("#search").oninput();
        $("#list").focus();
      },
    };
    // A menu keeps the focus after a click. It keeps the arrow keys only if Tab led to it.
    let tabbedTo = null;
    const onKey = (event) => {
      const { target, key } = event;
      const isOurs = this.root.contains(target) || target === document.body;
      if (!isOurs || event.ctrlKey || event.metaKey || event.altKey) return;
      if (target === tabbedTo && target.matches("select") && key.startsWith("Arrow")) return;
      const keys = target === $("#search") ? inSearch : anywhere;
      const action = keys[key.length === 1 ? key.toLowerCase() : key];
      if (!action) return;
      event.preventDefault();
      this.repeating = event.repeat;
      action();
      this.repeating = false;
    };
    addEventListener("keydown", onKey, { signal });
    addEventListener(
      "keyup",
      (event) => {
        if (event.key === "Tab") tabbedTo = event.target;
      },
      { signal },
    );
    addEventListener("pointerdown", () => (tabbedTo = null), { signal });
  }

  /** Redraws when the size or the colours change. */
  follow(signal) {
    const sizes = new ResizeObserver(() => {
      this.stage.resize();
      this.plots.redraw();
      this.list.draw();
    });
    for (const part of ["#stage", "#plots", "#list"]) sizes.observe(this.$(part));
    signal.addEventListener("abort", () => sizes.disconnect());
    const repaint = () => {
      this.list.rebuild();
      this.hover(null);
    };
    darkness.addEventListener("change", repaint, { signal });
  }
}
