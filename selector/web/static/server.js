// Requests to the server, and what the user is told when one fails.

import { $ } from "./dom.js";

const GONE = "selector is not running. Start it again with 'selector serve', and carry on in this tab.";
const RETRY_MS = 500;
const lanes = {};
let isGone = false;

/** The reply; or null if a later request in the same lane has taken this one's place. */
export async function ask(lane, job, asked) {
  lanes[lane]?.abort();
  const own = (lanes[lane] = new AbortController());
  const reply = await posted(`/do/${job}`, "application/json", JSON.stringify(asked), own.signal);
  return own.signal.aborted ? null : reply;
}

/** Drops the request that is under way in this lane, if there is one. */
export function cancel(lane) {
  lanes[lane]?.abort();
}

export async function posted(address, type, body, signal) {
  try {
    const response = await fetch(address, { method: "POST", headers: { "Content-Type": type }, body, signal });
    return response.ok ? await response.json() : mistake(await response.text());
  } catch {
    if (!signal?.aborted) awaitReturn();
    return mistake(GONE);
  }
}

/** Tries the server until it answers again, and then sends the document a "reconnect" event. */
async function awaitReturn() {
  if (isGone) return;
  isGone = true;
  while (isGone) {
    await new Promise((resume) => setTimeout(resume, RETRY_MS));
    isGone = await fetch("/icon.svg").then(() => false, () => true);
  }
  if ($("trouble").firstChild.textContent === GONE) isGood({});
  document.dispatchEvent(new Event("reconnect"));
}

export function mistake(text) {
  const holder = Object.assign(document.createElement("p"), { textContent: text });
  return { mistake: { fields: [], html: holder.innerHTML } };
}

/** Whether the reply can be used. If it cannot, says why. */
export function isGood(reply) {
  if (!reply) return false;
  // An open dialog hides everything outside it.
  ($("sheet").open && reply.mistake ? $("sheet") : document.body).append($("trouble"));
  const said = reply.mistake?.html ?? reply.note ?? "";
  $("trouble").hidden = !said;
  $("trouble").className = reply.mistake ? "fails" : "warns";
  $("trouble").firstChild.innerHTML = said;
  return !reply.mistake;
}
