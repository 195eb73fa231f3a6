// The form: it shows a revision, and records what is typed into it.
//
// The server writes the form for a revision's text. The edits and the settings are laid over it here,
// so undoing what was typed needs no server.

import { $, all, fill, start } from "./dom.js";
import { current, endRun, record } from "./history.js";
import { showTab } from "./tabs.js";

const MOST_FORMS = 30;
const formKey = (work) => JSON.stringify([work.text, work.prices, work.standards, work.catalogs.map((name) => [name, work.uploads[name]])]);
const forms = new Map([[formKey(start.work), $("form").innerHTML]]);
let shownKey = formKey(start.work);
let isInserting = false;

export const fieldNamed = (name) => all("[data-field]", $("form")).find((field) => field.dataset.field === name);
export const hasFormFor = (work) => forms.has(formKey(work));

/** Such as "Mass", or "Mass of mass 2" where there are several. */
export function labelOf(field) {
  const label = field.querySelector("legend, label")?.textContent ?? field.closest(".panel").querySelector("h2").textContent;
  const entry = field.closest(".entry");
  return entry && all(".entry", entry.parentElement).length > 1 ? `${label} (${entry.getAttribute("aria-label")})` : label;
}

export function keepForm(work, html) {
  if (formKey(work) === shownKey) shownKey = null; // a catalog that is back brings its makers
  forms.delete(formKey(work));
  forms.set(formKey(work), html);
  if (forms.size > MOST_FORMS) forms.delete(forms.keys().next().value);
}

/** Shows a revision whose form has been kept. */
export function showWork(work) {
  const { id, value, selectionStart, selectionEnd } = document.activeElement;
  const key = formKey(work), isNew = key !== shownKey;
  if (isNew) fill($("form"), forms.get(key));
  else $("form").reset();
  shownKey = key;
  for (const [name, typed] of Object.entries(work.edits)) {
    const field = fieldNamed(name);
    if (field) put(field, typed);
    if (field?.closest(".more") && [typed].flat().some(Boolean)) field.closest(".more").open = true;
  }
  for (const input of all("[data-setting]")) input[input.type === "checkbox" ? "checked" : "value"] = work[input.dataset.setting];
  for (const radio of all("#order input")) radio.checked = radio.value === work.by;
  all(".panel").forEach(tidy);
  if (id && $(id)?.type === "text" && $(id).value === value) $(id).setSelectionRange(selectionStart, selectionEnd);
}

export function typedIn(field) {
  const inputs = all("input, select", field);
  const ticked = inputs.filter((input) => input.checked).map((input) => input.value);
  const { kind } = field.dataset;
  if (kind === "vector") return inputs.map((input) => input.value);
  if (kind === "several") return ticked;
  return kind === "pictures" ? ticked[0] : inputs[0].value;
}

export function put(field, typed) {
  const texts = [typed].flat();
  if (!["several", "pictures"].includes(field.dataset.kind)) {
    all("input, select", field).forEach((input, n) => (input.value = texts[n]));
    return;
  }
  // A maker from a catalog that is not at hand has no box, but it still filters, so it gets one.
  for (const text of texts.filter((each) => !all("input", field).some((input) => input.value === each))) {
    const label = field.querySelector("label").cloneNode(true);
    Object.assign(label.firstChild, { id: "", value: text, defaultChecked: false });
    label.lastChild.textContent = text;
    field.querySelector("div").append(label);
  }
  for (const input of all("input", field)) input.checked = texts.includes(input.value);
}

/** Records what a field holds. */
export function take(field, run, label = `the change to ${labelOf(field)}`) {
  const work = current(), name = field.dataset.field;
  tidy(field.closest(".panel"));
  record({ ...work, edits: { ...work.edits, [name]: typedIn(field) } }, label, { run, field: name });
}

/** Hides the unit beside a text that has its own, and counts what a closed panel holds. */
function tidy(panel) {
  for (const input of all(".with-unit input", panel)) {
    input.parentElement.classList.toggle("own-unit", /[^-+\d\s.,:/]/.test(input.value));
  }
  const isGiven = (field) =>
    field.dataset.kind === "file" ? field.querySelector(".file") : [typedIn(field)].flat().some(Boolean);
  const count = all(".entry", panel).length || all("[data-kind]", panel).filter(isGiven).length;
  for (const badge of all(".count", panel)) badge.textContent = count ? `${count} set` : "";
}

export function unfold(element) {
  for (let fold = element.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    fold.open = true;
  }
}

export function goTo(field) {
  if (!field) return;
  $("sheet").close();
  showTab($("axis-tab"));
  unfold(field);
  const wanted = ["[aria-invalid]", ":checked:not(option)", "input, select, [data-upload], [data-change=add]"];
  wanted.map((selector) => field.querySelector(selector)).find(Boolean)?.focus();
  field.scrollIntoView({ block: "nearest" });
}

// One step is one figure typed: deleting or overtyping it begins the next, as does leaving the box.
$("form").addEventListener("beforeinput", ({ target, inputType }) => {
  const isDeleting = inputType.startsWith("delete");
  if (target.selectionStart !== target.selectionEnd || (isDeleting && isInserting)) endRun();
  isInserting = !isDeleting;
});
$("form").addEventListener("focusout", endRun);

$("form").addEventListener("input", ({ target }) => {
  const field = target.closest("[data-field]"), { setting } = target.dataset;
  const run = target.type === "text" ? target : null;
  if (!setting) return take(field, run);
  const work = { ...current(), [setting]: target.type === "checkbox" ? target.checked : target.value };
  record(work, `the change to ${labelOf(field)}`, { run, field: field.dataset.field });
});

$("order").addEventListener("input", ({ target }) => record({ ...current(), by: target.value }, "the ranking"));
