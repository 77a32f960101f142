// The panel: the few controls that matter most, then sections for the recipe's other params, and all else under "More".
import { controlRow } from "./controls.js";
import { byId, iconButton, make } from "./dom.js";
import { placeOfSetting } from "./in-force.js";
import { isFormats, recipe } from "./settings.js";
import { look, save } from "./store.js";
import { labelOf, plainMessage } from "./values.js";
import { headingOfRest, nameOfSetting } from "./words.js";

// These name the keys that a picture's params go to, as "stage.key" or by the key alone.
const LEADING = ["load.path", "frames.path", "separate.inks", "choose"];
const LEADING_IN_PRINT = ["sizes", "points", "diameter"];
const LEADING_IN_PLOT = ["pen", "plotter.mark", "look", "time", "fit_time"];
const GROUPS = [
  ["Tone", ["curve", "gamma", "contrast", "local_contrast", "saturation", "sharpen", "invert"]],
  ["Retouch", ["load.mask", "dodge", "detail", "guides", "vignette"]],
  ["Lines", ["contours.enabled", "contours.count", "angle", "background"]],
  ["Crop and page", ["crop", "rotate", "mirror", "page", "fill", "width", "margin"]],
];
const TECHNICAL =
  ["renderer", "method", "profile", "dot_gain", "spread", "polish.enabled", "only", "editable", "auto_tone"];

let rows = [];

function settingRow(setting) {
  const label = nameOfSetting(setting);
  const place = placeOfSetting(setting);
  const row = controlRow(setting.key, place, label, setting.help);
  const fault = make("p", { className: "fault", role: "alert", hidden: true });

  const reset = () => {
    (setting.key.name === "page" ? place : setting).set(setting.base);
    row.element.querySelector("input, select, button:not(.reset)").focus();
  };
  row.element.dataset.flag = setting.id;
  row.element.firstChild.after(iconButton("reset", `Reset ${label}`, reset, "reset"));
  row.element.append(fault);
  rows.push({ ...row, setting, place, fault });
  return row.element;
}

function section(id, title, isOpen, children) {
  const open = id in look.sections ? look.sections[id] : isOpen;
  const element = make(
    "details",
    { className: "section", open },
    make("summary", {}, title),
    make("div", {}, ...children),
  );
  element.ontoggle = () => {
    look.sections[id] = element.open;
    save();
  };
  return element;
}

const headingOf = (stage) => stage.heading || labelOf(stage.name);

const isNamed = (setting, name) => name === setting.key.name || name === `${setting.stage}.${setting.key.name}`;
const isOfPicture = () => Boolean(recipe.description) && /^(picture|clip)$/.test(recipe.description.family);

// A crop box is too useful to be put away.
function isProminent(setting) {
  const isTechnical = isOfPicture() && TECHNICAL.some((name) => isNamed(setting, name));
  return setting.key.type === "crop" || (setting.group === "params" && !isTechnical);
}

// Where a pen sets the dots' size, their number is best left alone.
function leadingNames() {
  const hasPen = recipe.settings.some((setting) => setting.key.name === "pen");
  return [...LEADING, ...(hasPen ? LEADING_IN_PLOT : LEADING_IN_PRINT)];
}

export function buildPanel() {
  let settings = recipe.settings.filter((setting) => !isFormats(setting));
  const stages = recipe.description ? recipe.description.stages : [];
  const rowsOf = (name, prominent) =>
    settings.filter((one) => one.stage === name && isProminent(one) === prominent).map(settingRow);
  const takeRows = (keys) => {
    const offered = isOfPicture() ? settings.filter(isProminent) : [];
    const taken = keys.flatMap((name) => offered.filter((one) => isNamed(one, name)));
    settings = settings.filter((one) => !taken.includes(one));
    return taken.map(settingRow);
  };
  rows = [];

  const leading = takeRows(leadingNames());
  const groups = GROUPS.map(([title, keys]) => [title, takeRows(keys)]).filter(([, children]) => children.length);
  const names = new Set(settings.filter(isProminent).map((setting) => setting.stage));
  const main = [...names].map((name) => {
    const stage = stages.find((one) => one.name === name);
    const title = (isOfPicture() && headingOfRest(stage)) || headingOf(stage);
    return section(name, title, !stage.onlyWrites, rowsOf(name, true));
  });

  const more = rowsOf(null, false);
  for (const stage of stages) {
    const children = rowsOf(stage.name, false);
    if (children.length) more.push(section(`more ${stage.name}`, headingOf(stage), false, children));
  }
  byId("settings").replaceChildren(
    make("div", { className: "leading" }, ...leading),
    ...groups.map(([title, children]) => section(title, title, true, children)),
    ...main,
    ...(more.length ? [section("more", "More", !main.length && !leading.length, more)] : []),
  );
  refreshPanel();
}

export function refreshPanel() {
  for (const row of rows) {
    row.element.classList.toggle("changed", row.setting.isChanged());
    row.element.inert = Boolean(row.place.isIdle && row.place.isIdle());
    row.refresh();
  }
}

// Puts a message beside the setting with this id, and takes away any other. False if there is no such setting.
export function explain(id, message) {
  const row = rows.find((one) => one.setting.id === id);
  for (const other of rows) other.fault.hidden = other !== row;
  if (!row) return false;

  row.fault.textContent = plainMessage(message);
  for (let parent = row.element; parent; parent = parent.parentElement) {
    if (parent.tagName === "DETAILS") parent.open = true;
  }
  row.fault.scrollIntoView({ block: "nearest" });
  return true;
}

export function openPanel() {
  const showHelp = (event) => {
    const control = event.target.closest(".control");
    if (control) byId("help").textContent = control.dataset.help;
  };
  byId("panel").addEventListener("pointerover", showHelp);
  byId("panel").addEventListener("focusin", showHelp);
  byId("help").textContent = "Drop or paste a picture anywhere. Point at a control to see what it does.";
}
