// Draws the axes, the layers and the legend as SVG.

const MARGIN = { top: 10, right: 16, bottom: 46, title: 30 };
const OUTLINES = {
  square: [[-0.85, -0.85], [0.85, -0.85], [0.85, 0.85], [-0.85, 0.85]],
  diamond: [[0, -1.2], [0.95, 0], [0, 1.2], [-0.95, 0]],
  triangle: [[0, -1], [1.1, 1], [-1.1, 1]],
  triangle_down: [[0, 1], [1.1, -1], [-1.1, -1]],
  cross: [[-1, -3], [1, -3], [1, -1], [3, -1], [3, 1], [1, 1], [1, 3], [-1, 3], [-1, 1], [-3, 1], [-3, -1], [-1, -1]]
    .map((corner) => corner.map((value) => 0.38 * value)),
};
const SMALLEST_DOT = 6;  // pixels; a rim would swallow anything smaller
const INK_SPACING = 4;  // pixels between the points that stand for a line when names are placed

const pathOf = (points) => `M${points.map((point) => point.map((value) => value.toFixed(2))).join("L")}`;

// The plot area in a stage of a given size, and the way from values to its pixels.
class Frame {
  constructor({ axes, aspectRatio }, stageWidth, stageHeight, textWidth) {
    [this.xRange, this.yRange] = axes.map(({ range }) => range);
    const widest = Math.max(...axes[1].ticks.flatMap(({ labels }) => labels.map(textWidth)));
    this.gutter = Math.ceil(MARGIN.title + widest);
    const room = Math.max(stageWidth - this.gutter - MARGIN.right, 1);
    const tallest = stageHeight ? Math.max(stageHeight - MARGIN.top - MARGIN.bottom, 1) : Infinity;
    this.width = aspectRatio ? Math.min(room, tallest * aspectRatio) : room;
    this.height = aspectRatio ? this.width / aspectRatio : tallest;
    this.left = this.gutter + Math.floor((room - this.width) / 2);
    const [across, up] = axes.map(({ range }) => range[1] - range[0]);
    this.magnification = across / up / (this.width / this.height);
  }

  pixel({ std, mean }) {
    const [[left, right], [bottom, top]] = [this.xRange, this.yRange];
    return [(this.width * (std - left)) / (right - left), (this.height * (top - mean)) / (top - bottom)];
  }

  holds([x, y]) {
    return x > -1 && y > -1 && x < this.width + 1 && y < this.height + 1;
  }

  // A path as description.py wrote it: steps of a grid, each from the point before.
  unrolled(steps, grid) {
    let [x, y] = [0, grid];
    return numbered(steps.length / 2, (i) => {
      x += steps[2 * i];
      y -= steps[2 * i + 1];
      return [(x * this.width) / grid, (y * this.height) / grid];
    });
  }
}

function drawAxes([xAxis, yAxis], frame, textWidth) {
  const { width, height } = frame;
  const ticks = (axis, length, draw) => {
    const { values, labels } = axis.ticks.findLast((choice) => choice.length <= length) ?? axis.ticks[0];
    return values.flatMap((value, i) => draw(frame.pixel({ std: value, mean: value }), labels[i]));
  };
  // A title that is longer than its axis is set smaller, not cut.
  const title = (text, room, attributes) => {
    const size = Math.min(13, (12 * room) / textWidth(text));
    return svg("text", { class: "fw-axis-title", style: `font-size:${size}px`, ...attributes }, text);
  };
  return svg("g", { class: "fw-axes" },
    ticks(xAxis, width, ([x], label) => [
      svg("path", { d: `M${x} 0V${height}` }),
      svg("text", { x, y: height + 18, "text-anchor": "middle" }, label),
    ]),
    ticks(yAxis, height, ([, y], label) => [
      svg("path", { d: `M0 ${y}H${width}` }),
      svg("text", { x: -7, y: y + 4, "text-anchor": "end" }, label),
    ]),
    svg("path", { class: "fw-spines", d: `M0 0V${height}H${width}` }),
    title(xAxis.title, width + 2 * MARGIN.right, { x: width / 2, y: height + 39 }),
    title(yAxis.title, height + 2 * MARGIN.top, { transform: `translate(${14 - frame.gutter} ${height / 2})rotate(-90)` }),
  );
}

function drawLine(layer, d) {
  const paint = layer.dashes
    ? `fill:none;stroke:${layer.color};stroke-width:${layer.size};stroke-dasharray:${layer.dashes.join(" ") || "none"}`
    : `fill:${layer.color};stroke:none`;
  return svg("path", { "data-layer": layer.key, d, style: `${paint};opacity:${layer.opacity}` });
}

function drawMarker(shape, [x, y], size, color = null) {
  const attributes = { style: color && `color:${color}` };
  if (!OUTLINES[shape]) return svg("circle", { cx: x, cy: y, r: size / 2, ...attributes });
  const corners = OUTLINES[shape].map(([across, down]) => [x + (across * size) / 2, y + (down * size) / 2]);
  return svg("path", { d: `${pathOf(corners)}Z`, ...attributes });
}

function markerGroup(layer, markers, hasRim = true) {
  const kind = layer.isHollow ? "fw-hollow" : hasRim ? "fw-filled fw-rimmed" : "fw-filled";
  const style = `color:${layer.color};opacity:${layer.opacity}`;
  return svg("g", { "data-layer": layer.key, class: kind, style }, markers);
}

// `spots` are the markers in view. Crowded dots shrink, and lose the rims that would erase others.
function drawMarkers(layer, spots) {
  let [size, hasRim] = [layer.size, layer.size >= SMALLEST_DOT];
  if (layer.frontier && spots.length > 1) {
    const gaps = spots.slice(1).map(({ pixel: [x, y] }, i) => Math.hypot(x - spots[i].pixel[0], y - spots[i].pixel[1]));
    const usual = gaps.reduce((sum, gap) => sum + gap) / gaps.length;
    size = Math.min(size, Math.max(SMALLEST_DOT, Math.round(0.7 * usual)));
    hasRim = gaps.every((gap) => gap >= size);
  }
  const markers = spots.map(({ pixel, index }) => drawMarker(layer.style, pixel, size, layer.colors?.[index]));
  return markerGroup(layer, markers, hasRim);
}

// Evenly spaced points along a line, as far as it is in view.
function inkOf(points, frame) {
  return points.slice(1).flatMap(([x, y], i) => {
    const [fromX, fromY] = points[i];
    const count = Math.min(Math.ceil(Math.hypot(x - fromX, y - fromY) / INK_SPACING), frame.width);
    return numbered(count, (k) => [fromX + ((x - fromX) * k) / count, fromY + ((y - fromY) * k) / count]);
  }).filter((point) => frame.holds(point));
}

function drawNames(placed) {
  return svg("g", { class: "fw-names" }, placed.flatMap(({ text, anchor: [x, y], box }) => {
    const clear = MARKER_ROOM / NAME_GAPS[box.ring];
    const start = [x + (box.tip[0] - x) * clear, y + (box.tip[1] - y) * clear];
    return [
      box.ring ? svg("path", { d: pathOf([start, box.tip]) }) : null,
      svg("text", { x: box.left, y: box.bottom - 2.5 }, text),
    ];
  }));
}

function drawLegend(entries) {
  return html("div", { class: "fw-legend" }, entries.map((entry) => {
    const look = { ...entry, key: null };
    const isPath = entry.dashes || entry.style === "band";
    const shape = isPath ? entry.marker : entry.style;
    const icon = svg("svg", { class: isPath ? "fw-dotted" : null, width: 28, height: 14, "aria-hidden": true },
      isPath ? drawLine(look, entry.dashes ? "M0 7H28" : "M2 1H26V13H2Z") : null,
      entry.midline ? drawLine({ ...look, dashes: entry.midline, size: 1.5, opacity: 1 }, "M2 7H26") : null,
      shape ? markerGroup(look, [drawMarker(shape, [14, 7], isPath ? 7 : Math.min(entry.size, 11))]) : null,
    );
    return html("span", {}, icon, entry.title);
  }));
}
