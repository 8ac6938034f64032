// One place for each block, for the whole page. A block lies to the right of the one that mostly
// points to it, and shares its place only with blocks that are never in the picture with it.

const ROW = 15;
const CHARACTER = 7.3;
const GAP = { x: 40, y: 21 };
const MARGIN = 8;
/** A long list starts again on the left after this many columns. */
const COLUMNS = 7;
/** Below this, the first column is filled from the top again, or a long run would drift out of view. */
const LOWEST_START = 600;
/** The fewest and the most characters in a row of a block. */
const ROW_LENGTH = { least: 17, most: 28 };

/**
 * @typedef {{column: number, x: number, y: number, width: number, height: number}} Place
 * All that the page's steps say of one block. `pointers` counts the pictures in which each other block points to it.
 * @typedef {Place & {number: number, isOwn: boolean, length: number, pictures: number[],
 *   pointers: Map<number, number>, targets: Set<number>, isShared: boolean, parent?: Life, children: Life[], isPlaced: boolean}} Life
 */

/** @type {(object: HeapObject, functions: Set<number>) => string[]} */
const rowsOf = (object, functions) =>
  [
    `#${object.object} ${object.label}`,
    ...object.fields.map(([name, value]) => `${name} = ${functions.has(value.object) ? "<fun>" : valueText(value)}`),
  ].map((row) => clipped(row, ROW_LENGTH.most));

/** @type {() => {lives: Map<number, Life>, pictures: HeapObject[][]}} */
function survey() {
  /** @type {Map<number, Life>} */
  const lives = new Map();
  /** @type {HeapObject[][]} */
  const pictures = [];
  const seen = new Set();
  for (const { state, summary } of [...ownSteps, ...trace.steps]) {
    if (seen.has(state.objects)) continue;
    seen.add(state.objects);
    const [blocks, functions] = [blocksOf(state), functionsOf(state)];
    for (const block of blocks) {
      const [number, rows] = [block.object, rowsOf(block, functions)];
      if (!lives.has(number)) {
        const place = { column: 0, x: 0, y: 0, width: 0, height: 0, isPlaced: false };
        const links = { isShared: block.holder === "shared", pointers: new Map(), targets: new Set(), children: [] };
        lives.set(number, { ...place, number, isOwn: !!summary, length: 0, pictures: [], ...links });
      }
      const life = lives.get(number);
      life.pictures.push(pictures.length);
      life.height = Math.max(life.height, ROW * rows.length + 5);
      life.length = Math.max(life.length, ROW_LENGTH.least, ...rows.map((row) => row.length));
    }
    for (const block of blocks) {
      for (const [, value] of block.fields) {
        const pointers = lives.get(value.object)?.pointers;
        pointers?.set(block.object, (pointers.get(block.object) ?? 0) + 1);
        if (pointers) lives.get(block.object).targets.add(value.object);
      }
    }
    pictures.push(blocks);
  }
  return { lives, pictures };
}

/**
 * The blocks, each before those that lie to its right. A passing pointer does not decide a place.
 * @type {(lives: Map<number, Life>) => Life[]}
 */
function inTreeOrder(lives) {
  const all = [...lives.values()].sort((a, b) => b.pictures.length - a.pictures.length || a.number - b.number);
  for (const life of all) {
    const [number, count] = [...life.pointers].sort((a, b) => b[1] - a[1])[0] ?? [];
    const parent = lives.get(number);
    if (!parent || count * 3 < life.pictures.length || (life.isOwn && !parent.isOwn)) continue;
    // A tree keeps its place on the left, though an iterator's list points into it.
    if (life.isShared || !parent.isShared || life.targets.size === 0) life.parent = parent;
  }
  // Children come in the order of their parent's fields, so that edges do not cross.
  for (const life of all) life.children = [...life.targets].map((it) => lives.get(it)).filter((it) => it.parent === life);
  /** @type {Set<Life>} */
  const ordered = new Set();
  for (const root of [...all.filter((it) => !it.parent), ...all]) {
    if (!ordered.has(root)) root.parent = undefined;
    for (const waiting = [root]; waiting.length > 0; ) {
      const life = waiting.pop();
      if (ordered.has(life)) continue;
      ordered.add(life);
      for (const child of life.children.toReversed()) waiting.push(child);
    }
  }
  return [...ordered].sort((a, b) => Number(b.isOwn) - Number(a.isOwn));
}

/** @type {() => {places: Map<number, Place>, width: number}} */
function layOut() {
  const { lives, pictures } = survey();
  const widths = Array(COLUMNS).fill(0);
  for (const life of inTreeOrder(lives)) {
    const numbers = new Set(life.pictures.flatMap((picture) => pictures[picture].map((it) => it.object)));
    const company = [...numbers].map((number) => lives.get(number)).filter((it) => it.isPlaced);
    life.column = life.parent ? (life.parent.column + 1) % COLUMNS : 0;
    // A new structure starts under those that are there, and a lone block takes the first gap.
    const others = life.parent || life.children.length === 0 ? [] : company.filter((it) => it.column <= 2);
    const wanted = Math.max(life.parent?.y ?? GAP.y, ...others.map((it) => it.y + it.height + GAP.y));
    life.y = life.column === 0 && wanted > LOWEST_START ? GAP.y : wanted;
    for (const other of company.filter((it) => it.column === life.column).sort((a, b) => a.y - b.y)) {
      if (other.y < life.y + life.height + GAP.y) life.y = Math.max(life.y, other.y + other.height + GAP.y);
    }
    life.isPlaced = true;
    widths[life.column] = Math.max(widths[life.column], Math.ceil(12 + CHARACTER * life.length));
  }
  let width = 0;
  for (const life of lives.values()) {
    life.x = widths.slice(0, life.column).reduce((x, it) => x + it + GAP.x, MARGIN);
    life.width = widths[life.column];
    if (life.isOwn || ownSteps.length === 0) width = Math.max(width, life.x + life.width + GAP.x);
  }
  return { places: lives, width };
}

const layout = layOut();
