// Plays and scrubs a clip. If drawing cannot keep up, frames are left out and the speed stays true.
import { byId, icon } from "./dom.js";
import { look } from "./store.js";
import { redraw } from "./viewer.js";

let clip = null;
let isPlaying = false;
let lastTime = null;
let position = 0;

function showFrame() {
  byId("scrub").value = look.frame;
  byId("frame-number").textContent = `${look.frame + 1} / ${clip.frames}`;
}

function goTo(frame) {
  if (frame === look.frame) return;
  look.frame = frame;
  showFrame();
  redraw();
}

// A draft has one frame, so playing waits for the full result.
function tick(time) {
  if (clip && clip.isWhole && isPlaying) {
    position = (position + ((time - lastTime) / 1000) * clip.fps) % clip.frames;
    goTo(Math.floor(position));
  }
  lastTime = isPlaying ? time : null;
  if (isPlaying) requestAnimationFrame(tick);
}

function play(shouldPlay) {
  isPlaying = shouldPlay;
  position = look.frame;
  byId("play").replaceChildren(icon(isPlaying ? "pause" : "play"));
  byId("play").setAttribute("aria-label", isPlaying ? "Pause" : "Play");
  if (!isPlaying || lastTime !== null) return;
  lastTime = 0;
  requestAnimationFrame((time) => {
    lastTime = time;
    tick(time);
  });
}

// `view` may be null.
export function showTimeline(view, isSketch) {
  const frames = view && view.fps ? Math.max(view.frames, view.original ? view.original.frames : 1) : 1;
  clip = frames > 1 ? { frames, fps: view.fps, isWhole: !isSketch } : null;
  byId("timeline").hidden = !clip;
  if (!clip) {
    play(false);
    return;
  }

  look.frame = Math.min(look.frame, frames - 1);
  Object.assign(byId("scrub"), { max: frames - 1, disabled: isSketch });
  showFrame();
}

export function openPlayer() {
  byId("play").onclick = () => play(!isPlaying);
  byId("scrub").oninput = (event) => {
    goTo(event.target.valueAsNumber);
    play(false);
  };
}
