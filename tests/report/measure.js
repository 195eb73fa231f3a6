// Each ".sample" holds one report's body. Its faults of layout go into #faults.
const faults = {};
const box = (element) => element.getBoundingClientRect();
const meet = (a, b, slack) =>
  Math.min(a.right, b.right) - Math.max(a.left, b.left) > slack &&
  Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > slack;
const within = (a, b) =>
  a.left >= b.left - 1 && a.right <= b.right + 1 && a.top >= b.top - 1 && a.bottom <= b.bottom + 1;

for (const sample of document.querySelectorAll(".sample")) {
  const found = { width: box(sample).width, overflowing: [], cut: [], overlapping: [] };
  for (const element of sample.querySelectorAll(":not(svg *)")) {
    const spills = element.clientWidth && element.scrollWidth > element.clientWidth + 1;
    if (spills || box(element).right > box(sample).right + 1) {
      found.overflowing.push(`${element.tagName}: ${element.textContent.slice(0, 60)}`);
    }
  }
  for (const svg of sample.querySelectorAll("svg")) {
    const texts = [...svg.querySelectorAll("text")].map((text) => [text.textContent, box(text)]);
    // A line's box is taller than its letters, so a chart's stacked lines may share a little.
    const slack = svg.classList.contains("drawing") ? 0 : 2;
    texts.forEach(([words, place], index) => {
      if (!within(place, box(svg))) found.cut.push(words);
      for (const [other, otherPlace] of texts.slice(0, index)) {
        if (meet(place, otherPlace, slack)) found.overlapping.push([words, other]);
      }
    });
  }
  faults[sample.dataset.name] = found;
}
document.body.innerHTML = '<pre id="faults"></pre>';
document.getElementById("faults").textContent = JSON.stringify(faults);
