// Drawing pictures. Users' text reaches the page only through textContent.

const data = JSON.parse(document.getElementById("data").textContent);
const parts = JSON.parse(document.getElementById("parts").textContent);
const byId = (id) => document.getElementById(id);
const isTouched = matchMedia("(pointer: coarse)").matches;
const breathe = () => new Promise((resume) => setTimeout(resume)); // lets the browser paint, and take clicks

function element(tag, text = "", className = "") {
  const made = document.createElement(tag);
  made.textContent = text;
  if (className) made.className = className;
  return made;
}

// Plotly writes into what it is given, and the parts are shared.
function unpack(picture) {
  return structuredClone({ traces: picture.traces.map((place) => parts[place]), layout: parts[picture.layout] });
}

// The legend lies above the plot, and would squeeze it if the height did not allow for its rows.
function legendHeight(traces, width) {
  const widths = traces.filter((trace) => trace.showlegend).map((trace) => 6.4 * trace.name.length + 48);
  if (!widths.length) return 0;
  const total = widths.reduce((sum, each) => sum + each);
  const columns = total <= width ? widths.length : Math.max(1, Math.floor(width / Math.max(...widths)));
  return 16 + 19 * Math.ceil(widths.length / columns);
}

function fitHeight(plot, picture) {
  const inner = plot.clientWidth - 70;
  const isToScale = parts[picture.layout].yaxis.scaleanchor;
  const [least, most] = isToScale ? [0, 580] : [picture.aspect < 0.3 ? 600 * picture.aspect : 230, 420];
  const legend = legendHeight(picture.traces.map((place) => parts[place]), inner);
  const height = Math.round(Math.min(Math.max(picture.aspect * inner, least), most) + legend + 62);
  plot.style.height = `${height}px`;
  // With too little margin plotly finds its own, but draws everything twice.
  return { height, margin: { t: legend + 10 } };
}

function frame(card, picture) {
  const plot = element("div", "", "plot");
  plot.dataset.name = picture.name;
  plot.setAttribute("role", "figure");
  plot.setAttribute("aria-label", picture.title);
  card.prepend(element("h3", picture.title));
  card.append(plot, element("p", picture.caption, "caption"));
  return plot;
}

function shrink({ marker, line }) {
  if (marker?.size) marker.size *= 0.7;
  if (line?.width) line.width *= 0.7;
}

function draw(plot, picture, { traces, layout } = unpack(picture)) {
  const width = plot.clientWidth;
  // A map on a phone is a third of the size, and its marks must shrink with it.
  if (layout.yaxis.scaleanchor && width < 500) traces.forEach(shrink);
  const sized = {
    ...layout,
    template: data.theme,
    showlegend: traces.some((trace) => trace.showlegend),
    width,
    ...fitHeight(plot, picture),
    // A finger on a plot must still scroll the page.
    dragmode: isTouched ? false : "zoom",
  };
  plot.redraw = () => draw(plot, picture);
  return Plotly.react(plot, traces, sized, {
    displayModeBar: isTouched ? false : "hover",
    displaylogo: false,
    modeBarButtons: [["toImage", "zoomOut2d", "pan2d", "zoom2d", "autoScale2d", "resetScale2d"]],
    toImageButtonOptions: { filename: picture.name, scale: 2 },
    showTips: false,
  });
}

// Every card has its place and height at once. The plots follow one by one, so that clicks get through.
// The answer is false if other pictures have replaced these meanwhile.
async function drawAll(container, pictures) {
  for (const plot of container.querySelectorAll(".plot")) Plotly.purge(plot);
  const cards = pictures.map((picture) => element("div", "", picture.wide ? "card wide" : "card"));
  const narrow = cards.filter((_, place) => !pictures[place].wide);
  if (narrow.length % 2) narrow.at(-1).classList.add("wide");
  const plots = cards.map((card, place) => frame(card, pictures[place]));
  container.style.minHeight = `${container.offsetHeight}px`; // or the page would scroll as it shrank
  container.replaceChildren(...cards);
  plots.forEach((plot, place) => fitHeight(plot, pictures[place]));
  container.style.minHeight = "";
  for (const [place, plot] of plots.entries()) {
    await breathe();
    if (!plot.isConnected) return false;
    await draw(plot, pictures[place]);
  }
  return true;
}

let redrawing;
addEventListener("resize", () => {
  clearTimeout(redrawing);
  redrawing = setTimeout(() => {
    for (const plot of document.querySelectorAll(".plot")) {
      if (plot.layout && plot.layout.width !== plot.clientWidth) plot.redraw();
    }
  }, 100);
});
