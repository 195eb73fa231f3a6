// Worksheets and data sheets, which open in a dialog, and the files that the page gives out.

import { $, all, pointIn } from "./dom.js";
import { ask, isGood } from "./server.js";

const NEAR_PX = 12;

let works = null;
let sheet = null; // what the open worksheet was asked with

async function download(button) {
  const asked = "ofSheet" in button.dataset ? sheet : { work: works.current() };
  button.setAttribute("aria-busy", "true");
  const reply = await ask(button.dataset.download, button.dataset.download, asked);
  if (reply) button.removeAttribute("aria-busy");
  if (!isGood(reply)) return;
  const href = URL.createObjectURL(new Blob([reply.content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: reply.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function openSheet(job, what) {
  // A row is one of the answer in sight, even if that is old.
  const asked = { ...what, work: "row" in what ? works.answered() : works.current() };
  document.body.classList.add("waiting");
  const reply = await ask("sheet", job, asked);
  if (reply) document.body.classList.remove("waiting");
  if (!isGood(reply)) return;
  sheet = asked;
  $("sheet").innerHTML = reply.html;
  if ($("sheet").open) $("sheet").querySelector("[data-close]").focus();
  else $("sheet").showModal();
  $("sheet").scrollTop = 0;
}

$("sheet").addEventListener("click", ({ target }) => target === $("sheet") && target.close());
$("sheet").addEventListener("close", () => isGood({}));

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
