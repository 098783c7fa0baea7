// The whole range from -1 to 1 is drawn, but the handle stays where the matrix is valid.
export default control((root, send) => {
  let allowed = [-1, 1];
  let isHeld = false;
  const written = (value) => value.toFixed(2).replace("-", "−");
  const move = (isFinal) => {
    const value = clamp(Number(slider.value), ...allowed);
    slider.value = value;
    number.show(written(value));
    send({ event: "slide", value, is_final: isFinal }, { key: "slide" });
  };
  const slider = make("input", {
    type: "range", min: -1, max: 1, step: 0.01, class: "fw-range",
    onpointerdown: () => { isHeld = true; },
    onpointerup: () => { isHeld = false; },
    oninput: () => move(false),
    onchange: () => move(true),
  });
  const number = field("", (text) => send({ event: "type", text }));
  const reset = link("Reset", () => send({ event: "type", text: "" }));
  const remark = make("div", { class: "fw-hint" });
  const end = (text) => make("span", { class: "fw-hint" }, text);
  root.append(make("div", { class: "fw-line" }, end("−1"), slider, end("1"), number, reset), remark);

  return (shown, isBusy) => {
    allowed = shown.allowed;
    slider.disabled = allowed[0] === allowed[1];
    allowed.forEach((value, i) => slider.style.setProperty(`--fw-end-${i}`, (value + 1) / 2));
    slider.setAttribute("aria-label", shown.name);
    number.setAttribute("aria-label", shown.name);
    reset.setAttribute("aria-label", `Reset: ${shown.name}`);
    reset.style.visibility = shown.is_edited ? "" : "hidden";
    number.classList.toggle("fw-edited", shown.is_edited);
    remark.textContent = shown.remark;
    if (isBusy || isHeld) return;
    slider.value = shown.value;
    number.show(written(shown.value));
  };
});
