const GRIP = 12; // px from a handle within which a press takes it

// The track is a row of stops, such as months. The window is from the stop ends[0] to ends[1].
export default control((root, send, model) => {
  let stops = null;
  let ends = [0, 0];
  let drag = null;
  const names = ["start", "end"];
  const titles = ["Start of the sample", "End of the sample"];
  const fields = names.map((name, side) => field(titles[side], (text) => send({ event: "type", name, text })));
  const handles = titles.map((title, side) => make("div", {
    class: "fw-handle", role: "slider", tabindex: 0, "aria-label": title, "aria-valuemin": 0,
    onkeydown: (event) => step(side, event),
  }));
  const summary = make("span", { class: "fw-middle" });
  const growth = make("path");
  const frame = make("div", { class: "fw-window" });
  const track = make("div", { class: "fw-track", title: "Drag an end, or the whole window" }, frame,
    make("svg", { viewBox: "0 0 1 1", preserveAspectRatio: "none", "aria-hidden": true }, growth), ...handles);
  root.append(make("div", { class: "fw-line" }, fields[0], summary, fields[1]), track);

  const count = () => stops.first.length;
  const share = (edge) => `${(100 * edge) / count()}%`;
  const edgeAt = ({ clientX }) => {
    const box = track.getBoundingClientRect();
    return ((clientX - box.left) / box.width) * count();
  };

  function place() {
    Object.assign(frame.style, { left: share(ends[0]), width: share(ends[1] + 1 - ends[0]) });
    handles.forEach((handle, side) => {
      handle.style.left = share(ends[side] + side);
      handle.setAttribute("aria-valuemax", count() - 1);
      handle.setAttribute("aria-valuenow", ends[side]);
      handle.setAttribute("aria-valuetext", [stops.first, stops.last][side][ends[side]]);
    });
  }

  function moveTo(next, isFinal) {
    const hasMoved = String(next) !== String(ends);
    ends = next;
    place();
    if (hasMoved) [stops.first, stops.last].forEach((labels, side) => fields[side].show(labels[ends[side]]));
    if (hasMoved || isFinal) send({ event: "move", ends, is_final: isFinal }, { key: "move" });
  }

  function withEnd(side, stop) {
    const [low, high] = side ? [ends[0] + 1, count() - 1] : [0, ends[1] - 1];
    const kept = clamp(clamp(stop, low, high), 0, count() - 1);
    return side ? [ends[0], kept] : [kept, ends[1]];
  }

  function step(side, event) {
    const by = { ArrowLeft: -1, ArrowRight: 1, ArrowDown: -1, ArrowUp: 1, PageDown: -12, PageUp: 12,
      Home: -count(), End: count() }[event.key];
    if (!by) return;
    event.preventDefault();
    moveTo(withEnd(side, ends[side] + by), true);
  }

  function follow(event) {
    const by = Math.round(edgeAt(event) - drag.from);
    if (drag.side !== null) return moveTo(withEnd(drag.side, drag.ends[drag.side] + by), false);
    const shift = clamp(by, -drag.ends[0], count() - 1 - drag.ends[1]);
    moveTo(drag.ends.map((end) => end + shift), false);
  }

  onDrag(track, (event) => {
    const at = edgeAt(event);
    const distances = [Math.abs(at - ends[0]), Math.abs(at - ends[1] - 1)];
    const side = Number(distances[1] < distances[0]);
    const isGripped = (distances[side] * track.offsetWidth) / count() <= GRIP;
    const canSlide = at > ends[0] && at < ends[1] + 1 && ends[1] - ends[0] < count() - 1;
    drag = { side: canSlide && !isGripped ? null : side, from: isGripped || canSlide ? at : ends[side] + side, ends };
    if (drag.side !== null) handles[side].focus({ preventScroll: true });
    follow(event);
  }, follow, () => {
    drag = null;
    moveTo(ends, true);
  });

  return (shown, isBusy) => {
    if (stops !== model.get("choices")) {
      stops = model.get("choices");
      const points = stops.growth.map((height, i) => `${(i + 1) / count()},${0.9 - 0.8 * height}`);
      growth.setAttribute("d", `M${points.join("L")}`);
    }
    summary.textContent = shown.summary;
    if (drag || isBusy) return;
    ends = shown.ends;
    place();
    fields.forEach((input, side) => input.show(shown.texts[side]));
  };
});
