const KINDS = { mean: "Expected return", std: "Risk" };

export default control((root, send, model) => {
  let rows = new Map();
  let order = "";
  let latest = null;
  const search = make("input", {
    type: "search", class: "fw-field", placeholder: "Search", "aria-label": "Search the assets",
    oninput: () => send({ event: "search", text: search.value }, { key: "search" }),
  });
  const head = make("div", { class: "fw-figure-head" }, make("div", {}, search),
    make("span", {}, "Return"), make("span", {}, "Risk"));
  const body = make("div", { class: "fw-figure-rows" });
  const rest = make("p", { class: "fw-hint" });
  root.append(head, body);

  function newRow(name) {
    const fields = Object.entries(KINDS).map(([kind, title]) =>
      field(`${title} of ${name}`, (text) => send({ event: "edit", name, kind, text })));
    const swatch = make("i", { class: "fw-swatch" });
    const reset = link("Reset", () => send({ event: "reset", name }), { "aria-label": `Reset ${name}` });
    const element = make("div", {}, make("span", { title: name }, swatch, name), ...fields, reset);
    return { element, fields, swatch, reset };
  }

  return (shown, isBusy) => {
    const { names, colors, has_search, rest: remark } = model.get("choices");
    const kinds = Object.keys(KINDS);
    const edited = kinds.map((kind) => new Map(shown.estimates[kind]));
    if (order !== JSON.stringify(names)) {
      order = JSON.stringify(names);
      rows = new Map(names.map((name) => [name, rows.get(name) ?? newRow(name)]));
      body.replaceChildren(...names.map((name) => rows.get(name).element), rest);
    }
    search.hidden = !has_search;
    rest.textContent = remark;
    names.forEach((name, row) => {
      const { fields, swatch, reset } = rows.get(name);
      const estimates = edited.map((ofKind) => ofKind.get(name));
      swatch.style.background = colors[row];
      reset.style.visibility = estimates.some(Boolean) ? "" : "hidden";
      fields.forEach((input, i) => {
        if (!isBusy) input.show(shown.figures[kinds[i]][row]);
        input.classList.toggle("fw-edited", Boolean(estimates[i]));
        input.title = estimates[i] ? `Edited from ${estimates[i]}` : "";
      });
    });
    if (shown.latest !== latest && rows.has(shown.latest)) { // its marker is being dragged
      const { offsetTop, offsetHeight } = rows.get(shown.latest).element;
      body.scrollTop = clamp(body.scrollTop, offsetTop + offsetHeight - body.clientHeight, offsetTop);
    }
    latest = shown.latest;
  };
});
