// The settings of the recipe in hand: its params, the other keys of its stages, and the seed and quality.
import { change, draft } from "./store.js";
import { flagText, isReference, isUnset, sameValue } from "./values.js";

const has = (object, name) => Object.prototype.hasOwnProperty.call(object, name);

export const recipe = { id: null, description: null, settings: [] };

class Setting {
  // `base` is what the recipe itself says.
  constructor(group, name, stage, key, base, help) {
    Object.assign(this, { group, name, stage, key, help: help || key.help });
    this.base = base === null || base === undefined ? key.fallback : base;
    this.label = group === "keys" ? key.name : name;
    // The studio's errors start with this.
    this.id = group === "keys" ? `--set ${name}` : `--${name}`;
  }

  isChanged() {
    return has(draft()[this.group], this.name);
  }

  get() {
    return this.isChanged() ? draft()[this.group][this.name] : this.base;
  }

  // Changes a draft that is being edited.
  put(edited, value) {
    if (sameValue(value, this.base)) delete edited[this.group][this.name];
    else edited[this.group][this.name] = value;
    edited.changed = this.id;
  }

  set(value, gesture) {
    const rival = recipe.settings.find((other) =>
      other.stage === this.stage && other.key.name === this.key.excludes
    );
    change((edited) => {
      if (rival && !isUnset(this.key, value) && !isUnset(rival.key, rival.get())) {
        rival.put(edited, rival.key.fallback);
      }
      this.put(edited, value);
    }, gesture);
  }
}

function ownFlags(description) {
  const seed = {
    name: "seed",
    type: "count",
    least: 0,
    most: 9e15,
    usual: [0, 0, 100],
    help: "Another seed gives other dots",
  };
  const quality = {
    name: "quality",
    type: "choice",
    choices: description.qualities,
    help: "Time against quality",
  };
  return [
    new Setting("flags", "quality", null, quality, description.quality),
    new Setting("flags", "seed", null, seed, String(description.seed)),
  ];
}

// Without the choices that this build lacks a library for.
export const asOffered = (key) => ({ ...key, choices: key.choices.filter((one) => !key.lackingChoices.includes(one)) });

function isOffered(setting, description) {
  const stage = description.stages.find((one) => one.name === setting.stage);
  const hasNoChoice = setting.key.type === "choice" && setting.key.choices.length < 2;
  return isFormats(setting) || !(stage.lacks || setting.key.lacks || hasNoChoice);
}

export function settingsOf(description) {
  const settings = description.params.map(
    (param) => new Setting("params", param.name, param.stage, asOffered(param.key), param.value, param.help),
  );
  for (const stage of description.stages) {
    for (const key of stage.keys) {
      const written = stage.settings[key.name];
      const name = `${stage.name}.${key.name}`;
      if (isReference(written) && !has(draft().keys, name)) continue;
      settings.push(new Setting("keys", name, stage.name, asOffered(key), written));
    }
  }
  return [...settings.filter((setting) => isOffered(setting, description)), ...ownFlags(description)];
}

export const isFormats = (setting) => setting.key.type === "formats";
export const cropSetting = () => recipe.settings.find((setting) => setting.key.type === "crop");

// The one that sets this key, be it a param or the key itself; or undefined.
export const settingOf = (stage, name) =>
  recipe.settings.find((setting) => setting.stage === stage && setting.key.name === name);

export function pictureSetting() {
  return recipe.settings.find((setting) =>
    setting.group === "params" && setting.name === recipe.description.pictureParam
  );
}

// The draft as the studio takes it. Formats make no difference to a view.
export function jobOf({ withFormats }) {
  const job = { recipe: recipe.id, params: {}, keys: {}, flags: {} };
  for (const group of ["params", "keys", "flags"]) {
    for (const [name, value] of Object.entries(draft()[group])) {
      const setting = recipe.settings.find((one) => one.group === group && one.name === name);
      if (withFormats || !setting || !isFormats(setting)) {
        job[group][name] = flagText(setting && setting.key, value);
      }
    }
  }
  return job;
}
