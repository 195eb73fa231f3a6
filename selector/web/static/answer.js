// The answer. It belongs to one revision, and nothing in it acts while the form shows another.

import { $, all, fill, soon, TYPING_MS } from "./dom.js";
import { current, present } from "./history.js";
import { showMistakes } from "./marks.js";
import { ask, cancel } from "./server.js";

const CHART_MS = 250;

let shown = null; // the step that the answer in sight belongs to, with its grips
let isCurrent = false;
let isAsking = true;
let changesUnderWay = 0;
let isDragging = false;

export const answeredWork = () => shown?.work;
export const isLive = () => isCurrent && !changesUnderWay;
export const gripOf = (mass) => shown?.grips[mass];

function showState() {
  $("results").setAttribute("aria-busy", isAsking || changesUnderWay > 0);
  for (const part of all(".ages")) part.inert = !isLive() && !(isDragging && part.id === "drawing");
}

/** While the server makes a change, `count` is 1; when it has, -1. */
export function countChanges(count) {
  changesUnderWay += count;
  showState();
}

/** A new drawing may have a new scale, which would pull the mass from under the pointer. */
export function holdDrawing(isHeld) {
  isDragging = isHeld;
  showState();
}

export function clearAnswer() {
  shown = null;
  cancel("chart");
  for (const part of all(".ages, #glance")) part.innerHTML = "";
}

export function answerAgain(afterMs = TYPING_MS) {
  cancel("answer");
  if (shown && shown.axis !== present().axis) clearAnswer(); // it was another axis's
  [isCurrent, isAsking] = [false, true];
  showState();
  soon(answer, afterMs);
}

async function answer() {
  const { work, axis } = present();
  const reply = await ask("answer", "answer", { work });
  if (!reply || work !== current()) return;
  if (!reply.mistake) {
    shown = { work, axis, grips: reply.grips };
    for (const [id, html] of Object.entries(reply.parts)) {
      if (id !== "drawing" || !isDragging) fill($(id), html);
    }
    $("glance").textContent = reply.headline;
    $("glance").className = reply.tone;
    cancel("chart");
    $("chart").classList.add("behind");
    soon(chart, CHART_MS);
  }
  for (const note of all(".log-figures")) note.textContent = reply.log ?? "";
  showMistakes(reply.mistake, $("verdict").querySelector("#headline"));
  [isCurrent, isAsking] = [!reply.mistake, false];
  showState();
}

async function chart() {
  const reply = shown && (await ask("chart", "chart", { work: shown.work }));
  if (!reply) return;
  $("chart").innerHTML = reply.html ?? reply.mistake.html;
  $("chart").classList.remove("behind");
}

document.addEventListener("reconnect", () => answerAgain(0));
