// The page's parts, and choosing a design in any of them.

const CHOSEN = "#d55e00";
const plots = {};
let chosen = data.designs?.find((design) => design.id === data.first) ?? data.designs?.[0];

function ring() {
  const points = data.cloud.points.front;
  const [x, y] = ["x-axis", "y-axis"].map((id) => points?.[byId(id).value]?.[chosen.id - 1] ?? null);
  if (x === null || y === null) return [];
  const size = { xsizemode: "pixel", ysizemode: "pixel", x0: -10, x1: 10, y0: -10, y1: 10 };
  return [{ type: "circle", xanchor: x, yanchor: y, ...size, line: { color: CHOSEN, width: 2.5 } }];
}

function thread() {
  const { x, y, customdata } = parts[data.parallel.traces[0]];
  const corners = x.flatMap((_, at) => (customdata[at] === chosen.id && x[at] !== null ? `${x[at]},${y[at]}` : []));
  const path = { type: "path", path: `M${corners.join("L")}`, line: { color: CHOSEN, width: 3 } };
  return structuredClone([...parts[data.parallel.layout].shapes, path]);
}

async function drawFront() {
  const [x, y] = [byId("x-axis").value, byId("y-axis").value];
  const { traces, layout } = unpack(data.front);
  for (const trace of traces) {
    trace.x = data.cloud.points[trace.meta][x] ?? [];
    trace.y = data.cloud.points[trace.meta][y] ?? [];
  }
  layout.xaxis = structuredClone(data.cloud.axes[x]);
  layout.yaxis = structuredClone(data.cloud.axes[y]);
  const drawn = draw(plots.front, data.front, { traces, layout: { ...layout, shapes: ring() } });
  plots.front.redraw = drawFront;
  await drawn;
}

async function drawParallel() {
  const { traces, layout } = unpack(data.parallel);
  const drawn = draw(plots.parallel, data.parallel, { traces, layout: { ...layout, shapes: thread() } });
  plots.parallel.redraw = drawParallel;
  await drawn;
}

function markRow() {
  const box = byId("table");
  box.querySelector(".chosen")?.classList.remove("chosen");
  const row = box.querySelector(`tr[data-id="${chosen.id}"]`);
  row.classList.add("chosen");
  const isInView = row.offsetTop > box.scrollTop + 40 && row.offsetTop < box.scrollTop + box.clientHeight - 20;
  if (!isInView) box.scrollTop = row.offsetTop - box.clientHeight / 2;
  if (byId("next")) {
    byId("previous").disabled = !row.previousElementSibling;
    byId("next").disabled = !row.nextElementSibling;
  }
}

function designTitle() {
  if (!data.table) return "The nearest miss";
  return `Design ${chosen.id}${chosen.id === data.knee ? ", the knee" : ""}`;
}

async function showDesign() {
  if (byId("design-title")) byId("design-title").textContent = designTitle();
  fillFacts(byId("key"), chosen.key);
  fillFacts(byId("values"), chosen.values);
  byId("notes").replaceChildren(...chosen.notes.map((note) => element("li", note)));
  byId("command").replaceChildren(...chosen.command.split(/ (?=--)/).flatMap((flag) => [" ", element("span", flag)]).slice(1));
  byId("copy").textContent = "Copy";
  byId("tables").replaceChildren(
    ...chosen.tables.flatMap((table) => {
      const box = element("div", "", "scroll");
      box.append(makeTable(table));
      return [element("h3", table.title), box];
    }),
  );
  if (byId("undrawn")) {
    byId("undrawn").hidden = chosen.pictures.length > 0;
    byId("undrawn").querySelector("span").textContent = chosen.id;
    const nearby = data.nearby[chosen.id - 1];
    Object.assign(byId("nearby"), { hidden: !nearby, textContent: `See design ${nearby}, the nearest drawn` });
    byId("nearby").onclick = () => choose(nearby);
  }
  if (data.table) markRow();
  if (await drawAll(byId("pictures"), chosen.pictures)) document.body.dataset.design = chosen.id ?? "";
}

function choose(id) {
  if (!id || Number(id) === chosen.id) return;
  chosen = data.designs[id - 1];
  if (plots.front?.layout) Plotly.relayout(plots.front, { shapes: ring() });
  if (plots.parallel?.layout) Plotly.relayout(plots.parallel, { shapes: thread() });
  showDesign();
}

function setUpTable() {
  byId("table").append(makeTable(data.table));
  if (!data.designs) return;
  const isSample = data.designs.some((design) => !design.pictures.length);
  for (const row of byId("table").querySelectorAll("tr[data-id]")) {
    row.classList.toggle("drawn", isSample && data.designs[row.dataset.id - 1].pictures.length > 0);
  }
  byId("table").addEventListener("click", (event) => {
    const row = event.target.closest("tr[data-id]");
    if (row) choose(row.dataset.id);
    else markRow();
  });
  const row = () => byId("table").querySelector(".chosen");
  byId("previous")?.addEventListener("click", () => choose(row().previousElementSibling?.dataset.id));
  byId("next")?.addEventListener("click", () => choose(row().nextElementSibling?.dataset.id));
}

function setUpAxes() {
  ["x-axis", "y-axis"].forEach((id, place) => {
    byId(id).append(...data.cloud.labels.map(([name, label]) => new Option(label, name)));
    byId(id).value = data.cloud.usual[place];
    byId(id).addEventListener("change", drawFront);
  });
}

async function copyCommand() {
  getSelection().selectAllChildren(byId("command"));
  try {
    await navigator.clipboard.writeText(chosen.command);
    byId("copy").textContent = "Copied";
  } catch {
    byId("copy").textContent = "Selected"; // the browser withholds its clipboard
  }
}

async function start() {
  if (data.table) setUpTable();
  if (data.steps) byId("steps").append(makeTable(data.steps));
  for (const name of ["front", "parallel", "convergence"]) {
    if (data[name]) plots[name] = frame(byId(name), data[name]);
  }
  if (plots.front) setUpAxes();
  for (const [plot, drawIt] of [[plots.front, drawFront], [plots.parallel, drawParallel]]) {
    if (!plot) continue;
    await breathe();
    await drawIt();
    plot.on("plotly_click", (event) => choose(event.points[0].customdata));
  }
  if (chosen) {
    byId("copy").addEventListener("click", copyCommand);
    await showDesign();
  }
  if (plots.convergence) await draw(plots.convergence, data.convergence);
  if (data.pictures) await drawAll(byId("catalog"), data.pictures);
  document.body.dataset.ready = "yes";
}

start();
