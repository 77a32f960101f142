// Requests to the back end. None throws: a failure is an answer with an `error`.
//
// A view's answer has a `bitmap`, and a file's has its `name` and `blob`.
import { send } from "./backend.js";

export const ask = (route, question = {}) => send(route, question);

// Calls `report` with a running job's stage and progress, until what this returns is called.
export function watchProgress(question, report) {
  let isOver = false;
  const poll = async () => {
    const progress = isOver ? null : await ask("progress", question);
    if (isOver || progress.error) return;
    if (progress.stage) report(progress);
    setTimeout(poll, 200);
  };
  setTimeout(poll, 200);
  return () => {
    isOver = true;
  };
}
