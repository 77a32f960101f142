// What floats over the picture: progress, a fault and warnings.
import { byId, iconButton, make } from "./dom.js";
import { plainMessage } from "./values.js";

// With no text it goes away. `action` is a button's label and what it does; `done` is from 0 to 1.
export function showStatus(text, action = null, done = null) {
  byId("status").hidden = !text;
  byId("status-text").textContent = text || "";
  byId("stop").hidden = !action;
  byId("status").style.padding = action ? "" : "6px 11px";
  if (action) [byId("stop").textContent, byId("stop").onclick] = action;

  byId("progress").hidden = done === null;
  byId("progress").value = done || 0;
}

export function showFault(message) {
  byId("fault").hidden = !message;
  byId("fault").textContent = message ? plainMessage(message) : "";
}

const closerOf = (notice) => iconButton("close", "Close", () => notice.remove());

// For what no later result mends. It stays until it is closed.
export function showLastingFault(message) {
  const notice = make("p", { className: "notice fault lasting", role: "alert" }, plainMessage(message));
  notice.append(closerOf(notice));
  byId("lasting").replaceChildren(notice);
}

// It stays until it is taken or closed.
export function showOffer(text, label, take) {
  const notice = make("p", { className: "notice offer lasting", role: "status" }, text);
  const onclick = () => {
    notice.remove();
    take();
  };
  notice.append(make("button", { className: "primary", onclick }, label), closerOf(notice));
  byId("lasting").replaceChildren(notice);
}

export function showWarnings(warnings) {
  const notices = [...new Set(warnings)].slice(0, 4).map((text) =>
    make("p", { className: "notice" }, plainMessage(text))
  );
  byId("warnings").replaceChildren(...notices);
}

export const progressText = ({ stage, done }) => `${stage} ${Math.round(100 * done)}%`;
