// The catalog tab: the list of parts, and the drop-in equivalents of an order code.

import { $, fill, soon, TYPING_MS } from "./dom.js";
import { ask, cancel } from "./server.js";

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

export async function listParts() {
  const reply = await showIn("parts", { ...Object.fromEntries(new FormData($("find"))), pages });
  for (const [name, values] of Object.entries(reply?.choices ?? {})) {
    const select = $(`find-${name}`), chosen = select.value;
    const options = values.map((value) => new Option(value.replaceAll("_", " "), value, false, value === chosen));
    select.replaceChildren(select.options[0], ...options);
  }
}

function listEquivalents() {
  const code = $("code").value.trim();
  if (code) return showIn("equivalents", { code });
  cancel("equivalents");
  $("equivalents").innerHTML = $("equivalents-mistake").innerHTML = "";
}

$("find").addEventListener("input", () => {
  pages = 1;
  soon(listParts, TYPING_MS);
});
$("replace").addEventListener("input", () => soon(listEquivalents, 3 * TYPING_MS));

/** Starts the tab, and returns what a click does, by CSS selector. `given.current()` is the work. */
export function startCatalog(given) {
  works = given;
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
