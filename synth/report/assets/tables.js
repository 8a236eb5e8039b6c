// Sortable tables.

const inNaturalOrder = new Intl.Collator("en", { numeric: true }).compare;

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
  const rows = (columns[0]?.cells ?? []).map((_, place) => {
    const row = element("tr");
    row.append(...columns.map((column) => element("td", column.cells[place], column.keys ? "number" : "")));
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

function fillFacts(list, facts) {
  list.replaceChildren(
    ...facts.map(([name, value, unit]) => {
      const pair = element("div");
      pair.append(element("dt", name), element("dd", unit === "°" ? value + unit : `${value} ${unit}`.trim()));
      return pair;
    }),
  );
}
