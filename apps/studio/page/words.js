// What the page calls things. Recipes keep their own names, which the copied command shows.
import { labelOf } from "./values.js";

// By "stage.name" or by name alone, of a param or a key.
const LABELS = {
  image: "Picture",
  sizes: "Dot sizes",
  "separate.ink": "Ink",
  "optimize.diameter": "Dot width",
  "optimize.mask": "Keep points within",
  "load.gamma": "Brightness",
  "load.black": "Black point",
  "load.white": "White point",
  "load.cutoff": "Bare paper above",
  "load.invert": "Negative",
  "load.dodge": "Dodge and burn",
  "load.guides": "Direction",
  "contour-count": "How many",
  "load.fill": "Fill the page",
  "load.rotate": "Turn",
  "separate.choose": "Choose inks for me",
  "separate.ink-file": "My ink list",
  "separate.profile": "Press profile",
  "separate.registration": "Misregistration",
  "separate.black": "Black generation",
  "polish.polish": "Refine",
  "polish.smallest": "Smallest printable dot",
  time: "Longest plot",
  "fit-time": "To save time",
  pen: "Pen width",
  pens: "Width of each pen",
  gap: "Gap between marks",
  width: "Page width",
  dpi: "Resolution",
  only: "Only these inks",
  transparent: "No paper colour",
  editable: "Separate SVG objects",
  "press.marks": "Crop marks",
  "press.marks-inside": "Fit marks on the page",
  "poster.sheet": "Poster's paper",
  seed: "Variation",
};

// By the key's name, and then the choice.
const CHOICES = {
  method: { tone: "match the colours", naive: "plain CMYK", plates: "the file's own plates" },
  choose: { none: "no" },
  fit_time: { lighten: "lighten the rest", enlarge: "enlarge the dots" },
};

const FORMATS = {
  png: ["PNG picture", "For screens"],
  svg: ["SVG", "Vectors, to edit or to plot"],
  pdf: ["PDF", "To print yourself"],
  csv: ["Table of points", "CSV"],
  press: ["Print-shop PDF", "PDF/X-1a, with bleed"],
  plates: ["Plates", "For a risograph or a screen"],
  poster: ["Tiled poster", "Sheets to print and join"],
  gcode: ["G-code", "For a plotter or a laser"],
  hpgl: ["HPGL", "For an HP plotter"],
  "plate-png": ["Plates as PNG", "Only those"],
  "plate-svg": ["Plates as SVG", "Only those"],
  "plate-pdf": ["Plates as PDF", "Only those"],
  "plate-1bit": ["1-bit PNG plates", "With no greys"],
  "plate-tiff": ["1-bit TIFF plates", "For a platesetter"],
  mp4: ["MP4 video", "With its sound"],
  webm: ["WebM video", "With its sound"],
  gif: ["GIF", "Loops, with no sound"],
  "svg-frames": ["SVG frames", "A file for each"],
  "pdf-frames": ["PDF frames", "A file for each"],
  glb: ["glTF scene", "For Blender and game engines"],
  usda: ["USD scene", "For Houdini and Maya"],
  json: ["List of objects", "JSON"],
};

// Of what is left of a stage's params, once the picture's own sections have taken theirs.
const HEADINGS = {
  separate: "Paper and inks",
  dots: "Marks and files",
  plotter: "Plotter",
  line: "Line and plotter",
  strokes: "Plotter",
};

const VIEWS = { dots: "Page", line: "Page", cells: "Page", press: "Sheet with marks" };

export function nameOfSetting(setting) {
  const name = setting.label.replace(/_/g, "-");
  return LABELS[`${setting.stage}.${name}`] || LABELS[name] || labelOf(name);
}

export const nameOfChoice = (key, choice) => (CHOICES[key.name] || {})[choice] || choice;
export const headingOfRest = (stage) => HEADINGS[stage.name];
export const nameOfView = (title) => VIEWS[title] || labelOf(title);

// Its name, and a hint.
export const wordsForFormat = (format) => FORMATS[format] || [labelOf(format), ""];

// The common ones come first.
export function inOrderOfUse(formats) {
  const known = Object.keys(FORMATS);
  return [...known.filter((format) => formats.includes(format)), ...formats.filter((one) => !known.includes(one))];
}
