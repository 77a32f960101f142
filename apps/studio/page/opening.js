// Decides what dropped, pasted or opened files are for.
import { fieldPlace, itemPlace, recordName } from "./controls.js";
import { byId, make } from "./dom.js";
import { usesOfMesh } from "./ground.js";
import { showFault, showLastingFault } from "./notices.js";
import { belongsToPicture, switchRecipe } from "./recipes.js";
import { isFormats, pictureSetting, recipe } from "./settings.js";
import { catalogue, change, look } from "./store.js";
import { chooseFiles, takeDrops, upload } from "./uploads.js";
import { isReference, labelOf, sameValue } from "./values.js";
import { nameOfSetting } from "./words.js";

const isRecipe = (file) => /\.ya?ml$/i.test(file.name);
const isVideo = (file) => file.type.startsWith("video/") || /\.(mp4|m4v|mov|webm|mkv|avi|mts|mxf)$/i.test(file.name);
const isMesh = (file) => /\.(obj|ply|stl|gltf|glb)$/i.test(file.name);
const isPicture = (file) =>
  /^[^.]*$|\.(png|jpe?g|webp|tiff?|hei[cf]|avif|gif|bmp|dng)$/i.test(file.name) || /^image\/(?!svg)/.test(file.type);

const isSvg = (file) => /\.svg$/i.test(file.name);

// The keys that are not named here take pictures.
function suits(file, { stage, name }) {
  if (name === "ink_file" || stage === "read") return /\.(csv|txt|tsv)$/i.test(file.name);
  if (name === "profile") return /\.ic[cm]$/i.test(file.name);
  return !/^(model|machine)$/.test(name) && stage !== "mesh" && (isPicture(file) || isSvg(file));
}

// Every place beneath this one that takes a file.
function slotsIn(key, place, label, help, name = key.name) {
  const value = place.get();
  if (isReference(value)) return [];
  if (/^(file|sprite|frames)$/.test(key.type)) return [{ label, help, place, name }];
  if (key.type !== "list" || !Array.isArray(value)) return [];

  return value.flatMap((item, index) => {
    const record = itemPlace(place, index, key);
    if (key.fields.length === 1) {
      return slotsIn(key.fields[0], record, value.length > 1 ? `${label} ${index + 1}` : label, help, name);
    }
    const title = labelOf(recordName(key, item, index));
    return key.fields.flatMap((field) =>
      slotsIn(field, fieldPlace(record, field), `${title}: ${field.name}`, field.help)
    );
  });
}

function offer(name, choices) {
  if (choices.length === 1) {
    choices[0].use();
    return;
  }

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

// In this recipe if it takes such a thing, or else in the first shipped one that does. A video comes back as
// a video, with its sound.
function usePicture(param, path, isFilm = false) {
  look.pictures[param] = path;
  const setting = recipe.description && pictureSetting();
  if (!setting || setting.name !== param) {
    const entry = catalogue.recipes.find((one) => one.pictureParam === param);
    if (entry) switchRecipe(entry.name, { isNewPicture: true, params: isFilm ? { formats: ["mp4"] } : {} });
    else showLastingFault("A video, or several pictures as frames, needs the full build of dotwork");
    return;
  }

  look.camera = null;
  look.frame = 0;
  change((edited) => {
    for (const old of recipe.settings.filter(belongsToPicture)) old.put(edited, old.key.fallback);
    const formats = recipe.settings.find((one) => isFormats(one) && one.key.choices.includes("mp4"));
    if (formats && isFilm && sameValue(formats.get(), formats.base)) formats.put(edited, ["mp4"]);
    setting.put(edited, path);
  });
}

function useOneFile(file, path) {
  const param = recipe.description && recipe.description.pictureParam;
  const mayMove = /\.(gif|png|webp)$/i.test(file.name);
  const slots = recipe.settings.filter((setting) => !param || setting !== pictureSetting()).flatMap((setting) =>
    slotsIn(setting.key, setting, nameOfSetting(setting), setting.help).filter(({ name }) =>
      suits(file, { stage: setting.stage, name })
    )
  );
  const choices = slots.map((slot) => ({ ...slot, use: () => slot.place.set(path) }));
  const use = () => usePicture("image", path);
  const asPicture = { label: "A picture to stipple", help: "In a recipe for prints", use };

  if (isVideo(file) || (param === "frames" && mayMove)) usePicture("frames", path, isVideo(file));
  else if (isPicture(file) && param) asPicture.use();
  else if (isPicture(file) || isSvg(file)) offer(file.name, [...choices, asPicture]);
  else if (choices.length) offer(file.name, choices);
  else showFault(`${file.name} is of no use here; to stipple it, save it as a PNG or a JPEG`);
}

async function openFiles(files) {
  const sent = await upload(files);
  if (!sent) return;

  // Files that come with a recipe or a mesh lie beside it, where it looks for them.
  if (files.some(isRecipe)) switchRecipe(sent.paths[files.findIndex(isRecipe)], { isOwn: true });
  else if (files.some(isMesh)) offer(files.find(isMesh).name, usesOfMesh(sent.paths[files.findIndex(isMesh)]));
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
