// Moving from step to step.

const last = trace.steps.length - 1;
const [firstNumber, lastNumber] = [0, last].map((index) => trace.steps[index].event.step);
const endsEarly = trace.ending.outcome !== "finished" && lastNumber === trace.total;
let position = 0;

/**
 * The step's own place or, if the library is being passed over, the nearest call outside it.
 * @type {(step: Step) => Range}
 */
function rangeToShow({ event, range, state }) {
  if (!event.library || byId("show-library").checked) return range;
  const frames = state.threads.find((it) => it.thread === event.thread)?.frames ?? [];
  return frames.map(part).find((frame) => !frame.library)?.range ?? range;
}

/** @type {(index: number) => void} */
function goTo(index) {
  position = Math.max(0, Math.min(last, index));
  const step = trace.steps[position];
  const hasStopped = endsEarly && position === last;
  byId("slider").value = position;
  byId("position").textContent = `step ${step.event.step} of ${trace.total}`;
  showEvent(step, hasStopped);
  showSource(rangeToShow(step), hasStopped ? trace.marks : []);
  showHeap(step);
  showThreads(step);
  showOutput(position);
}

/** @type {(step: Step) => boolean} */
const isStop = ({ event }) =>
  (!event.ghost || byId("show-ghost").checked) && (!event.library || byId("show-library").checked);

/** @type {(direction: number) => void} */
function move(direction) {
  let index = position + direction;
  while (index > 0 && index < last && !isStop(trace.steps[index])) index += direction;
  goTo(index);
}

/** @type {Object<string, string>} The control that each key presses. */
const KEYS = {
  ArrowRight: "forward", j: "forward", ArrowLeft: "back", k: "back",
  Home: "first", End: "last", f: "last", g: "show-ghost", l: "show-library",
};

document.addEventListener("keydown", (event) => {
  const control = KEYS[event.key] ?? KEYS[event.key.toLowerCase()];
  if (!control || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  byId(control).click();
});
byId("first").onclick = () => goTo(0);
byId("back").onclick = () => move(-1);
byId("forward").onclick = () => move(1);
byId("last").onclick = () => goTo(last);
byId("show-library").onchange = () => goTo(position);
byId("slider").oninput = () => goTo(Number(byId("slider").value));

document.title = `${trace.title}: Mezzo trace`;
byId("title").textContent = trace.title;
byId("slider").max = last;
byId("last").textContent = endsEarly && trace.ending.outcome !== "gave-up" ? `Jump to the ${trace.ending.outcome}` : "Last";
byId("window").hidden = trace.steps.length === trace.total;
byId("window").textContent =
  `This page holds steps ${firstNumber} to ${lastNumber} of ${trace.total}, and their output. ` +
  "The flags --from and --window choose others.";

// An address that ends in `#end` or `#123` opens at that step.
const wanted = location.hash === "#end" ? lastNumber : Number(location.hash.slice(1));
const firstStop = Math.max(0, trace.steps.findIndex(isStop));
goTo(wanted ? wanted - firstNumber : firstStop);
