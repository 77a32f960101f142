// A dab that stops at the photograph's edges.
//
// The brush's core is surely wanted. Of its rim, what has none of the core's colours is surely not. Each pixel gets
// odds of being wanted from its colour, and then goes to the core or the rim by the way on which those odds change
// least (after Bai and Sapiro, 2007). So texture within the subject is no obstacle, and its features leave no holes.

// Of the radius.
const CORE = 0.16;
const [CORE_SAMPLES, RIM_SAMPLES] = [20, 24];
// Light and shade on one surface differ less in colour than in lightness.
const LIGHTNESS_WEIGHT = 0.5;
// In levels of 255: colours this near are of one thing.
const ALIKE = 10;
// What a pixel's travel costs against a whole change of the odds, and over what difference the border is soft.
const TRAVEL_COST = 0.002;
const BLEND = 0.5;

function colourAt({ data, width }, x, y) {
  const at = 4 * (y * width + x);
  const lightness = (data[at] + 2 * data[at + 1] + data[at + 2]) / 4;
  return [LIGHTNESS_WEIGHT * lightness + 255 - data[at + 3], data[at] - lightness, data[at + 2] - lightness];
}

function distanceToNearest([first, second, third], colours) {
  let least = Infinity;
  for (const other of colours) {
    least = Math.min(least, (first - other[0]) ** 2 + (second - other[1]) ** 2 + (third - other[2]) ** 2);
  }
  return Math.sqrt(least);
}

// At the golden angle, as a sunflower's seeds. `reachOf` gives each one's distance.
function samplePlaces(box, [x, y], count, reachOf) {
  const places = Array.from({ length: count }, (none, i) =>
    [x + reachOf(i) * Math.cos(2.4 * i), y + reachOf(i) * Math.sin(2.4 * i)].map(Math.floor)
  );
  return places.filter((at) => at[0] >= box.left && at[0] < box.right && at[1] >= box.top && at[1] < box.bottom);
}

// Lowers each distance to that by way of its neighbours. The planes have a border of one pixel.
function spread(distances, odds, width) {
  const by = (at, other) => distances[other] + Math.abs(odds[at] - odds[other]) + TRAVEL_COST;
  const [first, last] = [width + 1, distances.length - width - 2];
  for (let round = 0; round < 2; round++) {
    for (let at = first; at <= last; at++) {
      if (odds[at] >= 0) distances[at] = Math.min(distances[at], by(at, at - 1), by(at, at - width));
    }
    for (let at = last; at >= first; at--) {
      if (odds[at] >= 0) distances[at] = Math.min(distances[at], by(at, at + 1), by(at, at + width));
    }
  }
}

// Gives a function of a pixel in the box: 1 or more where it is covered, and 0 or less where it is not.
export function snappedDab(photo, box, centre, radius, isSettled) {
  const isFree = ([x, y]) => !isSettled(y * photo.width + x);
  const coloursOf = (places) => places.map(([x, y]) => colourAt(photo, x, y));
  const core = coloursOf(samplePlaces(box, centre, CORE_SAMPLES, (i) => CORE * radius * Math.sqrt(i / CORE_SAMPLES)));
  const rim = coloursOf(samplePlaces(box, centre, RIM_SAMPLES, () => radius - 1).filter(isFree));
  const foreign = rim.filter((colour) => distanceToNearest(colour, core) > ALIKE);
  const depthOf = (x, y) => radius - Math.hypot(x + 0.5 - centre[0], y + 0.5 - centre[1]);
  if (!core.length) return () => 0;
  if (!foreign.length) return depthOf;

  const width = box.right - box.left + 2;
  const indexOf = (x, y) => (y - box.top + 1) * width + x - box.left + 1;
  const plane = (value) => new Float32Array(width * (box.bottom - box.top + 2)).fill(value);
  const [inside, outside, odds] = [plane(1e6), plane(1e6), plane(-1)];
  for (let y = box.top; y < box.bottom; y++) {
    for (let x = box.left; x < box.right; x++) {
      const [at, depth] = [indexOf(x, y), depthOf(x, y)];
      if (depth < 0) continue;
      const colour = colourAt(photo, x, y);
      const [toCore, toRim] = [distanceToNearest(colour, core), distanceToNearest(colour, foreign)];
      odds[at] = (toRim + 1) / (toCore + toRim + 2);
      if (depth > (1 - CORE) * radius - 0.5) inside[at] = 0;
      else if (depth < 1.5 && odds[at] < 0.5 && toCore > ALIKE && isFree([x, y])) outside[at] = 0;
    }
  }

  spread(inside, odds, width);
  spread(outside, odds, width);
  return (x, y) => Math.min(depthOf(x, y), 0.5 + (outside[indexOf(x, y)] - inside[indexOf(x, y)]) / BLEND);
}
