// The trace's data, and the means to build elements. Text only ever becomes text nodes.
"use strict";

/**
 * @typedef {[file: number, line: number, column: number, endLine: number, endColumn: number]} Range
 * @typedef {{text?: string, object?: number}} Value
 * @typedef {{thread: number, depth: number, handle: number}} FramePlace
 * @typedef {string | {frame?: FramePlace, object?: number}} Holder
 * @typedef {{object: number, label: string, fields: [string, Value][], holder: Holder}} HeapObject
 * @typedef {{index: number, name: string, isNamed: boolean, consumedOn: ?number,
 *   isAtFault: boolean}} Handle
 * @typedef {{name: string, range: Range, depth: number, variables: number, handles: number}} Frame
 * @typedef {{thread: number, waitsFor: ?number, frames: number[]}} Thread
 * @typedef {{threads: Thread[], objects: number, partial: boolean}} State
 * @typedef {{thread: number, rule: string, ghost: boolean, range: Range, changes: string,
 *   touched: number[]}} StepEvent
 * @typedef {{text: string, range: Range, takes: boolean}} Summary
 * @typedef {{number: number, event: number, state: State, output: string, summary: ?Summary}} Step
 * @typedef {{range: Range, text: string}} Mark
 */

/** @type {(id: string) => any} */
const byId = (id) => document.getElementById(id);

/**
 * A number that stands for an event, an object, a frame, a handle or a list is an index into `parts`.
 * @type {{title: string, total: number, held: [number, number], hasDetail: boolean, showsEveryStep: boolean,
 *   ending: {outcome: string, kind?: string, message?: string, explanation?: string}, marks: Mark[],
 *   earlier: ?Range, files: {name: string, text: string}[], parts: any[], steps: Step[]}}
 */
const trace = JSON.parse(byId("data").textContent);

/** @type {(index: number) => any} */
const part = (index) => trace.parts[index];

/** @type {(tag: string, className: string, ...children: (Node | string)[]) => HTMLElement} */
function html(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/** @type {(tag: string, attributes: Object<string, any>, ...children: (Node | string)[]) => Element} */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** @type {(value: Value) => string} */
const valueText = (value) => value.text ?? `#${value.object}`;

/** @type {(text: string, length: number) => string} */
const clipped = (text, length) => (text.length > length ? `${text.slice(0, length - 1)}…` : text);

/** @type {(range: Range) => boolean} Whether it lies in the user's own file. */
const isOwn = ([file]) => file === 0;

/** @type {(frame: Frame) => Handle[]} */
const handlesOf = (frame) => part(frame.handles).map(part);

/** @type {(frame: Frame) => string} */
const frameName = ({ name }) => (name.startsWith("<module") ? "top level" : name);

/** @type {(object: HeapObject) => boolean} */
const isFunction = (object) => object.label === "<fun>";

/** @type {(state: State) => HeapObject[]} */
const blocksOf = (state) => part(state.objects).map(part).filter((it) => !isFunction(it));

/** @type {(state: State) => Set<number>} */
const functionsOf = (state) => new Set(part(state.objects).map(part).filter(isFunction).map((it) => it.object));

/** The steps of the user's own file, which have the first choice of places and colours. */
const ownSteps = trace.steps.filter((step) => step.summary);
