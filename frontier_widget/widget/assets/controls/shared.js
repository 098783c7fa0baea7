// Each control's script is joined to this one, and ends with `export default control(build)`.

function make(tag, attributes = {}, ...children) {
  const isDrawn = ["svg", "path", "text", "line"].includes(tag);
  const element = isDrawn
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

function link(text, onclick, attributes = {}) {
  return make("button", { type: "button", class: "fw-text-button", onclick, ...attributes }, text);
}

// A text field that reports each entry, and that the kernel cannot overwrite during typing.
function field(name, enter) {
  let isTyping = false;
  const finish = () => {
    if (!isTyping) return;
    isTyping = false;
    input.dispatchEvent(new Event("change", { bubbles: true }));
    enter(input.value);
  };
  const input = make("input", {
    type: "text", class: "fw-field", "aria-label": name, spellcheck: "false", autocomplete: "off",
    oninput: () => { isTyping = true; },
    onkeydown: ({ key }) => key === "Enter" && finish(),
    onfocus: () => input.select(),
    onblur: finish,
  });
  input.show = (text) => { if (!isTyping && input.value !== text) input.value = text; };
  return input;
}

// Calls `move` with each position of a drag that starts on the element, and `end` after it.
function onDrag(element, start, move, end) {
  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    const stop = new AbortController();
    const on = (name, handler) => element.addEventListener(name, handler, { signal: stop.signal });
    event.preventDefault();
    element.setPointerCapture(event.pointerId);
    on("pointermove", move);
    on("lostpointercapture", () => { stop.abort(); end(); });
    start(event);
  });
}

// One message is under way at a time. A newer one with the same `key` replaces one that waits, so
// a drag never runs ahead of the kernel. The state is drawn once all have been answered.
function control(build) {
  function render({ model, el }) {
    const view = Math.random().toString(36).slice(2);
    let waiting = [];
    let isBusy = false;
    const next = () => {
      const first = waiting.shift();
      isBusy = first !== undefined;
      if (isBusy) model.send({ ...first.message, view }, undefined, first.buffers);
      else show();
    };
    const send = (message, { key, buffers } = {}) => {
      if (key) waiting = waiting.filter((other) => other.key !== key);
      waiting.push({ message, key, buffers });
      if (!isBusy) next();
    };
    const draw = build(el, send, model);
    const show = () => model.get("shown") && draw(model.get("shown"), isBusy);
    const hear = (message) => message.answered === view && next();
    el.classList.add("tex2jax_ignore", "mathjax_ignore");
    el.dataset.lmSuppressShortcuts = "true";
    el.addEventListener("keydown", (event) => event.stopPropagation());
    const events = { "change:shown": show, "change:choices": show, "msg:custom": hear };
    for (const [name, handler] of Object.entries(events)) model.on(name, handler);
    show();
    return () => Object.entries(events).forEach(([name, handler]) => model.off(name, handler));
  }
  return { render };
}
