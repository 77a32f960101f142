// What lies over the picture while a map is painted: the map itself, and strokes that the dots do not show yet.
import { byId } from "./dom.js";
import { MAPS, penOf } from "./maps.js";

// Red, green and blue.
const [LIGHT_TINT, DARK_TINT, NEUTRAL_TINT] = [[255, 170, 0], [0, 110, 255], [128, 128, 128]];
const [GHOST_OPACITY, TINT_OPACITY, STROKE_OPACITY] = [0.35, 0.35, 0.5];

const canvas = byId("overlay");
const pen = canvas.getContext("2d");
// Each has the map's size, or is null.
let mapPen = null;
let strokePen = null;
let shownGreys = null;

const tintOf = (grey) => (grey > 128 ? LIGHT_TINT : grey < 128 ? DARK_TINT : NEUTRAL_TINT);
const asWord = ([red, green, blue]) => red | (green << 8) | (blue << 16);

// What a mask hides shows as a ghost of the photograph, to paint by. The other maps are tints.
function penOfMap({ name, greys, photo }) {
  if (greys === shownGreys) return mapPen;
  [mapPen, shownGreys] = [penOf(photo.width, photo.height), greys];

  const pixels = new ImageData(photo.width, photo.height);
  const [words, colours] = [pixels, photo].map(({ data }) => new Uint32Array(data.buffer));
  const byGrey = Uint32Array.from({ length: 256 }, (none, grey) => {
    const away = Math.abs(grey - MAPS[name].neutral);
    return name === "mask" ? (GHOST_OPACITY * away) << 24 : asWord(tintOf(grey)) | ((2 * TINT_OPACITY * away) << 24);
  });
  const ofPhoto = name === "mask" ? 0xffffff : 0;
  for (let pixel = 0; pixel < greys.length; pixel++) words[pixel] = byGrey[greys[pixel]] | (colours[pixel] & ofPhoto);
  mapPen.putImageData(pixels, 0, 0);
  return mapPen;
}

export function showStroke({ photo, cover }, tool, boxes) {
  strokePen = strokePen || penOf(photo.width, photo.height);
  const tint = asWord(tintOf(tool.grey));
  for (const { left, top, right, bottom } of boxes.filter((box) => box.right > box.left && box.bottom > box.top)) {
    const pixels = strokePen.getImageData(left, top, right - left, bottom - top);
    const words = new Uint32Array(pixels.data.buffer);
    for (let y = top, at = 0; y < bottom; y++) {
      for (let x = left; x < right; x++, at++) {
        const alpha = Math.floor(STROKE_OPACITY * cover[y * photo.width + x]);
        if (alpha > words[at] >>> 24) words[at] = tint | (alpha << 24);
      }
    }
    strokePen.putImageData(pixels, left, top);
  }
}

export function clearStrokes() {
  strokePen = null;
}

// `places` are the whole original's and that of its part on the page, in the viewer's pixels; or null. `map`
// has its `name`, `greys` and `photo`, unless it is not to be shown.
export function drawOverlay(places, map) {
  const viewer = byId("viewer");
  canvas.hidden = !places || !(map || strokePen);
  if (canvas.hidden) return;
  if (canvas.width !== viewer.width || canvas.height !== viewer.height) {
    Object.assign(canvas, { width: viewer.width, height: viewer.height });
  }

  const sidesOf = ({ x, y, width, height }) => [x, y, width, height];
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.save();
  pen.beginPath();
  pen.rect(...sidesOf(places.part));
  pen.clip();
  for (const layer of [map && penOfMap(map), strokePen]) {
    if (layer) pen.drawImage(layer.canvas, ...sidesOf(places.whole));
  }
  pen.restore();
}
