// Table 2, and the dots on it: `Frontier.dots` for the browser. Tests hold the two together.

const AT_THE_EDGE = 1e-13;  // relative: a value so little past a piece's end is rounding, not a jump

// The first position from 0 to `last` at which a rising condition holds, or else `last`.
function firstWhere(last, holds) {
  let [low, high] = [0, last];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function running(values, combine) {
  let soFar;
  return values.map((value, i) => (soFar = i ? combine(soFar, value) : value));
}

class Frontier {
  // Pieces and their segments both run from the bottom up.
  constructor({ pieces }) {
    let row = 0;
    this.pieces = pieces.map((piece) => {
      const segments = piece.map((values, i) => new Segment(values, row + i));
      row += segments.length + 1;
      return { segments, slopes: running(segments.map(({ slopeUpper }) => slopeUpper), Math.max) };
    });
    this.segments = this.pieces.flatMap(({ segments }) => segments);
    this.leastStd = running(this.segments.map(({ leastStd }) => leastStd).reverse(), Math.min).reverse();
    this.bottom = this.segments[0].at(0);
    this.top = this.segments.at(-1).at(1);
  }

  dots({ mode, count, pattern, most }, magnification) {
    if (mode === "curve") return [];
    const dots = mode === "corners"
      ? this.pieces.flatMap(({ segments }) => [...segments.map((one) => one.at(0)), segments.at(-1).at(1)])
      : this.spaced(mode, pattern ?? numbered(count, (i) => i / (count - 1)), magnification);
    return dots.length > most ? numbered(most, (i) => dots[Math.round((i * (dots.length - 1)) / (most - 1))]) : dots;
  }

  spaced(mode, fractions, magnification) {
    const { bottom, top } = this;
    const between = (measure, fraction) => bottom[measure] + fraction * (top[measure] - bottom[measure]);
    const place = {
      mean: (fraction) => this.atMean(between("mean", fraction)),
      std: (fraction) => this.atStd(between("std", fraction)),
      risk_tolerance: (fraction) => this.atSlope(fraction * (this.steepest ??= this.topSlope())),
    }[mode] ?? this.ruler(magnification);
    return fractions.map((fraction) => (fraction === 0 ? bottom : fraction === 1 ? top : place(fraction)));
  }

  // The least risk for at least this return.
  atMean(mean) {
    const { segments } = this;
    const slack = AT_THE_EDGE * Math.max(Math.abs(this.bottom.mean), Math.abs(this.top.mean));
    return segments[firstWhere(segments.length - 1, (i) => segments[i].meanUpper >= mean - slack)].atMean(mean);
  }

  // The most return for at most this risk.
  atStd(std) {
    const { segments } = this;
    const slack = AT_THE_EDGE * this.top.std;
    return segments[firstWhere(segments.length - 1, (i) => this.leastStd[i + 1] > std + slack)].atStd(std);
  }

  // The best of the pieces' own minimisers of variance less `slope` times return.
  atSlope(slope) {
    const cost = ({ std, mean }) => std ** 2 + slope * (this.top.mean - mean);
    return this.pieces
      .map(({ segments, slopes }) => segments[firstWhere(segments.length - 1, (i) => slopes[i] >= slope)].atSlope(slope))
      .reduce((best, place) => (cost(place) < cost(best) ? place : best));
  }

  // The least risk tolerance that chooses the top: the steepest chord to it.
  topSlope() {
    let slope = Math.max(this.segments.at(-1).slopeUpper, 0);
    while (this.pieces.length > 1) {
      const rival = this.atSlope(slope);
      const chord = (this.top.std ** 2 - rival.std ** 2) / (this.top.mean - rival.mean);
      if (rival.mean >= this.top.mean || chord <= slope) break;
      slope = chord;
    }
    return slope;
  }

  // A function from a fraction of the displayed length to its place. Jumps have no length.
  ruler(magnification) {
    const { pieces } = this;
    if (this.segments.every(({ rise }) => rise === 0)) {
      return (fraction) => pieces[Math.min(Math.floor(fraction * pieces.length), pieces.length - 1)].segments[0].at(0);
    }
    this.cuts ??= this.segments.map((segment) => segment.cuts());
    const chords = this.segments.flatMap((segment, i) => {
      const cuts = this.cuts[i];
      return cuts.slice(1).map((end, k) => segment.measure(cuts[k], end, magnification));
    });
    const reached = running(chords.map(({ length }) => length), (sum, length) => sum + length);
    return (fraction) => {
      const target = fraction * reached.at(-1);
      const i = firstWhere(chords.length - 1, (k) => reached[k] >= target);
      return chords[i].place(1 - share(reached[i] - target, chords[i].length));
    };
  }
}
