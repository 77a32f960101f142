// Settings in an address, as in #recipe=riso&points=50000&dots.gap=0.1mm. A browser sends that part to no one.
import { showLastingFault } from "./notices.js";
import { switchRecipe } from "./recipes.js";
import { ask } from "./requests.js";
import { jobOf } from "./settings.js";
import { batchesIn } from "./site.js";
import { catalogue } from "./store.js";

const namesNoFile = ([, value]) => !batchesIn(JSON.stringify(value)).length;
const isShipped = (name) => catalogue.recipes.some((recipe) => recipe.name === name);

// Null if the recipe is the user's own.
export function linkToSettings() {
  const { recipe, params, keys, flags } = jobOf({ withFormats: true });
  const settings = Object.entries({ ...params, ...keys, ...flags }).filter(namesNoFile);
  const query = new URLSearchParams([["recipe", recipe], ...settings]);
  return isShipped(recipe) ? `${location.origin}${location.pathname}#${query}` : null;
}

function jobIn(query) {
  const job = { recipe: query.get("recipe") || "cmyk", params: {}, keys: {}, flags: {} };
  for (const [name, value] of query) {
    const group = name.includes(".") ? "keys" : /^(seed|quality)$/.test(name) ? "flags" : "params";
    if (name !== "recipe") job[group][name] = value;
  }
  return job;
}

// The library reads them, as it does a command's. They are one step to undo, and the picture stays.
export async function followLink() {
  if (!location.hash.includes("=")) return;
  const job = jobIn(new URLSearchParams(location.hash.slice(1)));
  history.replaceState(null, "", location.pathname + location.search);

  const unknown = { error: `this page has no recipe '${job.recipe}'` };
  const { error, flag, set } = isShipped(job.recipe) ? await ask("describe", job) : unknown;
  if (error) {
    showLastingFault(`The link's settings were not used: ${flag ? `${flag}: ` : ""}${error}`);
    return;
  }
  const params = Object.fromEntries(Object.entries(set.params).filter(namesNoFile));
  await switchRecipe(job.recipe, { ...set, params, isAfresh: true });
}
