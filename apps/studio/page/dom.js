// Making elements. All text goes in as text: nothing here reads markup.

export const byId = (id) => document.getElementById(id);

// Properties that start with "on" are listeners, and those with a hyphen, or "role", are attributes.
export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-") || name === "role") element.setAttribute(name, value);
    else element[name] = value;
  }
  element.append(...children);
  return element;
}

export function makeSvg(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export const icon = (name) => makeSvg("svg", {}, makeSvg("use", { href: `#i-${name}` }));

export function iconButton(name, label, onclick, className = "") {
  return make(
    "button",
    { className: `icon ${className}`, "aria-label": label, title: label, onclick },
    icon(name),
  );
}

export function painted(element, colour) {
  element.style.backgroundColor = colour;
  return element;
}

export const colourDot = (colour) => painted(make("span", { className: "dot" }), colour);

export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

// The box is in the screen's own pixels.
export function placeElement(element, { x, y, width, height }) {
  for (const [side, length] of Object.entries({ left: x, top: y, width, height })) {
    element.style[side] = `${length / devicePixelRatio}px`;
  }
}

// Calls `move` with the pointer's travel since it went down, and then `end`.
export function followDrag(down, move, end = () => {}) {
  const element = down.currentTarget;
  element.setPointerCapture(down.pointerId);
  element.onpointermove = (event) => move(event.clientX - down.clientX, event.clientY - down.clientY);
  element.onlostpointercapture = () => {
    element.onpointermove = element.onlostpointercapture = null;
    end();
  };
}

// Chromium ends a quick swipe with a fling, even where nothing scrolls, and spends the next tap on stopping it.
export function preventFlings(element) {
  element.addEventListener("touchmove", (event) => event.preventDefault(), { passive: false });
}

// For an arrow key, a step across and down. Otherwise undefined.
export function arrowOf(event) {
  return { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
}

// Redraws a container, and keeps the keyboard at the same place in it.
export function refill(container, children) {
  const focusable = () => [...container.querySelectorAll("button, input, select, summary")];
  const at = focusable().indexOf(document.activeElement);
  container.replaceChildren(...children);

  const after = focusable();
  if (at >= 0 && after.length) after[Math.min(at, after.length - 1)].focus();
}
