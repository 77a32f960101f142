// A worker. It either answers requests, one at a time, or lends its thread to the jobs of those that do.
import { Job } from "./job.js";
import { OUT_OF_MEMORY, Pool, allocated, bytesAt, library, newMemory, newStack, startLibrary } from "./library.js";
import { routes } from "./routes.js";

const CACHE_SHARE = 1 / 8;

let shared = null;
let job = null;

// The first worker on a memory makes what the others need.
async function open({ module, threads, stackCount = 0, ...given }) {
  const { memory, megabytes } = given.memory ? given : newMemory();
  await startLibrary(module, memory, given.stack);
  if (given.isHelper) library.join_pool();

  const cache = given.cache || allocated(library.dotwork_cache_new(CACHE_SHARE * megabytes * 2 ** 20));
  shared = { cache, threads };
  return { cache, stacks: Array.from({ length: stackCount }, newStack) };
}

async function putFile({ path, blob }) {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  const pool = new Pool();
  const [name, address] = [pool.text(path), allocated(library.malloc(bytes.length + 1))];
  bytesAt(address).set(bytes);
  allocated(library.put_file(name, address, bytes.length));
  pool.free();
}

async function answer({ route, question, files }) {
  if (route === "open") return open(question);
  for (const file of files) await putFile(file);
  job = new Job(shared.cache, shared.threads, (progress) => postMessage({ progress }));
  postMessage({ job: job.address });
  return routes[route](job, question);
}

// After a trap, or with the memory full, the library is best started again.
function explain(error) {
  const isTrap = error instanceof WebAssembly.RuntimeError;
  const needsRestart = isTrap || error instanceof RangeError || error.message.includes(OUT_OF_MEMORY);
  const message = error instanceof RangeError ? `${OUT_OF_MEMORY} (${error.message})` : error.message;
  return { error: isTrap ? `dotwork has failed: ${message}` : message, ...error.answer, needsRestart };
}

// The page may cancel a job by its address until it has the answer. So it says when the job can go.
onmessage = async ({ data }) => {
  if (data.route) {
    const reply = await answer(data).catch(explain);
    postMessage({ answer: reply }, reply.bitmap ? [reply.bitmap] : []);
  } else if (job) {
    job.free();
    job = null;
  }
};
