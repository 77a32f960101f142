// Choosing a recipe. Each thumbnail is a sketch of that recipe, with the user's picture if it takes one.
import { byId, make } from "./dom.js";
import { showFault } from "./notices.js";
import { ask, askForPixels } from "./server.js";
import { pictureSetting, recipe, settingsOf } from "./settings.js";
import { catalogue, change, look } from "./store.js";
import { isText, labelOf } from "./values.js";

const FAMILIES = [
  ["Prints and plots", ["picture"]],
  ["Animation and scenes", ["clip", "scene"]],
  ["Point sets and studies", ["points"]],
];
const THUMBNAIL = { columns: 400, rows: 280 };

const thumbnails = new Map();
let opening = 0;

function rememberPicture() {
  const setting = recipe.description && pictureSetting();
  if (setting) {
    look.pictures[setting.name] = setting.isChanged() && isText(setting.get()) ? setting.get() : undefined;
  }
}

// The picture comes along, and how it is turned and cropped. A user's own recipe keeps the picture that it names.
export async function switchRecipe(id, { isOwn, isNewPicture, params = {} } = {}) {
  if (!isNewPicture) rememberPicture();
  const description = await ask("describe", { recipe: id });
  if (description.error) {
    showFault(description.error);
    return;
  }

  const settings = settingsOf(description);
  const picture = settings.find((setting) =>
    setting.group === "params" && setting.name === description.pictureParam
  );
  const framing = recipe.settings.filter((old) =>
    old.isChanged() && picture && old.stage === picture.stage && /^(rotate|mirror|crop)$/.test(old.key.name)
  );
  const carried = isOwn || isNewPicture ? [] : framing.map((old) => [old.key.name, old.get()]);

  Object.assign(look, { camera: null, frame: 0, ink: null, view: 0 });
  change((edited) => {
    Object.assign(edited, { recipe: id, params, keys: {}, flags: {} });
    if (picture && look.pictures[picture.name] && (!isOwn || picture.base === null)) {
      picture.put(edited, look.pictures[picture.name]);
    }
    for (const [name, value] of carried) {
      settings.find((one) => one.stage === picture.stage && one.key.name === name).put(edited, value);
    }
    edited.changed = null;
  });
}

function thumbnailJob(entry) {
  const picture = entry.family !== "points" && look.pictures[entry.pictureParam];
  return { recipe: entry.name, params: picture ? { [entry.pictureParam]: picture } : {}, ...THUMBNAIL };
}

async function drawThumbnails(cards) {
  const mine = ++opening;
  for (const { entry, canvas } of cards) {
    const job = thumbnailJob(entry);
    const known = thumbnails.get(entry.name);
    if (!known || known.job !== JSON.stringify(job)) {
      if (mine !== opening || !byId("recipes").open) return;
      const { bitmap } = await askForPixels("thumbnail", job);
      if (bitmap) thumbnails.set(entry.name, { job: JSON.stringify(job), bitmap });
    }
    if (thumbnails.has(entry.name)) {
      canvas.getContext("2d").drawImage(thumbnails.get(entry.name).bitmap, 0, 0);
    }
    canvas.dataset.drawn = thumbnails.has(entry.name);
  }
}

function cardOf(entry) {
  const canvas = make("canvas", { width: THUMBNAIL.columns, height: THUMBNAIL.rows });
  const onclick = () => {
    byId("recipes").close();
    if (entry.name !== recipe.id) switchRecipe(entry.name);
  };
  const properties = {
    className: "card",
    "aria-pressed": entry.name === recipe.id,
    "data-recipe": entry.name,
    onclick,
  };
  const element = make(
    "button",
    properties,
    canvas,
    make("strong", {}, labelOf(entry.name)),
    make("span", {}, entry.about),
  );
  return { entry, canvas, element };
}

export function showRecipes() {
  rememberPicture();
  const groups = FAMILIES.map(([, families]) =>
    families.flatMap((family) => catalogue.recipes.filter((entry) => entry.family === family)).map(cardOf)
  );
  const sections = groups.flatMap((cards, index) => [
    make("h3", {}, FAMILIES[index][0]),
    make("div", { className: "cards" }, ...cards.map((card) => card.element)),
  ]);
  byId("recipe-list").replaceChildren(...sections);
  byId("recipes").showModal();
  drawThumbnails(groups.flat());
}
