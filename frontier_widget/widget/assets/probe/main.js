// The scripts of this folder are joined into one module, of which this is the entry.

function listener(signal) {
  return (target, name, handler, options = {}) =>
    target.addEventListener(name, handler, { signal, ...options });
}

// Once for the widget, however many views it has.
function initialize({ model }) {
  model.on("msg:custom", ({ event, name }, buffers) => {
    if (event !== "download") return;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob(buffers));
    link.download = name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
}

function render({ model, el }) {
  const stop = new AbortController();
  let report = null;
  const attributes = new MutationObserver(() => report());

  // The element joins the page after this returns, and bqplot lays out later still.
  const appearance = new ResizeObserver(() => {
    const [host, root] = [el.closest(".fw-plot"), el.closest(".fw-widget")];
    if (root && !report) {
      report = sizeReporter(model, host);
      attributes.observe(host, { subtree: true, attributeFilter: ["width", "height"] });
      // Two views share one set of dots. The view in use gets the even ones.
      listener(stop.signal)(host, "pointerenter", () => report(true));
      followTheme(root, stop.signal);
      followMouse(model, host, stop.signal);
      followSelection(model, root, host, stop.signal);
      protectTyping(root, stop.signal);
      reportGrips(model, root, stop.signal);
      followControls(root, stop.signal);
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

export default { initialize, render };
