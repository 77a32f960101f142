// The crop box, over the whole original. Its edges are left, top, right and bottom, as shares.
import { cropAspect, offerCropShapes, putCropPage } from "./crop-shapes.js";
import { arrowOf, byId, clamp, followDrag, make, placeElement } from "./dom.js";
import { cropSetting } from "./settings.js";
import { change } from "./store.js";
import { currentView, overlayOriginal, showToolbar } from "./viewer.js";

const LEAST_SHARE = 0.02;
const WHOLE = [0, 0, 1, 1];

const box = byId("crop-box");
let edges = null;
let first = null;
let page = null;
let pictureAspect = 1;

const isWhole = () => edges.every((edge, i) => edge === WHOLE[i]);
// The width over the height that the box is held to, in shares; or null.
const heldShape = () => cropAspect() && cropAspect() / pictureAspect;

function placeBox() {
  const [left, top, right, bottom] = edges;
  box.hidden = false;
  box.classList.toggle("whole", isWhole());
  box.classList.toggle("held", Boolean(cropAspect()));
  placeElement(box, {
    x: page.x + left * page.width,
    y: page.y + top * page.height,
    width: (right - left) * page.width,
    height: (bottom - top) * page.height,
  });
}

// Spans the box from a corner that stays towards one that has moved.
function span(anchor, corner) {
  const ways = [0, 1].map((axis) => (corner[axis] < anchor[axis] ? -1 : 1));
  const room = ways.map((way, axis) => (way < 0 ? anchor[axis] : 1 - anchor[axis]));
  let sides = [0, 1].map((axis) => Math.min(room[axis], Math.max(LEAST_SHARE, Math.abs(corner[axis] - anchor[axis]))));
  const shape = heldShape();
  if (shape) {
    const width = Math.min((sides[0] + sides[1] * shape) / 2, room[0], room[1] * shape);
    sides = [width, width / shape];
  }
  if (Math.min(...sides) < LEAST_SHARE / 4) return;

  const starts = [0, 1].map((axis) => anchor[axis] - (ways[axis] < 0 ? sides[axis] : 0));
  edges = [...starts, starts[0] + sides[0], starts[1] + sides[1]];
}

// The largest box of its shape, about the middle that it had.
function takeShape() {
  const shape = heldShape();
  if (shape) {
    const sides = [Math.min(1, shape), Math.min(1, 1 / shape)];
    const starts = [0, 1].map((axis) => clamp((edges[axis] + edges[axis + 2] - sides[axis]) / 2, 0, 1 - sides[axis]));
    edges = [...starts, starts[0] + sides[0], starts[1] + sides[1]];
  }
  if (page) placeBox();
}

// `grip` says, for each axis, whether the first edge moves (-1), the second (1) or neither (0). Without one, all do.
function moveEdges(from, grip, shift) {
  edges = [...from];
  for (const axis of [0, 1]) {
    const [low, high] = [from[axis], from[axis + 2]];
    if (!grip) {
      const by = clamp(shift[axis], -low, 1 - high);
      [edges[axis], edges[axis + 2]] = [low + by, high + by];
    } else if (grip[axis] < 0) {
      edges[axis] = clamp(low + shift[axis], 0, high - LEAST_SHARE);
    } else if (grip[axis] > 0) {
      edges[axis + 2] = clamp(high + shift[axis], low + LEAST_SHARE, 1);
    }
  }
  if (grip && heldShape()) {
    const cornerOf = (sides, way) => [0, 1].map((axis) => sides[grip[axis] === way ? axis + 2 : axis]);
    span(cornerOf(from, -1), cornerOf(edges, 1));
  }
  placeBox();
}

const sharesOf = (across, down) => [(across * devicePixelRatio) / page.width, (down * devicePixelRatio) / page.height];

function drawBox(event) {
  if (!edges || !page) return;
  const stage = byId("stage").getBoundingClientRect();
  const corner = [stage.x + page.x / devicePixelRatio, stage.y + page.y / devicePixelRatio];
  const start = sharesOf(event.clientX - corner[0], event.clientY - corner[1]);
  followDrag(event, (across, down) => {
    if (!edges || Math.hypot(across, down) < 4) return;
    span(start.map((share) => clamp(share, 0, 1)), sharesOf(across, down).map((shift, axis) => start[axis] + shift));
    placeBox();
  });
}

function dragWith(grip) {
  return (event) => {
    const from = edges;
    event.stopPropagation();
    followDrag(event, (across, down) => edges && moveEdges(from, grip, sharesOf(across, down)));
  };
}

export function leaveCrop() {
  if (!edges) return;
  edges = page = null;
  box.hidden = byId("crop-ground").hidden = true;
  showToolbar("view-tools");
  overlayOriginal(null);
  byId("crop").focus();
}

function finish(chosen) {
  const setting = cropSetting();
  const [left, top, right, bottom] = chosen.map((share) => Math.round(1000 * share));
  const shares = [left, top, right - left, bottom - top].map((tenths) => `${tenths / 10}%`);
  const isChanged = chosen !== first;
  leaveCrop();
  if (!isChanged) return;
  change((edited) => {
    if (chosen !== WHOLE) putCropPage(edited);
    setting.put(edited, right - left + bottom - top === 2000 ? setting.key.fallback : shares);
  });
}

function begin() {
  const original = currentView() && currentView().original;
  if (!original || edges) return;
  const { x, y, width, height } = original.picture;
  first = edges = [
    x / original.width,
    y / original.height,
    (x + width) / original.width,
    (y + height) / original.height,
  ];

  pictureAspect = original.width / original.height;
  offerCropShapes(width > height, takeShape);
  showToolbar("crop-tools");
  byId("crop-ground").hidden = false;
  overlayOriginal((place) => {
    const isNew = box.hidden;
    page = place;
    placeBox();
    if (isNew) box.focus();
  });
}

export function openCrop() {
  const cursors = { "-1": "nesw-resize", 1: "nwse-resize" };
  for (const across of [-1, 0, 1]) {
    for (const down of across ? [-1, 0, 1] : [-1, 1]) {
      const handle = make("i", { className: across && down ? "" : "side", onpointerdown: dragWith([across, down]) });
      const cursor = cursors[across * down] || (across ? "ew-resize" : "ns-resize");
      Object.assign(handle.style, { left: `${50 + 50 * across}%`, top: `${50 + 50 * down}%`, cursor });
      box.append(handle);
    }
  }

  byId("crop-ground").onpointerdown = drawBox;
  box.onpointerdown = (event) => (isWhole() ? drawBox : dragWith(null))(event);
  box.onkeydown = (event) => {
    const arrow = arrowOf(event);
    if (arrow) moveEdges(edges, event.shiftKey ? [1, 1] : null, arrow.map((step) => 0.02 * step));
    if (event.key !== "Enter") return;
    event.preventDefault();
    finish(edges);
  };
  addEventListener("keydown", (event) => event.key === "Escape" && leaveCrop());
  addEventListener("crop", begin);
  addEventListener("paint-map", leaveCrop, { capture: true });
  byId("crop").onclick = begin;
  byId("crop-done").onclick = () => finish(edges);
  byId("crop-clear").onclick = () => finish(WHOLE);
}
