// Makes the control for any key of any stage, from its type.
//
// A control works on a place, which has get(), set(value, gesture), and empty() for what a cleared one holds. It
// gives its `parts`, and a `refresh` that shows the place's value.
import { colourControl, inksControl } from "./colours.js";
import { curveControl } from "./curve.js";
import { iconButton, make, refill } from "./dom.js";
import { MAPS, isPainted } from "./maps.js";
import { numberControl, typicalOf } from "./sliders.js";
import { catalogue } from "./store.js";
import { chooseFiles, takeDrops, upload } from "./uploads.js";
import { fileName, flagText, isOn, isReference, isText, isUnset, labelOf, numberOf } from "./values.js";
import { nameOfChoice } from "./words.js";

// A longer list is edited as text.
const MOST_ITEMS = 64;

function textControl(key, place, label) {
  const field = make("input", {
    type: "text",
    "aria-label": label,
    spellcheck: false,
    placeholder: key.optional ? key.fallback : "",
  });
  field.onchange = () => place.set(field.value.trim() || place.empty());

  let shown;
  const refresh = () => {
    const text = isUnset(key, place.get()) ? "" : flagText(key, place.get());
    if (text !== shown) field.value = shown = text;
  };
  return { parts: [field], refresh };
}

function switchControl(key, place, label) {
  const box = make("input", { type: "checkbox", role: "switch", "aria-label": label });
  box.onchange = () => place.set(String(box.checked));
  const refresh = () => {
    box.checked = isOn(place.get());
  };
  return { parts: [box], refresh };
}

function segments(choices, label, isChosen, place, suffix = "") {
  const buttons = choices.map((choice) =>
    make("button", { onclick: () => place.set(choice) }, choice + suffix)
  );
  const refresh = () =>
    buttons.forEach((button, i) => button.setAttribute("aria-pressed", isChosen(choices[i])));
  return {
    parts: [make("div", { className: "segments", role: "group", "aria-label": label }, ...buttons)],
    refresh,
  };
}

function choiceControl(key, place, label) {
  const isChosen = (choice) => choice.toLowerCase() === String(place.get()).toLowerCase();
  const names = key.choices.map((choice) => nameOfChoice(key, choice));
  if (names.length <= 3 && names.join("").length <= 20) {
    return segments(key.choices, label, isChosen, place);
  }

  const list = make(
    "select",
    { "aria-label": label },
    ...key.choices.map((value, index) => make("option", { value }, names[index])),
  );
  list.onchange = () => place.set(list.value);
  const refresh = () => {
    list.selectedIndex = key.choices.findIndex(isChosen);
    for (const option of place.offers ? list.options : []) {
      option.hidden = option.disabled = !option.selected && !place.offers(option.value);
    }
  };
  return { parts: [list], refresh };
}

// A number that goes in a few whole steps is a choice.
function countControl(key, place, label) {
  if (key.name === "choose") return choiceControl({ ...key, choices: [key.fallback, ..."12345678"] }, place, label);
  if (!key.step) return numberControl(key, place, label);
  const choices = [];
  for (let number = key.usual[0]; number <= key.usual[2]; number += key.step) choices.push(String(number));
  return segments(
    choices,
    label,
    (choice) => Number(choice) === numberOf(key, place.get()),
    place,
    key.unit || "",
  );
}

function pageControl(key, place, label) {
  const option = (value, text) => make("option", { value }, text);
  const sizes = make("select", { "aria-label": label });
  const ways = make(
    "select",
    { "aria-label": `${label} direction` },
    option("", "either way"),
    option("portrait", "portrait"),
    option("landscape", "landscape"),
  );
  const own = make("input", { type: "text", "aria-label": `${label} size` });
  if (key.optional) sizes.append(option(key.fallback, key.name === "page" ? "as the picture" : key.fallback));
  sizes.append(...catalogue.pages.map((page) => option(page, page)), option("", "other"));

  sizes.onchange = ways.onchange = () => {
    const isNamed = catalogue.pages.includes(sizes.value);
    place.set(isNamed ? `${sizes.value} ${ways.value}`.trim() : sizes.value || "300x200mm");
  };
  own.onchange = () => place.set(own.value.trim() || place.empty());

  function refresh() {
    const [name, way = ""] = String(place.get()).toLowerCase().split(/[ -]+/);
    const named = catalogue.pages.find((page) => page.toLowerCase() === name);
    sizes.value = isUnset(key, place.get()) ? key.fallback : named || "";
    ways.value = named ? way : "";
    ways.hidden = !named;
    own.hidden = Boolean(sizes.value);
    own.value = place.get();
  }
  return { parts: [make("div", { className: "pair" }, sizes, ways, own)], refresh };
}

function fileControl(key, place, label) {
  const take = async (files) => {
    const sent = await upload(key.type === "frames" ? files : files.slice(0, 1));
    if (sent) place.set(files.length > 1 && key.type === "frames" ? sent.folder : sent.paths[0]);
  };
  const button = make("button", {
    className: "file",
    "aria-label": label,
    onclick: () => chooseFiles(take, key.type === "frames"),
  });
  const clear = iconButton("close", `Clear ${label}`, () => place.set(key.fallback));
  takeDrops(button, take, (isOver) => button.classList.toggle("target", isOver));

  function refresh() {
    const value = place.get();
    const isPath = isText(value) && value.includes("/");
    const isBatch = isPath && value.replace(/\/[\da-f]{12}$/, "") === catalogue.uploads;
    const ownName = isBatch ? "Your frames" : isPainted(value) && "Painted";
    button.textContent = ownName || (isPath ? fileName(value) : "Choose…");
    clear.hidden = !isPath || !key.optional;
  }
  return { parts: [button, clear], refresh };
}

function mapControl(key, place, label) {
  const file = fileControl(key, place, `${label} file`);
  const onclick = () => dispatchEvent(new CustomEvent("paint-map", { detail: key.name }));
  const paint = make("button", { className: "small", "aria-label": `Paint: ${label}`, onclick }, "Paint");
  file.parts[0].style.maxWidth = "78px";
  return { parts: [paint, file.parts[0]], refresh: file.refresh };
}

function spriteControl(key, place, label) {
  const choices = key.optional ? [key.fallback, ...key.choices] : key.choices;
  const shape = choiceControl({ ...key, choices }, place, `${label}: built in`);
  const file = fileControl(key, place, label);
  file.parts[0].style.maxWidth = "78px";
  const refresh = () => {
    shape.refresh();
    file.refresh();
  };
  return { parts: [...shape.parts, ...file.parts], refresh };
}

function makerFor(key, place) {
  if (place.stage === "load" && key.name in MAPS) return mapControl;
  if (place.stage === "load" && key.name === "curve") return curveControl;
  return key.automatic ? sizesControl : makers[key.type] || textControl;
}

// Its name, the control, and perhaps a button that takes it back to the recipe's value.
export function controlRow(key, place, label, help = key.help) {
  const control = isReference(place.get())
    ? { parts: [`as ${place.get().slice(1)} is set`], refresh() {} }
    : makerFor(key, place)(key, place, label);
  const element = make(
    "div",
    { className: "control", "data-help": help },
    make("span", { className: "name" }, label),
    ...control.parts,
  );
  for (
    const part of element.querySelectorAll(":scope > :is(input, select, button), :scope > :not(.items) > *")
  ) part.setAttribute("aria-description", help);
  return { element, refresh: control.refresh };
}

function firstValueOf(key, number) {
  if (key.fallback !== null) return key.fallback;
  if (/^(count|number|length)$/.test(key.type)) return typicalOf(key);
  return key.choices[0] || (key.type === "colour" ? "grey" : `${key.name} ${number}`);
}

// A new record has its required fields, and one of a single field is just that value.
function newItem(key, number) {
  if (key.fields.length === 1) return firstValueOf(key.fields[0], number);
  const required = key.fields.filter((field) => field.fallback === null);
  return Object.fromEntries(required.map((field) => [field.name, firstValueOf(field, number)]));
}

export function itemPlace(list, index, key) {
  return {
    get: () => list.get()[index],
    set: (value, gesture) => list.set(list.get().map((item, i) => (i === index ? value : item)), gesture),
    empty: () => newItem(key, index + 1),
  };
}

export function fieldPlace(record, field) {
  return {
    get: () => {
      const value = (record.get() || {})[field.name];
      return value === undefined || value === null ? field.fallback : value;
    },
    set: (value, gesture) => record.set({ ...record.get(), [field.name]: value }, gesture),
    empty: () => firstValueOf(field, 1),
  };
}

export function recordName(key, record, index) {
  const first = (record || {})[key.fields[0].name];
  return isText(first) && key.fields[0].type === "text" ? first : String(index + 1);
}

function recordCard(key, place, index) {
  const title = make("summary");
  const rows = key.fields.map((field) => controlRow(field, fieldPlace(place, field), labelOf(field.name)));
  const refresh = () => {
    title.textContent = recordName(key, place.get(), index);
    rows.forEach((row) => row.refresh());
  };
  return {
    element: make("details", { className: "record" }, title, ...rows.map((row) => row.element)),
    refresh,
  };
}

function itemRow(key, place, index, count) {
  const own = itemPlace(place, index, key);
  if (key.fields.length > 1 && !isText(own.get())) return recordCard(key, own, index);
  const isRange = key.most === 2 && count === 2;
  const label = isRange ? ["First", "Second"][index] : `${labelOf(key.fields[0].name)} ${index + 1}`;
  return controlRow(key.fields[0], own, label);
}

function listControl(key, place, label) {
  const items = () => (Array.isArray(place.get()) ? place.get() : []);
  if (items().length > MOST_ITEMS) return textControl(key, place, label);

  const add = () => {
    const list = [...items()];
    do list.push(newItem(key, list.length + 1)); while (list.length < key.least);
    place.set(list);
  };
  const remove = (index) =>
    place.set(
      items().length > Math.max(1, key.least) ? items().filter((item, i) => i !== index) : key.fallback,
    );
  const adder = make("button", { className: "small", "aria-label": `Add to ${label}`, onclick: add }, "Add");
  const body = make("div", { className: "items wide" });
  let rows = [];

  function refresh() {
    const count = items().length;
    if (rows.length !== count) {
      const mayShrink = key.optional || count > key.least;
      rows = items().map((item, index) => itemRow(key, place, index, count));
      const remover = (
        index,
      ) => (mayShrink ? [iconButton("close", `Remove ${index + 1} of ${label}`, () => remove(index))] : []);
      refill(
        body,
        rows.map((row, index) => make("div", { className: "item" }, row.element, ...remover(index))),
      );
    }
    adder.hidden = count >= Math.min(MOST_ITEMS, key.most);
    rows.forEach((row) => row.refresh());
  }
  return { parts: [adder, body], refresh };
}

// Equal dots, or sizes between two limits, which start as the automatic ones.
function sizesControl(key, place, label) {
  const isVaried = () => !isUnset(key, place.get());
  const choice = segments(["equal", "varied"], label, (one) => (one === "varied") === isVaried(), {
    set: (one) => place.set(one === "varied" ? "auto" : "none"),
  });
  const limits = { ...place, get: () => (Array.isArray(place.get()) ? place.get() : key.automatic.split(",")) };
  const rows = [["Smallest", 0.1, 1], ["Largest", 1, 3]].map(([name, low, high], index) =>
    controlRow({ ...key.fields[0], usual: [low, 1, high] }, itemPlace(limits, index, key), name)
  );
  const body = make("div", { className: "items wide" }, ...rows.map((row) => row.element));

  function refresh() {
    choice.refresh();
    body.hidden = !isVaried();
    rows.forEach((row) => row.refresh());
  }
  return { parts: [...choice.parts, body], refresh };
}

function cropControl(key, place, label) {
  const button = make("button", {
    className: "small",
    "aria-label": `${label} box`,
    onclick: () => dispatchEvent(new Event("crop")),
  });
  const refresh = () => {
    button.textContent = isUnset(key, place.get()) ? "Draw a box…" : "Change the box…";
  };
  return { parts: [button], refresh };
}

const makers = {
  count: countControl,
  number: numberControl,
  length: numberControl,
  switch: switchControl,
  choice: choiceControl,
  colour: colourControl,
  inks: inksControl,
  page: pageControl,
  file: fileControl,
  frames: fileControl,
  sprite: spriteControl,
  list: listControl,
  crop: cropControl,
};
