// What a result comes to, and the buttons that choose among its views and inks.
import { byId, colourDot, make, refill } from "./dom.js";
import { showTimeline } from "./player.js";
import { cropSetting, settingOf } from "./settings.js";
import { look } from "./store.js";
import { durationText, labelOf, plainMessage, withCommas } from "./values.js";
import { currentView, redraw } from "./viewer.js";
import { nameOfView } from "./words.js";

const MOST_INK_BUTTONS = 16;

function diameterText(least, most) {
  const [low, high] = [least.toFixed(2), most.toFixed(2)];
  return low === high ? `${low} mm` : `${low}–${high} mm`;
}

function headlineOf(view) {
  const used = view.inks.filter((ink) => ink.count);
  const sum = (field) => used.reduce((total, ink) => total + ink[field], 0);
  const parts = [];
  const noun = used.length ? used[0].noun : null;
  if (noun) parts.push(`${withCommas(sum("count"))} ${noun}${sum("count") === 1 ? "" : "s"}`);
  if (noun && noun !== "tile") {
    const diameters = used.flatMap((ink) => ink.diameters);
    parts.push(diameterText(Math.min(...diameters), Math.max(...diameters)));
    parts.push(`${Math.round(100 * sum("coverage"))}% ink coverage`);
  }
  if (view.objects) parts.push(`${withCommas(view.objects)} objects`);
  parts.push(`${Math.round(view.width)} × ${Math.round(view.height)} mm`);
  if (view.fps) parts.push(`${view.frames} frames at ${Number(view.fps.toFixed(2))} a second`);
  if (view.plottingSeconds) parts.push(`about ${durationText(view.plottingSeconds)} to plot`);
  if (view.sparedInk) parts.push(`${Math.round(100 * view.sparedInk)}% of the ink left out for that`);
  return parts.join("  ·  ");
}

function figureRows(inks) {
  const row = (tag, cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, ...[cell].flat())));
  const rows = inks.map((ink) =>
    row("td", [
      [colourDot(ink.colour), ink.name],
      withCommas(ink.count),
      ink.count ? diameterText(...ink.diameters) : "",
      `${(100 * ink.coverage).toFixed(1)}%`,
    ])
  );
  if (!inks.length || inks[0].noun === "tile") return [];

  const { noun } = inks[0];
  return [
    row("th", ["Ink", labelOf(`${noun}s`), noun === "dot" ? "Diameter" : "Width", "Coverage"]),
    ...rows,
  ];
}

function showInkButtons(inks) {
  const buttons = (inks.length > 1 ? inks.slice(0, MOST_INK_BUTTONS) : []).map((ink, index) => {
    const onclick = () => {
      look.ink = look.ink === index ? null : index;
      showInkButtons(inks);
      redraw();
    };
    const label = `Show ${ink.name} alone`;
    return make("button", {
      className: "icon",
      "aria-label": label,
      title: label,
      "aria-pressed": look.ink === index,
      onclick,
    }, colourDot(ink.colour));
  });
  refill(byId("ink-tools"), buttons);
}

function showTabs(result) {
  const tabs = result.views.map((view, index) => {
    const onclick = () => {
      look.view = index;
      showSummary(result);
      redraw();
    };
    return make("button", { "aria-pressed": view === currentView(), onclick }, nameOfView(view.title));
  });
  byId("view-tabs").hidden = tabs.length < 2;
  refill(byId("view-tabs"), tabs);
}

// A draft's figures are not the print's, so they are not given.
export function showSummary(result) {
  const view = currentView();
  const inks = view ? view.inks : [];
  showTabs(result);
  showInkButtons(inks);
  showTimeline(view, result.sketch);
  byId("crop").hidden = !(view && view.original && cropSetting());
  byId("paint").hidden = !(view && view.original && settingOf("load", "mask"));

  const lines = result.sketch ? [] : result.summary.filter((line) => !/^ {2}.*, coverage /.test(line));
  byId("headline").textContent = result.sketch
    ? "Draft: true in tone, but not yet the final dots"
    : view
    ? headlineOf(view)
    : "Summary";
  byId("figures").replaceChildren(...figureRows(result.sketch ? [] : inks));
  byId("log").textContent = lines.map(plainMessage).join("\n");
}
