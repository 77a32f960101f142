// Takes the place of the local studio's back end: the page's requests go to the library, in workers.
import { Engine } from "./engine.js";
import { OUT_OF_MEMORY } from "./library.js";
import { withPaintedMaps } from "./painted.js";
import { installOffline } from "./offline.js";
import { MOST_FILE_BYTES, SAMPLE_BATCH, UPLOADS, batchesIn } from "./site.js";
import { addFile, fetchSamples } from "./storage.js";

const KEPT_RESULTS = 4;
const GONE = { error: "that result is no longer kept", gone: true };

let engine = null;
let lastId = 0;
// The last few of each kind. Each has its `id`, the `lane` that keeps it, and its views' `addresses`.
const results = { preview: [], thumbnail: [] };

// Memory that is full, or a trap, may be the doing of earlier jobs. So it is tried once more, from a clean start.
async function askLane(isSlow, request, mayRestart = true) {
  const [asked, lane] = [engine, isSlow ? engine.slow : engine.quick];
  const answer = await lane.ask(request);
  if (answer.mustAskAgain) return askLane(isSlow, request, mayRestart);
  if (answer.needsRestart && asked === engine && (mayRestart || !answer.error.includes(OUT_OF_MEMORY))) {
    engine.end();
    engine = new Engine(engine.module);
  }
  if (answer.needsRestart && mayRestart) return askLane(isSlow, request, false);
  return answer.addresses ? keepResult(request.kind, answer, asked.keeperFor(lane)) : answer;
}

function keepResult(kind, { addresses, ...answer }, lane) {
  results[kind].push({ id: ++lastId, lane, addresses });
  for (const old of results[kind].splice(0, results[kind].length - KEPT_RESULTS)) {
    if (!old.lane.hasEnded) old.lane.ask({ route: "forget", question: { addresses: old.addresses } });
  }
  return { ...answer, id: lastId };
}

async function drawView(question) {
  const result = Object.values(results).flat().find(({ id }) => id === question.id);
  if (!result || result.lane.hasEnded) return GONE;
  const address = result.addresses[question.view][question.original ? 1 : 0];
  if (!address) return { error: OUT_OF_MEMORY };
  const answer = await result.lane.ask({ route: "view", question: { ...question, address } });
  return answer.mustAskAgain ? GONE : answer;
}

async function compile() {
  const bytes = await (await fetch("dotwork.wasm")).arrayBuffer();
  return WebAssembly.compile(bytes);
}

// Prints and plots. Films need ffmpeg, and scenes and studies need Cairo.
const isOffered = (recipe) => !recipe.lacks && (recipe.family === "picture" || recipe.name === "restyle");

async function start() {
  try {
    await installOffline();
    const [module] = await Promise.all([compile(), fetchSamples()]);
    engine = new Engine(module);
  } catch (error) {
    return { error: `dotwork could not start here; it needs WebAssembly with SIMD and threads (${error.message})` };
  }

  const opening = await engine.quick.opened;
  const catalogue = opening.error ? opening : await askLane(false, { route: "start" });
  if (catalogue.error) return catalogue;
  return {
    ...catalogue,
    recipes: catalogue.recipes.filter(isOffered),
    data: "$DOTWORK_DATA",
    uploads: UPLOADS,
    uploadLimit: MOST_FILE_BYTES,
    draft: { recipe: "cmyk", params: {}, keys: {}, flags: {} },
  };
}

export async function send(route, question) {
  const kindAsked = question.download ? "download" : "preview";
  if (route === "start") return start();
  if (route === "work") return { error: "the browser keeps the work itself" };
  if (route === "view") return drawView(question);
  if (route === "progress") return engine.progressOf(kindAsked);
  if (route === "cancel") {
    engine.cancel(kindAsked);
    return {};
  }

  const isSlow = route === "download" || (route === "preview" && !question.sketch);
  if (route === "preview" || route === "download") engine.cancel(route);
  const batches = [SAMPLE_BATCH, ...new Set(batchesIn(JSON.stringify(question)))];
  const answer = await askLane(isSlow, { route, question, batches, kind: route });
  return /^(recipe|command)$/.test(route) && !answer.error ? withPaintedMaps(answer, batches) : answer;
}

export const sendFile = addFile;
