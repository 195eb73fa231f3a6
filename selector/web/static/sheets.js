// Worksheets and data sheets, which open in a dialog, and the files that the page gives out.

import { $, all, pointIn } from "./dom.js";
import { ask, cancel, isGood } from "./server.js";

const NEAR_PX = 12;
const SLOW_MS = 300;
const WORKING = `<header><h2 id="sheet-title" role="status">Calculating…</h2>
<button type="button" data-close autofocus>Close</button></header><div class="paper"><progress></progress></div>`;

let works = null;
let sheet = null; // what the open worksheet was asked with
let slow = null; // the timer that says so, if a sheet is long in coming
const downloads = new Map(); // the button of each request that is under way

async function download(button) {
  const job = button.dataset.download;
  const asked = "ofSheet" in button.dataset ? sheet : { work: works.current() };
  // Each file has a lane of its own, so that none cancels another. A double click gives one file.
  const lane = JSON.stringify([job, asked]);
  if (downloads.has(lane)) return;
  downloads.set(lane, button);
  button.setAttribute("aria-busy", "true");
  const reply = await ask(lane, job, asked);
  downloads.delete(lane);
  if (![...downloads.values()].includes(button)) button.removeAttribute("aria-busy");
  if (!isGood(reply)) return;
  const href = URL.createObjectURL(new Blob([reply.content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: reply.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function show(html) {
  isGood({}); // which takes its message out of the dialog
  $("sheet").innerHTML = html;
  if ($("sheet").open) $("sheet").querySelector("[data-close]").focus();
  else $("sheet").showModal();
  $("sheet").scrollTop = 0;
}

async function openSheet(job, what) {
  // A row is one of the answer in sight.
  const asked = { ...what, work: "row" in what ? works.answered() : works.current() };
  clearTimeout(slow);
  slow = setTimeout(show, SLOW_MS, WORKING);
  const reply = await ask("sheet", job, asked);
  if (!reply) return;
  clearTimeout(slow);
  if (reply.mistake) {
    if ($("sheet").querySelector("progress")) await closed();
    isGood(reply);
    return;
  }
  sheet = asked;
  show(reply.html);
}

function closed() {
  if (!$("sheet").open) return null;
  $("sheet").close();
  return new Promise((resume) => $("sheet").addEventListener("close", resume, { once: true }));
}

$("sheet").addEventListener("click", ({ target }) => target === $("sheet") && target.close());
$("sheet").addEventListener("close", () => {
  // Whoever closes it has stopped waiting for what it was to show next.
  clearTimeout(slow);
  cancel("sheet");
  isGood({});
});

$("chart").addEventListener("click", (event) => {
  const svg = event.target.closest("svg");
  if (!svg || $("chart").matches(".behind")) return;
  const at = pointIn(svg, event);
  const away = (dot) => Math.hypot(dot.cx.baseVal.value - at.x, dot.cy.baseVal.value - at.y);
  const dot = event.target.closest("circle") ?? all("circle", svg).reduce((a, b) => (away(a) < away(b) ? a : b));
  if (away(dot) < NEAR_PX) openSheet("worksheet", { row: Number(dot.dataset.row) });
});

/**
 * Starts the sheets, and returns what a click does, by CSS selector.
 * `given.current()` is the work in the form, and `given.answered()` that of the answer in sight.
 */
export function startSheets(given) {
  works = given;
  return {
    "[data-download]": download,
    "[data-sheet]": (button) => openSheet(button.dataset.sheet, JSON.parse(button.dataset.asked)),
    "[data-scroll]": (link) => $(link.hash.slice(1)).scrollIntoView(),
    "[data-close]": () => $("sheet").close(),
  };
}
