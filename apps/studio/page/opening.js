// Decides what dropped, pasted or opened files are for.
import { fieldPlace, itemPlace, recordName } from "./controls.js";
import { byId, make } from "./dom.js";
import { showFault, showLastingFault } from "./notices.js";
import { switchRecipe } from "./recipes.js";
import { cropSetting, pictureSetting, recipe } from "./settings.js";
import { catalogue, change, look } from "./store.js";
import { chooseFiles, takeDrops, upload } from "./uploads.js";
import { isReference, labelOf } from "./values.js";

const isRecipe = (file) => /\.ya?ml$/i.test(file.name);
const isVideo = (file) => file.type.startsWith("video/") || /\.(mp4|m4v|mov|webm|mkv)$/i.test(file.name);
const isMesh = (file) => /\.(obj|ply|stl|gltf|glb)$/i.test(file.name);
const isPicture = (file) =>
  /\.(png|jpe?g|webp|tiff?|hei[cf]|avif|gif|bmp)$/i.test(file.name) || /^image\/(?!svg)/.test(file.type);

const hasRecipe = (name) => catalogue.recipes.some((one) => one.name === name && !one.lacks);

// Every place beneath this one that takes a file.
function slotsIn(key, place, label, help) {
  const value = place.get();
  if (isReference(value)) return [];
  if (/^(file|sprite|frames)$/.test(key.type)) return [{ label, help, place }];
  if (key.type !== "list" || !Array.isArray(value)) return [];

  return value.flatMap((item, index) => {
    const record = itemPlace(place, index, key);
    if (key.fields.length === 1) {
      return slotsIn(key.fields[0], record, value.length > 1 ? `${label} ${index + 1}` : label, help);
    }
    const name = labelOf(recordName(key, item, index));
    return key.fields.flatMap((field) =>
      slotsIn(field, fieldPlace(record, field), `${name}: ${field.name}`, field.help)
    );
  });
}

function offer(name, choices) {
  const dialog = byId("slots");
  const buttons = choices.map(({ label, help, use }) => {
    const onclick = () => {
      dialog.close();
      use();
    };
    return make("button", { onclick }, label, make("span", {}, help));
  });
  byId("slots-title").textContent = `Use ${name} as`;
  byId("slot-list").replaceChildren(...buttons);
  dialog.showModal();
}

// In this recipe if it takes such a thing, or else in the first shipped one that does.
function usePicture(param, path) {
  look.pictures[param] = path;
  const setting = recipe.description && pictureSetting();
  if (!setting || setting.name !== param) {
    const entry = catalogue.recipes.find((one) => one.pictureParam === param);
    if (entry) switchRecipe(entry.name, { isNewPicture: true });
    else showLastingFault("A video, or several pictures as frames, needs the full build of dotwork");
    return;
  }

  look.camera = null;
  look.frame = 0;
  change((edited) => {
    const crop = cropSetting();
    if (crop) crop.put(edited, crop.key.fallback);
    setting.put(edited, path);
  });
}

function useOneFile(file, path) {
  const param = recipe.description && recipe.description.pictureParam;
  const mayMove = /\.(gif|png|webp)$/i.test(file.name);
  const slots = recipe.settings.flatMap((setting) =>
    slotsIn(setting.key, setting, labelOf(setting.label), setting.help)
  );
  const choices = slots.map((slot) => ({ ...slot, use: () => slot.place.set(path) }));

  if (isVideo(file) || (param === "frames" && mayMove)) usePicture("frames", path);
  else if (isPicture(file) && (param || !slots.length)) {
    usePicture(param === "frames" ? "image" : param || "image", path);
  } else if (isPicture(file)) {
    offer(file.name, [...choices, {
      label: "A picture to stipple",
      help: "In a recipe for prints",
      use: () => usePicture("image", path),
    }]);
  } else if (choices.length) offer(file.name, choices);
  else showFault(`this recipe has no use for ${file.name}`);
}

// As the ground of this recipe if it has one, or else of the plainest that does.
function useMesh(path) {
  const ground = recipe.settings.find((setting) =>
    setting.stage === "mesh" && setting.key.name === "path" && !isReference(setting.get())
  );
  if (ground) ground.set(path);
  else if (hasRecipe("surface")) switchRecipe("surface", { params: { mesh: path } });
  else showLastingFault("A mesh needs the full build of dotwork");
}

async function openFiles(files) {
  const sent = await upload(files);
  if (!sent) return;

  // Files that come with a recipe or a mesh lie beside it, where it looks for them.
  if (files.some(isRecipe)) switchRecipe(sent.paths[files.findIndex(isRecipe)], { isOwn: true });
  else if (files.some(isMesh)) useMesh(sent.paths[files.findIndex(isMesh)]);
  else if (files.length > 1) usePicture("frames", sent.folder);
  else useOneFile(files[0], sent.paths[0]);
}

export function acceptFiles() {
  takeDrops(document.body, openFiles, (isOver) => {
    byId("drop-hint").hidden = !isOver;
  });
  addEventListener("paste", (event) => {
    if (!event.clipboardData.files.length) return;
    event.preventDefault();
    openFiles([...event.clipboardData.files]);
  });
  byId("open").onclick = byId("open-recipe").onclick = () => {
    byId("recipes").close();
    chooseFiles(openFiles, true);
  };
}
