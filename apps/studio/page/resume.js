// Has the local studio keep the latest settings, and offers those that an earlier one was left with.
import { showOffer } from "./notices.js";
import { ask } from "./requests.js";
import { canUndo, change, draft, onChange } from "./store.js";
import { fileName, isText, labelOf, sameValue } from "./values.js";

const PAUSE_MS = 300;

function titleOf({ recipe, params }) {
  const file = [params.image, params.frames, params.mesh].find(isText);
  return file ? fileName(file) : labelOf(fileName(recipe));
}

export async function openResuming() {
  const { draft: earlier, error } = await ask("work");
  if (error) return;

  let timer = null;
  onChange(() => {
    clearTimeout(timer);
    timer = setTimeout(() => ask("work", { draft: draft() }), PAUSE_MS);
  });

  const isWhole = earlier && isText(earlier.recipe) && earlier.params && earlier.keys && earlier.flags;
  if (!isWhole || canUndo() || sameValue({ ...earlier, changed: null }, { ...draft(), changed: null })) return;
  showOffer(`You were last working on ${titleOf(earlier)}.`, "Go on with it", () => {
    change((edited) => Object.assign(edited, earlier, { changed: null }));
  });
}
