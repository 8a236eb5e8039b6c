// Sortable tables. None scrolls sideways, where its edge could cut a number: columns that do not fit
// go to further pages, each of which repeats the first column.

const inNaturalOrder = new Intl.Collator("en", { numeric: true }).compare;
const MOST_ROWS_PRINTED = 40;

function sortRows(body, rows, column, sign) {
  const keys = column.keys ?? column.cells;
  const compare = (a, b) => {
    if (keys[a] === null || keys[b] === null) return (keys[a] === null) - (keys[b] === null);
    return sign * (column.keys ? Math.sign(keys[a] - keys[b]) : inNaturalOrder(keys[a], keys[b]));
  };
  body.append(...[...rows.keys()].sort(compare).map((place) => rows[place]));
}

function makeTable({ columns, ids }) {
  const table = element("table");
  const head = table.createTHead().insertRow();
  const body = table.createTBody();
  const kinds = columns.map((column) => (column.keys ? "number" : column.cells.some((cell) => cell.length > 24) ? "prose" : ""));
  const rows = (columns[0]?.cells ?? []).map((_, place) => {
    const row = element("tr");
    row.append(...columns.map((column, at) => element("td", column.cells[place], kinds[at])));
    if (ids.length) row.dataset.id = ids[place];
    return row;
  });
  body.append(...rows);
  for (const column of columns) {
    const heading = element("th", "", column.keys ? "number" : "");
    const button = element("button");
    button.append(element("span", column.name), element("small", column.unit === "°" ? "deg" : column.unit));
    heading.append(button);
    heading.addEventListener("click", () => {
      const descending = heading.getAttribute("aria-sort") === "ascending";
      for (const other of head.cells) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
      sortRows(body, rows, column, descending ? -1 : 1);
    });
    head.append(heading);
  }
  return table;
}

function fillTable(box, contents) {
  const [pager, scroller] = [element("div", "", "pager"), element("div", "", "scroll")];
  scroller.append(makeTable(contents));
  box.classList.add("table-box");
  box.replaceChildren(pager, scroller, element("div", "", "on-paper"));
  return box;
}

function showColumns(table, shown) {
  for (const row of table.rows) {
    for (const [place, cell] of [...row.cells].entries()) cell.hidden = Boolean(shown && place && !shown.includes(place));
  }
}

// The places of the columns on each page.
function pagesOf(box) {
  const table = box.querySelector("table");
  showColumns(table, null);
  table.style.width = "min-content";
  const [first, ...widths] = [...table.rows[0].cells].map((cell) => cell.getBoundingClientRect().width);
  table.style.width = "";
  const room = table.parentElement.clientWidth - first;
  const pages = [[]];
  let used = 0;
  widths.forEach((width, place) => {
    if (used && used + width > room) {
      pages.push([]);
      used = 0;
    }
    pages.at(-1).push(place + 1);
    used += width;
  });
  return pages;
}

function turnPage(box, pages, page) {
  showColumns(box.querySelector("table"), pages[page]);
  const button = (text, to) => {
    const made = Object.assign(element("button", text), { type: "button", disabled: !pages[to] });
    made.addEventListener("click", () => turnPage(box, pages, to));
    return made;
  };
  const said = element("span", `Columns: page ${page + 1} of ${pages.length}`);
  box.querySelector(".pager").replaceChildren(...(pages.length > 1 ? [said, button("←", page - 1), button("More →", page + 1)] : []));
}

// Paper gets every page of columns, one under another, and of a long front evenly spaced designs.
function layOutForPaper(box, pages) {
  const whole = box.querySelector("table").cloneNode(true);
  for (const button of whole.querySelectorAll("button")) button.replaceWith(...button.children); // so headings repeat
  const rows = [...whole.querySelectorAll("tr[data-id]")];
  const stride = Math.ceil(rows.length / MOST_ROWS_PRINTED);
  rows.forEach((row, place) => {
    if (place % stride && place < rows.length - 1 && !row.matches(".chosen, .other, .recommended")) row.remove();
  });
  const tables = pages.map((shown) => {
    const table = whole.cloneNode(true);
    showColumns(table, shown);
    return table;
  });
  const sampled = stride > 1 ? [element("p", `One design in ${stride} is printed.`, "caption")] : [];
  box.querySelector(".on-paper").replaceChildren(...tables, ...sampled);
}

function fitTables(within = document) {
  for (const box of within.querySelectorAll(".table-box")) {
    box.querySelector(".on-paper").replaceChildren();
    if (!box.clientWidth) continue;
    const pages = pagesOf(box);
    if (document.body.matches(".printing")) layOutForPaper(box, pages);
    turnPage(box, pages, 0);
  }
}

function fillFacts(list, facts) {
  list.replaceChildren(
    ...facts.map(([name, value]) => {
      const pair = element("div");
      pair.append(element("dt", name), element("dd", value));
      return pair;
    }),
  );
  return list;
}
