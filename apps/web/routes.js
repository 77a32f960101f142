// Answers the page's requests from a job, as the local studio's server does.
import { bytesAt, library } from "./library.js";
import { withLocalPaths } from "./site.js";
import { recipeAsYaml } from "./trees.js";
import { zipOf } from "./zip.js";

const [BYTES, VIEWS, SKETCH] = [2, 4, 5];

const start = (job) => JSON.parse(job.describe("catalogue"));

function describe(job, question) {
  job.open(question);
  return JSON.parse(job.describe("recipe"));
}

// `addresses` has those of each view and its original, which are then the page's to free.
async function preview(job, question) {
  job.open(question);
  await job.run(question.sketch ? SKETCH : VIEWS);
  const result = JSON.parse(job.describe("result"));
  const take = (index) => [0, 1].map((isOriginal) => job.call("dotwork_view_take", index, isOriginal));
  const addresses = [...result.views.keys()].map(take);
  return { ...result, addresses, summary: job.summary, warnings: job.warnings };
}

async function view(job, { address, x, y, width, height, columns, rows, ink }) {
  job.useThreads();
  const pixels = job.call("draw", address, x, y, width, height, columns, rows, Number.isInteger(ink) ? ink + 1 : 0);
  if (!pixels) job.fail(1);

  const image = new ImageData(columns, rows);
  image.data.set(bytesAt(pixels, image.data.length));
  return { bitmap: await createImageBitmap(image) };
}

function forget(job, { addresses }) {
  addresses.flat().forEach((address) => library.dotwork_view_free(address));
  return {};
}

async function download(job, question) {
  job.open(question);
  await job.run(BYTES);
  const files = job.files();
  if (!files.length) throw new Error("this recipe writes no file");
  if (files.length > 1) return { name: `${job.get("job.name")}.zip`, blob: zipOf(files) };
  return { name: files[0].name, blob: new Blob([files[0].read()], { type: "application/octet-stream" }) };
}

function command(job, question) {
  job.open(question);
  const words = [question.recipe, ...job.words].map((word) => job.describe("shell-word", withLocalPaths(word)));
  return { command: `dotwork run ${words.join(" ")}` };
}

function recipe(job, question) {
  job.open(question);
  const text = recipeAsYaml(JSON.parse(withLocalPaths(job.describe("settings"))));
  return { name: `${job.get("job.name")}.yaml`, blob: new Blob([text], { type: "application/octet-stream" }) };
}

export const routes = { start, describe, preview, thumbnail: preview, view, forget, download, command, recipe };
