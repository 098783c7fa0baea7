const MARGIN = { left: 34, right: 8, top: 6, bottom: 18 };

// Lines and ticks arrive as fractions of the plot area. The slider shares the axis of time.
export default control((root, send, model) => {
  let chart = null;
  let isHeld = false;
  const svg = make("svg", { role: "img" });
  const key = make("div", { class: "fw-key" });
  const cursor = make("line", { class: "fw-cursor", y1: MARGIN.top });
  const date = make("span", { class: "fw-middle" });
  const hide = link("Clear the date", () => send({ event: "hide" }, { key: "slide" }));
  const slide = () => {
    point(Number(slider.value));
    send({ event: "slide", window: Number(slider.value) }, { key: "slide" });
  };
  const slider = make("input", {
    type: "range", min: 0, class: "fw-range", "aria-label": "Date of the frontier",
    onpointerdown: () => { isHeld = true; },
    onpointerup: () => { isHeld = false; slide(); },
    oninput: slide,
  });
  root.append(key, svg, slider, make("div", { class: "fw-line" }, date, hide));
  new ResizeObserver(() => chart && plot()).observe(root);

  const across = (x) => MARGIN.left + x * (root.clientWidth - MARGIN.left - MARGIN.right);
  const up = (y) => svg.clientHeight - MARGIN.bottom - y * (svg.clientHeight - MARGIN.top - MARGIN.bottom);

  function point(window) {
    const isOn = window !== null && window < chart.windows.length;
    cursor.style.display = hide.style.display = isOn ? "" : "none";
    date.textContent = isOn ? `The frontier as it looked at ${chart.dates[window]}`
      : "Drag the slider to see the frontier as it looked then.";
    slider.setAttribute("aria-valuetext", isOn ? chart.dates[window] : "none");
    if (isOn) for (const end of ["x1", "x2"]) cursor.setAttribute(end, across(chart.windows[window]));
  }

  function plot() {
    const line = ({ color, heights }) => make("path", {
      stroke: color, d: `M${heights.map((y, i) => `${across(chart.times[i])},${up(y)}`).join("L")}`,
    });
    svg.replaceChildren(
      ...chart.levels.flatMap(([y, text]) => [
        make("line", { x1: across(0), x2: across(1), y1: up(y), y2: up(y) }),
        make("text", { x: across(0) - 5, y: up(y) + 3.5, "text-anchor": "end" }, text),
      ]),
      ...chart.years.map(([x, text]) => make("text", { x: across(x), y: svg.clientHeight - 4, "text-anchor": "middle" }, text)),
      ...chart.lines.map(line).reverse(), cursor,
    );
    cursor.setAttribute("y2", up(0));
    slider.style.width = `${across(chart.windows.at(-1)) - MARGIN.left + 14}px`;
    slider.style.marginLeft = `${MARGIN.left - 7}px`;
    point(model.get("shown").window);
  }

  const follow = ({ clientX }) => {
    const x = clientX - svg.getBoundingClientRect().left;
    const distances = chart.windows.map((at) => Math.abs(across(at) - x));
    slider.value = distances.indexOf(Math.min(...distances));
    slide();
  };
  onDrag(svg, (event) => { isHeld = true; follow(event); }, follow, () => { isHeld = false; });

  return (shown, isBusy) => {
    if (chart !== model.get("choices")) {
      chart = model.get("choices");
      slider.max = chart.windows.length - 1;
      svg.setAttribute("aria-label", `Growth of wealth. ${chart.lines.map(({ name }) => name).join("; ")}`);
      key.replaceChildren(make("b", {}, "Wealth"), ...chart.lines.map(({ name, color }) =>
        make("span", {}, make("i", { class: "fw-swatch", style: `background:${color}` }), name)));
      plot();
    }
    if (isBusy || isHeld) return;
    slider.value = shown.window ?? slider.max;
    point(shown.window);
  };
});
