// Pixels of one view, fetched for the part of it that is in sight. The old ones stay until the new have come.
import { ask } from "./requests.js";

// The studio's own limit is a little higher.
const MOST_PIXELS = 15e6;

// `place` is where the whole of `part` lies on the canvas, and `sight` the part of the canvas to fill. Both are
// in its pixels. Null if none of it is in sight.
export function windowOf(part, place, sight) {
  const left = Math.max(Math.floor(place.x), sight.x);
  const top = Math.max(Math.floor(place.y), sight.y);
  const across = Math.min(Math.ceil(place.x + place.width), sight.x + sight.width) - left;
  const down = Math.min(Math.ceil(place.y + place.height), sight.y + sight.height) - top;
  if (!(across >= 1 && down >= 1)) return null;

  const shrink = Math.min(1, Math.sqrt(MOST_PIXELS / (across * down)));
  return {
    x: part.x + ((left - place.x) / place.width) * part.width,
    y: part.y + ((top - place.y) / place.height) * part.height,
    width: (across / place.width) * part.width,
    height: (down / place.height) * part.height,
    columns: Math.ceil(across * shrink),
    rows: Math.ceil(down * shrink),
  };
}

export class Layer {
  // `changed` hears of new pixels, or is given the answer that brought none.
  constructor(changed) {
    Object.assign(this, { changed, tile: null, wanted: null, asked: null, isFetching: false });
  }

  // A wish has the `source` that the studio knows the view by, a `window` on it, and anything that its tile is to
  // carry. One request is out at a time, and only the latest wish follows it.
  async want(wish) {
    this.wanted = wish && wish.window ? wish : null;
    while (!this.isFetching && !this.isSettled()) {
      const asked = (this.asked = this.wanted);
      this.isFetching = true;
      const answer = await ask("view", { ...asked.source, ...asked.window });
      this.isFetching = false;

      if (answer.bitmap && this.tile) this.tile.bitmap.close();
      if (answer.bitmap) this.tile = { ...asked, bitmap: answer.bitmap };
      this.changed(answer.bitmap ? null : { ...answer, source: asked.source });
    }
  }

  isSettled() {
    const name = (wish) => wish && JSON.stringify([wish.source, wish.window]);
    return !this.isFetching && (!this.wanted || name(this.wanted) === name(this.asked));
  }

  // Where its tile goes, if the whole of `part` lies at `place`.
  boxOf(part, place) {
    const { x, y, width, height } = this.tile.window;
    const [across, down] = [place.width / part.width, place.height / part.height];
    return [place.x + (x - part.x) * across, place.y + (y - part.y) * down, width * across, height * down]
      .map(Math.round);
  }

  draw(pen, part, place) {
    pen.drawImage(this.tile.bitmap, ...this.boxOf(part, place));
  }
}
