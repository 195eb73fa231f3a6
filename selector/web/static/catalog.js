// The catalog tab: the list of parts, and the drop-in equivalents of an order code.

import { $, all, fill, soon, TYPING_MS } from "./dom.js";
import { ask, cancel } from "./server.js";

const MEMORY = "selector:catalog";

let works = null;
let pages = 1;

async function showIn(id, asked) {
  const reply = await ask(id, id, { ...asked, work: works.current() });
  if (!reply) return null;
  $(`${id}-mistake`).innerHTML = reply.mistake?.html ?? "";
  $(id).classList.toggle("behind", Boolean(reply.mistake));
  if (!reply.mistake) fill($(id), reply.html);
  return reply;
}

/** Fills the tab when it comes into sight, as the work's catalogs may have changed. */
export function showCatalog() {
  listParts();
  listEquivalents();
}

async function listParts() {
  const reply = await showIn("parts", { ...Object.fromEntries(new FormData($("find"))), pages });
  for (const [name, values] of Object.entries(reply?.choices ?? {})) {
    $(`find-${name}-words`).replaceChildren(...values.map((value) => new Option(value.replaceAll("_", " "))));
  }
}

function listEquivalents() {
  const code = $("code").value.trim();
  if (code) return showIn("equivalents", { code });
  cancel("equivalents");
  $("equivalents").innerHTML = $("equivalents-mistake").innerHTML = "";
}

// The tab's state outlives a reload. It is no part of the work, so Undo leaves it alone.

const boxes = () => all("#catalog-view form input");

function remember() {
  const typed = Object.fromEntries(boxes().map((box) => [box.id, box.value]));
  try {
    sessionStorage.setItem(MEMORY, JSON.stringify({ typed, pages, isShown: !$("catalog-view").hidden }));
  } catch {
    // Storage is full or forbidden. The tab works on without it.
  }
}

function recall() {
  try {
    const kept = JSON.parse(sessionStorage.getItem(MEMORY));
    for (const box of boxes()) box.value = kept.typed[box.id] ?? "";
    pages = kept.pages;
    if (kept.isShown) queueMicrotask(() => $("catalog-tab").click()); // once the page has started
  } catch {
    // Nothing was kept.
  }
}

addEventListener("pagehide", remember);

$("find").addEventListener("input", () => {
  pages = 1;
  soon(listParts, TYPING_MS);
});
$("replace").addEventListener("input", () => soon(listEquivalents, 3 * TYPING_MS));

/** Starts the tab, and returns what a click does, by CSS selector. `given.current()` is the work. */
export function startCatalog(given) {
  works = given;
  recall();
  return {
    "[data-equivalents]": (button) => {
      $("sheet").close();
      $("code").value = button.dataset.equivalents;
      $("code").focus();
      listEquivalents();
    },
    "#more-parts": () => {
      pages += 1;
      listParts();
    },
  };
}
