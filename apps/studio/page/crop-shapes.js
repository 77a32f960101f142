// The shapes that a crop box can be held to: pages, and common proportions.
import { byId, make } from "./dom.js";
import { recipe } from "./settings.js";
import { catalogue } from "./store.js";
import { numberOf } from "./values.js";

const PROPORTIONS = { Square: [1, 1], "4 : 5": [4, 5], "2 : 3": [2, 3], "9 : 16": [9, 16] };
const USUAL_MARGIN = 10;

const list = byId("crop-shape");
let isWide = false;

const wayOf = () => (isWide ? "Landscape" : "Portrait");
const keySetting = (name) => recipe.settings.find((setting) => setting.key.name === name);

// Of a page, that is the room within its margins. Null if the box is free.
export function cropAspect() {
  const margin = keySetting("margin") && numberOf(keySetting("margin").key, keySetting("margin").get());
  const bare = 2 * (Number.isFinite(margin) ? margin : USUAL_MARGIN);
  const page = catalogue.pageSizes[list.value];
  const sides = page ? page.map((side) => Math.max(1, side - bare)) : PROPORTIONS[list.value];
  return sides ? (sides[0] / sides[1]) ** (isWide ? -1 : 1) : null;
}

// A crop to a page's shape brings that page.
export function putCropPage(edited) {
  if (list.value in catalogue.pageSizes) keySetting("page").put(edited, `${list.value} ${wayOf().toLowerCase()}`);
}

// `changed` hears of the user's choice.
export function offerCropShapes(startsWide, changed) {
  const group = (label, names) => make("optgroup", { label }, ...names.map((name) => make("option", {}, name)));
  const pages = keySetting("page") ? [group("To fill a page", catalogue.pages)] : [];
  list.replaceChildren(make("option", {}, "Any shape"), ...pages, group("Proportions", Object.keys(PROPORTIONS)));
  isWide = startsWide;

  const show = () => Object.assign(byId("crop-way"), { hidden: !cropAspect(), textContent: wayOf() });
  list.onchange = () => {
    show();
    changed();
  };
  byId("crop-way").onclick = () => {
    isWide = !isWide;
    list.onchange();
  };
  show();
}
