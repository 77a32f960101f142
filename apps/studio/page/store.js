// All that the user has set. It is kept in the browser, so a reload loses nothing.
//
// A draft is a recipe's name or path, the values of its `params`, `keys` and `flags` that differ from the recipe's
// own, and the id of the setting that was `changed` last.

const MOST_STEPS = 200;

let steps = [];
let at = 0;
let openGesture = null;
let isForgotten = false;
const listeners = [];

// What the studio said at the start: its recipes, named colours and pages.
export const catalogue = {};

// How the page looks. It is kept too, but not undone.
export const look = {
  sections: {},
  pictures: {},
  brushes: {},
  frame: 0,
  ink: null,
  view: 0,
  camera: null,
  divider: null,
};

export const draft = () => steps[at];
export const canUndo = () => at > 0;
export const canRedo = () => at < steps.length - 1;

export function onChange(listener) {
  listeners.push(listener);
}

// It holds the token, which tells this studio from an earlier one on the same port.
const address = new URL(".", location).pathname;

export function save() {
  if (isForgotten) return;
  try {
    localStorage.setItem("studio", JSON.stringify({ address, steps, at, look }));
  } catch (error) {
    // Storage is full or forbidden. The page works without it.
  }
}

// Until the next load, nothing more is kept.
export function forgetAll() {
  [steps, at] = [[], 0];
  look.pictures = {};
  save();
  isForgotten = true;
}

export function recall() {
  try {
    const saved = JSON.parse(localStorage.getItem("studio"));
    return saved.address === address && saved.steps.length ? saved : {};
  } catch (error) {
    return {};
  }
}

function announce() {
  save();
  for (const listener of listeners) listener();
}

export function openStore(start) {
  Object.assign(catalogue, start);
  steps = [start.draft];

  const saved = recall();
  if (saved.steps) {
    ({ steps, at } = saved);
    Object.assign(look, saved.look);
  }
  addEventListener("pagehide", save);
}

// `edit` changes a copy of the draft. Changes with one `gesture` make one step, until endGesture.
export function change(edit, gesture = null) {
  const next = JSON.parse(JSON.stringify(draft()));
  edit(next);
  if (JSON.stringify({ ...next, changed: null }) === JSON.stringify({ ...draft(), changed: null })) return;

  const kept = gesture && gesture === openGesture ? at : at + 1;
  steps = [...steps.slice(Math.max(0, kept - MOST_STEPS), kept), next];
  at = steps.length - 1;
  openGesture = gesture;
  announce();
}

export const isInGesture = () => openGesture !== null;

export function endGesture() {
  openGesture = null;
}

export function travel(by) {
  if (!steps[at + by]) return;
  at += by;
  endGesture();
  announce();
}
