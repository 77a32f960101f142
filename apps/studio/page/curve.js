// The control for a tone curve, drawn over the histogram of the greys that it is given.
//
// A point is [from, to], each between 0 for black and 1 for white.
import { arrowOf, clamp, followDrag, make, makeSvg, preventFlings } from "./dom.js";
import { settingOf } from "./settings.js";
import { endGesture } from "./store.js";
import { isOn, isText, isUnset, numberOf, sameValue } from "./values.js";
import { firstView } from "./viewer.js";

const STRAIGHT = [[0, 0], [1, 1]];
const LEAST_APART = 0.02;
// A press this near a point takes it, and one dragged this far out of the box is removed.
const GRIP = 0.07;
const DROP = 0.2;

function pointsOf(key, value) {
  if (isUnset(key, value)) return STRAIGHT;
  const records = isText(value) ? value.split(",") : value;
  const pairs = records.map((record) => (isText(record) ? record.split(":") : [record.from, record.to]));
  const points = pairs.map((pair) => pair.map((level) => numberOf(key, level)));
  return points.length > 1 && points.flat().every(Number.isFinite) ? points : STRAIGHT;
}

// The library's curve as Bézier pieces: at each point its slope is the harmonic mean of those on either side.
function curvePath(points) {
  const last = points.length - 1;
  const after = (i) => (points[i + 1][1] - points[i][1]) / (points[i + 1][0] - points[i][0]);
  const slopeAt = (i) => {
    const [left, right] = [after(Math.max(0, i - 1)), after(Math.min(i, last - 1))];
    return left * right > 0 ? (2 * left * right) / (left + right) : 0;
  };
  const pieces = points.slice(1).map(([x, y], i) => {
    const [fromX, fromY] = points[i];
    const third = Math.max(0, x - fromX) / 3;
    return `C${fromX + third},${fromY + third * slopeAt(i)} ${x - third},${y - third * slopeAt(i + 1)} ${x},${y}`;
  });
  return `M0,${points[0][1]}L${points[0]}${pieces.join("")}H1`;
}

// A few tall bins, such as a plain background's, would flatten the rest. So those are cut off.
function histogramPath(shares) {
  const top = 1.3 * [...shares].sort((a, b) => b - a)[2] || Math.max(...shares) || 1;
  return `M0,0${shares.map((share, i) => `V${Math.min(1, share / top)}H${(i + 1) / shares.length}`).join("")}V0`;
}

function autoButton() {
  const setting = settingOf("load", "auto_tone");
  const onclick = () => setting.set(String(!isOn(setting.get())));
  const button = make("button", { className: "small toggle", title: setting.help, onclick }, "Auto");
  return { button, refresh: () => button.setAttribute("aria-pressed", isOn(setting.get())) };
}

export function curveControl(key, place, label) {
  const [histogram, curve] = ["histogram", "line"].map((name) => makeSvg("path", { class: name }));
  const diagonal = makeSvg("path", { class: "diagonal", d: "M0,0L1,1" });
  const plot = makeSvg("svg", { viewBox: "0 0 1 1", preserveAspectRatio: "none" }, histogram, diagonal, curve);
  const handles = make("div");
  const box = make("div", { className: "curve wide", role: "group", "aria-label": label }, plot, handles);
  const auto = autoButton();
  const points = () => pointsOf(key, place.get());

  function put(list, gesture) {
    const rounded = list.map((point) => point.map((level) => Number(level.toFixed(3))));
    place.set(sameValue(rounded, STRAIGHT) ? key.fallback : rounded.map((point) => point.join(":")).join(), gesture);
  }

  const without = (list, index) => (list.length > 2 ? list.filter((point, i) => i !== index) : list);

  function moved(list, index, [x, y]) {
    const least = index ? list[index - 1][0] + LEAST_APART : 0;
    const most = index + 1 < list.length ? list[index + 1][0] - LEAST_APART : 1;
    const from = least <= most ? clamp(x, least, most) : list[index][0];
    return list.map((point, i) => (i === index ? [from, clamp(y, 0, 1)] : point));
  }

  box.onpointerdown = (event) => {
    const { left, bottom, width, height } = plot.getBoundingClientRect();
    const at = [(event.clientX - left) / width, (bottom - event.clientY) / height];
    const isNear = ([x, y]) => Math.abs(x - at[0]) < LEAST_APART || Math.hypot(x - at[0], (y - at[1]) / 2) < GRIP;
    let list = points();
    if (!list.some(isNear) && list.length < key.most) list = [...list, at].sort((a, b) => a[0] - b[0]);
    const index = list.includes(at) ? list.indexOf(at) : list.findIndex(isNear);
    if (index < 0) return;

    const drag = (across, down) => {
      const to = [list[index][0] + across / width, list[index][1] - down / height];
      const isDropped = list.length > 2 && (to[1] < -DROP || to[1] > 1 + DROP);
      put(isDropped ? without(list, index) : moved(list, index, to), box);
    };
    if (list.includes(at)) drag(0, 0);
    followDrag(event, drag, endGesture);
  };
  preventFlings(box);

  function steer(event, index) {
    const [list, arrow] = [points(), arrowOf(event)];
    const [x, y] = list[index];
    const next = list[index + 1];
    if (arrow) put(moved(list, index, [x + 0.02 * arrow[0], y - 0.02 * arrow[1]]));
    else if (/^(Delete|Backspace)$/.test(event.key)) put(without(list, index));
    else if (event.key === "Enter" && next && next[0] - x > 2 * LEAST_APART && list.length < key.most) {
      put([...list.slice(0, index + 1), [(x + next[0]) / 2, (y + next[1]) / 2], ...list.slice(index + 1)]);
    } else return;
    event.preventDefault();
  }

  function refresh() {
    const list = points();
    const original = firstView() && firstView().original;
    if (original) histogram.setAttribute("d", histogramPath(original.histogram));
    curve.setAttribute("d", curvePath(list));
    auto.refresh();

    while (handles.children.length > list.length) handles.lastChild.remove();
    for (let index = handles.children.length; index < list.length; index++) {
      const title = "Arrows move it, Enter adds another, and Delete removes it";
      handles.append(make("button", { title, onkeydown: (event) => steer(event, index) }));
    }
    list.forEach(([x, y], index) => {
      const handle = handles.children[index];
      Object.assign(handle.style, { left: `${100 * x}%`, bottom: `${100 * y}%` });
      handle.setAttribute("aria-label", `${Math.round(100 * x)}% becomes ${Math.round(100 * y)}%`);
    });
  }
  return { parts: [auto.button, box], refresh };
}
