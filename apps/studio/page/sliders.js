// The control for a number: a field with its unit, over a slider.
import { clamp, make } from "./dom.js";
import { endGesture } from "./store.js";
import { durationText, inUnit, isDuration, isUnset, numberOf, textOf, unitOf, withCommas } from "./values.js";

// A key's usual range, or else a guess at one from its limits and its default.
function rangeOf(key) {
  if (key.usual) return key.usual;
  const fallback = numberOf(key, key.fallback);
  const typical = Number.isNaN(fallback) ? clamp(1, key.least, key.most) : fallback;
  const high = key.most <= 360 ? key.most : Math.min(key.most, 10 * Math.max(1, typical));
  return [key.least > 0 ? Math.max(key.least, typical / 10) : key.least, typical, high];
}

export const typicalOf = (key) => textOf(key, rangeOf(key)[1]);

// Between a number and the slider's position. Wide ranges go by ratios.
function scaleOf(key) {
  const [low, , high] = rangeOf(key);
  const isWhole = key.type === "count";
  if (low > 0 && high / low >= 8 && !(isWhole && high <= 64)) {
    const digits = high / low < 30 ? 3 : 2;
    const limits = { min: 0, max: 100, step: 1 };
    const toPosition = (number) => (100 * Math.log(number / low)) / Math.log(high / low);
    const toNumber = (position) => {
      const number = Number((low * (high / low) ** (position / 100)).toPrecision(digits));
      return isWhole ? Math.round(number) : number;
    };
    return { limits, toPosition, toNumber };
  }

  const step = Math.max(isWhole ? 1 : 0, 10 ** Math.floor(Math.log10((high - low) / 50)));
  return {
    limits: { min: low, max: high, step },
    toPosition: (number) => number,
    toNumber: (position) => position,
  };
}

// A bare number is in the unit shown. Anything else is for the studio to read, or to explain.
function typedValue(key, text) {
  if (isDuration(key)) return /^[\d.]+$/.test(text) ? `${text} min` : text;
  const unit = unitOf(key);
  const bare = unit && text.endsWith(unit) ? text.slice(0, -unit.length).trim() : text;
  if (!/^[-+]?[\d.,]+$/.test(bare)) return text;
  if (key.type === "count" && /^\d{1,3}(,\d{3})+$/.test(bare)) return bare.replace(/,/g, "");
  return /^(mm|%)$/.test(unit) ? bare + unit : bare;
}

export function numberControl(key, place, label) {
  const scale = scaleOf(key);
  const unit = make("span");
  const field = make("input", { type: "text", "aria-label": label, spellcheck: false, autocomplete: "off" });
  const slider = make("input", { type: "range", "aria-label": `${label} slider`, ...scale.limits });
  let isSliding = false;

  field.onchange = () => {
    const text = field.value.trim();
    place.set(text ? typedValue(key, text) : place.empty());
    refresh(true);
  };
  slider.oninput = () => {
    isSliding = true;
    place.set(textOf(key, scale.toNumber(slider.valueAsNumber)), slider);
    isSliding = false;
  };
  slider.onchange = endGesture;

  // What the user is typing stays until the value itself changes.
  let shown;
  function refresh(isForced) {
    const value = place.get();
    const isBlank = Boolean(isUnset(key, value));
    const isNew = value !== shown || isForced;
    const number = isBlank && place.outcome ? place.outcome() : numberOf(key, value);
    shown = value;

    const isOutcome = isBlank && !Number.isNaN(number);
    const isInUnit = !isDuration(key) && /^[-+]?[\d.]+\s*(mm|%)?$/.test(value) &&
      (key.type !== "length" || number === 0 || /mm$/.test(value));
    const text = key.type === "count" && Number.isInteger(number)
      ? withCommas(number)
      : String(inUnit(key, number));
    const isWholeMinutes = isDuration(key) && number % 60 === 0;
    const given = isWholeMinutes ? durationText(number) : isInUnit && !Number.isNaN(number) ? text : value;
    if (isNew) field.value = isBlank ? "" : given;
    field.placeholder = isOutcome ? text : key.optional ? key.fallback : "";
    unit.textContent = isInUnit || isOutcome ? unitOf(key) : "";

    slider.classList.toggle("unset", isBlank);
    slider.setAttribute("aria-valuetext", isBlank ? field.placeholder : `${field.value} ${unit.textContent}`);
    if (isSliding || !(isNew || isBlank)) return;
    slider.value = scale.toPosition(Number.isNaN(number) ? rangeOf(key)[1] : number);
  }
  return {
    parts: [make("label", { className: "field" }, field, unit), slider],
    refresh: () => refresh(false),
  };
}
