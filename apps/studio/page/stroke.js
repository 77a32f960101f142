// One stroke of a brush: how much of each of a map's pixels it covers. Lengths are in those pixels.
import { clamp } from "./dom.js";
import { penOf } from "./maps.js";
import { snappedDab } from "./snap.js";

// Of the radius. Snapping costs more, and its dabs find the same edges anyway.
const [SPACING, SNAPPED_SPACING] = [0.15, 0.35];

const smoothstep = (share) => share * share * (3 - 2 * share);

export class Stroke {
  // With `isSettled`, it snaps to the photograph's edges. That says which pixels need no paint.
  constructor(photo, radius, softness, isSettled = null) {
    Object.assign(this, { photo, radius, softness, isSettled, last: null, path: [] });
    this.cover = new Uint8ClampedArray(photo.width * photo.height);
  }

  boxAbout([x, y], reach) {
    const { width, height } = this.photo;
    return {
      left: clamp(Math.floor(x - reach), 0, width),
      top: clamp(Math.floor(y - reach), 0, height),
      right: clamp(Math.ceil(x + reach), 0, width),
      bottom: clamp(Math.ceil(y + reach), 0, height),
    };
  }

  dab(centre) {
    const { photo, radius, cover } = this;
    const box = this.boxAbout(centre, radius);
    const fade = Math.max(1, this.softness * radius);
    const isSettled = (pixel) => cover[pixel] === 255 || this.isSettled(pixel);
    const depthAt = this.isSettled
      ? snappedDab(photo, box, centre, radius, isSettled)
      : (x, y) => (radius - Math.hypot(x + 0.5 - centre[0], y + 0.5 - centre[1])) / fade;

    for (let y = box.top; y < box.bottom; y++) {
      for (let x = box.left, pixel = y * photo.width + x; x < box.right; x++, pixel++) {
        if (cover[pixel] < 255) cover[pixel] = Math.max(cover[pixel], 255 * smoothstep(clamp(depthAt(x, y), 0, 1)));
      }
    }
    return box;
  }

  // Gives the boxes in which it may have changed.
  goTo(to) {
    this.path.push(to);
    if (!this.last) return [this.dab((this.last = to))];

    const from = this.last;
    const spacing = Math.max(1, this.radius * (this.isSettled ? SNAPPED_SPACING : SPACING));
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    const boxes = [];
    for (let along = spacing; along <= length; along += spacing) {
      this.last = from.map((start, axis) => start + ((to[axis] - start) * along) / length);
      boxes.push(this.dab(this.last));
    }
    return boxes;
  }

  // If it has come back to its start, it also covers all that it went round.
  fillLoop() {
    const { photo, path, radius, cover } = this;
    const fromStart = ([x, y]) => Math.hypot(x - path[0][0], y - path[0][1]);
    if (fromStart(path[path.length - 1]) > radius || !path.some((point) => fromStart(point) > radius)) return;

    const pen = penOf(photo.width, photo.height);
    path.forEach((point) => pen.lineTo(...point));
    pen.fill();
    const { data } = pen.getImageData(0, 0, photo.width, photo.height);
    for (let pixel = 0; pixel < cover.length; pixel++) cover[pixel] = Math.max(cover[pixel], data[4 * pixel + 3]);
  }

  applyTo(greys, { grey, flow }) {
    const { cover } = this;
    for (let pixel = 0; pixel < greys.length; pixel++) {
      if (cover[pixel]) greys[pixel] += ((grey - greys[pixel]) * flow * cover[pixel]) / 255;
    }
  }
}
