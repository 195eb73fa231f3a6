// Dragging a mass in the drawing. A whole drag is one step of the history, and Esc cancels it.

import { answerAgain, gripOf, holdDrawing, isLive } from "./answer.js";
import { $, pointIn } from "./dom.js";
import { fieldNamed, put, showWork, take, typedIn } from "./form.js";
import { current, onChange, restore, whole } from "./history.js";

let drag = null;
let isMoving = false; // whether the change being recorded is the drag's own

$("drawing").addEventListener("pointerdown", (event) => {
  const handle = event.target.closest(".handle"), grip = gripOf(handle?.dataset.mass);
  const field = fieldNamed(grip?.field);
  if (!field || event.button || drag || !isLive()) return;
  const { pointerId } = event, from = pointIn(handle.ownerSVGElement, event);
  drag = { handle, grip, field, from, pointerId, typed: typedIn(field), before: whole() };
  holdDrawing(true);
  handle.setPointerCapture(pointerId);
  event.preventDefault();
});

// A finger on a mass drags it, and anywhere else it scrolls the page.
$("drawing").addEventListener("touchstart", (event) => drag && event.preventDefault(), { passive: false });

$("drawing").addEventListener("pointermove", (event) => {
  if (event.pointerId !== drag?.pointerId) return;
  const { handle, grip, field, from, typed } = drag, to = pointIn(handle.ownerSVGElement, event);
  const dx = to.x - from.x, dy = to.y - from.y;
  if (!handle.matches(".held") && Math.hypot(dx, dy) < 2) return;
  handle.classList.add("held");
  handle.setAttribute("transform", `translate(${dx} ${dy})`);
  const [right, down] = [handle.dataset.right, handle.dataset.down].map((mm) => mm.split(" ").map(Number));
  put(field, grip.coordinates.map(({ value, unit, per_mm }, n) => {
    const [perRight, perDown] = [right, down].map((mm) => mm.reduce((sum, v, i) => sum + v * per_mm[i], 0));
    const perPixel = Math.hypot(perRight, perDown), by = dx * perRight + dy * perDown;
    // One that points at the viewer, or has not moved, stays as it was typed.
    if (perPixel < 1e-9 || Math.abs(by) < perPixel / 2) return typed[n] || "0";
    // As fine as a pixel, but never three places, which could be read as thousands.
    let places = Math.min(Math.max(Math.ceil(-Math.log10(perPixel) - 0.5), 0), 9);
    if (places === 3) places = 4;
    return `${(value + by).toFixed(places).replace(/^-(?=[0.]*$)/, "")} ${unit}`.trim();
  }));
  isMoving = true;
  take(field, drag, "the drag");
  isMoving = false;
});

function release() {
  if (!drag) return;
  const { handle, pointerId } = drag, hasMoved = handle.matches(".held");
  drag = null;
  if (handle.hasPointerCapture(pointerId)) handle.releasePointerCapture(pointerId);
  holdDrawing(false);
  if (hasMoved) answerAgain(0);
}

/** Puts everything back as it was before the drag. Returns whether there was one. */
export function cancelDrag() {
  if (!drag) return false;
  const { before } = drag;
  release();
  restore(before);
  showWork(current());
  return true;
}

$("drawing").addEventListener("pointercancel", cancelDrag);
$("drawing").addEventListener("lostpointercapture", release);
// Any other change leaves the drag with figures that are out of date.
onChange(() => isMoving || release());
