// The trace's data, and the means to build elements. Text only ever becomes text nodes.
"use strict";

/**
 * @typedef {[file: number, line: number, column: number, endLine: number, endColumn: number]} Range
 * @typedef {{text?: string, object?: number}} Value
 * @typedef {{thread: number, frame: number, handle: number}} FramePlace
 * @typedef {string | {frame?: FramePlace, object?: number}} Holder
 * @typedef {{object: number, label: string, fields: [string, Value][], holder: Holder}} HeapObject
 * @typedef {{index: number, name: string, state: string, detail: string}} Handle
 * @typedef {{name: string, library: boolean, range: Range, variables: number, handles: number[]}} Frame
 * @typedef {{thread: number, waitsFor: ?number, frames: number[]}} Thread
 * @typedef {{threads: Thread[], objects: number[], partial: boolean}} State
 * @typedef {{step: number, thread: number, rule: string, ghost: boolean, library: boolean,
 *   output?: string, changes: {tokens: number[], text: string}[]}} StepEvent
 * @typedef {{event: StepEvent, range: Range, state: State}} Step
 * @typedef {{range: Range, text: string}} Mark
 */

/** @type {(id: string) => any} */
const byId = (id) => document.getElementById(id);

/**
 * A number that stands for an object, a frame, a handle or some variables is an index into `parts`.
 * @type {{title: string, total: number, ending: {outcome: string, kind?: string, message?: string},
 *   marks: Mark[], files: {name: string, text: string}[], parts: any[], steps: Step[]}}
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

/** @type {(state: State) => Frame[]} */
const framesOf = (state) => state.threads.flatMap((thread) => thread.frames.map(part));
