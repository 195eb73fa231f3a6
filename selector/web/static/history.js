// The document and its history. Every change of any kind is recorded here, as one step.
//
// A step is { work, label, axis }. `work` is a revision of the document, as in work.py, and is never
// altered once made. `label` names the change. `axis` differs after New or Open.

const MOST_STEPS = 200;

let steps = [];
let at = 0;
let run = null; // the typing or the drag that the last step belongs to, while it goes on
const listeners = [];

export const present = () => steps[at];
export const current = () => steps[at].work;
export const neighbour = (offset) => steps[at + offset];
export const whole = () => ({ steps, at });
export const onChange = (listener) => listeners.push(listener);

const inOrder = (_, value) => (value?.constructor === Object ? Object.entries(value).sort() : value);
export const isSame = (one, other) => JSON.stringify(one, inOrder) === JSON.stringify(other, inOrder);

export function restore(history) {
  ({ steps, at } = history);
  run = null;
  for (const listener of listeners) listener();
}

/** Adds a step. Those of one `run`, such as the keys of one figure, merge into one. */
export function record(work, label, { run: own = null, axis = present().axis, field = "" } = {}) {
  const before = steps.slice(0, own !== null && own === run ? at : at + 1), last = before.at(-1);
  const isChange = axis !== last.axis || !isSame(work, last.work);
  const kept = isChange ? [...before, { work, label, axis, field }].slice(-MOST_STEPS) : before;
  // What changes nothing leaves the steps that can be redone.
  if (!isChange && last === present()) restore({ steps, at });
  else restore({ steps: kept, at: kept.length - 1 });
  if (isChange) run = own;
}

export function endRun() {
  run = null;
}

/** Undo is -1, and Redo is 1. */
export function move(offset) {
  restore({ steps, at: at + offset });
}
