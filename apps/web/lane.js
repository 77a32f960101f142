// A worker that answers requests, with those that wait for it.
import { filesOf } from "./storage.js";

export const CANCELLED = { error: "cancelled", cancelled: true };

let workerCount = 0;

// WebKit refuses all but one of the workers that load from one address at the same time.
export const newWorker = () => new Worker(`worker.js?${++workerCount}`, { type: "module" });

export class Lane {
  // `setup` is for the worker, and may be a promise. `stopJob` takes a job's address, where memory is shared.
  constructor(setup, stopJob = null) {
    Object.assign(this, { worker: newWorker(), stopJob, waiting: [], running: null, batches: new Set() });
    this.worker.onmessage = ({ data }) => this.hear(data);
    this.worker.onerror = () => this.hear({ answer: { error: "this browser could not start dotwork's worker" } });
    this.opened = this.ask({ route: "open", question: setup });
  }

  // A request has a `route` and a `question`; the `batches` of files that it names; and a `kind` to cancel it by.
  ask(request) {
    return new Promise((resolve) => {
      this.waiting.push({ batches: [], ...request, resolve });
      this.startNext();
    });
  }

  async startNext() {
    if (this.running || !this.waiting.length) return;
    const request = (this.running = this.waiting.shift());
    if (this.failure) {
      this.hear({ answer: this.failure });
      return;
    }

    const batches = request.batches.filter((batch) => !this.batches.has(batch));
    batches.forEach((batch) => this.batches.add(batch));

    const files = (await Promise.all(batches.map(filesOf))).flat();
    this.worker.postMessage({ route: request.route, question: await request.question, files });
  }

  hear({ answer, ...news }) {
    const request = this.running;
    if (!request) return;
    Object.assign(request, news);
    if (news.job && request.isCancelled && this.stopJob) this.stopJob(news.job);
    if (!answer) return;

    if (request.route === "open" && answer.error) this.failure = answer;
    this.running = null;
    this.worker.postMessage({});
    request.resolve(answer);
    this.startNext();
  }

  runs(kind) {
    return Boolean(this.running) && this.running.kind === kind;
  }

  // Without shared memory, what has begun goes on.
  cancel(kind) {
    this.waiting.filter((request) => request.kind === kind).forEach((request) => request.resolve(CANCELLED));
    this.waiting = this.waiting.filter((request) => request.kind !== kind);
    if (!this.runs(kind)) return;
    this.running.isCancelled = true;
    if (this.running.job && this.stopJob) this.stopJob(this.running.job);
  }

  // What is unanswered, and still wanted, is told to ask again.
  end() {
    this.worker.terminate();
    for (const request of [this.running, ...this.waiting].filter(Boolean)) {
      request.resolve(request.isCancelled ? CANCELLED : { mustAskAgain: true });
    }
    Object.assign(this, { waiting: [], running: null, hasEnded: true });
  }
}
