const MOST_BOXES = 600; // more would make the search slow
const FEWEST_SEARCHED = 9;

export default control((root, send, model) => {
  let choices = null;
  let ticked = [];
  let boxes = new Map();
  const search = make("input", {
    type: "search", class: "fw-field", placeholder: "Search", "aria-label": "Search the assets",
    oninput: () => list(),
  });
  const count = make("span", { class: "fw-count-ticked", role: "status" });
  const [all, none] = [link("All", () => tick(matches(), true)), link("None", () => tick(matches(), false))];
  const grid = make("div", { class: "fw-ticks", role: "group", "aria-label": "Assets" });
  root.append(make("div", { class: "fw-line" }, count, search, all, none), grid);

  // Commas part several searches, so that a pasted list of tickers finds them all.
  function matches() {
    const words = search.value.toLowerCase().split(/[,;]/).map((word) => word.trim()).filter(Boolean);
    const fits = (name) => !words.length || words.some((word) => name.toLowerCase().includes(word));
    return choices.names.flatMap((name, i) => (fits(name) ? [i] : []));
  }

  function tick(places, isOn) {
    for (const i of places) ticked[i] = isOn;
    mark();
    send({ event: "tick", ticked: ticked.map(Number).join("") }, { key: "tick" });
  }

  function list() {
    const found = matches();
    boxes = new Map();
    grid.replaceChildren(...found.slice(0, MOST_BOXES).map((i) => {
      const name = choices.names[i];
      const box = make("input", { type: "checkbox", "aria-label": name, onchange: () => tick([i], box.checked) });
      const remark = choices.remarks[name];
      boxes.set(i, box);
      return make("label", { title: remark ? `${name}: ${remark}` : name }, box,
        make("span", {}, name), remark ? make("small", {}, remark) : "");
    }));
    const rest = found.length - MOST_BOXES;
    if (rest > 0) grid.append(make("p", {}, `Search to see the other ${rest.toLocaleString("en")}.`));
    if (!found.length) grid.append(make("p", {}, "No name matches."));
    const which = search.value ? `the ${found.length} found` : "every asset";
    all.title = `Tick ${which}`;
    none.title = `Untick ${which}`;
    mark();
  }

  function mark() {
    for (const [i, box] of boxes) box.checked = ticked[i];
    count.textContent = `${ticked.filter(Boolean).length} of ${ticked.length} assets`;
  }

  return (shown, isBusy) => {
    const isNew = choices !== model.get("choices");
    if (isNew || !isBusy) ticked = [...shown.ticked].map((digit) => digit === "1");
    if (!isNew) return mark();
    choices = model.get("choices");
    const room = (name) => name.length + (choices.remarks[name]?.length ?? 0) * 0.7;
    const longest = choices.names.reduce((most, name) => Math.max(most, room(name)), 0);
    grid.style.setProperty("--fw-column", `${clamp(27 + 8 * longest, 60, 170)}px`);
    search.hidden = choices.names.length < FEWEST_SEARCHED;
    if (search.hidden) search.value = "";
    list();
  };
});
