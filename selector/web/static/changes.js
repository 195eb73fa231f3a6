// Changes that need the server or a new form: entries, remedies, files, New, Open, Undo and Redo.
// They are made one at a time, in the order asked, and the form can be typed in meanwhile.

import { answerAgain, countChanges, isLive } from "./answer.js";
import { $, all } from "./dom.js";
import { fieldNamed, goTo, hasFormFor, keepForm, showWork, unfold } from "./form.js";
import { current, move, neighbour, present, record } from "./history.js";
import { dropMarks, refused } from "./marks.js";
import { ask, isGood } from "./server.js";

const LABELS = {
  add: "the new entry",
  remove: "the removal",
  remove_stray: "the removal",
  detach: "the removal of a file",
  remedy: "the remedy",
  example: "New",
};

let queue = Promise.resolve();
let offered = null;

/** Runs `task` once all that was asked before it is done. */
export function inTurn(task) {
  countChanges(1);
  const done = queue.then(task).finally(() => countChanges(-1));
  queue = done.catch(() => {}); // the caller reports it
  return done;
}

/**
 * Has the server make a change, and returns its reply. What is typed meanwhile is not lost, as the
 * change is then made again on top of it. But a remedy holds only for the revision that it came from.
 */
export async function change(job, asked, label = LABELS[job]) {
  let work, reply;
  do {
    if (work && job === "remedy") return null;
    work = current();
    reply = await ask("change", job, { ...asked, work });
  } while (work !== current());
  if (reply.mistake) return reply;
  const isNewAxis = job === "open" || job === "example";
  keepForm(reply.work, reply.form);
  show(reply.work, isNewAxis, () => record(reply.work, label, isNewAxis ? { axis: `${Math.random()}` } : {}));
  if (reply.note) isGood(reply);
  if (reply.offer) offer("Use them here too", () => adopt({ ...present(), work: { ...reply.work, ...reply.offer } }, "the last axis's files"));
  return reply;
}

function show(work, isNewAxis, enter) {
  if (isNewAxis) refused.clear();
  showWork(work);
  dropMarks();
  enter();
  answerAgain(0);
}

/** Whether the form for `work` is at hand, once the server has been asked for it if need be. */
export async function fetchForm(work) {
  if (hasFormFor(work)) return true;
  const reply = await ask("change", "form", { work });
  if (reply.mistake) return isGood(reply);
  keepForm(work, reply.form);
  return true;
}

/** Makes a revision from elsewhere the next step. */
export function adopt({ work, axis }, label) {
  return inTurn(async () => {
    if (await fetchForm(work)) show(work, axis !== present().axis, () => record(work, label, { axis }));
  });
}

/** Adds a button to the note at the top of the page. */
export function offer(words, action) {
  offered = action;
  const button = Object.assign(document.createElement("button"), { type: "button", id: "offer", className: "link", textContent: words });
  $("trouble").firstChild.append(" ", button);
}

/** Undo is -1, and Redo is 1. */
export function travel(offset) {
  return inTurn(async () => {
    const from = present(), to = neighbour(offset);
    if (!to || !(await fetchForm(to.work)) || from !== present()) return;
    show(to.work, to.axis !== from.axis, () => move(offset));
    const field = fieldNamed((offset < 0 ? from : to).field);
    if (!field) return;
    unfold(field);
    field.scrollIntoView({ block: "nearest" });
  });
}

async function changeBy(button, event) {
  const job = button.dataset.change, asked = JSON.parse(button.dataset.asked ?? "{}");
  // The second click of a double click would land on whatever has taken the button's place.
  if (event.detail > 1 || (job === "remedy" && !isLive())) return;
  if (job === "add") return addEntry(asked.section);
  await inTurn(async () => {
    // A change before this one may have moved the entries, and the button with them.
    const reply = button.isConnected && (await change(job, asked));
    if (!reply || reply.mistake) return isGood(reply);
    if (job === "remove") $(`add-${asked.section}`).focus();
    if (job === "detach") $(asked.field)?.focus();
    if (job === "remedy") $("answer").focus({ preventScroll: true });
  });
}

/** Keys that are typed before the entry arrives are caught in a hidden box, and then put into it. */
function addEntry(section) {
  const ahead = $("type-ahead");
  ahead.hidden = false;
  ahead.focus({ preventScroll: true });
  return inTurn(async () => {
    const reply = await change("add", { section }), isAdded = !reply.mistake || isGood(reply);
    const texts = ahead.value.replaceAll("\n", "").split("\t"), hasFocus = document.activeElement === ahead;
    Object.assign(ahead, { value: "", hidden: true });
    if (!isAdded) return $(`add-${section}`).focus();
    const entry = all(`#panel-${section} .entry`).at(-1);
    if (hasFocus) goTo(entry.querySelector(".field"));
    all("input", entry).slice(0, texts.length).forEach((input, n) => {
      if (hasFocus) input.focus();
      if (!texts[n]) return;
      input.value = texts[n];
      input.dispatchEvent(new Event("input", { bubbles: true }));
    });
  });
}

$("type-ahead").addEventListener("keydown", (event) => {
  if (event.key !== "Tab") return;
  event.preventDefault();
  event.target.value += "\t";
});

export const CHANGE_ACTIONS = {
  "[data-change]": changeBy,
  "#undo": () => travel(-1),
  "#redo": () => travel(1),
  "#offer": () => offered(),
};
