// A map that was painted exists only in this browser. So it leaves with any recipe or command that names it.
import { isPainted } from "./maps.js";
import { filesOf } from "./storage.js";
import { fileName } from "./values.js";
import { zipOf } from "./zip.js";

async function asEntry({ name, blob }) {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  return { name, read: () => bytes };
}

// A recipe becomes a zip that also holds them. A command gains `maps`, a zip of them.
export async function withPaintedMaps(answer, batches) {
  const files = (await Promise.all(batches.map(filesOf))).flat();
  const maps = files.filter(({ path }) => isPainted(path)).map(({ path, blob }) => ({ name: fileName(path), blob }));
  if (!maps.length) return answer;

  const blob = zipOf(await Promise.all([...(answer.blob ? [answer] : []), ...maps].map(asEntry)));
  if (!answer.blob) return { ...answer, maps: { name: "painted-maps.zip", blob } };
  return { name: answer.name.replace(/\.yaml$/, "-recipe.zip"), blob };
}
