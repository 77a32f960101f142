// Takes a dropped mesh into a scene, as its ground or as an object, and keeps the scene's proportions.
import { showFault, showLastingFault } from "./notices.js";
import { switchRecipe } from "./recipes.js";
import { ask } from "./requests.js";
import { recipe, settingOf } from "./settings.js";
import { catalogue, change } from "./store.js";
import { isText, labelOf, numberOf } from "./values.js";
import { firstView } from "./viewer.js";

// Between these the objects keep their true size, and their number follows the ground.
const [FEWEST_OBJECTS, MOST_OBJECTS] = [400, 20000];
const LENGTHS = ["size", "footprint", "clump_size"];
// They belong to the old ground.
const PLACES = ["height", "density", "paint", "paint_set"];

const kindsInUse = () => {
  const setting = settingOf("kinds", "list");
  return setting && Array.isArray(setting.get()) && !setting.get().some(isText) ? setting.get() : [];
};
const without = (record, names) => Object.fromEntries(Object.entries(record).filter(([name]) => !names.includes(name)));
const numberIn = (text) => numberOf({}, text);

// A wall has no depth, and still has room.
const areaOf = ([width, depth]) => Math.max(width * depth, (0.1 * Math.max(width, depth)) ** 2);

async function measureGround(mesh) {
  const { error, views } = await ask("thumbnail", { recipe: "surface", params: { mesh, points: "10" }, sketch: true });
  showFault(error);
  return error ? null : views[0].ground;
}

// Rows need their paths, and any ground may lack the steep slopes that a kind keeps to.
function fitKinds(kinds, scale) {
  const scaled = (value) => (Array.isArray(value) ? value.map(scaled) : (scale * numberIn(value)).toPrecision(3));
  const leastSlope = (kind) => (Array.isArray(kind.slope) ? numberIn(kind.slope[0]) : 0);
  const staying = kinds.filter((kind) => !kind.along && leastSlope(kind) < 90);

  return staying.map((kind) => {
    const fitted = without(kind, [...PLACES, "near", "avoid", ...(leastSlope(kind) > 0 ? ["slope"] : [])]);
    for (const name of LENGTHS) {
      if (kind[name] && kind[name] !== "auto") fitted[name] = scaled(kind[name]);
    }
    return fitted;
  });
}

// In this recipe if it stands on a mesh, or else in the plainest that does.
function setScene({ mesh, kinds, points }) {
  const ground = settingOf("mesh", "path");
  if (!ground || !settingOf("kinds", "list") || !settingOf("cover", "points")) {
    const params = { points: String(points), ...(mesh ? { mesh } : {}) };
    switchRecipe("landscape", { params, keys: { "kinds.list": kinds }, isAfresh: true });
    return;
  }

  change((edited) => {
    const maps = [["kinds", "paths"], ["kinds", "exclude"], ["cover", "density"], ["diorama", "ground_image"]];
    const stale = mesh === ground.get() ? [] : maps.map((names) => settingOf(...names)).filter(Boolean);
    for (const setting of stale) setting.put(edited, setting.key.fallback);
    settingOf("cover", "points").put(edited, String(points));
    settingOf("kinds", "list").put(edited, kinds);
    ground.put(edited, mesh);
  });
}

function pointsInUse() {
  const setting = settingOf("cover", "points") || settingOf("optimize", "points");
  return (setting && numberIn(setting.get())) || firstView().objects;
}

async function sampleGround() {
  const { params } = await ask("describe", { recipe: "landscape" });
  return params.find(({ name }) => name === "mesh").value;
}

// `mesh` is null for the sample ground.
async function moveOnto(mesh, kinds) {
  const [before, points] = [firstView().ground, pointsInUse()];
  const after = await measureGround(mesh || (await sampleGround()));
  if (!after) return;

  const room = (points * areaOf(after)) / areaOf(before);
  const fitting = Math.round(Math.min(MOST_OBJECTS, Math.max(room, Math.min(points, FEWEST_OBJECTS))));
  setScene({ mesh, kinds: fitKinds(kinds, Math.sqrt(room / fitting)), points: fitting });
}

function useAsGround(mesh) {
  if (kindsInUse().length) moveOnto(mesh, kindsInUse());
  else if (settingOf("mesh", "path")) settingOf("mesh", "path").set(mesh);
  else switchRecipe("surface", { params: { mesh }, isAfresh: true });
}

// A flat picture of sprites cannot show a model, so that scene moves onto a mesh.
function useAsObject(model, isReplaced) {
  const withModel = (kind) => ({ ...without(kind, ["color", "vary", "up"]), model: [model] });
  const own = kindsInUse().map((kind) => (isReplaced(kind) ? withModel(kind) : kind));
  const kinds = own.length ? own : [withModel({ name: "object" })];
  const ground = settingOf("mesh", "path");
  if (ground) setScene({ mesh: ground.get(), kinds, points: own.length ? pointsInUse() : FEWEST_OBJECTS });
  else moveOnto(null, kinds);
}

// Each has a `label`, some `help` and a `use`. Outside a scene a mesh can only be a ground.
export function usesOfMesh(path) {
  if (!catalogue.recipes.some(({ name, lacks }) => name === "surface" && !lacks)) {
    return [{ use: () => showLastingFault("A mesh needs the full build of dotwork") }];
  }
  const isScene = recipe.description && firstView() && firstView().objects > 0;
  if (!isScene) return [{ use: () => switchRecipe("surface", { params: { mesh: path }, isAfresh: true }) }];

  const kinds = kindsInUse().length > 1 ? kindsInUse() : [];
  return [
    { label: "The ground", help: "The objects' sizes and number are fitted to it", use: () => useAsGround(path) },
    { label: "An object", help: "In place of all that are scattered now", use: () => useAsObject(path, () => true) },
    ...kinds.map(({ name }) => ({
      label: `${labelOf(name)} only`,
      help: "An object, in place of this kind",
      use: () => useAsObject(path, (kind) => kind.name === name),
    })),
  ];
}
