// What the site adds to the studio's page: a welcome, a link to share, and what it can and cannot do.
import { byId, make } from "./dom.js";
import { copyText, say } from "./export.js";
import { followLink, linkToSettings } from "./link.js";
import { started } from "./main.js";
import { MOST_MEGAPIXELS, batchesIn } from "./site.js";
import { forgetFiles, sweepFiles } from "./storage.js";
import { draft, forgetAll, onChange, recall } from "./store.js";

const FULL_BUILD =
  "Films, scenes, cells, posters and press profiles need the full build: " +
  "in dotwork's source, run packaging/deps and then make.";

const hasOwnFile = () => batchesIn(JSON.stringify(draft())).length > 0;

// The first print takes some seconds, so a picture of it stands in until then.
function showSample() {
  const viewer = byId("viewer");
  const sample = make("img", { id: "sample", src: "sample.webp", alt: "An astronaut, in dots of four inks" });
  byId("paper").before(sample);
  document.body.classList.add("sampling");

  const end = () => {
    sample.remove();
    document.body.classList.remove("sampling");
  };
  const watcher = new MutationObserver(() => viewer.dataset.shown === "final" && end());
  watcher.observe(viewer, { attributeFilter: ["data-shown"] });
  for (const type of ["pointerdown", "wheel", "click"]) byId("stage").addEventListener(type, end, { passive: true });
  onChange(end);
}

function addWelcome() {
  const choose = make("button", { className: "primary", onclick: () => byId("open").click() }, "Choose a photo");
  const welcome = make(
    "div",
    { id: "welcome" },
    make("h2", {}, "Stipple your own photo"),
    choose,
    make("p", {}, "Or drop it here. It never leaves your device."),
  );
  byId("panel").prepend(welcome);
  return welcome;
}

function addAbout() {
  const forget = async () => {
    if (!confirm("Remove your pictures and settings from this browser?")) return;
    forgetAll();
    await forgetFiles();
    location.reload();
  };
  const lines = [
    "All the work is done in this browser, which keeps your pictures and settings. The page also works offline.",
    `Its limits are ${MOST_MEGAPIXELS} megapixels and 4 million dots. A phone may manage fewer.`,
    FULL_BUILD,
  ];
  const actions = make(
    "div",
    { className: "actions" },
    make("button", { className: "outlined", onclick: forget }, "Forget my work"),
    make("a", { href: "credits.txt", target: "_blank" }, "Credits"),
  );
  const body = make("div", {}, ...lines.map((line) => make("p", {}, line)), actions);
  byId("panel").append(make("details", { id: "about", className: "section" }, make("summary", {}, "About"), body));
  byId("recipes").append(make("p", { id: "full-build" }, FULL_BUILD));
}

function addLinkButton() {
  const onclick = () => {
    const link = linkToSettings();
    if (link) copyText(link, "Copied. The link has your settings, but not your picture");
    else say("A link cannot carry a recipe of your own; save it instead", true);
  };
  byId("copy-command").after(make("button", { id: "copy-link", className: "outlined", onclick }, "Copy link"));
}

async function begin() {
  if ((recall().steps || []).length < 2 && !location.hash) showSample();
  const welcome = addWelcome();
  addAbout();
  addLinkButton();
  if (!(await started)) {
    document.body.classList.remove("sampling");
    return;
  }

  const followDraft = () => {
    welcome.hidden = hasOwnFile();
  };
  onChange(followDraft);
  followDraft();
  addEventListener("hashchange", followLink);
  followLink();
  sweepFiles(JSON.stringify(recall()));
}

begin();
