// @ts-check
// Sorting, and showing more rows. The page is complete without it.
"use strict";

/** @type {(label: string, action: () => void) => HTMLButtonElement} */
const makeButton = (label, action) => {
  const button = document.createElement("button");
  button.textContent = label;
  button.addEventListener("click", action);
  return button;
};

/** @type {(a: HTMLElement, b: HTMLElement, sign: number) => number} */
const compareCells = (a, b, sign) => {
  const [x, y] = [a.textContent ?? "", b.textContent ?? ""];
  if (!x || !y) return Number(!x) - Number(!y); // empty cells go last either way
  if (a.dataset.value && b.dataset.value)
    return sign * (Number(a.dataset.value) - Number(b.dataset.value));
  return sign * x.localeCompare(y, "en", { numeric: true });
};

for (const table of document.querySelectorAll("table")) {
  const body = table.tBodies[0];
  const rows = [...body.rows];
  const headers = [...table.querySelectorAll("th")];
  const few = Number(table.dataset.shown);
  let shown = few;
  const refresh = () => {
    rows.forEach((row, i) => (row.hidden = i >= shown));
    body.append(...rows);
  };

  headers.forEach((header, column) => {
    const sort = () => {
      const before = header.getAttribute("aria-sort");
      const descending = before ? before === "ascending" : header.classList.contains("figures");
      headers.forEach((other) => other.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", descending ? "descending" : "ascending");
      rows.sort((a, b) => compareCells(a.cells[column], b.cells[column], descending ? -1 : 1));
      refresh();
    };
    header.replaceChildren(makeButton(header.textContent ?? "", sort));
  });

  const extent = table.parentElement?.nextElementSibling;
  const count = extent?.querySelector("span");
  if (extent && count && rows.length > few) {
    const more = makeButton(`Show ${rows.length}`, () => {
      more.textContent = `Show ${shown}`;
      shown = shown === few ? rows.length : few;
      count.textContent = String(shown);
      refresh();
    });
    extent.append(more);
  }
}
