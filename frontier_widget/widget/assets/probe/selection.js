// Choosing a portfolio with the keys, on the composition chart and in a table.

const STEPS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };
const HAS_OWN_KEYS = "input, select, textarea, [role=slider]";
const HAS_OWN_ESCAPE = "input[type=search], select, textarea";

// Scrolls the table alone, where scrollIntoView would move the page too.
function revealChosenRow({ target }) {
  const scroller = target.closest?.(".fw-scroller");
  const row = scroller?.querySelector("tr.fw-chosen")?.getBoundingClientRect();
  if (!row) return;
  const { top, bottom } = scroller.getBoundingClientRect();
  const [above, below] = [row.top - top - row.height, row.bottom + row.height - bottom];
  scroller.scrollTop += Math.min(above, 0) + Math.max(below, 0);
}

function followSelection(model, root, host, signal) {
  const on = listener(signal);
  const takeKeys = (element, tabIndex) => {
    element.tabIndex = tabIndex;
    element.dataset.lmSuppressShortcuts = "true"; // JupyterLab would move to another cell
  };
  const tables = new MutationObserver((changes) => changes.forEach(revealChosenRow));
  tables.observe(root, { subtree: true, childList: true });
  signal.addEventListener("abort", () => tables.disconnect());
  takeKeys(root, -1);
  takeKeys(host, 0);
  host.setAttribute("role", "application");
  host.setAttribute("aria-label", "Efficient frontier. Arrow keys select a dot; Escape clears.");

  const takes = (event, hasOwnUse) => {
    if (event.altKey || event.ctrlKey || event.metaKey || event.defaultPrevented) return false;
    if (event.target.matches(hasOwnUse)) return false;
    event.preventDefault();
    event.stopPropagation();
    return true;
  };

  // On its way down, since a text field stops every key on its way up.
  on(root, "keydown", (event) => {
    const isTyping = Object.hasOwn(event.target, "value"); // see protectTyping
    if (event.key !== "Escape" || isTyping || !takes(event, HAS_OWN_ESCAPE)) return;
    model.send({ event: "clear" });
    if (event.target === host) root.focus({ preventScroll: true }); // the wheel scrolls again
  }, { capture: true });

  on(root, "keydown", (event) => {
    if (!(event.key in STEPS) || !takes(event, HAS_OWN_KEYS)) return;
    const isInTable = event.target.matches(".fw-tables") && /Up|Down/.test(event.key);
    model.send({ event: isInTable ? "row step" : "step", by: STEPS[event.key] });
  });

  on(root, "click", (event) => {
    const panel = event.target.closest(".fw-composition, .fw-tables");
    if (!panel) return;
    const [row, { x, inside }] = [event.target.closest("tbody > tr"), place(panel, event)];
    if (row) model.send({ event: "row", index: row.sectionRowIndex });
    else if (inside) model.send({ event: "chart", x });
    else return;
    takeKeys(panel, -1);
    panel.focus({ preventScroll: true });
  }, { capture: true });
}
