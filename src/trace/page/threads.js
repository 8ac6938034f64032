// Each thread's calls, with the permissions that they hold.

/** How many of an owner's blocks are listed by number. */
const MOST_LISTED = 4;

/** @type {(blocks: number[]) => string} */
function ownedText(blocks) {
  if (blocks.length === 0) return "owns no block";
  return `owns ${blocks.length > MOST_LISTED ? `${blocks.length} blocks` : blocks.map((it) => `#${it}`).join(" ")}`;
}

/** @type {(owner: Owner) => HTMLElement} */
function ownerElement(owner) {
  const text = [...new Set(owner.permissions)].join(" * ") || owner.tag;
  const element = html("div", "permission", html("b", "", clipped(text, 160)), " ", html("small", "", ownedText(owner.blocks)));
  element.tabIndex = 0;
  element.title = text;
  return ownedBy(element, owner);
}

/** @type {(handle: Handle, style: string) => HTMLElement} */
const consumedElement = ({ name, consumedOn }, style) =>
  html("div", `permission consumed ${style}`, html("b", "", name), " ", html("small", "", `consumed on line ${consumedOn}`));

/**
 * They are folded away, but for the one that the run has stopped at.
 * @type {(frame: Frame, showsFault: boolean) => HTMLElement[]}
 */
function consumedElements(frame, showsFault) {
  const consumed = handlesOf(frame).filter((it) => it.consumedOn !== null);
  const atFault = consumed.filter((it) => showsFault && it.isAtFault);
  const others = consumed.filter((it) => !atFault.includes(it)).map((it) => consumedElement(it, ""));
  const folded = others.length ? [html("details", "", html("summary", "", `${others.length} consumed`), ...others)] : [];
  return [...atFault.map((it) => consumedElement(it, "at-fault")), ...folded];
}

/** @type {(call: Call, functions: Set<number>, showsFault: boolean) => HTMLElement} */
function callElement(call, functions, showsFault) {
  const [frame] = call.frames;
  const place = `${trace.files[frame.range[0]].name.split("/").at(-1)}:${frame.range[1]}`;
  const data = part(frame.variables).filter(([, value]) => !functions.has(value.object));
  const variables = data.map(([variable, value]) => `${variable} = ${valueText(value)}`).join(", ");
  const detail = call.isFolded ? `in other files, now at ${place}` : `${place}  ${variables}`;
  return html(
    "div",
    "frame",
    html("div", "", html("b", "", callName(call)), html("span", "faint", ` ${detail}`)),
    ...call.owners.map(ownerElement),
    ...(call.isFolded && !showsFault ? [] : consumedElements(frame, showsFault)),
  );
}

/** @type {(step: Step, owners: Owners, hasStopped: boolean) => void} */
function showThreads({ state, event }, owners, hasStopped) {
  const [functions, running] = [functionsOf(state), part(event).thread];
  /** @type {(thread: Thread) => HTMLElement} */
  const threadElement = ({ thread, waitsFor }) => {
    const calls = owners.calls.get(thread);
    // An outer call of the same function has a handle of the same number.
    const faulty = hasStopped && thread === running && calls.find((call) => handlesOf(call.frames[0]).some((it) => it.isAtFault));
    return html(
      "div",
      thread === running ? "thread running" : "thread",
      html("h3", "", `Thread ${thread}${waitsFor === null ? "" : `, waiting for #${waitsFor}`}`),
      ...calls.map((call) => callElement(call, functions, call === faulty)),
    );
  };
  const threads = state.threads.map(threadElement);
  if (threads.length === 0) threads.push(html("p", "", "Every thread has ended."));
  if (owners.keepers.length > 0) {
    threads.push(html("div", "thread", html("h3", "", "In keeping"), ...owners.keepers.map(ownerElement)));
  }
  byId("threads").replaceChildren(...threads);
}
