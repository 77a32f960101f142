// Which part of the page is in sight. Lengths are in the canvas's pixels.
//
// look.camera has the zoom against fitting, and the middle as shares of the page. It is null while the page fits.
import { arrowOf, byId, clamp } from "./dom.js";
import { look } from "./store.js";

// The page's longer side may grow to this many times the window's.
const MOST_ZOOM = 400;
const ZOOM_STEP = 1.6;

const canvas = byId("viewer");
let borrower = null;

// One finger, or the main button without Shift, then works this tool: its begin(point), move(point) and
// end(isKept). Null takes the pointer back.
export function lendPointer(tool) {
  borrower = tool;
}

// There is room beneath it for the tools.
export function fittedPlace(view) {
  const ratio = devicePixelRatio;
  const edge = (canvas.clientWidth < 600 ? 12 : 36) * ratio;
  const room = {
    width: canvas.width - 2 * edge,
    height: canvas.height - edge - (byId("tools").offsetHeight + 26) * ratio,
  };
  const scale = Math.min(room.width / view.width, room.height / view.height);
  const [width, height] = [view.width, view.height].map((side) => Math.max(1, Math.round(side * scale)));
  return {
    x: Math.round((canvas.width - width) / 2),
    y: Math.round(edge + (room.height - height) / 2),
    width,
    height,
  };
}

export function placeOf(view) {
  const fitted = fittedPlace(view);
  if (!look.camera) return fitted;
  const { zoom, x, y } = look.camera;
  const [width, height] = [Math.round(fitted.width * zoom), Math.round(fitted.height * zoom)];
  return {
    x: Math.round(canvas.width / 2 - x * width),
    y: Math.round(canvas.height / 2 - y * height),
    width,
    height,
  };
}

// `viewOnShow` gives null while there is nothing to move.
export function steerCamera(viewOnShow, moved) {
  // Zooms about a point, and then shifts.
  function move(factor, about, shift = [0, 0]) {
    const view = viewOnShow();
    if (!view) return;
    const place = placeOf(view);
    const before = look.camera ? look.camera.zoom : 1;
    const zoom = clamp(before * factor, 1, MOST_ZOOM);
    const middle = (axis, start, size, side) => {
      const edge = about[axis] + (start - about[axis]) * (zoom / before) + shift[axis];
      return clamp((side / 2 - edge) / (size * (zoom / before)), 0, 1);
    };
    const camera = {
      zoom,
      x: middle(0, place.x, place.width, canvas.width),
      y: middle(1, place.y, place.height, canvas.height),
    };
    look.camera = zoom > 1.001 ? camera : null;
    moved();
  }

  const centre = () => [canvas.width / 2, canvas.height / 2];
  const pointOf = (event) => [event.offsetX * devicePixelRatio, event.offsetY * devicePixelRatio];
  const zoomBy = (factor) => move(factor, centre());

  byId("zoom-in").onclick = () => zoomBy(ZOOM_STEP);
  byId("zoom-out").onclick = () => zoomBy(1 / ZOOM_STEP);
  byId("zoom-fit").onclick = () => zoomBy(0);
  canvas.ondblclick = (event) => borrower || move(look.camera ? 0 : ZOOM_STEP ** 3, pointOf(event));
  canvas.onkeydown = (event) => {
    const arrow = arrowOf(event);
    if (arrow) move(1, centre(), arrow.map((step) => -80 * devicePixelRatio * step));
  };

  // A pinch on a touchpad comes as the wheel with Ctrl, in small steps.
  const onWheel = (event) => {
    event.preventDefault();
    const travel = event.deltaY * (event.deltaMode ? 33 : 1) * (event.ctrlKey ? 4 : 1);
    move(Math.exp(-clamp(travel, -240, 240) / 400), pointOf(event));
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });

  const fingers = new Map();
  let tool = null;
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, pointOf(event));
    if (tool) tool.end(false);
    tool = fingers.size === 1 && !event.button && !event.shiftKey ? borrower : null;
    if (tool) tool.begin(pointOf(event));
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    fingers.delete(event.pointerId);
    if (tool) tool.end(event.type === "pointerup");
    tool = null;
  };
  canvas.onpointermove = (event) => {
    const [from, to] = [fingers.get(event.pointerId), pointOf(event)];
    if (!from) return;
    const other = [...fingers.values()].find((point) => point !== from);
    const reach = (point) => Math.max(1, Math.hypot(point[0] - other[0], point[1] - other[1]));
    fingers.set(event.pointerId, to);
    if (tool) tool.move(to);
    else if (other) move(reach(to) / reach(from), other);
    else move(1, centre(), [to[0] - from[0], to[1] - from[1]]);
  };
}
