// The crop box, over the whole original. Its edges are left, top, right and bottom, as shares.
import { arrowOf, byId, clamp, followDrag, make, placeElement } from "./dom.js";
import { cropSetting } from "./settings.js";
import { currentView, overlayOriginal } from "./viewer.js";

const LEAST_SHARE = 0.02;
const WHOLE = [0, 0, 1, 1];

const box = byId("crop-box");
let edges = null;
let first = null;
let page = null;

function placeBox() {
  const [left, top, right, bottom] = edges;
  box.hidden = false;
  placeElement(box, {
    x: page.x + left * page.width,
    y: page.y + top * page.height,
    width: (right - left) * page.width,
    height: (bottom - top) * page.height,
  });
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
  placeBox();
}

function dragWith(grip) {
  return (event) => {
    const from = edges;
    event.stopPropagation();
    followDrag(
      event,
      (across, down) =>
        moveEdges(from, grip, [
          (across * devicePixelRatio) / page.width,
          (down * devicePixelRatio) / page.height,
        ]),
    );
  };
}

function showTools(isCropping) {
  byId("crop-tools").hidden = !isCropping;
  byId("view-tools").hidden = isCropping;
}

export function leaveCrop() {
  if (!edges) return;
  edges = null;
  box.hidden = true;
  showTools(false);
  overlayOriginal(null);
  byId("crop").focus();
}

function finish(chosen) {
  const setting = cropSetting();
  const [left, top, right, bottom] = chosen.map((share) => Math.round(1000 * share));
  const shares = [left, top, right - left, bottom - top].map((tenths) => `${tenths / 10}%`);
  const isChanged = chosen !== first;
  leaveCrop();
  if (isChanged) setting.set(right - left + bottom - top === 2000 ? setting.key.fallback : shares);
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

  showTools(true);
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
      const handle = make("i", { onpointerdown: dragWith([across, down]) });
      const cursor = cursors[across * down] || (across ? "ew-resize" : "ns-resize");
      Object.assign(handle.style, { left: `${50 + 50 * across}%`, top: `${50 + 50 * down}%`, cursor });
      box.append(handle);
    }
  }

  box.onpointerdown = dragWith(null);
  box.onkeydown = (event) => {
    const arrow = arrowOf(event);
    if (arrow) moveEdges(edges, event.shiftKey ? [1, 1] : null, arrow.map((step) => 0.02 * step));
    if (event.key !== "Enter") return;
    event.preventDefault();
    finish(edges);
  };
  addEventListener("keydown", (event) => event.key === "Escape" && leaveCrop());
  addEventListener("crop", begin);
  byId("crop").onclick = begin;
  byId("crop-done").onclick = () => finish(edges);
  byId("crop-clear").onclick = () => finish(WHOLE);
}
