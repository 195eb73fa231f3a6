// Mistakes, each beside its field, and the list of them above the old answer.

import { $, all } from "./dom.js";
import { fieldNamed, labelOf, unfold } from "./form.js";

let mistakes = []; // of the last reply, as in jobs.py
/** Files that were chosen and could not be read, by field. They are no part of the document. */
export const refused = new Map();

const made = (tag, properties) => Object.assign(document.createElement(tag), properties);

/** `found` is the reply's mistake, if it has one. */
export function showMistakes(found, hasAnswer) {
  mistakes = found ? (found.each ?? [{ html: found.html }]) : [];
  const names = all("[data-field]", $("form")).map((field) => field.dataset.field);
  mistakes.sort((one, other) => names.indexOf(one.field) - names.indexOf(other.field));
  showMarks();
  $("results").classList.toggle("old", Boolean(found));
  $("old").hidden = !found;
  if (!found) return;
  const lead = hasAnswer ? "This answer is old." : "There is no answer yet.";
  const lines = mistakes.map(({ field: name, html }) => {
    const line = made("p", { innerHTML: html }), field = fieldNamed(name);
    if (!field) return line;
    const link = made("button", { type: "button", className: "link", textContent: labelOf(field), title: "Go to the field" });
    link.dataset.goto = name;
    line.prepend(link, ": ");
    return line;
  });
  $("old").replaceChildren(made("b", { textContent: lead }), ...lines);
  $("glance").textContent = [lead, ...lines.map((line) => line.textContent)].join(" ");
  $("glance").className = "warns";
}

/** For a form whose entries may have moved, so that the old marks would be on the wrong ones. */
export function dropMarks() {
  mistakes = [];
  showMarks();
}

export function showMarks() {
  for (const old of all("#form .mistake")) old.remove();
  for (const input of all("#form [aria-invalid]")) input.removeAttribute("aria-invalid");
  const refusals = [...refused].map(([field, { html }]) => ({ field, html, isRefusal: true }));
  for (const { field: name, html, boxes = [], is_untouched: isUntouched, isRefusal } of [...mistakes, ...refusals]) {
    const field = fieldNamed(name);
    if (!field) continue;
    const note = $(`${name}-mistake`) ?? noteFor(field), line = note.appendChild(made("p", { innerHTML: html }));
    // An entry that has just been added is only waiting for its figures.
    note.classList.toggle("waiting", Boolean(isUntouched));
    if (isRefusal) {
      const close = made("button", { type: "button", className: "link", textContent: "Dismiss" });
      close.dataset.dismiss = name;
      line.append(" Nothing was changed. ", close);
    } else if (!isUntouched) {
      const inputs = all("input:not([data-setting=with_builtin]), select, [data-upload]", field);
      for (const input of boxes.length ? boxes.map((n) => inputs[n]) : inputs) input.setAttribute("aria-invalid", "true");
    }
  }
}

/** It takes a line of its own, so it goes after the last field on this one, and their notes. */
function noteFor(field) {
  unfold(field);
  const bottom = (each) => each.offsetTop + each.offsetHeight;
  const follows = (next) => next && (next.matches(".mistake") || (field.offsetHeight && bottom(next) === bottom(field)));
  let last = field;
  while (follows(last.nextElementSibling)) last = last.nextElementSibling;
  last.after(made("div", { className: "mistake", id: `${field.dataset.field}-mistake` }));
  return last.nextElementSibling;
}
