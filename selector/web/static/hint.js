// The strip that explains the field in focus.

import { $ } from "./dom.js";
import { fieldNamed, typedIn } from "./form.js";

// Any of these puts the places and the forces in the assembly's coordinates.
const FRAME = ["travel", "normal", "down", "origin"];
const hasFrame = () => FRAME.some((name) => [typedIn(fieldNamed(name))].flat().some((text) => text.trim()));

export function showHint({ target }) {
  const field = target.closest(".field"), help = field?.querySelector(".help");
  if (!help?.textContent) return;
  // The field's own description changes too, for a screen reader.
  if (help.dataset.inCad) help.textContent = hasFrame() ? help.dataset.inCad : help.dataset.onAxis;
  const textContent = `${field.querySelector("legend, label").textContent.replace(/\.$/, "")}. `;
  $("hint").replaceChildren(Object.assign(document.createElement("b"), { textContent }), help.textContent);
}
