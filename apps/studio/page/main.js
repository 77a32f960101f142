// Starts the page, and keeps its parts in step with the settings.
import { drawnInks } from "./colours.js";
import { leaveCrop, openCrop } from "./crop.js";
import { byId, preventFlings } from "./dom.js";
import { openExport } from "./export.js";
import { showFault } from "./notices.js";
import { acceptFiles } from "./opening.js";
import { followMap, openPainting } from "./painting.js";
import { buildPanel, openPanel, refreshPanel } from "./panel.js";
import { openPlayer } from "./player.js";
import { showRecipes } from "./recipes.js";
import { openResuming } from "./resume.js";
import { halt, onResult, run } from "./runner.js";
import { ask } from "./requests.js";
import { recipe, settingsOf } from "./settings.js";
import { canRedo, canUndo, draft, look, onChange, openStore, save, travel } from "./store.js";
import { showSummary } from "./summary.js";
import { fileName, labelOf } from "./values.js";
import { openViewer, showResult } from "./viewer.js";

async function adoptRecipe(id) {
  halt();
  Object.assign(recipe, { id, description: null, settings: [] });
  followMap();
  const description = await ask("describe", { recipe: id });
  if (recipe.id !== id) return;

  if (!description.error) Object.assign(recipe, { description, settings: settingsOf(description) });
  byId("recipe-name").textContent = description.error ? fileName(id) : labelOf(description.name);
  showFault(description.error);
  buildPanel();
}

async function followDraft() {
  byId("undo").disabled = !canUndo();
  byId("redo").disabled = !canRedo();
  leaveCrop();
  if (draft().recipe !== recipe.id) await adoptRecipe(draft().recipe);
  if (!recipe.description) return;
  refreshPanel();
  run();
  followMap();
}

function takeResult(result) {
  drawnInks.clear();
  for (const view of result.views) view.inks.forEach((ink) => drawnInks.set(ink.name, ink.colour));
  showResult(result);
  showSummary(result);
  refreshPanel();
  followMap();
}

// Another tab has used the studio since. Asking again at once could go back and forth for ever.
function recoverResult() {
  if (document.hasFocus()) run({ isForced: true });
  else addEventListener("focus", () => run({ isForced: true }), { once: true });
}

function onKey(event) {
  const isTyping = event.target.matches('input[type="text"], select');
  if (isTyping || document.querySelector("dialog[open]") || event.altKey) return;

  const key = event.key.toLowerCase();
  const plain = { "+": "zoom-in", "=": "zoom-in", "-": "zoom-out", 0: "zoom-fit", c: "compare" };
  const withControl = { z: event.shiftKey ? "redo" : "undo", y: "redo", o: "open" };
  const isPlayKey = key === " " && event.target.matches("body, canvas");
  const id = event.ctrlKey || event.metaKey ? withControl[key] : isPlayKey ? "play" : plain[key];
  const isInReach = id && (byId(id).offsetParent || (key in plain && !byId(id).hidden && !byId("brush-tools").hidden));
  if (!isInReach) return;
  event.preventDefault();
  byId(id).click();
}

function openWindow() {
  const root = document.documentElement;
  if (look.theme) root.dataset.theme = look.theme;
  byId("theme").onclick = () => {
    const isDark = look.theme ? look.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    root.dataset.theme = look.theme = isDark ? "light" : "dark";
    save();
  };

  byId("undo").onclick = () => travel(-1);
  byId("redo").onclick = () => travel(1);
  byId("choose-recipe").onclick = showRecipes;
  addEventListener("keydown", onKey);
  ["viewer", "divider", "crop-box", "crop-ground"].map(byId).forEach(preventFlings);

  for (const dialog of document.querySelectorAll("dialog")) {
    dialog.querySelector(".close").onclick = () => dialog.close();
    dialog.onpointerdown = ({ target, offsetX, offsetY }) => {
      const isInside = offsetX >= 0 && offsetY >= 0 && offsetX <= dialog.offsetWidth &&
        offsetY <= dialog.offsetHeight;
      if (target === dialog && !isInside) dialog.close();
    };
  }
}

async function begin() {
  const start = await ask("start");
  if (start.error) {
    Object.assign(byId("fault"), { textContent: start.error, hidden: false });
    return false;
  }

  openStore(start);
  openWindow();
  openPanel();
  openViewer(recoverResult);
  openPainting();
  openCrop();
  openPlayer();
  openExport();
  acceptFiles();
  onResult(takeResult);
  onChange(followDraft);
  await followDraft();
  openResuming();
  return true;
}

// Whether the page has come up.
export const started = begin();
