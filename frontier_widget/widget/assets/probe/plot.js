// The size of the plot area, and what the mouse does in it.

const SEND_EVERY = 30; // ms between the steps of a zoom or a pan
const DRAG_AFTER = 4; // px; a shorter move is a click
const OVERHANG = 8; // px that markers may reach past the plot area
const WHOLE = { x: [0, 1], y: [0, 1] };

const plotArea = (host) => host.querySelector("rect.plotarea_background");

// Returns a function that reports the size of this view's plot area, if it is on show.
function sizeReporter(model, host) {
  let sent = "";
  return (again = false) => {
    const area = plotArea(host);
    if (!area || host.offsetWidth === 0) return;
    const size = ["width", "height"].map((side) => Number(area.getAttribute(side)));
    if (!size.every((side) => side >= 1) || (!again && String(size) === sent)) return;
    sent = String(size);
    host.style.setProperty("--fw-right", `${size[0] + OVERHANG}px`);
    host.style.setProperty("--fw-bottom", `${size[1] + OVERHANG}px`);
    host.style.setProperty("--fw-start", `${-OVERHANG}px`);
    model.send({ event: "size", size });
  };
}

// Returns a function that moves the view to a window given in fractions of the present one.
// Steps are composed and sent in batches, so a fast wheel does not flood the kernel.
function viewMover(model) {
  let view = null;
  const within = ([low, high], part) => part.map((end) => low + end * (high - low));
  return (x, y) => {
    if (!view) {
      view = WHOLE;
      setTimeout(() => {
        model.send({ event: "view", ...view });
        view = null;
      }, SEND_EVERY);
    }
    view = { x: within(view.x, x), y: within(view.y, y) };
  };
}

// Returns a function that sends a step of a drag once the kernel has answered the step before.
// Only the newest waits, so a slow solve never leaves a queue behind.
function dragSender(model, signal) {
  let isBusy = false;
  let waiting = null;
  const send = (message) => {
    waiting = isBusy && !message.is_last ? message : null;
    if (waiting) return;
    isBusy = !message.is_last;
    model.send(message);
  };
  const hear = ({ event }) => {
    if (event !== "dragged") return;
    isBusy = false;
    if (waiting) send(waiting);
  };
  model.on("msg:custom", hear);
  signal.addEventListener("abort", () => model.off("msg:custom", hear));
  return send;
}

// Where the pointer is, in fractions of the plot area from its bottom left.
function place(host, event) {
  const box = plotArea(host)?.getBoundingClientRect();
  if (!box) return { inside: false };
  const x = (event.clientX - box.left) / box.width;
  const y = (box.bottom - event.clientY) / box.height;
  return { x, y, inside: x >= 0 && x <= 1 && y >= 0 && y <= 1 };
}

// bqplot's own PanZoom would cover the dots, which could then be neither hovered nor clicked.
function followMouse(model, host, signal) {
  const [pan, sendDrag, on] = [viewMover(model), dragSender(model, signal), listener(signal)];
  const at = (event) => [place(host, event).x, place(host, event).y];
  const dragMarker = (event, is_last) =>
    sendDrag({ event: "drag", start: drag.start, at: at(event), is_last });
  let drag = null;
  let wasDragged = false;

  on(host, "pointerdown", (event) => {
    const isMarker = event.target.matches(".dot");
    wasDragged = false;
    if (event.button !== 0 || !(isMarker || place(host, event).inside)) return;
    if (isMarker || event.pointerType !== "touch") drag = { event, isMarker, start: at(event) };
  }, { capture: true });

  on(window, "pointermove", (event) => {
    if (!drag) return;
    const far = Math.hypot(event.clientX - drag.event.clientX, event.clientY - drag.event.clientY);
    if (!wasDragged && far < DRAG_AFTER) return;
    const [from, to] = [place(host, drag.event), place(host, event)];
    const shifted = (by) => [by, 1 + by];
    if (drag.isMarker) dragMarker(event, false);
    else pan(shifted(from.x - to.x), shifted(from.y - to.y));
    drag.event = event;
    wasDragged = true;
    host.classList.add("fw-dragging");
  }, { capture: true });

  for (const name of ["pointerup", "pointercancel"]) {
    on(window, name, () => {
      if (drag?.isMarker && wasDragged) dragMarker(drag.event, true);
      drag = null;
      host.classList.remove("fw-dragging");
    }, { capture: true });
  }

  on(host, "click", (event) => {
    host.focus({ preventScroll: true });
    if (wasDragged) event.stopPropagation(); // or bqplot would take it for a click on a dot
    else if (!event.target.matches(".dot") && place(host, event).inside) {
      model.send({ event: "click", at: at(event) });
    }
  }, { capture: true });

  on(host, "wheel", (event) => {
    const { x, y, inside } = place(host, event);
    if (!inside || !(event.ctrlKey || event.metaKey || host.matches(":focus"))) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    const factor = Math.exp(Math.max(-500, Math.min(500, pixels)) / 600);
    const around = (centre) => [centre * (1 - factor), centre + (1 - centre) * factor];
    pan(around(x), around(y));
  }, { passive: false });

  on(host, "dblclick", (event) => {
    if (place(host, event).inside) model.send({ event: "reset" });
  });
}
