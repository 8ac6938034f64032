// The step, its source, and the threads.

/** How many lines are shown on each side of the current one. */
const CONTEXT = 150;

const linesOfFile = trace.files.map((file) => file.text.split("\n"));

/** @type {(step: Step, hasStopped: boolean) => void} */
function showEvent({ event }, hasStopped) {
  const { outcome, kind, message } = trace.ending;
  const changes = event.changes.map((change) => change.text).join("; ");
  byId("event").className = hasStopped ? "stopped" : "";
  byId("event").replaceChildren(
    html("b", "", `t${event.thread} ${event.rule}`),
    html("span", "", hasStopped ? `${outcome}[${kind}]: ${message}` : changes || "no permission changes"),
  );
}

/** @type {(text: string, line: number, range: Range) => (Node | string)[]} */
function markedText(text, line, [, firstLine, firstColumn, lastLine, lastColumn]) {
  if (line < firstLine || line > lastLine) return [text];
  // Columns count characters, which a string's own indices do not.
  const characters = Array.from(text);
  const start = line === firstLine ? firstColumn - 1 : 0;
  const end = line === lastLine ? lastColumn - 1 : characters.length;
  /** @type {(from: number, to?: number) => string} */
  const slice = (from, to) => characters.slice(from, to).join("");
  return [slice(0, start), html("mark", "", slice(start, end)), slice(end)];
}

/** @type {(range: Range, marks: Mark[]) => void} */
function showSource(range, marks) {
  const [file, current] = range;
  const lines = linesOfFile[file];
  const panel = byId("source");
  byId("file").textContent = `${trace.files[file].name}:${current}:${range[2]}`;
  const rows = [];
  for (let line = Math.max(1, current - CONTEXT); line <= Math.min(lines.length, current + CONTEXT); line++) {
    const text = markedText(lines[line - 1], line, range);
    rows.push(html("div", line === current ? "line current" : "line", html("span", "number", `${line}`), ...text));
    for (const mark of marks.filter((it) => it.range[0] === file && it.range[1] === line)) {
      rows.push(html("div", "caption", `${" ".repeat(mark.range[2] - 1)}↑ ${mark.text}`));
    }
  }
  panel.replaceChildren(...rows);
  const top = panel.querySelector(".current").offsetTop;
  if (top < panel.scrollTop || top > panel.scrollTop + panel.clientHeight - 60) {
    panel.scrollTop = top - panel.clientHeight / 2;
  }
  const left = panel.querySelector("mark").offsetLeft;
  panel.scrollLeft = left > panel.clientWidth * 0.7 ? left - panel.clientWidth / 3 : 0;
}

/** @type {(handle: Handle) => HTMLElement} */
function handleElement({ name, state, detail }) {
  const words = state === "consumed" ? `consumed by ${detail}` : `${state} ${detail}`;
  return html("span", `handle ${state}`, html("b", "", name), ` ${words}`.trimEnd());
}

/** @type {(frame: Frame, functions: Set<number>) => HTMLElement} */
function frameElement({ name, range, variables, handles }, functions) {
  const data = part(variables).filter(([, value]) => !functions.has(value.object));
  return html(
    "div",
    "frame",
    html("div", "", html("b", "", name), html("span", "faint", ` ${trace.files[range[0]].name}:${range[1]}`)),
    html("div", "", data.map(([variable, value]) => `${variable} = ${valueText(value)}`).join(", ")),
    html("div", "", ...handles.map(part).map(handleElement)),
  );
}

/** @type {(step: Step) => void} */
function showThreads({ state, event }) {
  const functions = new Set(state.objects.map(part).filter(isFunction).map((it) => it.object));
  /** @type {(thread: Thread) => HTMLElement} */
  const threadElement = ({ thread, waitsFor, frames }) =>
    html(
      "div",
      thread === event.thread ? "thread running" : "thread",
      html("h3", "", `Thread ${thread}${waitsFor === null ? "" : `, waiting for #${waitsFor}`}`),
      ...frames.map((frame) => frameElement(part(frame), functions)),
    );
  const threads = state.threads.map(threadElement);
  byId("threads").replaceChildren(...(threads.length ? threads : ["Every thread has ended."]));
}

/** @type {(index: number) => void} */
function showOutput(index) {
  const steps = trace.steps.slice(0, index + 1);
  byId("output").textContent = steps.map(({ event }) => event.output ?? "").join("");
  byId("output").scrollTop = byId("output").scrollHeight;
}
