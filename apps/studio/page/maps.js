// The picture's maps, as greys that can be painted.
//
// They are painted as the picture is shown, turned and mirrored. Their files are upright, as the library takes them.
import { clamp, make } from "./dom.js";
import { ask } from "./requests.js";
import { settingOf } from "./settings.js";
import { isOn, isUnset, numberOf } from "./values.js";

// A map's longer side, in pixels. The default print is about 300 dots across, and only a mask has sharp edges.
const LEAST_SIDE = 512;

// `layer` is what a view of the original calls it. `neutral` changes nothing, and `clear` is what transparency
// counts as. One stroke of a tool takes the map `flow` of the way to its `grey`. One that `isFine` draws a line,
// whatever the brush's size.
export const MAPS = {
  mask: {
    layer: 0,
    mostSide: 1024,
    neutral: 255,
    clear: 0,
    softness: 0.1,
    hint: "Trace just inside the subject, back to where you began. Shift and drag pans.",
    tools: [{ name: "Keep", grey: 255, flow: 1 }, { name: "Remove", grey: 0, flow: 1 }],
  },
  dodge: {
    layer: 1,
    mostSide: LEAST_SIDE,
    neutral: 128,
    clear: 128,
    softness: 0.9,
    hint: "Each stroke adds a little. Shift and drag pans.",
    tools: [
      { name: "Lighten", grey: 255, flow: 0.2 },
      { name: "Darken", grey: 0, flow: 0.2 },
      { name: "Erase", grey: 128, flow: 1 },
    ],
  },
  detail: {
    layer: 2,
    mostSide: LEAST_SIDE,
    neutral: 128,
    clear: 128,
    softness: 0.6,
    hint: "Finer dots suit eyes and lips. Shift and drag pans.",
    tools: [
      { name: "Finer", grey: 255, flow: 1 },
      { name: "Coarser", grey: 0, flow: 1 },
      { name: "Erase", grey: 128, flow: 1 },
    ],
  },
  guides: {
    layer: 3,
    mostSide: LEAST_SIDE,
    neutral: 255,
    clear: 255,
    softness: 0.5,
    hint: "Comb along the way that the marks should run. Shift and drag pans.",
    tools: [{ name: "Comb", grey: 0, flow: 1, isFine: true }, { name: "Erase", grey: 255, flow: 1 }],
  },
};

export const isMap = (setting) => setting.stage === "load" && setting.key.name in MAPS;
export const isPainted = (path) => /\/painted-[a-z]+-[\da-f]{6}\.png$/.test(path);

// Null if there is none.
export function pathOfMap(name) {
  const setting = settingOf("load", name);
  return isUnset(setting.key, setting.get()) ? null : setting.get();
}

export function turnOfPicture() {
  const rotate = settingOf("load", "rotate");
  return { degrees: numberOf(rotate.key, rotate.get()), isMirrored: isOn(settingOf("load", "mirror").get()) };
}

export const penOf = (width, height) =>
  make("canvas", { width, height }).getContext("2d", { willReadFrequently: true });

// Of the result's whole original, or of one of its maps, at this map's size. Null on failure.
export async function fetchPixels(result, map, layer = null) {
  const { width, height } = result.views[0].original;
  const scale = clamp(Math.max(width, height), LEAST_SIDE, map.mostSide) / Math.max(width, height);
  const [columns, rows] = [width, height].map((side) => Math.max(1, Math.round(side * scale)));
  const source = { id: result.id, view: 0, original: true, ink: layer };
  const { bitmap } = await ask("view", { ...source, x: 0, y: 0, width, height, columns, rows });
  if (!bitmap) return null;

  const pen = penOf(columns, rows);
  pen.drawImage(bitmap, 0, 0);
  bitmap.close();
  return pen.getImageData(0, 0, columns, rows);
}

export function greysOf({ data }, clear) {
  const greys = new Uint8ClampedArray(data.length / 4);
  for (let pixel = 0, at = 0; pixel < greys.length; pixel++, at += 4) {
    const grey = 0.299 * data[at] + 0.587 * data[at + 1] + 0.114 * data[at + 2];
    greys[pixel] = clear + ((grey - clear) * data[at + 3]) / 255;
  }
  return greys;
}

// Its name is its own, since a command from the site names files without their folders.
export function fileOfMap(name, greys, { width, height }, { degrees, isMirrored }) {
  const pixels = new ImageData(width, height);
  const words = new Uint32Array(pixels.data.buffer);
  for (let pixel = 0; pixel < greys.length; pixel++) words[pixel] = 0xff000000 | (0x010101 * greys[pixel]);
  const shown = penOf(width, height);
  shown.putImageData(pixels, 0, 0);

  const upright = degrees % 180 ? penOf(height, width) : penOf(width, height);
  upright.imageSmoothingEnabled = false;
  upright.translate(upright.canvas.width / 2, upright.canvas.height / 2);
  upright.rotate((-degrees * Math.PI) / 180);
  upright.scale(isMirrored ? -1 : 1, 1);
  upright.drawImage(shown.canvas, -width / 2, -height / 2);

  // toBlob would wait for the browser to be idle.
  const text = atob(upright.canvas.toDataURL("image/png").split(",")[1]);
  const bytes = new Uint8Array(text.length).map((zero, at) => text.charCodeAt(at));
  const tag = Math.floor(Math.random() * 2 ** 24).toString(16).padStart(6, "0");
  return new File([bytes], `painted-${name}-${tag}.png`, { type: "image/png" });
}
