const PIECE = 2 ** 21; // bytes; a Jupyter server refuses a message of over 10 MB

export default control((root, send) => {
  let isReading = false;
  const picker = make("input", { type: "file", multiple: "", hidden: "", onchange: () => take([...picker.files]) });
  const choose = link("", () => picker.click());
  const advice = make("div", { class: "fw-advice" },
    make("b", {}, "Drop a file of prices or returns here"),
    make("p", {}, "CSV, Excel or Parquet, with a column for each asset, or one file for each. " +
      "A table of expected returns, risks and correlations works too."));
  const zone = make("div", {
    class: "fw-drop",
    ondragover: (event) => hover(event, true),
    ondragleave: (event) => hover(event, false),
    ondrop: (event) => {
      hover(event, false);
      take([...event.dataTransfer.files]);
    },
  }, advice, choose, picker);
  root.append(zone);

  function hover(event, isOver) {
    event.preventDefault();
    event.stopPropagation();
    zone.classList.toggle("fw-over", isOver);
  }

  async function take(files) {
    if (!files.length || isReading) return;
    isReading = choose.disabled = true;
    choose.textContent = `Reading ${files.length > 1 ? `${files.length} files` : files[0].name}…`;
    try {
      const contents = await Promise.all(files.map((file) => file.arrayBuffer()));
      send({ event: "begin" });
      contents.forEach((bytes, number) => {
        for (let at = 0; at === 0 || at < bytes.byteLength; at += PIECE) {
          send({ event: "piece", number, name: files[number].name }, { buffers: [bytes.slice(at, at + PIECE)] });
        }
      });
      send({ event: "end" });
    } catch {
      send({ event: "unreadable" });
    }
    isReading = false;
    picker.value = "";
  }

  return (shown, isBusy) => {
    zone.classList.toggle("fw-first", shown.is_first);
    if (isBusy || isReading) return;
    choose.disabled = false;
    choose.textContent = shown.is_first ? "Choose files" : "Open other data…";
  };
});
