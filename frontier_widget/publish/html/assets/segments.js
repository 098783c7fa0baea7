// One row of Table 2, as `Hyperbolas` holds it. A place on it is the share t of its rise.

// As in arc_length.py: chords shrink geometrically toward the vertex, where the curve bends fast.
const CHORDS_PER_E_FOLD = 48;
const FINEST_CHORD = 2 ** -22;
const FARTHEST_BEND = 1e3;

const share = (part, whole) => (whole > 0 ? clamp(part / whole, 0, 1) : 0);

class Segment {
  // `row` is that of its lower corner in Table 3.
  constructor([meanLower, meanUpper, varianceLower, slopeLower, slopeUpper], row) {
    Object.assign(this, { meanLower, meanUpper, varianceLower, slopeLower, slopeUpper, row });
    this.rise = meanUpper - meanLower;
    this.linear = slopeLower * this.rise;
    this.quadratic = ((slopeUpper - slopeLower) * this.rise) / 2;
  }

  std(t) {
    return Math.sqrt(Math.max(this.varianceLower + t * (this.linear + t * this.quadratic), 0));
  }

  at(t) {
    const mean = t === 1 ? this.meanUpper : this.meanLower + t * this.rise;
    return { std: this.std(t), mean, row: this.row, t };
  }

  atMean(mean) {
    return this.at(share(mean - this.meanLower, this.rise));
  }

  // The greatest return at no more than this risk.
  atStd(std) {
    const { linear: b, quadratic: c } = this;
    const extra = (std - this.std(0)) * (std + this.std(0)) - Math.min(this.varianceLower, 0);
    const root = Math.sqrt(Math.max(b * b + 4 * c * extra, 0));
    return this.at(b > 0 ? share(2 * extra, b + root) : share(root - b, 2 * c));
  }

  atSlope(slope) {
    const { slopeLower: lower, slopeUpper: upper } = this;
    return this.at(slope > upper ? 1 : share(slope - lower, upper - lower));
  }

  // Only in a rounded table is it not the lower end's.
  get leastStd() {
    return this.std(share(-this.linear, 2 * this.quadratic));
  }

  // The values of t that cut it into chords. They serve every magnification.
  cuts() {
    const { varianceLower: v, linear: b, quadratic: c } = this;
    const vertex = c > 0 ? (Math.sqrt(Math.max(b * b - 4 * v * c, 0)) - b) / (2 * c) : -v / b;
    const bend = Number.isNaN(vertex) ? -FARTHEST_BEND : clamp(vertex, -FARTHEST_BEND, FARTHEST_BEND);
    const [low, high] = [-bend, 1 - bend].map((end) => Math.asinh(end / FINEST_CHORD));
    const count = Math.ceil((high - low) * CHORDS_PER_E_FOLD);
    const cut = (i) => bend + FINEST_CHORD * Math.sinh(low + (i * (high - low)) / count);
    return [0, ...numbered(count, cut).slice(1), 1];
  }

  // The displayed length from `start` to `end`, extrapolated from the chord and those of its
  // halves, and a function from a share of that length to the place.
  measure(start, end, magnification) {
    const chord = (from, to) => Math.hypot(this.std(to) - this.std(from), magnification * this.rise * (to - from));
    const middle = (start + end) / 2;
    const [first, second] = [chord(start, middle), chord(middle, end)];
    const length = (4 * (first + second) - chord(start, end)) / 3;
    const skew = length > 0 ? (2 * (first - second)) / length : 0;
    const place = (part) => {
      const root = Math.sqrt(Math.max((1 + skew) ** 2 - 4 * skew * part, 0));
      return this.at(start + (end - start) * share(2 * part, 1 + skew + root));
    };
    return { length, place };
  }
}
