// Open, Save, and the files that an axis names. The server reads a file before it is accepted.

import { change, inTurn } from "./changes.js";
import { $, start } from "./dom.js";
import { current } from "./history.js";
import { refused, showMarks } from "./marks.js";
import { ask, isGood, mistake, posted } from "./server.js";

// The fields that say how a file is read. Changing one may mend a file that was refused.
const READING = ["encoding", "sheet", "motion.columns", "motion.sample_time"];

let choosingFor = ""; // the field; empty for Open

$("chooser").addEventListener("change", ({ target }) => {
  const [file] = target.files, field = choosingFor;
  if (!file) return;
  inTurn(async () => {
    const reply = file.size > start.most_bytes
      ? mistake(`${file.name} is over the limit of ${start.most_bytes.toLocaleString("en")} bytes.`)
      : await posted("/upload", "application/octet-stream", file);
    const chosen = { name: file.name, token: reply.token };
    if (field) return attach(field, chosen, reply);
    const opened = reply.mistake ? reply : await change("open", chosen, `opening ${file.name}`);
    if (opened.mistake) isGood(opened);
  });
  target.value = ""; // so that the same file can be chosen again
});

async function attach(field, chosen, uploaded = {}) {
  const reply = uploaded.mistake ? uploaded : await change("attach", { field, ...chosen }, `the upload of ${chosen.name}`);
  if (reply.mistake) refused.set(field, { chosen, html: reply.mistake.html });
  else refused.delete(field);
  showMarks();
  if (reply.mistake) $(`${field}-mistake`)?.scrollIntoView({ block: "nearest" });
}

$("form").addEventListener("change", ({ target }) => {
  if (!READING.includes(target.closest("[data-field]").dataset.field)) return;
  for (const [field, { chosen }] of refused) {
    if (chosen.token) inTurn(() => refused.has(field) && attach(field, chosen));
  }
});

document.addEventListener("reconnect", () => {
  refused.clear(); // the server that held them has gone
  showMarks();
});

async function save() {
  const reply = await inTurn(() => ask("save", "save", { work: current() }));
  if (!isGood(reply)) return;
  const bytes = Uint8Array.from(atob(reply.base64), (character) => character.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: reply.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const FILE_ACTIONS = {
  "#save": save,
  "[data-upload]": (button) => {
    choosingFor = button.dataset.upload;
    $("chooser").click();
  },
  "[data-dismiss]": (button) => {
    refused.delete(button.dataset.dismiss);
    showMarks();
    $(button.dataset.dismiss).focus();
  },
};
