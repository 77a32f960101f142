// Painting a map on the picture. Each stroke is saved as a new file, so it is undone like any other setting.
import { lendPointer } from "./camera.js";
import { byId, clamp, make, refill } from "./dom.js";
import { MAPS, fetchPixels, fileOfMap, greysOf, pathOfMap, turnOfPicture } from "./maps.js";
import { clearStrokes, drawOverlay, showStroke } from "./overlay.js";
import { isCurrent, pauseFinishing, resumeFinishing } from "./runner.js";
import { settingOf } from "./settings.js";
import { look, save } from "./store.js";
import { Stroke } from "./stroke.js";
import { upload } from "./uploads.js";
import { currentResult, onPaint, placesOfOriginal, showToolbar } from "./viewer.js";

// In the map's pixels.
const FINE_RADIUS = 2;

// The map being painted: its `name`, and the `tool` in hand. Once they have come, it has the `photo` and its own
// `greys`, and says which `picture` and `path` those are of.
let work = null;
let stroke = null;
// Strokes that have ended, but are not yet in the map; and the revision that the last one led to.
const waiting = [];
let strokeRevision = 0;
let isBusy = false;

const brush = () => look.brushes[work.name];
const hasBrush = (name) => name !== "guides" || settingOf("load", name).group === "params";
const pictureInUse = () => JSON.stringify([settingOf("load", "path").get(), turnOfPicture()]);
const hasPhoto = () => work.picture === pictureInUse();
const isLoaded = () => hasPhoto() && work.path === pathOfMap(work.name);

function draw() {
  // The map and the dots change together.
  const isDrawn = Number(byId("viewer").dataset.revision) >= strokeRevision;
  if (!stroke && !waiting.length && isDrawn) clearStrokes();
  if (work && isDrawn) work.shown = work.greys && { name: work.name, greys: work.greys, photo: work.photo };
  drawOverlay(work && work.photo && placesOfOriginal(), work && brush().showsMap && work.shown);
  byId("brush-tools").setAttribute("aria-busy", Boolean(work) && (isBusy || !isLoaded()));
}

// False if that must wait for another result.
async function load(mine) {
  const [result, picture, path] = [currentResult(), pictureInUse(), pathOfMap(mine.name)];
  if (!isCurrent(result)) return false;
  const map = MAPS[mine.name];
  const photo = mine.picture === picture ? mine.photo : await fetchPixels(result, map);
  const pixels = path && (await fetchPixels(result, map, map.layer));
  if (!photo || (path && !pixels)) return false;

  const greys = path ? greysOf(pixels, map.clear) : new Uint8ClampedArray(photo.width * photo.height).fill(map.neutral);
  Object.assign(mine, { photo, greys, picture, path });
  return true;
}

async function saveStrokes(mine) {
  const strokes = waiting.slice();
  const greys = mine.greys.slice();
  for (const { stroke: one, tool, startsEmpty } of strokes.filter((each) => each.stroke.photo === mine.photo)) {
    if (startsEmpty) greys.fill(0);
    one.applyTo(greys, tool);
  }

  const sent = await upload([fileOfMap(mine.name, greys, mine.photo, turnOfPicture())]);
  if (sent && work === mine && isLoaded()) {
    Object.assign(mine, { greys, path: sent.paths[0] });
    settingOf("load", mine.name).set(mine.path);
    strokeRevision = Number(document.body.dataset.revision);
  }
  waiting.splice(0, strokes.length);
}

// Brings the map in step with the settings, and then adds the strokes that wait. Call it after any change.
export async function followMap() {
  if (work && !settingOf("load", work.name)) leavePainting();
  if (isBusy) return;

  isBusy = true;
  while (work && (!isLoaded() || waiting.length)) {
    const [mine, result] = [work, currentResult()];
    if (isLoaded()) await saveStrokes(mine);
    else if (!(await load(mine)) && result === currentResult()) break;
  }
  isBusy = false;
  if (!stroke) resumeFinishing();
  draw();
}

// The first stroke that keeps something starts from bare paper: that is how a subject is freed.
const startsEmpty = () => work.name === "mask" && work.tool.grey > 0 && !pathOfMap("mask") && !waiting.length;

function extendStroke([x, y]) {
  const { whole } = placesOfOriginal();
  const scale = stroke.photo.width / whole.width;
  showStroke(stroke, work.tool, stroke.goTo([(x - whole.x) * scale, (y - whole.y) * scale]));
  draw();
}

const pointer = {
  begin(point) {
    if (!hasPhoto() || !placesOfOriginal()) return;
    const { size, softness, snaps } = brush();
    const radius = ((size / 2) * devicePixelRatio * work.photo.width) / placesOfOriginal().whole.width;
    const [{ greys, tool }, isEmpty] = [work, startsEmpty()];
    const isSettled = (pixel) => !isEmpty && greys[pixel] === tool.grey;
    const reach = tool.isFine ? FINE_RADIUS : Math.max(1, radius);
    stroke = new Stroke(work.photo, reach, softness, snaps ? isSettled : null);
    pauseFinishing();
    extendStroke(point);
  },
  move: (point) => stroke && placesOfOriginal() && extendStroke(point),
  end(isKept) {
    if (stroke && isKept) {
      if (work.name === "mask") stroke.fillLoop();
      if (stroke.cover.some(Boolean)) waiting.push({ stroke, tool: work.tool, startsEmpty: startsEmpty() });
    }
    stroke = null;
    followMap();
  },
};

function showBrush() {
  const { size, softness, snaps, showsMap } = brush();
  const tools = MAPS[work.name].tools.map((tool) => {
    const onclick = () => {
      work.tool = tool;
      showBrush();
    };
    return make("button", { "aria-pressed": tool === work.tool, onclick }, tool.name);
  });
  refill(byId("brush-kinds"), tools);
  byId("brush-map").value = work.name;
  for (const option of byId("brush-map").options) option.hidden = !hasBrush(option.value);
  Object.assign(byId("brush-size"), { value: Math.log2(size), disabled: Boolean(work.tool.isFine) });
  Object.assign(byId("brush-softness"), { value: softness, disabled: snaps });
  byId("brush-snap").hidden = work.name !== "mask";
  byId("brush-snap").setAttribute("aria-pressed", snaps);
  byId("brush-show").setAttribute("aria-pressed", showsMap);
  byId("brush-ring").style.width = `${work.tool.isFine ? 4 * FINE_RADIUS : size}px`;
  draw();
}

function adjustBrush(changes) {
  Object.assign(brush(), changes);
  save();
  showBrush();
}

export function leavePainting() {
  if (!work) return;
  work = stroke = null;
  waiting.length = 0;
  resumeFinishing();
  lendPointer(null);
  showToolbar("view-tools");
  byId("stage").classList.remove("painting");
  byId("brush-hint").textContent = "";
  draw();
}

function begin(name) {
  leavePainting();
  const usual = { size: 80, softness: MAPS[name].softness, snaps: name === "mask", showsMap: name !== "dodge" };
  look.brushes[name] = { ...usual, ...look.brushes[name] };
  work = { name, tool: MAPS[name].tools[0] };

  lendPointer(pointer);
  showToolbar("brush-tools");
  byId("stage").classList.add("painting");
  byId("brush-hint").textContent = MAPS[name].hint;
  showBrush();
  followMap();
}

function onKey(event) {
  if (!work || event.target.matches('input[type="text"]') || document.querySelector("dialog[open]")) return;
  const [slider, factor] = [byId("brush-size"), { "[": 0.8, "]": 1.25 }[event.key]];
  if (factor) adjustBrush({ size: clamp(brush().size * factor, 2 ** slider.min, 2 ** slider.max) });
  if (event.key === "Escape") whenSaved(leavePainting);
}

function whenSaved(act) {
  if (isBusy) setTimeout(whenSaved, 20, act);
  else act();
}

export function openPainting() {
  addEventListener("paint-map", (event) => whenSaved(() => begin(event.detail)));
  addEventListener("crop", leavePainting);
  addEventListener("keydown", onKey);
  onPaint(draw);

  byId("brush-size").oninput = (event) => adjustBrush({ size: 2 ** event.target.valueAsNumber });
  byId("brush-softness").oninput = (event) => adjustBrush({ softness: event.target.valueAsNumber });
  byId("brush-snap").onclick = () => adjustBrush({ snaps: !brush().snaps });
  byId("brush-show").onclick = () => adjustBrush({ showsMap: !brush().showsMap });
  byId("paint").onclick = () => begin("mask");
  byId("brush-map").onchange = (event) => whenSaved(() => begin(event.target.value));
  byId("brush-done").onclick = () => whenSaved(leavePainting);
  byId("viewer").addEventListener("pointermove", ({ offsetX, offsetY }) => {
    Object.assign(byId("brush-ring").style, { left: `${offsetX}px`, top: `${offsetY}px` });
  });
}
