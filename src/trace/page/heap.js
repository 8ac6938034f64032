// The heap as a graph. The blocks of one owner share a colour, a tinted region and a tag.

/**
 * @typedef {{object: HeapObject, place: Place, rows: string[], names: string, owner?: Owner}} Box
 * @typedef {{from: Box, to: Box, path: string}} Edge
 */

/** @type {(state: State, owners: Owners) => Map<number, Box>} */
function makeBoxes(state, owners) {
  const calls = [...owners.calls.values()].flat().filter((call) => !call.isFolded);
  const variables = calls.flatMap((call) => part(call.frames[0].variables));
  const functions = functionsOf(state);
  const boxes = new Map();
  for (const object of blocksOf(state)) {
    const number = object.object;
    const pointers = variables.filter(([, value]) => value.object === number);
    const names = [...new Set(pointers.map(([name]) => name))].join(", ");
    const [place, owner] = [layout.places.get(number), owners.ofBlock.get(number)];
    boxes.set(number, { object, place, rows: rowsOf(object, functions), names, owner });
  }
  return boxes;
}

/** @type {(boxes: Map<number, Box>) => Edge[]} */
function makeEdges(boxes) {
  const places = [...boxes.values()].map((box) => box.place);
  return [...boxes.values()].flatMap((from) =>
    from.object.fields.flatMap(([, value], field) => {
      const to = boxes.get(value.object);
      return to ? [{ from, to, path: route(from.place, field, to.place, places) }] : [];
    }),
  );
}

/** @type {(box: Box) => string} */
const boxStyle = ({ owner, object }) => (owner ? "" : object.holder === "shared" ? "shared" : "dropped");

/** @type {(box: Box, isTouched: boolean) => Element} */
function drawBox(box, isTouched) {
  const { object, rows, names, owner, place } = box;
  const { x, y, width, height } = place;
  const room = Math.floor((width - 12) / CHARACTER) - rows[0].length - 1;
  const style = `object ${boxStyle(box)} ${isTouched ? "touched" : ""}`;
  const element = svg(
    "g",
    { class: style, transform: `translate(${x} ${y})`, "data-block": object.object },
    svg("title", {}, [names, owner?.tag].filter(Boolean).join("\n")),
    svg("rect", { width, height, rx: 5 }),
    ...rows.map((row, index) => svg("text", { class: index ? "" : "label", x: 6, y: ROW * (index + 1) - 1 }, row)),
    svg("text", { class: "names", x: width - 5, y: ROW - 1 }, room > 1 ? clipped(names, room) : ""),
  );
  return owner ? ownedBy(element, owner) : element;
}

/** @type {(owner: Owner, boxes: Map<number, Box>, links: Edge[]) => Element} */
function drawRegion(owner, boxes, links) {
  /** @type {(place: Place) => Element} */
  const around = ({ x, y, width, height }) =>
    svg("rect", { x: x - 7, y: y - 15, width: width + 14, height: height + 21, rx: 8 });
  const own = links.filter((edge) => edge.from.owner === owner).map((edge) => svg("path", { d: edge.path }));
  return ownedBy(svg("g", { class: "region" }, ...own, ...owner.blocks.map((it) => around(boxes.get(it).place))), owner);
}

/** @type {(box: Box) => Element} */
function drawTag({ owner, place }) {
  const text = clipped(owner.tag, Math.floor((place.width + GAP.x / 2) / 6.7));
  return ownedBy(svg("text", { class: "tag", x: place.x, y: place.y - 4 }, text), owner);
}

/** @type {(state: State, owners: Owners, touched: Set<number>) => void} */
function showHeap(state, owners, touched) {
  const boxes = makeBoxes(state, owners);
  const [all, edges] = [[...boxes.values()], makeEdges(boxes)];
  const links = edges.filter(({ from, to }) => from.owner && from.owner === to.owner);
  // A tag stands over each block at which its owner's part of the graph starts.
  const inner = new Set(links.filter(({ from, to }) => from.place.column < to.place.column).map((it) => it.to));
  const width = Math.max(layout.width, ...all.map(({ place }) => place.x + place.width + GAP.x));
  const height = Math.max(0, ...all.map(({ place }) => place.y + place.height + MARGIN));
  const graph = svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "The heap" });
  // It shrinks a little to fit, by as much at each step, and scrolls beyond that.
  graph.style.width = `clamp(${width * 0.75}px, ${(100 * width) / (layout.width || width || 1)}%, ${width}px)`;
  const arrow = { id: "arrow", markerWidth: 7, markerHeight: 7, refX: 7, refY: 3.5, orient: "auto" };
  graph.append(
    svg("marker", arrow, svg("path", { d: "M0 0 L7 3.5 L0 7 z" })),
    ...owners.all.map((owner) => drawRegion(owner, boxes, links)),
    ...edges.map(({ from, path }) => svg("path", { class: `edge ${boxStyle(from)}`, d: path })),
    ...all.map((box) => drawBox(box, touched.has(box.object.object))),
    ...all.filter((box) => box.owner && !inner.has(box)).map(drawTag),
  );
  const empty = boxes.size === 0 ? "No block is in reach." : "";
  const remark = state.partial ? "Only the nearest objects and frames are drawn." : empty;
  byId("heap").replaceChildren(graph, html("p", "faint", remark));
}
