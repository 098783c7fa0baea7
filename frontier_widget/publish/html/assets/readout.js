// What is told of a portfolio: briefly beside the pointer, and in full beside the plot.

const TOOLTIP_HOLDINGS = 5;
const PANEL_HOLDINGS = 12;
const POOLED = "#9aa0a680";

// The largest holdings, from long to short. The small longs and shorts are pooled apart.
function largestHoldings(holdings, most) {
  const bySize = [...holdings].sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
  const named = bySize.slice(0, most).sort((a, b) => b.weight - a.weight);
  const pool = (noun, sign) => {
    const small = bySize.slice(most).filter(({ weight }) => sign * weight > 0);
    const weight = small.reduce((sum, holding) => sum + holding.weight, 0);
    return small.length > 1 ? [{ name: `${small.length} ${noun}`, color: POOLED, weight, isPool: true }] : small;
  };
  const side = (sign) => named.filter(({ weight }) => sign * weight > 0);
  return [...side(1), ...pool("others", 1), ...pool("other shorts", -1), ...side(-1)];
}

function figuresOf({ std, mean }, { axes, isPercent, isActive, riskFree }) {
  const ratio = (mean - riskFree) / std;
  const rate = riskFree ? amountText(riskFree, isPercent) : "0";
  return [
    [axes[1].name, amountText(mean, isPercent)],
    [axes[0].name, amountText(std, isPercent)],
    [isActive ? "Information ratio" : `Sharpe ratio at ${rate}`, Number.isFinite(ratio) ? fixed(ratio, 3) : "none"],
  ];
}

const holdingsOf = async ({ layer, row, t }) => (await layer.table?.holdings(row, t)) ?? [];
const swatch = (color) => html("i", { class: "fw-chip", style: `background:${color}` });

async function tooltipContent(spot, data) {
  const held = largestHoldings(await holdingsOf(spot), TOOLTIP_HOLDINGS);
  const row = (name, value) => html("div", {}, html("span", {}, name), html("b", {}, value));
  return [
    html("strong", {}, spot.title),
    ...figuresOf(spot, data).map(([name, value]) => row(name, value)),
    html("div", { class: "fw-held" }, held.map(({ name, color, weight }) => row([swatch(color), name], weightText(weight)))),
  ];
}

async function panelContent(spot, data, shownInFull) {
  const holdings = await holdingsOf(spot);
  const rows = largestHoldings(holdings, shownInFull ? Infinity : PANEL_HOLDINGS);
  // A pool of hundreds would flatten the named bars, so its bar stops short of its figure.
  const longest = 5 * rows.reduce((most, row) => Math.max(most, row.isPool ? 0 : Math.abs(row.weight)), 0);
  const lengths = rows.map(({ weight }) => clamp(weight, -longest, longest));
  const low = lengths.reduce((least, length) => Math.min(least, length), 0);
  const span = lengths.reduce((most, length) => Math.max(most, length), 0) - low;
  const percent = (length) => `${(100 * length) / span}%`;
  const bars = rows.map(({ name, color, weight }, i) => {
    const style = `background:${color};left:${percent(Math.min(lengths[i], 0) - low)};width:${percent(Math.abs(lengths[i]))}`;
    return html("div", { role: "listitem" },
      html("span", { title: name }, name), html("div", {}, html("i", { style })), html("b", {}, weightText(weight)));
  });
  const figures = figuresOf(spot, data).map(([name, value]) => html("div", {}, html("span", {}, name), html("b", {}, value)));
  const isLong = holdings.length > PANEL_HOLDINGS + 1;
  return [
    html("div", { class: "fw-numbers" }, figures),
    html("div", { class: "fw-weights", role: "list" }, bars),
    isLong ? html("button", { type: "button", class: "fw-more" }, shownInFull ? "Show the largest" : `Show all ${holdings.length}`) : "",
  ];
}

// The tooltip and the panel. Weights arrive a moment late, so only the latest request is shown.
class Readout {
  constructor(data, step) {
    this.data = data;
    const button = (label, by, sign) => {
      const made = html("button", { type: "button", "aria-label": label, title: label }, sign);
      made.addEventListener("click", () => step(by));
      return made;
    };
    this.tooltip = html("div", { class: "fw-tip", role: "tooltip", hidden: "" });
    this.heading = html("strong");
    this.details = html("div", { class: "fw-details" });
    this.panel = html("div", { class: "fw-side", role: "region", "aria-label": "Holdings" },
      html("div", { class: "fw-side-head" }, this.heading, button("Previous portfolio", -1, "‹"), button("Next portfolio", 1, "›")),
      this.details,
    );
    this.speech = html("div", { class: "fw-speech", "aria-live": "polite" });
    this.details.addEventListener("click", async ({ target }) => {
      if (!target.matches(".fw-more")) return;
      this.shownInFull = !this.shownInFull;
      await this.describe(this.described);
      this.details.querySelector(".fw-more").focus({ preventScroll: true });
    });
  }

  async describe(spot) {
    this.described = spot;
    const content = await panelContent(spot, this.data, this.shownInFull);
    if (this.described !== spot) return;
    this.heading.textContent = this.heading.title = spot.title;
    this.details.replaceChildren(...content);
  }

  announce(spot) {
    this.speech.textContent = [spot.title, ...figuresOf(spot, this.data).map((pair) => pair.join(" "))].join(", ");
  }

  // Below and to the right of the point, where a frontier leaves room, but inside the stage.
  async point(spot, [x, y] = [], [width, height] = []) {
    this.pointed = spot;
    const content = spot && (await tooltipContent(spot, this.data));
    if (this.pointed !== spot) return;
    this.tooltip.hidden = !spot;
    if (!spot) return;
    this.tooltip.replaceChildren(...content);
    const { offsetWidth, offsetHeight } = this.tooltip;
    const left = x + 16 + offsetWidth > width ? x - 16 - offsetWidth : x + 16;
    const top = clamp(y + 14, 0, Math.max(height - offsetHeight, 0));
    this.tooltip.style.translate = `${Math.max(left, 0)}px ${top}px`;
  }
}
