// Draws the result on the canvas: the page, and the original beside it or in its place.
import { fittedPlace, placeOf, steerCamera } from "./camera.js";
import { arrowOf, byId, clamp, followDrag, placeElement } from "./dom.js";
import { Layer, windowOf } from "./layer.js";
import { showFault } from "./notices.js";
import { look } from "./store.js";

const canvas = byId("viewer");
const pen = canvas.getContext("2d");
const PIXELS_A_MM = 96 / 25.4;

// The detail is what is in sight. The overview is the whole page, to fill in while the detail catches up.
const [detail, overview, original] = [1, 2, 3].map(() => new Layer(onPixels));
let result = null;
let onLoss = null;
let overlay = null;
let afterPaint = () => {};

const wholeOf = (view) => ({ x: 0, y: 0, width: view.width, height: view.height });
const sameSource = (a, b) => JSON.stringify(a.source) === JSON.stringify(b.source);
const canCompare = (view) => Boolean(view && view.original && view.picture.width);
const isComparing = (view) => look.divider !== null && canCompare(view) && !overlay;

export const currentView = () =>
  (result && result.views[Math.min(look.view, result.views.length - 1)]) || null;

export const currentResult = () => result;
// The page itself, whichever view is on show.
export const firstView = () => (result && result.views[0]) || null;

function picturePlace(view, page) {
  const [across, down] = [page.width / view.width, page.height / view.height];
  const { x, y, width, height } = view.picture;
  return { x: page.x + x * across, y: page.y + y * down, width: width * across, height: height * down };
}

// Where the `whole` original would lie on the canvas, and the `part` of it that is drawn. Null if there is none.
export function placesOfOriginal() {
  const view = detail.tile && detail.tile.view;
  if (!canCompare(view)) return null;

  const [part, kept] = [picturePlace(view, placeOf(view)), view.original.picture];
  const [across, down] = [part.width / kept.width, part.height / kept.height];
  const [x, y] = [part.x - kept.x * across, part.y - kept.y * down];
  return { part, whole: { x, y, width: view.original.width * across, height: view.original.height * down } };
}

export function onPaint(listener) {
  afterPaint = listener;
}

export function showToolbar(id) {
  for (const bar of ["view-tools", "crop-tools", "brush-tools"]) byId(bar).hidden = bar !== id;
}

// It lies behind the canvas, where the browser keeps its shadow. Far beyond the edges it is cut off.
function placePaper(page) {
  const [left, right] = [page.x, page.x + page.width].map((x) => clamp(x, -200, canvas.width + 200));
  const [top, bottom] = [page.y, page.y + page.height].map((y) => clamp(y, -200, canvas.height + 200));
  placeElement(byId("paper"), { x: left, y: top, width: right - left, height: bottom - top });
}

function drawOver(layer, part, place) {
  pen.clearRect(...layer.boxOf(part, place));
  layer.draw(pen, part, place);
}

function drawOriginal(view, page) {
  const place = picturePlace(view, page);
  pen.save();
  pen.beginPath();
  pen.rect(place.x, place.y, clamp(look.divider * canvas.width - place.x, 0, place.width), place.height);
  pen.clip();
  drawOver(original, original.tile.part, place);
  pen.restore();
}

function paint() {
  pen.clearRect(0, 0, canvas.width, canvas.height);
  const tile = currentView() && detail.tile;
  const isSplit = Boolean(tile) && isComparing(tile.view);
  byId("divider").hidden = !isSplit;
  byId("paper").hidden = !tile;
  if (!tile) return;

  const page = tile.source.original ? fittedPlace(tile.view) : placeOf(tile.view);
  placePaper(page);
  if (overview.tile && sameSource(overview.tile, tile) && !detail.isSettled()) {
    drawOver(overview, wholeOf(tile.view), page);
  }
  drawOver(detail, wholeOf(tile.view), page);
  if (isSplit && original.tile) drawOriginal(tile.view, page);
  if (overlay && tile.source.original) overlay(page);

  const zoom = Math.round((100 * page.width) / devicePixelRatio / (tile.view.width * PIXELS_A_MM));
  byId("zoom-fit").textContent = look.camera ? `${zoom}%` : "Fit";
  byId("divider").style.left = `${100 * look.divider}%`;
  byId("divider").setAttribute("aria-valuenow", Math.round(100 * look.divider));
  Object.assign(canvas.dataset, {
    revision: tile.result.revision,
    shown: tile.result.sketch ? "draft" : "final",
    frame: tile.source.frame,
  });
  afterPaint();
}

function markBusy() {
  canvas.setAttribute("aria-busy", !detail.isSettled() || !original.isSettled());
}

function onPixels(failure) {
  if (failure && failure.gone && failure.source.id === result.id) onLoss();
  else if (failure && !failure.gone) showFault(failure.error);

  const tile = detail.tile;
  if (tile && look.camera && !overlay && detail.isSettled() && tile.view.frames === 1) {
    const place = fittedPlace(tile.view);
    overview.want({ source: tile.source, window: windowOf(wholeOf(tile.view), place, place) });
  }
  paint();
  markBusy();
}

function wishes(view) {
  const sight = { x: 0, y: 0, width: canvas.width, height: canvas.height };
  const frame = result.sketch ? result.frame : look.frame;
  const own = { id: result.id, view: result.views.indexOf(view) };
  const ofOriginal = view.original &&
    { ...own, original: true, frame: Math.min(frame, view.original.frames - 1) };
  if (overlay && view.original) {
    const window = windowOf(wholeOf(view.original), fittedPlace(view.original), sight);
    return [{ result, view: view.original, source: ofOriginal, window }, null];
  }

  const page = placeOf(view);
  const source = {
    ...own,
    frame: Math.min(frame, view.frames - 1),
    ink: view.inks[look.ink] ? look.ink : null,
  };
  const drawing = { result, view, source, window: windowOf(wholeOf(view), page, sight) };
  if (!isComparing(view)) return [drawing, null];
  const part = view.original.picture;
  return [drawing, { source: ofOriginal, part, window: windowOf(part, picturePlace(view, page), sight) }];
}

// Call it after any change to what is looked at.
export function redraw() {
  const view = currentView();
  const [drawing, beside] = view ? wishes(view) : [null, null];
  detail.want(drawing);
  original.want(beside);

  byId("compare").hidden = !canCompare(view);
  byId("compare").setAttribute("aria-pressed", look.divider !== null);
  byId("nothing").hidden = !result || Boolean(view);
  paint();
  markBusy();
}

export function showResult(next) {
  // A sheet with marks comes to the front as soon as there is one.
  const sheetIn = (one) => (one ? one.views.findIndex((view) => view.title === "press") : -1);
  if (sheetIn(result) < 0 && sheetIn(next) >= 0) look.view = sheetIn(next);
  result = next;
  redraw();
}

// While there is one, the whole original is shown, and `place` is told where. Null ends that.
export function overlayOriginal(place) {
  overlay = place;
  redraw();
}

function steerDivider() {
  const divider = byId("divider");
  const put = (share) => {
    look.divider = clamp(share, 0.01, 0.99);
    paint();
  };
  divider.onpointerdown = (event) => {
    const from = look.divider;
    followDrag(event, (across) => put(from + across / canvas.clientWidth));
  };
  divider.onkeydown = (event) => arrowOf(event) && put(look.divider + 0.04 * arrowOf(event)[0]);
  byId("compare").onclick = () => {
    look.divider = look.divider === null ? 0.5 : null;
    redraw();
  };
}

// `lost` is called if the studio no longer has the result.
export function openViewer(lost) {
  onLoss = lost;
  steerCamera(() => (overlay || !detail.tile ? null : detail.tile.view), redraw);
  steerDivider();

  const resize = () => {
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    redraw();
  };
  const observer = new ResizeObserver(resize);
  observer.observe(canvas);
  observer.observe(byId("tools"));
  addEventListener("resize", resize);
}
