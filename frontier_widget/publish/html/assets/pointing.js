// The mouse, the finger and the keyboard on the plot.

const REACH = { mouse: 12, pen: 16, touch: 28 };  // pixels within which a portfolio is hit
const STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, End: Infinity, Home: -Infinity };
const TURNS = { PageDown: 1, PageUp: -1 };

function listen(figure) {
  const { canvas } = figure;
  const on = (name, handler) => canvas.addEventListener(name, handler);
  // By the element's own box, which allows for a slide that is scaled to fit the screen.
  const spotAt = (event) => {
    const box = canvas.getBoundingClientRect();
    const scale = canvas.width.baseVal.value / box.width;
    const x = (event.clientX - box.left) * scale - figure.frame.left;
    const y = (event.clientY - box.top) * scale - MARGIN.top;
    return figure.nearest([x, y], REACH[event.pointerType] ?? REACH.mouse);
  };
  let press = null;  // one that began on the plot

  on("pointerdown", (event) => {
    press = event.button === 0 ? { isDrag: false } : null;
  });
  on("pointermove", (event) => {
    const spot = spotAt(event);
    // A finger that scrolls the page moves a little before the browser takes it over.
    const isScrolling = event.pointerType === "touch" && Math.abs(event.movementY) > Math.abs(event.movementX);
    if (press && spot && (press.isDrag || !isScrolling)) {
      press.isDrag = true;
      figure.select(spot);
    }
    figure.hover(press ? null : spot);
  });
  on("pointerleave", () => {
    press = null;
    figure.hover(null);
  });
  on("pointerup", (event) => {
    if (press && !press.isDrag) figure.select(spotAt(event));
    press = null;
  });

  on("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key in STEPS) figure.step(STEPS[event.key]);
    else if (event.key in TURNS) figure.turn(TURNS[event.key]);
    else if (event.key === "Escape" && figure.selected) figure.select(null);
    else return;
    // Slides and notebooks use the same keys.
    event.preventDefault();
    event.stopPropagation();
  });
}
