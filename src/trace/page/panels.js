// The step, its source, and the output.

/** How many lines are shown on each side of the current one. */
const CONTEXT = 150;

const linesOfFile = trace.files.map((file) => file.text.split("\n"));

/** @type {(text: string) => (Node | string)[]} What lies between backquotes is code. */
const prose = (text) => text.split("`").map((piece, index) => (index % 2 ? html("code", "", piece) : piece));

/** @type {(step: Step, hasStopped: boolean, showsRule: boolean) => void} */
function showEvent(step, hasStopped, showsRule) {
  const { outcome, kind, message, explanation } = trace.ending;
  /** @type {StepEvent} */
  const { thread, rule, changes } = part(step.event);
  const lines = hasStopped
    ? [`${outcome}[${kind}]: ${message}`, explanation]
    : [showsRule && `${rule}: ${changes || "no permission changes"}`, step.summary?.text];
  byId("banner").className = hasStopped ? "stopped" : "";
  byId("event").replaceChildren(
    html("b", "", `Thread ${thread}`),
    html("div", "", ...lines.filter(Boolean).map((line) => html("div", "", ...prose(line)))),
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

/** @type {(className: string, number: string, ...text: (Node | string)[]) => HTMLElement} */
const sourceRow = (className, number, ...text) =>
  html("div", className, html("span", "number", number), html("span", "text", ...text));

/** @type {(range: Range, marks: Mark[]) => void} */
function showSource(range, marks) {
  const [file, current] = range;
  const lines = linesOfFile[file];
  const panel = byId("source");
  byId("file").textContent = `${trace.files[file].name}:${current}:${range[2]}`;
  const rows = [];
  for (let line = Math.max(1, current - CONTEXT); line <= Math.min(lines.length, current + CONTEXT); line++) {
    const text = markedText(lines[line - 1], line, range);
    rows.push(sourceRow(line === current ? "line current" : "line", `${line}`, ...text));
    for (const mark of marks.filter((it) => it.range[0] === file && it.range[1] === line)) {
      const caption = html("span", "", ...prose(`↑ ${mark.text}`));
      caption.style.marginLeft = `${mark.range[2] - 1}ch`;
      rows.push(sourceRow("line caption", "", caption));
    }
  }
  panel.replaceChildren(...rows);
  const top = panel.querySelector(".current")?.offsetTop ?? 0;
  if (top < panel.scrollTop || top > panel.scrollTop + panel.clientHeight - 60) {
    panel.scrollTop = top - panel.clientHeight / 2;
  }
  const left = panel.querySelector("mark")?.offsetLeft ?? 0;
  panel.scrollLeft = left > panel.clientWidth * 0.7 ? left - panel.clientWidth / 3 : 0;
}

/** @type {(index: number) => void} */
function showOutput(index) {
  const steps = trace.steps.slice(0, index + 1);
  byId("output").textContent = steps.map((step) => step.output).join("");
  byId("output").scrollTop = byId("output").scrollHeight;
}
