// Appended to a trace page by `page.rs`: does what a reader would, and leaves a report in the document.

/** @type {(selector: string) => any[]} */
const everyElement = (selector) => [...document.querySelectorAll(selector)];

/** @type {(key: string) => void} */
const press = (key) => void document.dispatchEvent(new KeyboardEvent("keydown", { key }));

/** @type {(block: SVGGElement) => Object} */
function lookAtBlock(block) {
  const { x, y } = block.querySelector("rect").getBoundingClientRect();
  const permission = document.querySelector(`.permission[data-owner="${block.dataset.owner}"]`);
  const colour = getComputedStyle(block.querySelector("rect")).fill;
  return {
    number: block.dataset.block,
    text: [...block.querySelectorAll("text")].map((it) => it.textContent).join(" "),
    owner: permission?.querySelector("b").textContent ?? "",
    thread: permission?.closest(".thread").querySelector("h3").textContent ?? "",
    hasOwnersColour: permission ? getComputedStyle(permission).backgroundColor === colour : null,
    colour,
    // The banner may grow by a line, which moves the whole panel.
    place: [x, y - document.querySelector("svg").getBoundingClientRect().y].map(Math.round),
    isLit: block.classList.contains("lit"),
  };
}

/** @type {() => number} */
function countEdgesUnderBlocks() {
  const boxes = everyElement(".object").map((block) => {
    const { e, f } = block.transform.baseVal[0].matrix;
    const { width, height } = block.querySelector("rect").getBBox();
    return { left: e + 1, top: f + 1, right: e + width - 1, bottom: f + height - 1 };
  });
  /** @type {(edge: SVGPathElement) => boolean} */
  const isUnder = (edge) =>
    Array.from({ length: edge.getTotalLength() / 10 }, (_, index) => edge.getPointAtLength(10 * index)).some(({ x, y }) =>
      boxes.some((it) => it.left < x && x < it.right && it.top < y && y < it.bottom),
    );
  return everyElement(".edge").filter(isUnder).length;
}

/**
 * An action is a key, `until WORDS` to step forward to a step that says so, or `point WORDS`.
 * @type {(action: string) => void}
 */
function perform(action) {
  const [, verb, words] = action.match(/^(until|point) (.*)/) ?? [];
  if (verb === "point") {
    const permission = everyElement(".permission").find((it) => it.textContent.includes(words));
    permission.dispatchEvent(new MouseEvent("mouseenter"));
  } else if (verb === "until") {
    const event = document.getElementById("event");
    for (let left = 200; left > 0 && !event.textContent.includes(words); left--) press("ArrowRight");
  } else {
    press(action);
  }
}

/** @type {(actions: string[]) => void} */
function visit(actions) {
  let errors = 0;
  window.addEventListener("error", () => errors++);
  const panels = ["title", "position", "window", "event", "earlier", "source", "heap", "threads", "output"];
  /** @type {(panel: HTMLElement) => string} */
  const shown = (panel) => (panel.hidden ? "" : panel.textContent);
  const source = document.getElementById("source");
  const look = () => ({
    ...Object.fromEntries(panels.map((id) => [id, shown(document.getElementById(id))])),
    marked: document.querySelector("mark").textContent,
    line: document.querySelector(".current .number").textContent,
    isScrolled: source.scrollLeft > 0,
    showsLineNumbers: source.querySelector(".current .number").getBoundingClientRect().x >= source.getBoundingClientRect().x,
    consumed: everyElement(".consumed").filter((it) => !it.closest("details:not([open])")).map((it) => it.textContent),
    blocks: everyElement(".object").map(lookAtBlock),
    edgesUnderBlocks: countEdgesUnderBlocks(),
    images: document.images.length,
    requests: performance.getEntriesByType("resource").length,
    errors,
  });
  const views = [look()];
  for (const action of actions) {
    perform(action);
    views.push(look());
  }
  const report = Object.assign(document.createElement("script"), { type: "application/json", id: "visit" });
  report.textContent = JSON.stringify(views).replaceAll("<", "\\u003c");
  document.body.append(report);
}
