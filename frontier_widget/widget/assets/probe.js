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
  const move = viewMover(model);
  const on = (target, name, handler, options = {}) =>
    target.addEventListener(name, handler, { signal, ...options });
  let pointer = null; // its last position on the screen
  let aimed = false; // it moved here itself; the page did not just scroll under it
  let drag = null;

  on(window, "pointermove", (event) => {
    const now = `${event.screenX},${event.screenY}`;
    if (now !== pointer) aimed = host.contains(event.target);
    pointer = now;
    if (!drag) return;
    const far = Math.hypot(event.clientX - drag.event.clientX, event.clientY - drag.event.clientY);
    if (!drag.moving && far < DRAG_AFTER) return;
    const [from, to] = [place(host, drag.event), place(host, event)];
    const shifted = (by) => [by, 1 + by];
    move(shifted(from.x - to.x), shifted(from.y - to.y));
    drag = { event, moving: true };
    host.classList.add("fw-dragging");
  }, { capture: true });

  on(host, "pointerdown", (event) => {
    if (event.button === 0 && event.pointerType !== "touch" && place(host, event).inside) {
      drag = { event, moving: false };
    }
  });

  for (const name of ["pointerup", "pointercancel"]) {
    on(window, name, () => {
      drag = null;
      host.classList.remove("fw-dragging");
    }, { capture: true });
  }

  on(host, "wheel", (event) => {
    const at = place(host, event);
    aimed &&= at.inside;
    if (!at.inside || !(aimed || event.ctrlKey)) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    const factor = Math.exp(Math.max(-500, Math.min(500, pixels)) / 600);
    const around = (centre) => [centre * (1 - factor), centre + (1 - centre) * factor];
    move(around(at.x), around(at.y));
  }, { passive: false });

  on(host, "dblclick", (event) => {
    if (place(host, event).inside) model.send({ event: "reset" });
  });
}

// ipywidgets lets a late answer from the kernel replace what is being typed, and no event tells
// of it. So a field ignores the kernel from the first keystroke until its text has been entered.
function protectTyping(root, signal) {
  const { get } = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value");
  const on = (name, handler) => root.addEventListener(name, handler, { signal });
  // The browser fires no change if the text ends as it began, yet the kernel may have moved on.
  const enter = ({ target }) => {
    if (Object.hasOwn(target, "value")) target.dispatchEvent(new Event("change", { bubbles: true }));
  };

  on("input", ({ target }) => {
    if (target.type !== "text") return;
    Object.defineProperty(target, "value", { get, set() {}, configurable: true });
  });
  on("change", ({ target }) => delete target.value);
  on("focusout", enter);
  on("keyup", (event) => {
    if (event.key === "Enter") enter(event);
  });
}

function render({ model, el }) {
  const stop = new AbortController();
  let report = null;
  const attributes = new MutationObserver(() => report());

  // The element joins the page after this returns, and bqplot lays out later still.
  const appearance = new ResizeObserver(() => {
    const host = el.closest(".fw-plot");
    if (host && !report) {
      report = sizeReporter(model, host);
      attributes.observe(host, { subtree: true, attributeFilter: ["width", "height"] });
      // Two views share one set of dots. The view in use gets the even ones.
      host.addEventListener("pointerenter", () => report(true), { signal: stop.signal });
      followMouse(model, host, stop.signal);
      protectTyping(host.parentElement, stop.signal);
    }
    report?.();
  });
  appearance.observe(el);

  return () => {
    stop.abort();
    attributes.disconnect();
    appearance.disconnect();
  };
}

export default { render };
