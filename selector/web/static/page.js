// Starts the page, and sends each click and key to the script that it is for.
// The browser keeps the document, and sends it with every request. The server writes all the HTML.

import { answerAgain, answeredWork, clearAnswer } from "./answer.js";
import { startCatalog } from "./catalog.js";
import { adopt, CHANGE_ACTIONS, fetchForm, inTurn, offer, travel } from "./changes.js";
import { $, start } from "./dom.js";
import { cancelDrag } from "./drag.js";
import { FILE_ACTIONS } from "./files.js";
import { fieldNamed, goTo, showWork } from "./form.js";
import { showHint } from "./hint.js";
import { current, isSame, neighbour, onChange, present, record, restore, whole } from "./history.js";
import { FIRST_STEP, recall, remember } from "./memory.js";
import { isGood } from "./server.js";
import { startSheets } from "./sheets.js";
import { showTab } from "./tabs.js";

const NOT_KEPT = "The browser cannot store this work, so a reload would lose it. Save it first.";

const { note, offer: offered, ...history } = recall();
restore(history);

const works = { current, answered: () => answeredWork() ?? current() };

const ACTIONS = {
  ...startSheets(works),
  ...startCatalog(works),
  ...CHANGE_ACTIONS,
  ...FILE_ACTIONS,
  "[data-goto]": (button) => goTo(fieldNamed(button.dataset.goto)),
  "[role=tab]": showTab,
  "#glance": () => $("results").scrollIntoView(),
  "#dismiss": () => isGood({}),
  ".clickable tr": (row) => row.querySelector("button")?.click(),
};

document.addEventListener("click", (event) => {
  const { target } = event;
  if (target.closest("[data-goto], [data-scroll]")) event.preventDefault();
  if (target.closest("[inert]")) return;
  for (const [selector, action] of Object.entries(ACTIONS)) {
    if (target.closest(selector)) return action(target.closest(selector), event);
  }
});

$("form").addEventListener("focusin", showHint);
document.addEventListener("submit", (event) => event.preventDefault());

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") return cancelDrag();
  // The catalog's boxes keep the browser's own undo.
  if (!(event.ctrlKey || event.metaKey) || event.altKey || $("sheet").open || $("axis-view").hidden) return;
  // On a keyboard with other letters, the key is known by its place.
  const letter = /^[a-z]$/i.test(event.key) ? event.key.toUpperCase() : event.code.replace("Key", "");
  if (letter !== "Z" && !(letter === "Y" && event.ctrlKey)) return;
  event.preventDefault();
  if (!cancelDrag()) travel(letter === "Y" || event.shiftKey ? 1 : -1);
});

// Undo and Redo in the browser's own menus.
$("form").addEventListener("beforeinput", (event) => {
  if (!event.inputType.startsWith("history") || !event.cancelable) return;
  event.preventDefault();
  travel(event.inputType === "historyUndo" ? -1 : 1);
});

function showUndoAndRedo() {
  const [undone, redone] = [neighbour(-1) && present(), neighbour(1)];
  Object.assign($("undo"), { disabled: !undone, title: undone ? `Undo ${undone.label}` : "" });
  Object.assign($("redo"), { disabled: !redone, title: redone ? `Redo ${redone.label}` : "" });
}

function say(text) {
  isGood({ note: Object.assign(document.createElement("p"), { textContent: text }).innerHTML });
}

let wasKept = true;
onChange(() => {
  const isKept = remember(whole());
  // What was said, or offered, was about the revision before.
  if (isKept || wasKept) say(isKept ? "" : NOT_KEPT);
  wasKept = isKept;
  showUndoAndRedo();
  answerAgain();
});

if (!isSame(current(), start.work)) clearAnswer(); // the page came with the example's
$("form").inert = true; // until it shows the work that was kept
inTurn(async () => {
  if (await fetchForm(current())) {
    say(note ?? "");
    if (offered) offer(offered.words, () => adopt(offered.step, `opening ${offered.step.work.name}`));
  } else {
    record(start.work, FIRST_STEP.label, FIRST_STEP);
    say("Your earlier work could not be shown. Undo tries it again.");
  }
  showWork(current());
  $("form").inert = false;
  showUndoAndRedo();
  answerAgain(0);
});
