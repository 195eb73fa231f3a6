// The page keeps the work, and sends it with every request. The server writes all the HTML.

import { listParts, startCatalog } from "./catalog.js";
import { $, all, fill, pointIn, soon, TYPING_MS } from "./dom.js";
import { ask, cancel, isGood, mistake, posted } from "./server.js";
import { startSheets } from "./sheets.js";

const start = JSON.parse(document.body.dataset.start);
const MEMORY = `selector:${start.memory}`;
const CHART_MS = 250, MOST_UNDONE = 30;

let work = start.work;
let answered = null; // the work that the answer in sight belongs to
let grips = [];
let drag = null;
const undoable = [];

// The work, which outlives a reload. Each tab has its own, and a new tab takes the latest.

const stores = ["sessionStorage", "localStorage"].slice(0, start.memory === "example" ? 2 : 1);

function remember() {
  for (const store of stores) {
    try {
      window[store].setItem(MEMORY, JSON.stringify(work));
    } catch {
      // Storage is full or forbidden. The page works on without it.
    }
  }
}

function remembered() {
  try {
    return stores.map((store) => JSON.parse(window[store].getItem(MEMORY))).find(Boolean);
  } catch {
    return null;
  }
}

function keepForUndo(before) {
  undoable.push(structuredClone(before));
  undoable.splice(0, undoable.length - MOST_UNDONE);
  $("undo").disabled = false;
}

// The answer

function edited() {
  remember();
  cancel("answer"); // whatever it says is out of date
  $("results").setAttribute("aria-busy", "true");
  soon(answer, TYPING_MS);
}

async function answer() {
  const asked = structuredClone(work);
  $("results").setAttribute("aria-busy", "true");
  const reply = await ask("answer", "answer", { work: asked });
  if (!reply) return;
  showMistake(reply.mistake);
  if (!reply.mistake) {
    answered = asked;
    if (!drag) grips = reply.grips;
    for (const [id, html] of Object.entries(reply.parts)) {
      // A new drawing may have a new scale, which would pull the mass from under the pointer.
      if (id !== "drawing" || !drag) fill($(id), html);
    }
    $("glance").textContent = reply.headline;
    $("glance").className = reply.passes ? "passes" : "fails";
    cancel("chart");
    $("chart").classList.add("behind");
    soon(chart, CHART_MS);
  }
  $("results").setAttribute("aria-busy", "false");
}

async function chart() {
  const reply = await ask("chart", "chart", { work: answered });
  if (!reply) return;
  $("chart").innerHTML = reply.html ?? reply.mistake.html;
  $("chart").classList.remove("behind");
}

const fieldNamed = (name) => all("[data-field]").find((field) => field.dataset.field === name);

function showMistake(found) {
  for (const old of all("#form .mistake")) old.remove();
  for (const input of all("#form [aria-invalid]")) input.removeAttribute("aria-invalid");
  $("results").classList.toggle("old", Boolean(found));
  $("old").hidden = !found;
  if (!found) return;
  const fields = found.fields.map(fieldNamed).filter(Boolean);
  for (const field of fields) {
    const note = Object.assign(document.createElement("p"), { className: "mistake", innerHTML: found.html });
    note.id = `${field.dataset.field}-mistake`;
    // It takes a line of its own, so it goes after the last field on this one.
    unfold(field);
    let last = field;
    while (last.nextElementSibling?.offsetTop === field.offsetTop) last = last.nextElementSibling;
    last.after(note);
    for (const input of all("input, select", field)) input.setAttribute("aria-invalid", "true");
  }
  const [lead, said, link] = $("old").children;
  const label = fields[0]?.querySelector("legend, label")?.textContent;
  lead.textContent = answered ? "This answer is old." : "There is no answer yet.";
  said.innerHTML = found.html;
  if (label) said.prepend(`${label}: `);
  link.hidden = !fields.length;
  link.dataset.goto = fields[0]?.dataset.field ?? "";
  $("glance").textContent = `${lead.textContent} ${said.textContent}`;
  $("glance").className = "warns";
}

function unfold(element) {
  for (let fold = element.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    fold.open = true;
  }
}

function goTo(field) {
  if (!field) return;
  $("sheet").close();
  showTab($("axis-tab"));
  unfold(field);
  (field.querySelector(":checked:not(option)") ?? field.querySelector("input, select, button")).focus();
  field.scrollIntoView({ block: "nearest" });
}

// The form

function typedIn(field) {
  const inputs = all("input, select", field);
  const ticked = inputs.filter((input) => input.checked).map((input) => input.value);
  const { kind } = field.dataset;
  if (kind === "vector") return inputs.map((input) => input.value);
  if (kind === "several") return ticked;
  return kind === "pictures" ? ticked[0] : inputs[0].value;
}

function take(field) {
  work.edits[field.dataset.field] = typedIn(field);
  tidy(field.closest(".panel"));
  edited();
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

$("form").addEventListener("input", ({ target }) => {
  if ("setting" in target.dataset) {
    work[target.dataset.setting || target.id] = target.type === "checkbox" ? target.checked : target.value;
    edited();
  } else take(target.closest("[data-field]"));
});

$("form").addEventListener("focusin", ({ target }) => {
  const field = target.closest(".field"), help = field?.querySelector(".help")?.textContent;
  if (!help) return;
  const textContent = `${field.querySelector("legend, label").textContent.replace(/\.$/, "")}. `;
  $("hint").replaceChildren(Object.assign(document.createElement("b"), { textContent }), help);
});

$("order").addEventListener("input", ({ target }) => {
  work.by = target.value;
  edited();
});

// Changes that the server makes, and that give a new form

let isChanging = false;

async function change(job, asked = {}, from = work) {
  if (isChanging) return false;
  const focused = document.activeElement.id;
  isChanging = $("form").inert = true; // what was typed meanwhile would be lost
  $("results").setAttribute("aria-busy", "true");
  const reply = await ask("change", job, { ...asked, work: from });
  isChanging = $("form").inert = false;
  const isDone = isGood(reply);
  if (isDone) {
    if (job !== "form") keepForUndo(work);
    work = reply.work;
    fill($("form"), reply.form);
    all(".panel").forEach(tidy);
    for (const radio of all("#order input")) radio.checked = radio.value === work.by;
    remember();
  }
  if (focused) $(focused)?.focus();
  answer();
  return isDone;
}

async function changeBy(button) {
  const job = button.dataset.change, asked = JSON.parse(button.dataset.asked ?? "{}");
  if (!(await change(job, asked))) return;
  if (job === "add") goTo(all(`#panel-${asked.section} .entry`).at(-1).querySelector(".field"));
  if (job === "remove") $(`add-${asked.section}`).focus();
  if (job === "attach") $(asked.field)?.focus();
  if (job === "remedy") $("verdict").focus({ preventScroll: true });
}

async function undo() {
  if (await change("form", {}, undoable.at(-1))) undoable.pop();
  $("undo").disabled = !undoable.length;
}

// Files

$("chooser").addEventListener("change", async ({ target }) => {
  const [file] = target.files, { field } = target.dataset;
  if (!file) return;
  document.body.classList.add("waiting");
  const reply = file.size > start.most_bytes
    ? mistake(`${file.name} is over the limit of ${start.most_bytes.toLocaleString("en")} bytes.`)
    : await posted("/upload", "application/octet-stream", file);
  document.body.classList.remove("waiting");
  target.value = ""; // so that the same file can be chosen again
  if (!isGood(reply)) return;
  const from = { ...work, uploads: { ...work.uploads, [file.name]: reply.token } };
  await change(field ? "attach" : "open", { field, name: file.name }, from);
});

// Dragging a mass

$("drawing").addEventListener("pointerdown", (event) => {
  const handle = event.target.closest(".handle"), grip = grips[handle?.dataset.mass];
  const field = fieldNamed(grip?.field);
  if (!field || event.button || $("results").matches(".old, :has(.held)")) return;
  const svg = handle.ownerSVGElement;
  drag = { handle, grip, svg, field, from: pointIn(svg, event), before: structuredClone(work) };
  handle.setPointerCapture(event.pointerId);
  event.preventDefault();
});

// A finger on a mass drags it, and anywhere else it scrolls the page.
$("drawing").addEventListener("touchstart", (event) => drag && event.preventDefault(), { passive: false });

$("drawing").addEventListener("pointermove", (event) => {
  if (!drag) return;
  const { handle, grip, svg, field, from } = drag, to = pointIn(svg, event);
  const dx = to.x - from.x, dy = to.y - from.y;
  if (!handle.matches(".held")) {
    if (Math.hypot(dx, dy) < 2) return;
    handle.classList.add("held");
    keepForUndo(drag.before);
  }
  handle.setAttribute("transform", `translate(${dx} ${dy})`);
  const [right, down] = [handle.dataset.right, handle.dataset.down].map((mm) => mm.split(" ").map(Number));
  grip.coordinates.forEach(({ value, unit, per_mm }, n) => {
    const [perRight, perDown] = [right, down].map((mm) => mm.reduce((sum, v, i) => sum + v * per_mm[i], 0));
    const perPixel = Math.hypot(perRight, perDown);
    if (perPixel < 1e-9) return; // it points at the viewer
    // As fine as a pixel, but never three places, which could be read as thousands.
    let places = Math.min(Math.max(Math.ceil(-Math.log10(perPixel) - 0.5), 0), 9);
    if (places === 3) places = 4;
    const moved = (value + dx * perRight + dy * perDown).toFixed(places).replace(/^-(?=[0.]*$)/, "");
    all("input", field)[n].value = `${moved} ${unit}`.trim();
  });
  take(field);
});

$("drawing").addEventListener("lostpointercapture", () => {
  drag = null;
  edited();
});

// Tabs

function showTab(chosen) {
  for (const tab of all("[role=tab]")) {
    tab.setAttribute("aria-selected", tab === chosen);
    $(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }
  if (chosen === $("catalog-tab")) listParts();
}

// Buttons

const works = { current: () => work, answered: () => answered ?? start.work };

const ACTIONS = {
  ...startSheets(works),
  ...startCatalog(works),
  "[data-change]": changeBy,
  "[data-goto]": (button) => goTo(fieldNamed(button.dataset.goto)),
  "[data-upload]": (button) => {
    $("chooser").dataset.field = button.dataset.upload;
    $("chooser").click();
  },
  "[role=tab]": showTab,
  "#glance": () => $("results").scrollIntoView(),
  "#undo": undo,
  "#dismiss": () => isGood({}),
  ".clickable tr": (row) => row.querySelector("button")?.click(),
};

document.addEventListener("click", (event) => {
  const { target } = event;
  if (target.closest("[data-goto], [data-scroll]")) event.preventDefault();
  for (const [selector, action] of Object.entries(ACTIONS)) {
    if (target.closest(selector)) return action(target.closest(selector));
  }
});

document.addEventListener("submit", (event) => event.preventDefault());

document.querySelector("[role=tablist]").addEventListener("keydown", ({ key, target }) => {
  if (key !== "ArrowLeft" && key !== "ArrowRight") return;
  const other = target.nextElementSibling ?? target.previousElementSibling;
  other.focus();
  showTab(other);
});

all(".panel").forEach(tidy);
const kept = remembered();
if (kept) {
  for (const part of all(".ages")) part.innerHTML = ""; // the example's answer is not this work's
  change("form", {}, kept);
} else answer();
