// Small helpers that every script of the page uses.

export const TYPING_MS = 120;
/** What the server was started with: the first work, its name in the browser's storage, and the size limit. */
export const start = JSON.parse(document.body.dataset.start);

export const $ = (id) => document.getElementById(id);
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];

const timers = {};

export function soon(action, ms) {
  clearTimeout(timers[action.name]);
  timers[action.name] = setTimeout(action, ms);
}

/** New content, with the folds and the focus as the user had them. */
export function fill(element, html) {
  const folds = all("details[id]", element).map((fold) => [fold.id, fold.open]);
  const focused = element.contains(document.activeElement) && document.activeElement.id;
  element.innerHTML = html;
  for (const [id, open] of folds) {
    if ($(id)) $(id).open = open || ($(id).open && $(id).matches(".more"));
  }
  if (focused) $(focused)?.focus();
}

export function pointIn(svg, event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
}
