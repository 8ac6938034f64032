// Who owns each block at one step, and the colour of each owner.

const HUES = [140, 300, 180, 28, 220, 70, 265, 350];

/**
 * A permission that is held, or a keeper, or calls in other files with all that they hold.
 * Owners with one `key` at different steps have one colour, if they can.
 * @typedef {{id: number, key: string, tag: string, permissions: string[], blocks: number[], hue: number}} Owner
 * A call, or calls in other files that are shown as one.
 * @typedef {{frames: Frame[], isFolded: boolean, owners: Owner[]}} Call
 * @typedef {{all: Owner[], ofBlock: Map<number, Owner>, calls: Map<number, Call[]>, keepers: Owner[]}} Owners
 */

/** @type {(handle: Handle) => string} */
const permissionText = ({ name, isNamed }) => (isNamed || name !== "temp" ? name : "on its way to or from a call");

/** @type {(call: Call) => string} The outermost function that has a name. */
const callName = ({ frames }) => frameName(frames.findLast((it) => !it.name.startsWith("<")) ?? frames.at(-1));

/** @type {(state: State, foldsOtherFiles: boolean) => Owners} */
function findOwners(state, foldsOtherFiles) {
  /** @type {Owners} */
  const owners = { all: [], ofBlock: new Map(), calls: new Map(), keepers: [] };
  /** @type {(key: string, tag: string, among: Owner[]) => Owner} */
  const add = (key, tag, among) => {
    const owner = { id: owners.all.length, key, tag, permissions: [], blocks: [], hue: 0 };
    owners.all.push(owner);
    among.push(owner);
    return owner;
  };
  /** @type {Map<string, Owner>} */
  const byHolder = new Map();
  for (const { thread, frames } of state.threads) {
    /** @type {Call[]} */
    const calls = [];
    owners.calls.set(thread, calls);
    for (const frame of frames.map(part)) {
      const isFolded = foldsOtherFiles && !isOwn(frame.range);
      if (!isFolded || !calls.at(-1)?.isFolded) calls.push({ frames: [], isFolded, owners: [] });
      calls.at(-1).frames.push(frame);
    }
    for (const call of calls) {
      const whole = `thread ${thread}, in ${callName(call)}`;
      for (const frame of call.frames) {
        for (const handle of handlesOf(frame).filter((it) => it.consumedOn === null)) {
          const text = permissionText(handle);
          const owner = call.isFolded
            ? (call.owners[0] ?? add(whole, whole, call.owners))
            : add(text.split(" @ ")[0], text, call.owners);
          owner.permissions.push(text);
          byHolder.set(`${thread} ${frame.depth} ${handle.index}`, owner);
        }
      }
    }
  }
  const blocks = blocksOf(state);
  for (const { object, holder } of blocks.filter((it) => it.holder !== "shared" && it.holder !== "nobody")) {
    const keeper = blocks.find((it) => it.object === holder.object);
    const kept = holder === "nested" ? "nested in a block" : `kept by #${holder.object} ${keeper?.label ?? ""}`;
    const key = holder.frame ? `${holder.frame.thread} ${holder.frame.depth} ${holder.frame.handle}` : kept;
    if (!holder.frame && !byHolder.has(key)) byHolder.set(key, add(key, key, owners.keepers));
    byHolder.get(key)?.blocks.push(object);
    if (byHolder.has(key)) owners.ofBlock.set(object, byHolder.get(key));
  }
  return owners;
}

/** @type {Map<string, number>} */
const hueOfKey = new Map();

/** @type {(owners: Owners) => Owners} Gives different hues to different owners, as far as there are enough. */
function coloured(owners) {
  const taken = new Set();
  const known = owners.all.filter((it) => hueOfKey.has(it.key));
  for (const owner of new Set([...known, ...owners.all])) {
    const usual = HUES.indexOf(hueOfKey.get(owner.key) ?? HUES[hueOfKey.size % HUES.length]);
    const choices = [...HUES.slice(usual), ...HUES.slice(0, usual)];
    owner.hue = choices.find((hue) => !taken.has(hue)) ?? choices[0];
    taken.add(owner.hue);
    if (!hueOfKey.has(owner.key)) hueOfKey.set(owner.key, owner.hue);
  }
  return owners;
}

// Every colour is chosen now, so that it does not depend on the order in which steps are visited.
for (const step of ownSteps) coloured(findOwners(step.state, true));
for (const step of trace.steps) [true, false].forEach((folds) => coloured(findOwners(step.state, folds)));

/**
 * Colours an element as its owner's. Pointing at it lights up all that is that owner's.
 * @type {<T extends HTMLElement | SVGElement>(element: T, owner: Owner) => T}
 */
function ownedBy(element, owner) {
  element.classList.add("owned");
  element.style.setProperty("--hue", `${owner.hue}`);
  element.dataset.owner = `${owner.id}`;
  element.onmouseenter = element.onfocus = () => lightUp(owner.id);
  element.onmouseleave = element.onblur = () => lightUp(null);
  return element;
}

/** @type {(id: ?number) => void} */
function lightUp(id) {
  document.body.classList.toggle("pointing", id !== null);
  for (const element of document.querySelectorAll("[data-owner]")) {
    element.classList.toggle("lit", element.getAttribute("data-owner") === `${id}`);
  }
}
