// One figure: its controls, its state, and when it is drawn again.

const MODES = {
  arc_length: "Even along the curve",
  mean: "Even in return",
  std: "Even in risk",
  risk_tolerance: "Even in risk tolerance",
  corners: "Corner portfolios",
  curve: "Curve only",
};
const SLIDER_END = 100;
const STEPS_WITHOUT_DOTS = 30;
const TALLEST_STAGE = 640;  // pixels, where a fixed shape decides the height
const HINT = "Point at a portfolio for its holdings, and click or tap to keep it. The arrow keys step along the dots.";

class LiveFigure {
  constructor(root, data) {
    this.data = data;
    this.dots = { ...data.dots };
    for (const layer of data.layers) {
      const weights = (layer.frontier ?? layer).weights;
      if (weights) layer.table = new WeightTable(weights, data.assets);
      if (layer.frontier) layer.curve = new Frontier(layer.frontier);
    }
    this.own = data.layers.find(({ key }) => key === "dots");
    this.layers = data.layers.filter(({ key }) => key !== "selected");
    this.readout = new Readout(data, (by) => this.step(by));
    this.canvas = svg("svg", { tabindex: 0, role: "application", "aria-label": `${data.caption} ${HINT}` });
    this.stage = html("div", { class: "fw-stage" }, this.canvas, this.readout.tooltip);
    if (data.aspectRatio) this.stage.classList.add("fw-shaped");
    this.marks = svg("g", { class: "fw-marks" });
    root.append(html("div", { class: "fw-live" },
      html("div", { class: "fw-main" }, this.controls(), this.stage, drawLegend(data.legend)),
      this.readout.panel,
      html("div", { class: "fw-foot" }, [...data.notices, HINT].map((line) => html("div", {}, line))),
      this.readout.speech,
    ));
    listen(this);
    new ResizeObserver(() => this.draw()).observe(this.stage);
    const given = data.layers.find(({ key }) => key === "selected");
    this.selected = given ? { ...this.spotsOf(given)[0], title: "Selected portfolio" } : null;
    this.draw();
    this.readout.describe(this.selected ?? this.landmark());
  }

  controls() {
    const { dots } = this;
    const mode = html("select", { "aria-label": "How the dots are placed" },
      Object.entries(MODES).map(([value, text]) => html("option", { value }, text)));
    const limits = { min: 2, step: 1, "aria-label": "Number of dots" };
    const slider = html("input", { type: "range", ...limits, max: Math.min(Math.max(SLIDER_END, dots.count), dots.most) });
    const field = html("input", { type: "number", ...limits, max: dots.most });
    const show = () => {
      mode.value = dots.mode;
      slider.value = field.value = dots.pattern?.length ?? dots.count;
      slider.disabled = field.disabled = dots.mode === "curve" || dots.mode === "corners";
    };
    const change = (changes) => {
      Object.assign(dots, changes);
      show();
      this.draw();
    };
    const count = ({ target }) => {
      const asked = Math.round(target.valueAsNumber);
      change(Number.isNaN(asked) ? {} : { count: clamp(asked, 2, dots.most), pattern: null });
    };
    mode.addEventListener("change", () => change({ mode: mode.value }));
    slider.addEventListener("input", count);
    field.addEventListener("change", count);
    field.addEventListener("input", (event) => field.value && field.validity.valid && count(event));
    show();
    return html("div", { class: "fw-controls" }, mode, html("label", {}, html("span", {}, "Dots"), slider), field);
  }

  // A spot is a portfolio that can be drawn and pointed at, with its row in its layer's weights.
  spotsOf(layer, dots = this.dots) {
    if (layer.curve) {
      const places = layer.curve.dots(dots, this.frame.magnification);
      return places.map((place, index) => ({ ...place, layer, index, title: layer.title || "Efficient portfolio" }));
    }
    return layer.std.map((std, index) => {
      const title = layer.names[index] ?? layer.title;
      return { std, mean: layer.mean[index], row: index, t: 0, layer, index, title };
    });
  }

  // What the panel describes while nothing is selected.
  landmark() {
    const tangency = this.layers.find(({ key }) => key === "tangency");
    if (tangency) return this.spotsOf(tangency)[0];
    const title = this.data.isActive ? "Minimum tracking error" : "Minimum variance";
    return { ...this.own.curve.bottom, layer: this.own, title };
  }

  draw() {
    const { data, stage } = this;
    if (!stage.clientWidth) return;  // hidden, as on another slide
    const pen = (this.pen ??= html("canvas").getContext("2d"));
    pen.font = `12px ${getComputedStyle(stage).fontFamily}`;
    const textWidth = (text) => pen.measureText(text).width;
    const fitsItself = data.aspectRatio && !stage.style.height;
    const frame = new Frame(data, stage.clientWidth, fitsItself ? TALLEST_STAGE : stage.clientHeight, textWidth);
    this.frame = frame;
    const size = { width: frame.width, height: frame.height };
    const [drawn, ink, names] = [[], [], []];
    this.spots = new Map();
    for (const layer of this.layers) {
      if (layer.paths) {
        const runs = layer.paths.map((steps) => frame.unrolled(steps, data.axes[0].grid));
        drawn.push(svg("svg", size, drawLine(layer, runs.map(pathOf).join(""))));  // which clips
        if (layer.dashes) ink.push(runs.flatMap((run) => inkOf(run, frame)));
        continue;
      }
      const spots = this.inView(this.spotsOf(layer));
      drawn.push(drawMarkers(layer, spots));
      if (layer.curve || layer.canPoint) this.spots.set(layer, spots);
      if (layer.labels?.length) {
        names.unshift(...spots.map(({ pixel, index }) => {
          const text = layer.labels[index];
          return { text, anchor: pixel, width: textWidth(text), isNeeded: !layer.isAssets };
        }));
      } else if (!layer.curve) ink.push(spots.map(({ pixel }) => pixel));
    }
    filled(this.canvas, { width: stage.clientWidth, height: frame.height + MARGIN.top + MARGIN.bottom }, []);
    this.canvas.replaceChildren(svg("g", { transform: `translate(${frame.left} ${MARGIN.top})` },
      svg("rect", { class: "fw-area", ...size }),
      drawAxes(data.axes, frame, textWidth),
      drawn,
      drawNames(placeNames(names, ink.flat(), frame)),
      this.marks,
    ));
    this.alongCurves = null;
    this.hover(null);
  }

  inView(spots) {
    const placed = spots.map((spot) => ({ ...spot, pixel: this.frame.pixel(spot) }));
    return placed.filter(({ pixel }) => this.frame.holds(pixel));
  }

  // The nearest marker within reach, the foremost of equals; or else the nearest point of a curve.
  nearest([x, y], reach) {
    const closest = (spots) => {
      let [best, least] = [null, reach];
      for (const spot of spots) {
        const distance = Math.hypot(spot.pixel[0] - x, spot.pixel[1] - y);
        if (distance <= least + 0.01) [best, least] = [spot, Math.min(distance, least)];
      }
      return best;
    };
    const dense = { mode: "arc_length", count: Math.ceil(this.frame.width + this.frame.height), most: Infinity };
    this.alongCurves ??= this.layers.filter(({ curve }) => curve).flatMap((layer) => this.inView(this.spotsOf(layer, dense)));
    return closest([...this.spots.values()].flat()) ?? closest(this.alongCurves);
  }

  hover(spot) {
    this.hovered = spot;
    this.canvas.classList.toggle("fw-pointing", Boolean(spot));
    const at = spot ? [spot.pixel[0] + this.frame.left, spot.pixel[1] + MARGIN.top] : [];
    this.readout.point(spot, at, [this.stage.clientWidth, this.stage.clientHeight]);
    this.mark();
  }

  select(spot) {
    this.selected = spot;
    this.readout.describe(spot ?? this.landmark());
    if (spot) this.readout.announce(spot);
    this.mark();
  }

  // A halo under the pointer; a ring on the selection, with guides down to the axes.
  mark() {
    const marks = this.inView([this.selected ?? []].flat()).flatMap(({ pixel: [x, y] }) => [
      svg("path", { class: "fw-guides", d: `M0 ${y}H${Math.max(x - 9, 0)}M${x} ${this.frame.height}V${Math.min(y + 9, this.frame.height)}` }),
      svg("ellipse", { class: "fw-ring", cx: x, cy: y, rx: 8.5, ry: 8.5 }),
    ]);
    if (this.hovered) {
      const { pixel: [cx, cy], layer, index } = this.hovered;
      marks.push(svg("ellipse", { class: "fw-halo", cx, cy, rx: 10, ry: 10, style: `fill:${layer.colors?.[index] ?? layer.color}` }));
    }
    this.marks.replaceChildren(...marks);
  }

  // The portfolios that the keys step through in a layer, by rising return.
  stops(layer) {
    const spots = this.spots.get(layer);
    const even = { mode: "arc_length", count: STEPS_WITHOUT_DOTS, most: Infinity };
    const stops = spots.length || !layer.curve ? [...spots] : this.inView(this.spotsOf(layer, even));
    return stops.sort((a, b) => a.mean - b.mean);
  }

  // Step through the selection's own set, or from a single marker onto the frontier.
  step(by) {
    const from = this.selected;
    const stops = this.stops(this.spots.has(from?.layer) && (from.layer.curve || from.layer.std.length > 1) ? from.layer : this.own);
    const ahead = by > 0 ? stops : stops.reverse();
    const isBeyond = ({ mean, layer, index }) => {
      const rise = mean - from.mean || (layer.curve || layer !== from.layer ? 0 : index - from.index);
      return by * rise > 0;
    };
    const next = Number.isFinite(by) ? ahead.find((stop) => !from || isBeyond(stop)) : ahead.at(-1);
    if (next) this.select(next);
  }

  // Move to the next set of markers: an overlay, a landmark or the assets.
  turn(by) {
    const sets = [...this.spots.keys()].filter((layer) => this.stops(layer).length);
    const position = sets.indexOf(this.selected?.layer ?? this.own);
    if (sets.length) this.select(this.stops(sets.at((position + by) % sets.length))[0]);
  }
}

// A notebook may run this script before the figure is in the page, or apart from it.
for (const root of new Set([document.currentScript?.closest(".fw-page"), ...document.querySelectorAll(".fw-page")])) {
  const source = root?.querySelector('script[type="application/json"]');
  if (!source || root.liveFigure) continue;
  root.querySelector(".fw-live")?.remove();  // a copy that was saved or cloned has no life in it
  root.liveFigure = new LiveFigure(root, JSON.parse(source.textContent));
  root.querySelector(".fw-plain").hidden = true;
  if (window.frameElement?.hasAttribute("data-fw-fit")) {
    new ResizeObserver(() => window.frameElement.setAttribute("height", root.offsetHeight + 1)).observe(root);
  }
}
