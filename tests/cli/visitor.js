// Appended to a trace page by `page.rs`: presses keys, and leaves a report in the document.

/** @type {(keys: string[]) => void} */
function visit(keys) {
  let errors = 0;
  window.addEventListener("error", () => errors++);
  const panels = ["title", "position", "window", "event", "source", "heap", "threads", "output"];
  /** @type {(panel: HTMLElement) => string} */
  const shown = (panel) => (panel.hidden ? "" : panel.textContent);
  const look = () => ({
    ...Object.fromEntries(panels.map((id) => [id, shown(document.getElementById(id))])),
    marked: document.querySelector("mark").textContent,
    images: document.images.length,
    requests: performance.getEntriesByType("resource").length,
    errors,
  });
  const views = [look()];
  for (const key of keys) {
    document.dispatchEvent(new KeyboardEvent("keydown", { key }));
    views.push(look());
  }
  const report = Object.assign(document.createElement("script"), { type: "application/json", id: "visit" });
  report.textContent = JSON.stringify(views).replaceAll("<", "\\u003c");
  document.body.append(report);
}
