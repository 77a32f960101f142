// Values as the recipe writes them, and as people read them.
//
// A value is text, or a list of texts and records. A key is a row of a stage's table, as the studio describes it.
import { catalogue } from "./store.js";

const MILLIMETRES = { mm: 1, cm: 10, m: 1000, in: 25.4, inch: 25.4, inches: 25.4, '"': 25.4, pt: 25.4 / 72 };

export const isText = (value) => typeof value === "string";
export const isReference = (value) => isText(value) && value.startsWith("$");
export const isUnset = (key, value) =>
  value === null || (key.optional && isText(value) && (key.automatic ? /^none$/i : /^(auto|none)$/i).test(value));
export const isOn = (value) => /^(true|yes|on|1)$/i.test(value);
export const sameValue = (a, b) => JSON.stringify(a) === JSON.stringify(b);
export const fileName = (path) => path.replace(/\/+$/, "").split("/").pop();
export const withCommas = (number) => number.toLocaleString("en-US");

export function labelOf(name) {
  const words = name.replace(/[-_]/g, " ").replace(/\bcolor/, "colour");
  return /^(dpi|fps|csv|cmyk|spp)$/.test(words)
    ? words.toUpperCase()
    : words[0].toUpperCase() + words.slice(1);
}

// A plot's time, which is in hours and minutes. A film's is in seconds.
export const isDuration = (key) => key.unit === "s" && Boolean(key.usual) && key.usual[2] >= 3600;

export function durationText(seconds) {
  const minutes = Math.ceil(seconds / 60);
  const parts = [[Math.floor(minutes / 60), "h"], [minutes % 60, "min"]];
  return parts.filter(([count]) => count).map((part) => part.join(" ")).join(" ") || "0 min";
}

// As in 1h 30min, or 1:30:00.
function secondsOf(text) {
  if (/^[\d.:]+$/.test(text)) return text.split(":").reduce((sum, part) => 60 * sum + Number(part), 0);
  const parts = [...text.matchAll(/([\d.]+)\s*([hms])/gi)];
  const scales = { h: 3600, m: 60, s: 1 };
  return parts.length ? parts.reduce((sum, part) => sum + part[1] * scales[part[2].toLowerCase()], 0) : NaN;
}

// In mm if it is a length. NaN if it cannot be read; the studio then says why.
export function numberOf(key, value) {
  if (isDuration(key)) return secondsOf(String(value));
  const parts = /^([-+]?[\d.]+(?:e[-+]?\d+)?)\s*(.*)$/i.exec(
    String(value).replace(/(\d)[,_ ](?=\d{3})/g, "$1"),
  );
  if (!parts) return NaN;
  const suffix = parts[2].toLowerCase();
  const scales = key.type === "length" ? MILLIMETRES : { k: 1e3, m: 1e6, "%": 0.01 };
  return Number(parts[1]) * (suffix ? scales[suffix] : 1);
}

export function unitOf(key) {
  if (key.type === "length") return "mm";
  return key.unit || (String(key.fallback).endsWith("%") ? "%" : "");
}

export const inUnit = (key, number) => Number((unitOf(key) === "%" ? 100 * number : number).toPrecision(10));

export function textOf(key, number) {
  if (isDuration(key)) return durationText(number < 1800 ? number : 300 * Math.round(number / 300));
  return inUnit(key, number) + (/^(mm|%)$/.test(unitOf(key)) ? unitOf(key) : "");
}

// As in "pink=#ff48b0", or null if the record cannot be written so.
function shortRecord(key, record) {
  const names = key.fields.map((field) => field.name);
  const parts = isText(record)
    ? [record]
    : names.slice(0, Object.keys(record || {}).length).map((name) => record[name]);
  const isPlain = (part) => isText(part) && /^[^,=[\]{}$]+$/.test(part);
  return parts.length && parts.every(isPlain) ? parts.join("=") : null;
}

// What follows the flag. JSON is YAML too.
export function flagText(key, value) {
  if (isText(value)) return value;
  const records = Array.isArray(value) && key ? value.map((record) => shortRecord(key, record)) : [];
  return records.length && !records.includes(null) ? records.join(",") : JSON.stringify(value);
}

const plainName = (name) => name.toLowerCase().replace(/[\s_-]/g, "").replace("gray", "grey");

// "#rrggbb", or null.
export function colourOf(text) {
  if (!isText(text)) return null;
  if (/^#?[\da-f]{6}$/i.test(text)) return `#${text.slice(-6)}`.toLowerCase();
  if (/^#[\da-f]{3}$/i.test(text)) return text.replace(/[^#]/g, "$&$&").toLowerCase();

  const [name, listName] = text.split(":").reverse();
  for (const list of catalogue.colourLists) {
    const named = list.colours.find((entry) => plainName(entry.name) === plainName(name));
    if (named && (!listName || listName === list.name)) return named.colour;
  }
  return null;
}

// Without the folders that the studio chose, or the line of a recipe that the user has not seen.
export function plainMessage(message) {
  const [first, ...rest] = message.split(`${catalogue.uploads}/`);
  const shorter = first + rest.map((part) => part.replace(/^[\da-f]{12}\//, "")).join("");
  const text = shorter.split(`${catalogue.data}/recipes/../`).join("");
  return text.startsWith(`${catalogue.data}/recipes/`) ? text.replace(/^.*?\.yaml:\d+:\d+: /, "") : text;
}
