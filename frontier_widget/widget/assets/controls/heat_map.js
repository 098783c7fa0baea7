const LARGEST_CELL = 44; // px
const LEAST_FOR_NUMBERS = 27;
const LEAST_FOR_NAMES = 9;
const TALLEST = 340;

// The lower triangle. Each name stands on the diagonal, for the row on its left and the column below.
export default control((root, send) => {
  let names = [];
  let [cells, labels, values, chosen] = [[], [], [], [1, 0]];
  const choose = ([i, j]) => {
    chosen = [i, j];
    mark();
    send({ event: "choose", pair: [names[j], names[i]] }, { key: "choose" });
  };
  const placeOf = ({ target }) => target.dataset.place?.split(",").map(Number);
  const pointed = make("div", { class: "fw-pointed", role: "status" });
  const key = make("div", { class: "fw-heat-key", "aria-hidden": true },
    make("div", { class: "fw-line" }, "−1", make("i"), "1"), pointed);
  const grid = make("div", {
    class: "fw-heat", tabindex: 0, role: "group", "aria-label": "Correlations. The arrow keys choose a pair",
    onclick: (event) => placeOf(event) && choose(placeOf(event)),
    onpointerover: (event) => mark(placeOf(event)),
    onpointerleave: () => mark(),
    onkeydown: (event) => {
      const by = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key];
      if (!by) return;
      event.preventDefault();
      const i = clamp(chosen[0] + by[0], 1, names.length - 1);
      choose([i, clamp(chosen[1] + by[1], 0, i - 1)]);
    },
  });
  root.append(grid, key);
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(root);

  const written = (value) => value.toFixed(2).replace("-", "−");
  const described = (i, j) => `${names[j]} and ${names[i]}: ${written(values[i][j])}`;

  function fit() {
    const longest = names.slice(-2).reduce((most, name) => Math.max(most, name.length), 0);
    const room = root.clientWidth - clamp(7 * longest + 8, 40, 90);
    const size = Math.floor(Math.min(room / (names.length - 1), TALLEST / names.length, LARGEST_CELL));
    grid.style.setProperty("--fw-cell", `${Math.max(size, 3)}px`);
    grid.classList.toggle("fw-numbered", size >= LEAST_FOR_NUMBERS);
    grid.classList.toggle("fw-dense", size < LEAST_FOR_NAMES);
  }

  function mark(hovered) {
    const [i, j] = hovered ?? chosen;
    grid.querySelector(".fw-chosen")?.classList.remove("fw-chosen");
    cells[chosen[0]][chosen[1]].classList.add("fw-chosen");
    labels.forEach((label, k) => label.classList.toggle("fw-lit", k === i || k === j));
    pointed.textContent = hovered && !grid.matches(".fw-numbered") ? described(i, j) : "";
  }

  return (shown, isBusy) => {
    values = shown.values;
    const isNew = JSON.stringify(names) !== JSON.stringify(shown.names);
    if (isNew) {
      names = shown.names;
      labels = names.map((name) => make("span", { title: name }, name));
      cells = values.map((row, i) => row.map((_, j) => make("b", { role: "img", "data-place": `${i},${j}` })));
      grid.replaceChildren(...cells.map((row, i) => make("div", {}, ...row, labels[i])));
      fit();
    }
    const edited = new Set(shown.edited.map(String));
    cells.forEach((row, i) => row.forEach((cell, j) => {
      const value = values[i][j];
      cell.className = [value < 0 && "fw-negative", Math.abs(value) > 0.7 && "fw-strong",
        edited.has(`${i},${j}`) && "fw-edited"].filter(Boolean).join(" ");
      cell.style.setProperty("--fw-share", `${100 * Math.abs(value)}%`);
      cell.textContent = written(value);
      cell.setAttribute("aria-label", described(i, j));
    }));
    if (isNew || !isBusy) chosen = shown.chosen;
    mark();
  };
});
