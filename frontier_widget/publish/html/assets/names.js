// Places names beside their markers, in the reader's own font and at the figure's present size.

const NAME_HEIGHT = 13;
const SIDES = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1], [1, -1], [-1, 1]];
const NAME_GAPS = [8, 22, 38, 56];  // from the marker; all but the first need a leader line
const MARKER_ROOM = 6;
const HARM = { misleading: 2.5, struck: 3.25 };

function distanceToBox([x, y], box) {
  return Math.hypot(Math.max(box.left - x, x - box.right, 0), Math.max(box.top - y, y - box.bottom, 0));
}

function candidateBoxes([x, y], width, frame) {
  return NAME_GAPS.flatMap((gap, ring) => SIDES.map(([across, down]) => {
    const reach = gap / Math.hypot(across, down);
    const tip = [x + across * reach, y + down * reach];
    const centred = clamp(x - width / 2, 2, frame.width - width - 1);  // it can slide in from an edge
    const left = across ? tip[0] + ((across - 1) * width) / 2 : centred;
    const top = tip[1] + ((down - 1) * NAME_HEIGHT) / 2;
    return { left, top, right: left + width, bottom: top + NAME_HEIGHT, tip, ring };
  }));
}

const overlaps = (a, b) => a.left < b.right + 3 && a.right > b.left - 3 && a.top < b.bottom && a.bottom > b.top;

// How badly a name would stand in `box`, counted in rings of distance; Infinity if it cannot.
function harmOf(box, leader, others, ink, placed) {
  const strikes = (points, struck) => points.some((point) => distanceToBox(point, struck) < 2);
  const collides = (name) => overlaps(box, name.box) || strikes(name.leader, box) || strikes(leader, name.box);
  const nearest = Math.min(...others.map((anchor) => distanceToBox(anchor, box)));
  if (nearest < MARKER_ROOM || placed.some(collides)) return Infinity;
  const within = (reach, part) => ([x, y]) => part.some((point) => Math.hypot(point[0] - x, point[1] - y) < reach);
  const [passes, crosses] = [within(MARKER_ROOM, leader), within(MARKER_ROOM / 2, leader.slice(0, -2))];
  const misleads = box.ring ? others.some(passes) || ink.some(crosses) : nearest < NAME_GAPS[0];
  return box.ring + (misleads ? HARM.misleading : 0) + (strikes(ink, box) ? HARM.struck : 0);
}

// `names` have an anchor and a width, the foremost first. `ink` is points on the lines.
// Returns those that have room, each with its box. In a crowd, pointing tells the other names.
function placeNames(names, ink, frame) {
  const placed = [];
  for (const name of names) {
    const [x, y] = name.anchor;
    const others = names.filter((other) => other !== name).map(({ anchor }) => anchor);
    let best = { harm: name.isNeeded ? Infinity : HARM.struck };
    for (const box of candidateBoxes(name.anchor, name.width, frame)) {
      if (best.harm <= box.ring) break;
      if (box.left < 1 || box.top < 0 || box.right > frame.width || box.bottom > frame.height) continue;
      const along = (i) => [x + (box.tip[0] - x) * (1 - i / 12), y + (box.tip[1] - y) * (1 - i / 12)];
      const leader = box.ring ? numbered(10, along) : [];
      const harm = harmOf(box, leader, others, ink, placed);
      if (harm < best.harm) best = { box, leader, harm };
    }
    if (best.box) placed.push({ ...name, ...best });
  }
  return placed;
}
