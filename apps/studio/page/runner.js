// Keeps the picture up with the settings: a sketch at once, and then the full result.
import { progressText, showFault, showStatus, showWarnings } from "./notices.js";
import { explain } from "./panel.js";
import { ask, watchProgress } from "./requests.js";
import { jobOf } from "./settings.js";
import { draft, isInGesture, look } from "./store.js";

// A sketch this young is left to finish, or nothing would show while a slider moves.
const PATIENCE_MS = 700;
// The full result waits for the sketch to be drawn; and longer while a slider is held, for its next change.
const REST_MS = 30;
const HELD_REST_MS = 150;

let show = null;
let revision = 0;
let lastJob = null;
let sketching = null;
let timer = null;
// While there is one, no full result is made. It notes the `revision` that still needs its own.
let pause = null;
let finishing = null;
let working = Promise.resolve();

const rest = () => new Promise((resolve) => setTimeout(resolve, isInGesture() ? HELD_REST_MS : REST_MS));
const stopButton = ["Stop", () => ask("cancel")];

function conclude(answer) {
  showWarnings(answer.warnings || []);
  if (answer.cancelled) {
    showStatus("Stopped", ["Resume", () => run({ isForced: true })]);
    return;
  }

  // A fault that names no flag came with the last change.
  const isExplained = explain(answer.error ? answer.flag || draft().changed : null, answer.error);
  showFault(isExplained ? null : answer.error);
  showStatus(answer.error ? "Not updated" : null);
  if (!answer.error) show({ ...answer, revision });
}

async function finish(job, mine, hasSketch) {
  const title = hasSketch ? "Draft" : "Working";
  showStatus(title, stopButton, 0);
  if (hasSketch) await rest();
  if (pause) pause.revision = mine;
  if (mine !== revision || pause) return;

  const attempt = (finishing = { revision: mine, isPaused: false });
  const stopWatching = watchProgress({}, (progress) => {
    if (mine === revision) showStatus(`${title} · ${progressText(progress)}`, stopButton, progress.done);
  });
  const answer = await ask("preview", job);
  stopWatching();
  if (finishing === attempt) finishing = null;
  if (mine === revision && !(answer.cancelled && attempt.isPaused)) conclude(answer);
}

async function work() {
  clearTimeout(timer);
  const [job, mine, frame] = [JSON.parse(lastJob), revision, look.frame];
  const attempt = { since: performance.now() };
  sketching = attempt;
  const answer = await ask("preview", { ...job, frame, sketch: true });
  if (sketching !== attempt) return;
  sketching = null;

  if (answer.sketch) {
    explain(null);
    showFault(null);
    show({ ...answer, frame, revision: mine });
  }
  // A sketch may fail where the full result would not, so only that has the last word.
  if (mine !== revision) start();
  else if (answer.cancelled || answer.sketch === false) conclude(answer);
  else await finish(job, mine, answer.sketch);
}

function start() {
  working = work();
}

export function run({ isForced } = {}) {
  const job = JSON.stringify(jobOf({ withFormats: false }));
  if (job === lastJob && !isForced) return;
  lastJob = job;
  document.body.dataset.revision = ++revision;
  if (document.getElementById("progress").hidden) showStatus("Working", stopButton, 0);

  clearTimeout(timer);
  if (sketching) timer = setTimeout(start, sketching.since + PATIENCE_MS - performance.now());
  else start();
}

// Drops whatever is on its way.
export function halt() {
  document.body.dataset.revision = ++revision;
  clearTimeout(timer);
  lastJob = sketching = null;
  showStatus(null);
  ask("cancel");
}

// Leaves the computer to a brush, whose stroke will outdate the full result anyway.
export function pauseFinishing() {
  pause = pause || { revision: null };
  if (!finishing || finishing.revision !== revision) return;
  finishing.isPaused = true;
  pause.revision = revision;
  ask("cancel");
}

export function resumeFinishing() {
  const isOwed = pause && pause.revision === revision;
  pause = null;
  if (isOwed) run({ isForced: true });
}

// Whether this result, which may be null, is of the settings as they are now.
export const isCurrent = (result) => Boolean(result) && result.revision === revision;

export async function untilIdle() {
  for (let awaited = null; awaited !== working; await awaited) awaited = working;
}

export function onResult(listener) {
  show = listener;
}
