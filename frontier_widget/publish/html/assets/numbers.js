// Numbers are written as `Notation` writes them in Python.

function fixed(value, decimals) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const text = Math.abs(value).toLocaleString("en-US", digits);
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

// A return or a risk, to three figures or more.
function amountText(value, isPercent) {
  const [shown, unit] = isPercent ? [100 * value, "%"] : [value, ""];
  const size = Math.abs(shown);
  if (size >= 1e9 || (size > 0 && size < 1e-4)) {
    return shown.toExponential(2).replaceAll("-", "−") + unit;
  }
  return fixed(shown, size ? Math.max(2, 2 - Math.floor(Math.log10(size))) : 2) + unit;
}

function weightText(weight) {
  return `${fixed(100 * weight, Math.abs(weight) < 0.001 ? 2 : 1)}%`;
}
