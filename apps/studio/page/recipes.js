// Choosing a recipe. Each thumbnail is a sketch of that recipe, with the user's picture if it takes one.
import { byId, clamp, make } from "./dom.js";
import { isMap } from "./maps.js";
import { showFault } from "./notices.js";
import { ask } from "./requests.js";
import { isFormats, pictureSetting, recipe, settingsOf } from "./settings.js";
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

// What belongs to one picture, and not to the next.
export const belongsToPicture = (setting) => setting.key.type === "crop" || isMap(setting);

// Whether a value of the recipe in hand means the same to a setting of another.
function carriesOver(old, setting, settings) {
  const hasPen = (list) => list.some((one) => one.key.name === "pen");
  const isCount = /^(optimize|hedcut)$/.test(setting.stage) && /^(points|diameter)$/.test(setting.key.name);
  const isSame = old.key.name === setting.key.name && (old.stage === setting.stage || old.label === setting.label);
  if (!isSame || old.key.type !== setting.key.type || isFormats(old)) return false;
  if (/^(path|method|profile)$/.test(old.key.name)) return false;
  if (isCount && hasPen(settings) !== hasPen(recipe.settings)) return false;
  // A hedcut has one ink, and only some marks.
  const isHedcut = settings.some((one) => one.stage === "hedcut");
  if (isHedcut && (/^(choose|mark|shape|gap|pens)$/.test(old.key.name) || old.label === "inks")) return false;
  return old.key.type !== "choice" || setting.key.choices.includes(old.get());
}

// The picture comes along, and so does what the user has set, where the other recipe has it too. A recipe of the
// user's own keeps the picture that it names. It starts afresh, as does one for a new picture.
export async function switchRecipe(id, options = {}) {
  const { isOwn, isNewPicture, isAfresh = isOwn || isNewPicture, params = {}, keys = {}, flags = {} } = options;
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
  const isKin = !isAfresh && recipe.description && recipe.description.family === description.family;
  const carried = recipe.settings.filter((old) => isKin && old.isChanged()).flatMap((old) => {
    const setting = settings.find((one) => carriesOver(old, one, settings));
    return setting ? [[setting, old.get()]] : [];
  });

  Object.assign(look, { camera: null, frame: 0, ink: null, view: 0 });
  change((edited) => {
    Object.assign(edited, { recipe: id, params, keys, flags });
    if (picture && look.pictures[picture.name] && (!isOwn || picture.base === null)) {
      picture.put(edited, look.pictures[picture.name]);
    }
    for (const [setting, value] of carried) setting.put(edited, value);
    edited.changed = null;
  });
}

function thumbnailJob(entry) {
  const picture = entry.family !== "points" && look.pictures[entry.pictureParam];
  return { recipe: entry.name, params: picture ? { [entry.pictureParam]: picture } : {} };
}

// Most of the picture, from a little nearer if its dots are fine. Heads are usually near the top.
function thumbnailWindow(view) {
  const DOTS_ACROSS = 110;
  const aspect = THUMBNAIL.columns / THUMBNAIL.rows;
  const whole = view.picture.width ? view.picture : { ...view, x: 0, y: 0 };
  const widest = Math.min(whole.width, whole.height * aspect);
  const width = view.dotDiameter ? clamp(DOTS_ACROSS * view.dotDiameter, 0.8 * widest, widest) : widest;
  const height = width / aspect;
  return { x: whole.x + (whole.width - width) / 2, y: whole.y + 0.2 * (whole.height - height), width, height };
}

async function fetchThumbnail(job) {
  const { id, views = [] } = await ask("thumbnail", { ...job, sketch: true });
  if (!views.length) return null;
  return (await ask("view", { id, view: 0, ...thumbnailWindow(views[0]), ...THUMBNAIL })).bitmap;
}

async function drawThumbnails(cards) {
  const mine = ++opening;
  for (const { entry, canvas } of cards) {
    const job = thumbnailJob(entry);
    const known = thumbnails.get(entry.name);
    if (!known || known.job !== JSON.stringify(job)) {
      if (mine !== opening || !byId("recipes").open) return;
      const bitmap = await fetchThumbnail(job);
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
  const offered = catalogue.recipes.filter((entry) => !entry.lacks);
  const groups = FAMILIES.map(([, families]) =>
    families.flatMap((family) => offered.filter((entry) => entry.family === family)).map(cardOf)
  );
  const sections = groups.flatMap((cards, index) => {
    const grid = make("div", { className: "cards" }, ...cards.map((card) => card.element));
    return cards.length ? [make("h3", {}, FAMILIES[index][0]), grid] : [];
  });
  byId("recipe-list").replaceChildren(...sections);
  byId("recipes").showModal();
  drawThumbnails(groups.flat());
}
