// What ipywidgets' own controls lack.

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

function setAttribute(element, name, value) {
  if (value && element.getAttribute(name) !== value) element.setAttribute(name, value);
}

// A slider among stops knows only their numbers. The kernel writes the true scale beside it.
function describeSlider(control, handle) {
  const around = control.closest(".fw-knob, .fw-holdings");
  const readout = control.querySelector(".widget-readout")?.textContent ?? "";
  const [least, most, given] = around?.querySelector("data")?.value.split(" ") ?? [];
  const isLow = handle.getBoundingClientRect().left < control.getBoundingClientRect().left + control.offsetWidth / 2;
  const read = parseFloat(readout); // "none" stands at an end
  const now = given ?? (Number.isNaN(read) ? (isLow ? least : most) : String(read));
  const text = control.matches(".fw-along") ? around.querySelector("[data-spoken]")?.dataset.spoken ?? "None selected" : readout;
  const values = { role: "slider", "aria-valuemin": least, "aria-valuemax": most, "aria-valuenow": now, "aria-valuetext": text };
  for (const [name, value] of Object.entries(values)) setAttribute(handle, name, value);
}

// Tells the kernel while a limit's slider is held, so that it leaves the other tracks alone.
function reportGrips(model, root, signal) {
  const on = listener(signal);
  let isHeld = false;
  const report = (now) => {
    if (now !== isHeld) model.send({ event: "grip", is_held: (isHeld = now) });
  };
  on(root, "pointerdown", ({ target }) => report(Boolean(target.closest(".fw-knob .widget-slider"))), { capture: true });
  for (const name of ["pointerup", "pointercancel"]) on(window, name, () => report(false), { capture: true });
}

// Gives each control a name for screen readers.
function nameControls(root) {
  for (const control of root.querySelectorAll(".widget-inline-hbox:not(.widget-checkbox)")) {
    const input = control.querySelector(".noUi-handle, .ui-slider-handle, input, select, textarea");
    if (!input) continue;
    const label = control.querySelector(".widget-label")?.textContent.trim();
    const name = label || control.title || control.querySelector("[title]:not([title=''])")?.title;
    setAttribute(input, "aria-label", name);
    if (control.matches(".fw-unlabelled")) setAttribute(control, "title", name);
    if (control.matches(".widget-slider")) describeSlider(control, input);
  }
  for (const button of root.querySelectorAll("button.widget-toggle-button")) {
    setAttribute(button, "aria-pressed", String(button.matches(".mod-active")));
  }
}

// A form or a script may open below the part of its card that is in view, and fills bit by bit.
function revealForms(root, known) {
  for (const form of root.querySelectorAll(".fw-card-body :is(.fw-form, .fw-code)")) {
    const card = form.closest(".fw-card-body");
    if (known.has(form) || (form.matches(".fw-code") && card.scrollTop)) continue;
    const growth = new ResizeObserver(() => {
      const [inner, outer] = [form, card].map((part) => part.getBoundingClientRect());
      card.scrollTop += Math.max(Math.min(inner.bottom + 20 - outer.bottom, inner.top - 32 - outer.top), 0);
    });
    known.add(form);
    growth.observe(form);
    form.addEventListener("pointerdown", () => growth.disconnect());
  }
}

function followControls(root, signal) {
  let isDue = false;
  const forms = new WeakSet();
  const observer = new MutationObserver((changes) => {
    if (isDue || changes.every(({ target }) => target instanceof SVGElement)) return;
    isDue = true;
    requestAnimationFrame(() => {
      isDue = false;
      nameControls(root);
      revealForms(root, forms);
    });
  });
  const attributeFilter = ["aria-valuenow", "aria-valuetext", "class", "title"];
  observer.observe(root, { subtree: true, childList: true, attributeFilter });
  signal.addEventListener("abort", () => observer.disconnect());
  nameControls(root);
}
