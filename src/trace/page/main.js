// Moving from step to step.

const last = trace.steps.length - 1;
const endsEarly = trace.ending.outcome !== "finished" && trace.held[1] === trace.total;
let position = 0;

/**
 * The positions at which the page stops: the steps of the user's own file, and any that are asked for.
 * @type {() => number[]}
 */
function findStops() {
  const [ghosts, otherFiles] = [byId("show-ghost").checked, byId("show-library").checked];
  /** @type {(event: StepEvent) => boolean} */
  const isAskedFor = ({ ghost, range }) => (ghosts || otherFiles) && (ghosts || !ghost) && (otherFiles || isOwn(range));
  const stops = trace.steps.flatMap((step, index) => (step.summary || isAskedFor(part(step.event)) ? [index] : []));
  return stops.length > 0 ? stops : [...trace.steps.keys()];
}

/** @type {number[]} */
let stops = [];

/**
 * The blocks that have been written to since the stop before.
 * @type {(step: Step, before?: Step) => number[]}
 */
function written(step, before) {
  /** @type {(block: HeapObject) => [number, string]} */
  const contents = ({ object, label, fields }) => [object, JSON.stringify([label, fields])];
  const old = new Map(before ? blocksOf(before.state).map(contents) : []);
  return blocksOf(step.state).map(contents).filter(([it, now]) => old.has(it) && old.get(it) !== now).map(([it]) => it);
}

/** @type {(index: number) => void} */
function goTo(index) {
  position = Math.max(0, Math.min(last, index));
  const step = trace.steps[position];
  /** @type {StepEvent} */
  const event = part(step.event);
  const hasStopped = endsEarly && position === last;
  const showsRule = !step.summary || byId("show-ghost").checked || byId("show-library").checked;
  const count = stops.filter((stop) => stop <= position).length;
  const owners = coloured(findOwners(step.state, !byId("show-library").checked));
  const touched = showsRule ? event.touched : written(step, trace.steps[stops[count - 2]]);
  byId("slider").max = stops.length;
  byId("slider").value = count;
  byId("position").textContent = `step ${count} of ${stops.length} (#${step.number})`;
  byId("earlier").hidden = !hasStopped || !trace.earlier;
  showEvent(step, hasStopped, showsRule);
  showSource(step.summary && (!showsRule || hasStopped) ? step.summary.range : event.range, hasStopped ? trace.marks : []);
  showHeap(step.state, owners, new Set(touched));
  showThreads(step, owners, hasStopped);
  showOutput(position);
  lightUp(null);
}

/** Goes to the step that consumed what the fault lacks. Without that step, it shows only the place. */
function showEarlier() {
  const there = trace.steps.slice(0, last).filter((step) => `${step.summary?.range}` === `${trace.earlier}`);
  const step = there.findLast((it) => it.summary.takes) ?? there.at(-1);
  if (step) goTo(trace.steps.indexOf(step));
  showSource(trace.earlier, trace.marks);
}

/** @type {Object<string, string>} The control that each key presses. */
const KEYS = {
  ArrowRight: "forward", j: "forward", ArrowLeft: "back", k: "back",
  Home: "first", End: "last", f: "last", e: "earlier", g: "show-ghost", l: "show-library",
};

document.addEventListener("keydown", (event) => {
  const control = KEYS[event.key] ?? KEYS[event.key.toLowerCase()];
  if (!control || byId(control).hidden || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  byId(control).click();
});
byId("first").onclick = () => goTo(stops[0]);
byId("back").onclick = () => goTo(stops.findLast((stop) => stop < position) ?? position);
byId("forward").onclick = () => goTo(stops.find((stop) => stop > position) ?? position);
byId("last").onclick = () => goTo(last);
byId("earlier").onclick = showEarlier;
byId("slider").oninput = () => goTo(stops[Number(byId("slider").value) - 1]);
for (const box of [byId("show-ghost"), byId("show-library")]) {
  box.checked = trace.showsEveryStep;
  box.onchange = () => {
    stops = findStops();
    goTo(position);
  };
}

document.title = `${trace.title}: Mezzo trace`;
byId("title").textContent = trace.title;
byId("show-ghost").disabled = !trace.hasDetail;
byId("last").textContent = endsEarly && trace.ending.outcome !== "gave-up" ? `Jump to the ${trace.ending.outcome}` : "Last";
byId("earlier").textContent = `Show the earlier use, on line ${trace.earlier?.[1]}`;
byId("window").hidden = trace.hasDetail && trace.steps.length === trace.total;
byId("window").textContent =
  `This page holds steps #${trace.held[0]} to #${trace.held[1]} of the machine's ${trace.total}` +
  `${trace.hasDetail ? "" : ", but only those of this file"}. The flags --from, --window and --every-step choose others.`;

// An address that ends in `#end` or `#123` opens at that step. Otherwise a run that stops short opens where it does.
stops = findStops();
const wanted = location.hash === "#end" ? Infinity : Number(location.hash.slice(1));
const found = trace.steps.findIndex((step) => step.number >= wanted);
if (wanted) goTo(found < 0 ? last : found);
else goTo(endsEarly && trace.ending.outcome !== "gave-up" ? last : stops[0]);
