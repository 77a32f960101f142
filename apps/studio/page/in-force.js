// Shows each setting as it is in force, and keeps settings that depend on one another from disagreeing.
//
// It makes the place that a setting's control works on. Beside what every place has, that has its `stage`. It may have
// `outcome`, a number to show while it is unset; `offers`, which says whether a choice can work; and `isIdle`.
import { recordOfInk } from "./colours.js";
import { belongsToPicture } from "./recipes.js";
import { recipe, settingOf } from "./settings.js";
import { change } from "./store.js";
import { isOn, isUnset } from "./values.js";
import { firstView } from "./viewer.js";

const isSet = (setting) => Boolean(setting) && !isUnset(setting.key, setting.get());
const pageSetting = () => recipe.settings.find((setting) => setting.key.name === "page");
const inksShown = () => (firstView() ? firstView().inks : []);
const isProcess = () => inksShown().map((ink) => ink.name.toLowerCase()).join() === "cyan,magenta,yellow,black";

// Sets it, and in the same step unsets the others.
function setWithout(setting, value, gesture, others) {
  change((edited) => {
    for (const other of others.filter(Boolean)) other.put(edited, other.key.fallback);
    setting.put(edited, value);
  }, gesture);
}

const fromView = (read) => () => (firstView() ? read(firstView()) : NaN);

// A page has the last word on the width, and only a page can be filled.
const widthPlace = (setting) => ({
  get: () => (isSet(pageSetting()) ? setting.key.fallback : setting.get()),
  set: (value, gesture) => {
    const rivals = isUnset(setting.key, value) ? [] : [pageSetting(), settingOf("load", "fill")];
    setWithout(setting, value, gesture, rivals);
  },
  outcome: fromView((view) => Math.round(view.width)),
});

const pagePlace = (setting) => ({
  set: (value) => setWithout(setting, value, null, isUnset(setting.key, value) ? [settingOf("load", "fill")] : []),
});

// Inks that were chosen become the user's own with the first edit.
function inksPlace(setting) {
  const choose = settingOf("separate", "choose");
  const areChosen = () => isSet(choose) && inksShown().length > 0;
  return {
    get: () => (areChosen() ? inksShown().map(recordOfInk) : setting.get()),
    set: (value, gesture) => setWithout(setting, value, gesture, [choose]),
  };
}

function offersSeparation(choice) {
  const original = firstView() && firstView().original;
  if (choice === "plates") return isProcess() && Boolean(original && original.hasPlates);
  return choice !== "naive" || isProcess() || inksShown().length === 1;
}

const countOf = (view) => view.inks.reduce((sum, ink) => sum + (ink.noun === "dot" ? ink.count : NaN), 0) || NaN;

// By "stage.key", or by the key alone.
const RULES = {
  width: (setting) => (setting.key.excludes === "page" ? widthPlace(setting) : {}),
  page: pagePlace,
  "load.path": (setting) => ({
    set: (value) => setWithout(setting, value, null, recipe.settings.filter(belongsToPicture)),
  }),
  "load.fill": (setting) => ({ isIdle: () => !isSet(pageSetting()) && !isOn(setting.get()) }),
  "separate.inks": inksPlace,
  "separate.method": () => ({ offers: offersSeparation }),
  "separate.profile": (setting) => ({ isIdle: () => !isProcess() && !isSet(setting) }),
  "optimize.points": () => ({ outcome: fromView(countOf) }),
  "optimize.diameter": () => ({ outcome: fromView((view) => Number(view.dotDiameter.toFixed(2)) || NaN) }),
  "contours.count": () => ({ isIdle: () => !isOn(settingOf("contours", "enabled").get()) }),
  "plotter.mark": (setting) => ({ get: () => (firstView() && firstView().mark) || setting.get() }),
  "plotter.fit_time": () => ({ isIdle: () => !isSet(settingOf("plotter", "time")) }),
  "press.marks_inside": () => ({ isIdle: () => !isOn(settingOf("press", "marks").get()) }),
};

export function placeOfSetting(setting) {
  const rule = RULES[`${setting.stage}.${setting.key.name}`] || RULES[setting.key.name];
  return {
    stage: setting.stage,
    get: () => setting.get(),
    set: (value, gesture) => setting.set(value, gesture),
    empty: () => (setting.key.optional ? setting.key.fallback : setting.base),
    ...(rule ? rule(setting) : {}),
  };
}
