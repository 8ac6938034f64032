// The way of a pointer. It runs up and down only between columns, and crosses a column only in a gap.

/** How far an edge keeps from a block that it passes. */
const CLEARANCE = 3;

/**
 * The height at which to cross some blocks' columns, with the least detour.
 * @type {(obstacles: Place[], from: number, to: number) => number}
 */
function crossing(obstacles, from, to) {
  /** @type {(y: number) => boolean} */
  const isFree = (y) => obstacles.every((it) => y <= it.y - GAP.y + 2 * CLEARANCE || y >= it.y + it.height + CLEARANCE);
  /** @type {(y: number) => number} */
  const length = (y) => Math.abs(y - from) + Math.abs(y - to);
  // The way under the lowest block is always free.
  const gaps = obstacles.map((it) => it.y + it.height + CLEARANCE + 1);
  return [from, to, ...gaps].filter(isFree).sort((a, b) => length(a) - length(b))[0];
}

/** @type {(from: Place, field: number, to: Place, all: Place[]) => string} */
function route(from, field, to, all) {
  const isForward = to.column > from.column;
  const [x1, y1] = [from.x + from.width, from.y + ROW * (field + 1.65)];
  const [x2, y2] = [isForward ? to.x : to.x + to.width, to.y + ROW * 0.65];
  if (to.column === from.column + 1) {
    const middle = (x1 + x2) / 2;
    return `M${x1} ${y1} C${middle} ${y1} ${middle - 6} ${y2} ${x2 - 6} ${y2} H${x2}`;
  }
  // Edges to different blocks mostly take different lanes.
  const lane = 12 + (Math.round(to.y / 7 + to.column) % 5) * 4;
  /** @type {(place: Place) => boolean} */
  const isInTheWay = ({ column }) =>
    isForward ? from.column < column && column < to.column : to.column < column && column <= from.column;
  const y = crossing(all.filter(isInTheWay), y1, y2);
  return `M${x1} ${y1} h${lane} V${y} H${isForward ? x2 - lane : x2 + lane} V${y2} H${x2}`;
}
