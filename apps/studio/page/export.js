// The ways out: a download, the recipe, or the command. All three make the same files.
import { byId, make, refill } from "./dom.js";
import { progressText } from "./notices.js";
import { untilIdle } from "./runner.js";
import { ask, watchProgress } from "./requests.js";
import { asOffered, isFormats, jobOf, recipe } from "./settings.js";
import { change } from "./store.js";
import { plainMessage } from "./values.js";
import { inOrderOfUse, wordsForFormat } from "./words.js";

let download = null;

export function say(text, isFault = false) {
  byId("export-note").textContent = plainMessage(text);
  byId("export-note").classList.toggle("fault", isFault);
}

// Each stage writes those that it knows, so all can be given one list.
function showFormats() {
  const settings = recipe.settings.filter(isFormats);
  const stages = recipe.description.stages.filter((stage) => !stage.lacks);
  const keys = stages.flatMap((stage) => stage.keys.filter((key) => key.type === "formats").map(asOffered));
  const choices = [...new Set(keys.flatMap((key) => key.choices))];
  const chosen = settings.flatMap((setting) => setting.get());

  const boxes = inOrderOfUse(choices).map((format) => {
    const onchange = (event) => {
      const list = choices.filter((
        other,
      ) => (other === format ? event.target.checked : chosen.includes(other)));
      // The last one stays.
      if (list.length) change((edited) => settings.forEach((setting) => setting.put(edited, list)));
      byId("command").hidden = true;
      showFormats();
    };
    const [name, hint] = wordsForFormat(format);
    const box = make("input", { type: "checkbox", value: format, checked: chosen.includes(format), onchange });
    return make("label", {}, box, make("span", {}, name, make("small", {}, hint)));
  });
  refill(byId("formats"), boxes);
}

function offerFile(answer) {
  if (answer.error) {
    say(
      answer.cancelled ? "Stopped" : answer.flag ? `${answer.flag}: ${answer.error}` : answer.error,
      !answer.cancelled,
    );
    return;
  }

  const address = URL.createObjectURL(answer.blob);
  make("a", { href: address, download: answer.name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
  say(`Downloaded ${answer.name}`);
}

// It waits for the result on its way, which it can then reuse.
async function startDownload() {
  const mine = (download = jobOf({ withFormats: true }));
  byId("download").textContent = "Stop";
  say("Finishing the dots…");
  await untilIdle();
  if (download !== mine) return;

  say("Writing…");
  const stopWatching = watchProgress(
    { download: true },
    (progress) => say(`Writing: ${progressText(progress)}`),
  );
  const answer = await ask("download", mine);
  stopWatching();
  if (download !== mine) return;
  download = null;
  byId("download").textContent = "Download";
  offerFile(answer);
}

function stopDownload() {
  download = null;
  ask("cancel", { download: true });
  byId("download").textContent = "Download";
  say("Stopped");
}

export async function copyText(text, note) {
  Object.assign(byId("command"), { textContent: text, hidden: false });
  try {
    await navigator.clipboard.writeText(text);
    say(note);
  } catch (error) {
    say("The browser kept the clipboard shut; copy it from here");
  }
}

async function copyCommand() {
  const answer = await ask("command", jobOf({ withFormats: true }));
  if (answer.error) say(answer.error, true);
  else if (!answer.maps) await copyText(answer.command, "Copied");
  else {
    offerFile(answer.maps);
    await copyText(answer.command, `Copied. Run it beside your picture and the maps in ${answer.maps.name}`);
  }
}

export function openExport() {
  byId("export").onclick = () => {
    if (!recipe.description) return;
    showFormats();
    if (!download) say("Several files come as one zip.");
    byId("command").hidden = true;
    byId("exporting").showModal();
    byId("download").focus();
  };
  byId("download").onclick = () => (download ? stopDownload() : startDownload());
  byId("copy-command").onclick = copyCommand;
  byId("save-recipe").onclick = async () =>
    offerFile(await ask("recipe", jobOf({ withFormats: true })));
}
