// A table of weights, as packing.py wrote it. It is unpacked when it is first asked for.
class WeightTable {
  constructor(table, assets) {
    this.table = table;
    this.assets = table.assets.map((position) => assets[position]);
  }

  async unpack() {
    const { packed, rows } = this.table;
    const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const planes = new Uint8Array(await new Response(stream).arrayBuffer());
    const counts = new Float64Array(planes.length / 4);
    for (let i = 0; i < counts.length; i++) {
      let folded = 0;
      for (let plane = 3; plane >= 0; plane--) folded = 256 * folded + planes[plane * counts.length + i];
      const change = folded % 2 ? -(folded - 1) / 2 : folded / 2;
      counts[i] = change + (i % rows ? counts[i - 1] : 0);
    }
    return counts;
  }

  // What is held at the share t of the way from one row to the next.
  async holdings(row, t) {
    const counts = await (this.counts ??= this.unpack());
    const { rows, step } = this.table;
    const all = this.assets.map(([name, color], column) => {
      const at = column * rows + row;
      const count = t ? (1 - t) * counts[at] + t * counts[at + 1] : counts[at];
      return { name, color, weight: count * step };
    });
    return all.filter(({ weight }) => Math.abs(weight) > step / 2);
  }
}
