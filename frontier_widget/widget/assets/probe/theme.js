// Takes light or dark from the page itself, as each front end names its colours differently.

const channels = (color) => color.match(/[\d.]+/g).map(Number);
const isDark = ([red, green, blue]) => 0.3 * red + 0.59 * green + 0.11 * blue < 128;

function paperBehind(root) {
  for (let element = root.parentElement; element; element = element.parentElement) {
    const color = getComputedStyle(element).backgroundColor;
    if (color.startsWith("rgb") && (channels(color)[3] ?? 1) === 1) return color;
  }
  // In a transparent frame, as on Colab, only the text tells.
  const isLight = isDark(channels(getComputedStyle(document.body).color));
  return isLight ? "rgb(255, 255, 255)" : "rgb(40, 40, 40)";
}

function followTheme(root, signal) {
  const adopt = () => {
    const paper = paperBehind(root);
    const isNight = isDark(channels(paper));
    // The page's root has them too, for tooltips, which bqplot puts outside the widget.
    for (const { style } of [root, document.documentElement]) {
      style.setProperty("--fw-page", paper);
      style.setProperty("--fw-page-ink", isNight ? "#f0f2f4" : "#1b1f24");
    }
    root.classList.toggle("fw-dark", isNight);
  };
  const observer = new MutationObserver((changes) => {
    if (changes.some(({ attributeName }) => attributeName !== "style")) adopt();
  });
  for (const element of [document.documentElement, document.body]) {
    observer.observe(element, { attributes: true });
  }
  signal.addEventListener("abort", () => observer.disconnect());
  listener(signal)(document, "load", adopt, { capture: true }); // a theme's style sheet
  listener(signal)(root, "pointerenter", adopt);
  adopt();
}
