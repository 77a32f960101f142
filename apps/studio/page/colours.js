// Controls for a colour and for a list of inks, and the picker that they share.
import { arrowOf, byId, colourDot, icon, make, refill } from "./dom.js";
import { catalogue, endGesture } from "./store.js";
import { colourOf, isText, isUnset, labelOf } from "./values.js";

const MOST_INKS = 8;

// The colours of the inks last drawn, by name. Those of an ink file are known only so.
export const drawnInks = new Map();

const chipOf = (name, colour) => [colourDot(colour), make("span", {}, name)];

// One stop for the Tab key; the arrows move within.
function swatchGrid(list, colours, current, pick) {
  const swatches = colours.map(({ name, colour }, index) => {
    const onclick = () => pick({ name, colour, list: list.name });
    const swatch = make("button", { className: "chip", title: name, onclick }, ...chipOf(name, colour));
    swatch.setAttribute("aria-pressed", colour === current);
    swatch.tabIndex = index ? -1 : 0;
    return swatch;
  });

  const onkeydown = (event) => {
    const arrow = arrowOf(event);
    if (!arrow) return;
    const across = swatches.filter((swatch) => swatch.offsetTop === swatches[0].offsetTop).length;
    const next = swatches[swatches.indexOf(event.target) + arrow[0] + across * arrow[1]];
    if (next) next.focus();
    event.preventDefault();
  };
  return make(
    "div",
    { className: "chips", role: "group", "aria-label": list.name, onkeydown },
    ...swatches,
  );
}

// `choose` gets a name, and perhaps its colour and list. The picker stays open, so that colours can be tried.
function openPicker(first, firstList, choose, actions) {
  const [dialog, search, own] = ["colours", "colour-search", "colour-own"].map(byId);
  let current = first;
  let shownList = catalogue.colourLists.find((list) => list.name === firstList);
  const pick = (choice, gesture) => {
    current = choice.colour;
    choose(choice, gesture);
    fill();
  };

  function tabOf(list) {
    const onclick = () => {
      [shownList, search.value] = [list, ""];
      fill();
    };
    return make("button", { "aria-pressed": list === shownList, onclick }, labelOf(list.name).replace("Css", "CSS"));
  }

  function fill() {
    const wanted = search.value.trim().toLowerCase();
    const lists = catalogue.colourLists.filter((list) => wanted || list === shownList);
    const sections = lists.flatMap((list) => {
      const colours = list.colours.filter(({ name }) => name.toLowerCase().includes(wanted));
      return colours.length ? [make("h3", {}, list.about), swatchGrid(list, colours, current, pick)] : [];
    });
    refill(byId("colour-lists"), sections);
    refill(byId("colour-tabs"), catalogue.colourLists.map(tabOf));
    own.value = current || "#000000";
  }

  search.value = "";
  search.oninput = fill;
  search.onkeydown = (event) => {
    if (event.key !== "Enter" || !search.value.trim()) return;
    event.preventDefault();
    choose({ name: search.value.trim() });
    dialog.close();
  };
  own.oninput = () => pick({ name: own.value, colour: own.value }, own);
  own.onchange = endGesture;

  const buttons = Object.entries(actions).map(([label, act]) => {
    const onclick = () => {
      dialog.close();
      act();
    };
    return make("button", { className: "outlined", onclick }, label);
  });
  byId("colour-actions").replaceChildren(...buttons);
  fill();
  dialog.showModal();
  const chosen = byId("colour-lists").querySelector('[aria-pressed="true"]');
  if (chosen) chosen.scrollIntoView({ block: "center" });
}

// Whether the name alone would be taken for another colour.
const isAmbiguous = ({ name, colour }) => Boolean(colour) && colourOf(name) !== colour;

export function colourControl(key, place, label) {
  const choose = (choice, gesture) =>
    place.set(isAmbiguous(choice) ? `${choice.list}:${choice.name}` : choice.name, gesture);
  const actions = key.optional ? { [labelOf(key.fallback)]: () => place.set(key.fallback) } : {};
  const onclick = () => openPicker(colourOf(place.get()), "css", choose, actions);
  const button = make("button", { className: "named-colour", "aria-label": label, onclick });

  const refresh = () => {
    const colour = colourOf(place.get());
    button.replaceChildren(
      ...(colour ? [colourDot(colour)] : []),
      isText(place.get()) ? place.get() : "choose",
    );
  };
  return { parts: [button], refresh };
}

const inkColour = (ink) => colourOf(ink.color) || drawnInks.get(ink.name) || colourOf(ink.name);
export const recordOfInk = (choice) =>
  (isAmbiguous(choice) ? { name: choice.name, color: choice.colour } : { name: choice.name });

function setNameOf(value) {
  const isWord = Array.isArray(value) && value.length === 1 && value[0] && !value[0].color;
  return Object.keys(catalogue.inkSets).find((name) =>
    isWord && String(value[0].name).toLowerCase() === name
  );
}

export function inksControl(key, place, label) {
  const inks = () => {
    const value = place.get();
    if (setNameOf(value)) return catalogue.inkSets[setNameOf(value)].map(recordOfInk);
    return Array.isArray(value)
      ? value.map((ink) => (isText(ink) ? { name: ink } : ink || { name: "" }))
      : [];
  };

  function edit(index) {
    const changed = (change) => {
      const list = [...inks()];
      change(list);
      return list.length ? list : place.empty();
    };
    const choose = (choice, gesture) =>
      place.set(changed((list) => list.splice(index, 1, recordOfInk(choice))), gesture);

    const ink = inks()[index];
    const actions = {};
    if (ink && index) {
      actions["Print earlier"] = () =>
        place.set(changed((list) => list.splice(index - 1, 2, list[index], list[index - 1])));
    }
    if (ink && (inks().length > 1 || key.optional)) {
      actions.Remove = () => place.set(changed((list) => list.splice(index, 1)));
    }
    openPicker(ink ? inkColour(ink) : null, "riso", choose, actions);
  }

  const sets = make("select", {
    "aria-label": `${label} set`,
    onchange: () => place.set([{ name: sets.value }]),
  });
  const own = make("option", { value: "", hidden: true });
  sets.append(own, ...Object.keys(catalogue.inkSets).map((name) => make("option", {}, name)));
  const row = make("div", { className: "inks wide" });

  // The buttons stay, so that the keyboard comes back to the one that opened the picker.
  function refresh() {
    const list = inks();
    const count = list.length + (list.length < MOST_INKS || key.optional);
    while (row.children.length > count) row.lastChild.remove();
    while (row.children.length < count) {
      const index = row.children.length;
      row.append(make("button", { className: "chip", onclick: () => edit(index) }));
    }

    [...row.children].forEach((swatch, index) => {
      const ink = list[index];
      swatch.title = ink ? ink.name : "Add an ink";
      swatch.setAttribute("aria-label", ink ? `Ink ${index + 1}: ${ink.name}` : swatch.title);
      swatch.replaceChildren(...(ink ? chipOf(ink.name, inkColour(ink) || "") : [icon("plus")]));
    });
    own.textContent = isUnset(key, place.get()) ? place.get() : "own";
    sets.value = setNameOf(place.get()) || "";
  }
  return { parts: [sets, row], refresh };
}
