const firstRows = 10;
const collator = new Intl.Collator("en", { numeric: true });

/**
 * Returns text as it is searched: without case or accents.
 * @param {string} text
 */
function folded(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/**
 * Orders two cells of a column. Empty ones come last in either direction.
 * @param {HTMLTableCellElement} a
 * @param {HTMLTableCellElement} b
 * @param {1|-1} direction
 */
function compareCells(a, b, direction) {
  const [aText, bText] = [a.textContent ?? "", b.textContent ?? ""];
  if (!aText || !bText) return Number(!aText) - Number(!bText);
  if (a.dataset.key === undefined) return direction * collator.compare(aText, bText);
  const [x, y] = [Number(a.dataset.key), Number(b.dataset.key)];
  return direction * (Number(x > y) - Number(x < y));
}

/**
 * Returns what a search looks through: a row's names and words. Its numbers would match any node that is numbered.
 * @param {HTMLTableRowElement} row
 */
function wordsOf(row) {
  const cells = [...row.cells].filter((cell) => cell.dataset.key === undefined || !/\d/.test(cell.textContent ?? ""));
  return folded(cells.map((cell) => cell.textContent).join(" "));
}

/**
 * Lets the reader sort and search a section's table, and folds away all but its first rows.
 * @param {Element} section
 */
function enliven(section) {
  /** @type {HTMLTableSectionElement} */
  const body = pick(section, "tbody");
  /** @type {HTMLInputElement} */
  const search = pick(section, "input");
  /** @type {HTMLButtonElement} */
  const more = pick(section, ".more");
  const headings = [...section.querySelectorAll("th")];
  const rows = [...body.rows];
  const texts = new Map(rows.map((row) => [row, wordsOf(row)]));
  let unfolded = false;

  function show() {
    const words = folded(search.value).split(/\s+/);
    let matches = 0;
    for (const row of body.rows) {
      const match = words.every((word) => texts.get(row)?.includes(word));
      matches += Number(match);
      row.hidden = !match || (!unfolded && matches > firstRows);
    }
    more.hidden = matches <= firstRows;
    more.textContent = unfolded ? `Show only ${firstRows}` : `Show all ${matches}`;
    pick(section, ".status").textContent = search.value.trim() ? `Found in ${matches} of the ${rows.length} rows on this page.` : "";
  }

  /**
   * Sorts one way, then the other, then as at first. Numbers start with the highest.
   * @param {number} column
   */
  function sort(column) {
    const heading = headings[column];
    const cycle = heading.matches(".numeric") ? [null, "descending", "ascending"] : [null, "ascending", "descending"];
    const order = cycle[(cycle.indexOf(heading.getAttribute("aria-sort")) + 1) % cycle.length];
    const sorted = [...rows];
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    if (order) {
      heading.setAttribute("aria-sort", order);
      sorted.sort((a, b) => compareCells(a.cells[column], b.cells[column], order === "ascending" ? 1 : -1));
    }
    body.append(...sorted);
    show();
  }

  headings.forEach((heading, column) => heading.addEventListener("click", () => sort(column)));
  search.addEventListener("input", show);
  more.addEventListener("click", () => {
    unfolded = !unfolded;
    show();
  });
  show();
}

document.querySelectorAll(".listing:has(table)").forEach(enliven);
