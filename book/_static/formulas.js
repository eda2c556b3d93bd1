// Shrink each displayed formula until it fits, but never past reading size.
// One that is still too wide scrolls, as does a wide table, and book.css then says so.
const SMALLEST_PX = 11.5;
const tooWide = (box) => box.scrollWidth > box.clientWidth + 1;

function fitFormula(box) {
  const formula = box.querySelector("mjx-container");
  if (!formula) return;
  // MathJax leaves room for an equation's number on both sides. A phone needs just one.
  const table = formula.querySelector("mjx-mtable[side] > mjx-table");
  if (table) {
    const em = parseFloat(table.style.minWidth) + parseFloat(table.style.marginRight);
    box.style.setProperty("--with-number", `${em}em`);
  }
  box.classList.remove("scrolls");
  box.style.fontSize = "";
  let size = parseFloat(getComputedStyle(box).fontSize);
  while (tooWide(box) && size > SMALLEST_PX) {
    size = Math.max(size - 0.5, SMALLEST_PX);
    box.style.fontSize = `${size}px`;
  }
  box.classList.toggle("scrolls", tooWide(box));
}

// A table in a folded box has no width until the box opens, so watch its size.
function markIfScrolling(table) {
  const box = table.closest(".text_html, .pst-scrollable-table-container") ?? table;
  const mark = () => box.classList.toggle("scrolls", tooWide(box));
  new ResizeObserver(() => requestAnimationFrame(mark)).observe(box);
  mark();
}

// A browser would break the line between a formula and the comma after it.
function keepPunctuation(formula) {
  const text = formula.nextSibling;
  const [marks] = text?.data?.match(/^[,.;:?)]+/) ?? [];
  if (!marks) return;
  text.deleteData(0, marks.length);
  formula.append(marks);
}

// MathJax has loaded by now, but may not have finished.
window.formulasFitted = new Promise((loaded) => addEventListener("load", loaded))
  .then(() => window.MathJax?.startup?.promise)
  .then(() => document.fonts.ready)
  .then(() => {
    document.querySelectorAll("span.math").forEach(keepPunctuation);
    document.querySelectorAll("article table").forEach(markIfScrolling);
    const fitAll = () => document.querySelectorAll("div.math").forEach(fitFormula);
    addEventListener("resize", fitAll);
    fitAll();
  });
