// The two tabs at the top of the page.

import { showCatalog } from "./catalog.js";
import { $, all } from "./dom.js";
import { onChange } from "./history.js";

export function showTab(chosen) {
  for (const tab of all("[role=tab]")) {
    tab.setAttribute("aria-selected", tab === chosen);
    $(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }
  if (chosen === $("catalog-tab")) showCatalog();
}

// The list of parts follows the document's catalogs.
const refresh = () => $("catalog-view").hidden || showCatalog();
onChange(refresh);
document.addEventListener("reconnect", refresh);

document.querySelector("[role=tablist]").addEventListener("keydown", ({ key, target }) => {
  if (key !== "ArrowLeft" && key !== "ArrowRight") return;
  const other = target.nextElementSibling ?? target.previousElementSibling;
  other.focus();
  showTab(other);
});
