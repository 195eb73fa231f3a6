// Keeping the history in the browser. Each tab has its own, and a new tab takes the one last changed.

import { start } from "./dom.js";
import { isSame } from "./history.js";

const KEY = `selector:history:${start.memory}`;
const IS_EXAMPLE = start.memory === "example";
export const FIRST_STEP = { work: start.work, label: `opening ${start.work.name}`, axis: "start" };

let lastShared = null; // what this tab last wrote for new tabs
let displaced = null; // the step that another tab had left there before

/**
 * The history to begin with. If there is something to say of it, there is a `note`, and perhaps an
 * `offer`: a step that the user may want instead, and the words for its button.
 */
export function recall() {
  const own = read("sessionStorage"), kept = own ?? read("localStorage");
  const found = kept ? withAxisOnDisk(kept) : { steps: [FIRST_STEP], at: 0 };
  if (own) displaced = own.displaced;
  else if (!IS_EXAMPLE && !isSame(found.steps[found.at].work, start.work)) {
    found.note = `This is your work from last time, and not ${start.work.name} as it is on the disk.`;
    found.offer = { step: FIRST_STEP, words: "Open the file" };
  }
  if (!own && kept?.displaced) {
    found.note = `${found.note ?? ""} Another tab had other work on ${kept.displaced.work.name}.`;
    found.offer = { step: kept.displaced, words: "Open that" };
  }
  write("sessionStorage", found);
  return found;
}

/** After a change. Returns whether a reload would find it. */
export function remember(history) {
  if (stored("localStorage", KEY) !== lastShared || lastShared === null) {
    const other = read("localStorage"), step = other?.steps[other.at];
    if (step && !history.steps.some(({ work }) => isSame(work, step.work))) displaced = step;
  }
  lastShared = write("localStorage", history);
  return write("sessionStorage", history) !== null;
}

/** The files that the first axis names are read afresh at each start. One chosen on the page stays. */
function withUploadsOnDisk(step, origin) {
  const { uploads } = step.work;
  const fromDisk = Object.entries(start.work.uploads).filter(([name]) => uploads[name] === origin.uploads[name]);
  const work = { ...step.work, uploads: { ...uploads, ...Object.fromEntries(fromDisk) } };
  return step.axis === FIRST_STEP.axis ? { ...step, work } : step;
}

/** The standards that the server starts with replace those of its last start, but not a choice made on the page. */
function withStandardsOnDisk(step, origin) {
  const { standards = "", uploads } = step.work, now = start.work.standards;
  if (standards !== (origin.standards ?? "") || uploads[standards] !== origin.uploads[standards]) return step;
  const others = Object.entries(uploads).filter(([name]) => name !== standards);
  const own = now ? [[now, start.work.uploads[now]]] : [];
  return { ...step, work: { ...step.work, standards: now, uploads: Object.fromEntries([...others, ...own]) } };
}

/** `origin` is the work that the server had started with when the history was stored. */
function withAxisOnDisk({ steps, at, origin = start.work }) {
  if (IS_EXAMPLE || origin.text === start.work.text) return { steps, at };
  const note = `${start.work.name} has changed on the disk, and is shown as it is there. Undo goes back to your earlier work.`;
  return { steps: [...steps.slice(0, at + 1), FIRST_STEP], at: at + 1, note };
}

function stored(store, key) {
  try {
    return window[store].getItem(key);
  } catch {
    return null; // the browser forbids storage
  }
}

function read(store) {
  try {
    const kept = JSON.parse(stored(store, KEY));
    if (!kept) return fromRelease02(store);
    const steps = kept.steps.map((step) => ({ ...step, work: { ...step.work, text: kept.texts[step.work.text] } }));
    return steps[kept.at] ? { ...kept, steps: steps.map((step) => withUploadsOnDisk(withStandardsOnDisk(step, kept.origin), kept.origin)) } : null;
  } catch {
    return null;
  }
}

/** The text written, or null. If there is no room, the steps farthest from the present go. */
function write(store, { steps, at }) {
  for (let reach = steps.length; ; reach >>= 1) {
    const from = Math.max(at - reach, 0), near = steps.slice(from, at + reach + 1);
    const texts = [...new Set(near.map(({ work }) => work.text))]; // most steps share their text
    const packed = near.map((step) => ({ ...step, work: { ...step.work, text: texts.indexOf(step.work.text) } }));
    const text = JSON.stringify({ texts, steps: packed, at: at - from, origin: start.work, displaced });
    try {
      window[store].setItem(KEY, text);
      return text;
    } catch {
      if (!reach) return null;
    }
  }
}

/** Release 0.2 kept one revision. That of a named file was under a new random key at each start. */
function fromRelease02(store) {
  const pattern = IS_EXAMPLE ? /^selector:example$/ : /^selector:[0-9a-f]{16}$/;
  const works = Object.keys(window[store])
    .filter((key) => pattern.test(key))
    .map((key) => JSON.parse(stored(store, key)))
    .filter((work) => IS_EXAMPLE || work.name === start.work.name);
  const steps = works.map((work) => {
    // It took a blank coordinate for 0. No list of ticked boxes has a blank in it.
    const filled = (typed) => (Array.isArray(typed) && typed.some((text) => text.trim()) ? typed.map((text) => text.trim() || "0") : typed);
    const edits = Object.fromEntries(Object.entries(work.edits).map(([name, typed]) => [name, filled(typed)]));
    return withStandardsOnDisk({ work: { uploads: {}, ...work, edits }, label: "your earlier work", axis: "earlier" }, { uploads: {} });
  });
  return steps.length ? { steps: [FIRST_STEP, ...steps], at: steps.length } : null;
}
