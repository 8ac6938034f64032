// The heap as a graph: one column for each distance from the blocks that nothing points to.

const ROW = 16;
const CHARACTER = 7.3;
const GAP = { x: 40, y: 10 };

/**
 * @typedef {{object: HeapObject, names: string, style: string, rows: string[],
 *   x: number, y: number, width: number, height: number}} Box
 */

/** @type {(object: HeapObject) => boolean} */
const isFunction = (object) => object.label === "<fun>";

/**
 * The style of an object, and the words for who has its token.
 * @type {(holder: Holder, state: State) => [string, string]}
 */
function describeHolder(holder, state) {
  if (holder === "shared") return ["shared", "shared"];
  if (holder === "nested") return ["kept", "nested"];
  if (typeof holder === "string") return ["dropped", "held by nobody"];
  if (!holder.frame) return ["kept", `kept by #${holder.object}`];
  const { thread, frame, handle } = holder.frame;
  /** @type {Frame} */
  const owner = part(state.threads.find((it) => it.thread === thread).frames[frame]);
  const name = owner.handles.map(part).find((it) => it.index === handle)?.name ?? "";
  const call = owner.name.startsWith("<module") ? "top" : owner.name;
  return ["held", `t${thread} ${call} ${name}`];
}

/** @type {(state: State) => Map<number, Box>} */
function makeBoxes(state) {
  const variables = framesOf(state).flatMap((frame) => part(frame.variables));
  const objects = state.objects.map(part);
  const functions = new Set(objects.filter(isFunction).map((it) => it.object));
  /** @type {(field: [string, Value]) => string} */
  const fieldText = ([name, value]) =>
    `${name} = ${functions.has(value.object) ? "<fun>" : valueText(value)}`;
  const boxes = new Map();
  for (const object of objects.filter((it) => !isFunction(it))) {
    const pointers = variables.filter(([, value]) => value.object === object.object);
    const names = [...new Set(pointers.map(([name]) => name))].slice(0, 3).join(", ");
    const [style, holder] = describeHolder(object.holder, state);
    const rows = [`#${object.object} ${object.label}`, ...object.fields.map(fieldText), holder];
    const width = 12 + CHARACTER * Math.max(names.length, ...rows.map((row) => row.length));
    const height = ROW * rows.length + 6;
    boxes.set(object.object, { object, names, style, rows, x: 0, y: 0, width, height });
  }
  return boxes;
}

/** @type {(box: Box, boxes: Map<number, Box>) => (Box | undefined)[]} */
const targets = (box, boxes) => box.object.fields.map(([, value]) => boxes.get(value.object));

/**
 * Places each box, and gives the size of the whole.
 * @type {(boxes: Map<number, Box>) => {width: number, height: number}}
 */
function layOut(boxes) {
  const all = [...boxes.values()].sort((a, b) => a.object.object - b.object.object);
  const pointedTo = new Set(all.flatMap((box) => targets(box, boxes)));
  const unplaced = new Set(all);
  /** @type {Box[][]} */
  const columns = [];
  /** @type {(level: (Box | undefined)[], depth: number) => void} */
  const spread = (level, depth) => {
    const fresh = level.filter((box) => unplaced.delete(box));
    if (fresh.length === 0) return;
    (columns[depth] ??= []).push(...fresh);
    spread(fresh.flatMap((box) => targets(box, boxes)), depth + 1);
  };
  spread(all.filter((box) => !pointedTo.has(box)), 0);
  for (const onCycle of unplaced) spread([onCycle], 0);

  const size = { width: 4, height: 0 };
  for (const column of columns) {
    let y = 0;
    for (const box of column) {
      [box.x, box.y] = [size.width, y + (box.names ? ROW : 4)];
      y = box.y + box.height + GAP.y;
    }
    size.width += Math.max(...column.map((box) => box.width)) + GAP.x;
    size.height = Math.max(size.height, y);
  }
  return size;
}

/** @type {(box: Box, isTouched: boolean) => Element} */
function drawBox({ rows, names, style, x, y, width, height }, isTouched) {
  /** @type {(index: number) => string} */
  const rowStyle = (index) => (index === 0 ? "label" : index === rows.length - 1 ? "holder" : "");
  return svg(
    "g",
    { class: isTouched ? "object touched" : "object", transform: `translate(${x} ${y})` },
    svg("rect", { class: style, width, height, rx: 5 }),
    svg("text", { class: "names", x: 2, y: -4 }, names),
    ...rows.map((row, index) => svg("text", { class: rowStyle(index), x: 6, y: ROW * (index + 1) - 1 }, row)),
  );
}

/** @type {(from: Box, field: number, to: Box) => Element} */
function drawEdge(from, field, to) {
  const [x1, y1] = [from.x + from.width, from.y + ROW * (field + 1.7)];
  // An edge that goes backwards enters on the right, so that it does not cross its target.
  const isForward = to.x > from.x;
  const [x2, y2] = [isForward ? to.x : to.x + to.width, to.y + ROW * 0.7];
  const bend = GAP.x * 0.6;
  const d = `M${x1} ${y1} C${x1 + bend} ${y1} ${x2 + (isForward ? -bend : bend)} ${y2} ${x2} ${y2}`;
  return svg("path", { class: "edge", d });
}

/** @type {(step: Step) => void} */
function showHeap({ state, event }) {
  const boxes = makeBoxes(state);
  const size = layOut(boxes);
  const touched = new Set(event.changes.flatMap((change) => change.tokens));
  const arrow = { id: "arrow", markerWidth: 8, markerHeight: 8, refX: 8, refY: 4, orient: "auto" };
  const viewBox = `0 0 ${size.width} ${size.height}`;
  const graph = svg("svg", { viewBox, role: "img", "aria-label": "The heap" });
  // It shrinks a little to fit, and scrolls beyond that.
  graph.style.width = `clamp(${size.width * 0.7}px, 100%, ${size.width}px)`;
  graph.append(svg("marker", arrow, svg("path", { d: "M0 0 L8 4 L0 8 z" })));
  for (const box of boxes.values()) {
    targets(box, boxes).forEach((to, field) => to && graph.append(drawEdge(box, field, to)));
  }
  for (const [number, box] of boxes) graph.append(drawBox(box, touched.has(number)));
  const empty = boxes.size === 0 ? "No block is in reach." : "";
  const remark = state.partial ? "Only the nearest objects and frames are drawn." : empty;
  byId("heap").replaceChildren(html("p", "faint", remark), graph);
}
