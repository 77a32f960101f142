// The panel: a section for each stage that the recipe's params go to, and all other keys under "More".
import { controlRow } from "./controls.js";
import { byId, iconButton, make } from "./dom.js";
import { isFormats, recipe } from "./settings.js";
import { look, save } from "./store.js";
import { labelOf, plainMessage } from "./values.js";

let rows = [];

function settingRow(setting) {
  const label = labelOf(setting.label);
  const empty = () => (setting.key.optional ? setting.key.fallback : setting.base);
  const place = { get: () => setting.get(), set: (value, gesture) => setting.set(value, gesture), empty };
  const row = controlRow(setting.key, place, label, setting.help);
  const fault = make("p", { className: "fault", role: "alert", hidden: true });

  const reset = () => {
    setting.set(setting.base);
    row.element.querySelector("input, select, button:not(.reset)").focus();
  };
  row.element.dataset.flag = setting.id;
  row.element.firstChild.after(iconButton("reset", `Reset ${label}`, reset, "reset"));
  row.element.append(fault);
  rows.push({ ...row, setting, fault });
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

// A crop box is too useful to be put away.
const isProminent = (setting) => setting.group === "params" || setting.key.type === "crop";

// What changes the look most comes before all the sections.
const isLeading = (setting) => setting.group === "params" && setting.name === "sizes";

export function buildPanel() {
  const settings = recipe.settings.filter((setting) => !isFormats(setting) && !isLeading(setting));
  const stages = recipe.description ? recipe.description.stages : [];
  const rowsOf = (name, prominent) =>
    settings.filter((one) => one.stage === name && isProminent(one) === prominent).map(settingRow);
  rows = [];

  const leading = recipe.settings.filter(isLeading).map(settingRow);
  const names = new Set(settings.filter(isProminent).map((setting) => setting.stage));
  const main = [...names].map((name) => {
    const stage = stages.find((one) => one.name === name);
    return section(name, headingOf(stage), !stage.onlyWrites, rowsOf(name, true));
  });

  const more = rowsOf(null, false);
  for (const stage of stages) {
    const children = rowsOf(stage.name, false);
    if (children.length) more.push(section(`more ${stage.name}`, headingOf(stage), false, children));
  }
  byId("settings").replaceChildren(
    make("div", { className: "leading" }, ...leading),
    ...main,
    ...(more.length ? [section("more", "More", !main.length, more)] : []),
  );
  refreshPanel();
}

export function refreshPanel() {
  for (const row of rows) {
    row.element.classList.toggle("changed", row.setting.isChanged());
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
