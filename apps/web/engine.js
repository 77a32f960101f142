// The workers. One lane takes full results and downloads, so that the other is free for drafts and zooming.
//
// On an isolated page they share a memory, and so a cache and a pool of helper threads. Elsewhere each has its
// own and one thread, and long work is cancelled by ending its worker.
import { Lane, newWorker } from "./lane.js";
import { library, newMemory, startLibrary } from "./library.js";
import { MOST_THREADS } from "./site.js";

// WebKitGTK is isolated, and still cannot.
const CAN_SHARE = Boolean(self.crossOriginIsolated && self.SharedArrayBuffer);

export class Engine {
  constructor(module) {
    Object.assign(this, { module, isShared: CAN_SHARE, helpers: [], hasEnded: false });
    this.threads = this.isShared ? Math.min(MOST_THREADS, navigator.hardwareConcurrency || 1) : 1;
    if (this.isShared) this.openShared();
    else [this.quick, this.slow] = [this.newLoneLane(), this.newLoneLane()];
  }

  newLoneLane() {
    return new Lane({ module: this.module, threads: 1 });
  }

  // The page has an instance too, only to cancel jobs with. That needs no lock.
  openShared() {
    const { module, threads } = this;
    const common = { module, threads, ...newMemory() };
    const stopJob = (job) => this.cancelJob && this.cancelJob(job);
    this.quick = new Lane({ ...common, stackCount: threads + 1 }, stopJob);

    const setUpOthers = async ({ cache, stacks = [] }) => {
      const [own, slow, ...helpers] = stacks;
      if (!own || this.hasEnded) return common;
      for (const stack of helpers) {
        const worker = newWorker();
        worker.postMessage({ route: "open", question: { ...common, stack, isHelper: true } });
        worker.onmessage = ({ data }) => this.abandon(data.answer);
        this.helpers.push(worker);
      }
      await startLibrary(module, common.memory, own);
      this.cancelJob = library.dotwork_cancel;
      return { ...common, cache, stack: slow };
    };
    this.slow = new Lane(this.quick.opened.then(setUpOthers), stopJob);
  }

  // A helper speaks only if it has failed, and then the job that it was helping would wait for ever.
  abandon(answer) {
    for (const lane of [this.quick, this.slow]) lane.hear({ answer: { ...answer, needsRestart: true } });
  }

  // The lane that can draw and free what another has made.
  keeperFor(lane) {
    return this.isShared ? this.quick : lane;
  }

  progressOf(kind) {
    const lane = [this.slow, this.quick].find((one) => one.runs(kind) && !one.running.isCancelled);
    return (lane && lane.running.progress) || {};
  }

  cancel(kind) {
    this.quick.cancel(kind);
    this.slow.cancel(kind);
    if (this.isShared || !this.slow.runs(kind)) return;
    this.slow.end();
    this.slow = this.newLoneLane();
  }

  end() {
    this.hasEnded = true;
    this.helpers.forEach((worker) => worker.terminate());
    this.quick.end();
    this.slow.end();
  }
}
