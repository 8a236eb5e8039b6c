// A globe on a plain canvas, seen from afar, which turns under the pointer and plays in time.

const GLOBE_COLOURS = { sea: "#e4eef6", land: "#c2ccd3", area: "#e69f00", night: "#1c273338", ink: "#1c2733" };
const MOST_ORBITS_DRAWN = 100;
const MOST_FOOTPRINTS = 1200;
const SECONDS_TO_PLAY = 90;

// Shared, so that another design keeps the viewpoint and two designs side by side move together.
const outlook = { longitude: null, latitude: null, zoom: 1, seconds: 0, isPlaying: false };
let globes = [];

const vectorCache = new WeakMap();
function vectorsOf(degrees) {
  if (!vectorCache.has(degrees)) {
    const length = degrees.length / 2;
    vectorCache.set(degrees, Array.from({ length }, (_, at) => towards(degrees[2 * at] * RADIAN, degrees[2 * at + 1] * RADIAN)));
  }
  return vectorCache.get(degrees);
}

function circleAbout(centre, radius, steps) {
  const side = cross(Math.abs(centre[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0], centre);
  const first = scaled(side, 1 / Math.hypot(...side));
  const second = cross(centre, first);
  return Array.from({ length: steps }, (_, step) => {
    const outward = mix(first, Math.cos((TURN * step) / steps), second, Math.sin((TURN * step) / steps));
    return mix(centre, Math.cos(radius), outward, Math.sin(radius));
  });
}

// Paints in Earth radii, with y upwards and z towards the eye.
class Painter {
  constructor(canvas, [wide, high]) {
    const ratio = document.body.matches(".printing") ? 3 : devicePixelRatio;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    Object.assign(canvas, { width: width * ratio, height: height * ratio });
    this.pixel = (2.06 * Math.max(wide / width, high / height)) / outlook.zoom;
    this.context = canvas.getContext("2d");
    this.context.setTransform(ratio / this.pixel, 0, 0, -ratio / this.pixel, canvas.width / 2, canvas.height / 2);
    this.eye = towards(outlook.longitude, outlook.latitude);
    this.east = towards(outlook.longitude + TURN / 4, 0);
    this.north = cross(this.eye, this.east);
  }

  project(vector) {
    return [dot(vector, this.east), dot(vector, this.north), dot(vector, this.eye)];
  }

  paint(path, { fill, stroke, width = 1, opacity = 1 }) {
    Object.assign(this.context, { fillStyle: fill, strokeStyle: stroke, lineWidth: width * this.pixel, globalAlpha: opacity });
    if (fill) this.context.fill(path, "evenodd");
    if (stroke) this.context.stroke(path);
  }

  disc(path = new Path2D()) {
    path.moveTo(1, 0);
    path.arc(0, 0, 1, 0, TURN);
    return path;
  }

  // Anticlockwise rings on the ground. What is hidden runs along the rim. A ring about the point straight
  // behind the globe comes out inverted, which its negative area shows and one more disc undoes.
  ground(rings) {
    const path = new Path2D();
    for (const ring of rings) {
      const seen = ring.map((vector) => this.project(vector));
      if (seen.every(([, , z]) => z < 0)) continue;
      const flat = seen.map(([x, y, z]) => (z < 0 ? [x / Math.hypot(x, y), y / Math.hypot(x, y), z] : [x, y, z]));
      let [lastX, lastY, lastZ] = flat.at(-1);
      let area = 0;
      path.moveTo(lastX, lastY);
      for (const [x, y, z] of flat) {
        const swept = lastX * y - lastY * x;
        const arc = z < 0 && lastZ < 0 ? Math.atan2(swept, lastX * x + lastY * y) : 0;
        if (Math.abs(arc) > 0.03) path.arc(0, 0, 1, Math.atan2(lastY, lastX), Math.atan2(y, x), arc < 0);
        else path.lineTo(x, y);
        area += (arc || swept) / 2;
        [lastX, lastY, lastZ] = [x, y, z];
      }
      if (area < -0.02) this.disc(path);
    }
    return path;
  }

  isHidden([x, y, z]) {
    return z < 0 && x * x + y * y < 1.0001;
  }

  // Lines in space, as the parts before the Earth's middle and the parts that show behind it.
  lines(lines) {
    const [near, far] = [new Path2D(), new Path2D()];
    for (const line of lines) {
      const seen = line.map((vector) => this.project(vector));
      for (let at = 1; at < seen.length; at++) {
        const path = seen[at][2] < 0 && seen[at - 1][2] < 0 ? far : near;
        path.moveTo(seen[at - 1][0], seen[at - 1][1]);
        path.lineTo(seen[at][0], seen[at][1]);
      }
    }
    return { near, far };
  }

  marks(vectors, size, style, corners = 12) {
    for (const [x, y] of vectors.map((vector) => this.project(vector)).filter((seen) => !this.isHidden(seen))) {
      const path = new Path2D();
      for (let corner = 0; corner < corners; corner++) {
        const angle = (TURN * corner) / corners;
        path.lineTo(x + size * this.pixel * Math.sin(angle), y + size * this.pixel * Math.cos(angle));
      }
      path.closePath();
      this.paint(path, style);
    }
  }
}

class GlobeView {
  constructor(card, globe) {
    this.globe = globe;
    this.ground = parts[globe.ground];
    this.groups = globe.groups.map((place) => ({ ...parts[place], satellites: satellitesOf(parts[place]) }));
    this.count = this.groups.reduce((sum, group) => sum + group.satellites.length, 0);
    const orbits = this.groups.flatMap((group) => group.orbits);
    this.reach = Math.max(...orbits.map((orbit) => orbit.axis * (1 + orbit.eccentricity)));
    // Orbits near the equator are first seen at a slant, and so need less height than width.
    this.height = Math.max(...orbits.map((orbit) => Math.max(1.1, orbit.axis * (1 + orbit.eccentricity) * (orbit.inclination < 0.1 ? 0.55 : 1))));
    for (const group of this.groups) {
      const key = ({ orbit, node, perigee }) => `${orbit.axis} ${node} ${perigee}`;
      group.planes = [...new Map(group.satellites.map((satellite) => [key(satellite), satellite])).values()];
    }
    this.planeCount = this.groups.reduce((sum, group) => sum + group.planes.length, 0);
    if (outlook.longitude === null) {
      const [longitude, latitude] = this.ground.middle ?? [20, 25];
      outlook.longitude = longitude * RADIAN;
      outlook.latitude = (Math.abs(latitude) < 20 ? 20 * (Math.sign(latitude + 5) || 1) : latitude) * RADIAN;
    }
    card.append(byId("globe-card").content.cloneNode(true));
    [this.canvas, this.slider, this.clock, this.play] = ["canvas", "input", "output", ".play"].map((part) => card.querySelector(part));
    card.querySelector(".legend-row").append(...this.legend());
    card.querySelector(".caption span").textContent = this.caption();
    this.listen(card);
  }

  legend() {
    const entry = (text, colour, shape = "") => {
      const [item, swatch] = [element("li", text), element("i", "", shape)];
      swatch.style.background = colour;
      item.prepend(swatch);
      return item;
    };
    const { rings, points, stations } = this.ground;
    return [
      ...this.groups.map((group) => entry(`${group.name} (${group.count.toLocaleString("en")})`, group.colour)),
      ...(rings.length || points.length ? [entry("The area", GLOBE_COLOURS.area, "square")] : []),
      ...(stations.length ? [entry("Ground stations", GLOBE_COLOURS.ink, "triangle")] : []),
    ];
  }

  caption() {
    const sensors = this.count > MOST_FOOTPRINTS ? [] : this.groups.flatMap((group) => group.sensor ?? []);
    return [
      "The orbits are to scale.",
      sensors.some((sensor) => !sensor.is_line) && "A shaded circle is what a satellite sees.",
      sensors.some((sensor) => sensor.is_line) && "A shaded strip is the ground that a satellite has just swept.",
      this.globe.sun && "The dark side is night.",
      this.groups.some((group) => group.drawn < group.count) && `${this.count.toLocaleString("en")} of the satellites are drawn.`,
    ].filter(Boolean).join(" ");
  }

  listen(card) {
    const turn = (east, north) => {
      outlook.longitude += east;
      outlook.latitude = Math.max(-TURN / 4, Math.min(outlook.latitude + north, TURN / 4));
      paintGlobes();
    };
    let last;
    this.canvas.addEventListener("pointerdown", (event) => {
      this.canvas.setPointerCapture(event.pointerId);
      last = event;
    });
    this.canvas.addEventListener("pointermove", (event) => {
      if (!this.canvas.hasPointerCapture(event.pointerId)) return;
      const angle = 2.4 / this.canvas.clientHeight / Math.max(outlook.zoom / this.reach, 1);
      turn((last.clientX - event.clientX) * angle, (event.clientY - last.clientY) * angle);
      last = event;
    });
    this.canvas.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: [0.1, 0], ArrowRight: [-0.1, 0], ArrowUp: [0, -0.1], ArrowDown: [0, 0.1] }[event.key];
      if (!step) return;
      event.preventDefault();
      turn(...step);
    });
    this.slider.max = this.globe.span_s;
    this.slider.addEventListener("input", () => {
      outlook.seconds = this.slider.valueAsNumber;
      paintGlobes();
    });
    this.play.addEventListener("click", togglePlaying);
    for (const button of card.querySelectorAll("[data-zoom]")) {
      button.addEventListener("click", () => {
        outlook.zoom = Math.max(0.5, Math.min(outlook.zoom * button.dataset.zoom, 8 * this.reach));
        paintGlobes();
      });
    }
  }

  // Rings round all that one satellite sees: its circle, or the strips behind it.
  footprints(sensor, satellite, state) {
    const { globe } = this;
    const sunNow = globe.sun && sunAt(globe, outlook.seconds);
    const strips = stripsAt(sensor, state, sunNow);
    if (!sensor.is_line) return strips.map(([, reach]) => circleAbout(state.up, reach, this.count > 100 ? 16 : 64));
    const trail = [];
    for (let step = 0; step <= 12; step++) {
      const earlier = stateAt(globe, satellite, outlook.seconds - (step * 0.05) / satellite.orbit.rates[1]);
      const edges = stripsAt(sensor, earlier, sunNow);
      if (!edges.length) break;
      trail.push((strip, share) => {
        const right = edges[strip][0] * (1 - share) + edges[strip][1] * share;
        return mix(earlier.up, Math.cos(right), earlier.pole, -Math.sin(right));
      });
    }
    const shares = [0.2, 0.4, 0.6, 0.8];
    return strips.map((_, strip) => [
      ...trail.map((across) => across(strip, 0)),
      ...shares.map((share) => trail.at(-1)(strip, share)),
      ...trail.map((across) => across(strip, 1)).reverse(),
      ...shares.map((share) => trail[0](strip, 1 - share)),
    ]);
  }

  orbitLines(group) {
    if (this.planeCount > MOST_ORBITS_DRAWN) return [];
    return group.planes.map((satellite) => {
      const plane = planeAt(this.globe, satellite, outlook.seconds);
      return Array.from({ length: 97 }, (_, step) => onEllipse(satellite.orbit, plane, (TURN * step) / 96));
    });
  }

  paintEarth(painter) {
    painter.paint(painter.disc(), { fill: GLOBE_COLOURS.sea, stroke: GLOBE_COLOURS.land });
    painter.paint(painter.ground(parts[this.globe.land].rings.map(vectorsOf)), { fill: GLOBE_COLOURS.land });
    painter.paint(painter.ground(this.ground.rings.map(vectorsOf)), { fill: GLOBE_COLOURS.area, opacity: this.ground.is_large ? 0.25 : 0.6 });
    if (!this.globe.sun) return;
    const night = circleAbout(scaled(sunAt(this.globe, outlook.seconds), -1), TURN / 4 - 0.01, 180);
    painter.paint(painter.ground([night]), { fill: GLOBE_COLOURS.night });
  }

  paintFootprints(painter) {
    const rings = this.groups.flatMap(({ sensor, satellites, states, colour }) =>
      sensor ? satellites.flatMap((satellite, at) => this.footprints(sensor, satellite, states[at]).map((ring) => [ring, colour])) : [],
    );
    // Many large footprints would hide the ground, so their shade thins with their overlap.
    const overlap = rings.reduce((sum, [ring]) => sum + (1 - dot(ring[0], ring[ring.length >> 1])) / 7, 0);
    const opacity = Math.min(0.22, 0.4 / overlap);
    for (const [ring, colour] of rings) painter.paint(painter.ground([ring]), { fill: colour, opacity });
  }

  paint() {
    const painter = new Painter(this.canvas, ["reach", "height"].map((size) => Math.max(...globes.map((view) => view[size]))));
    const faint = this.planeCount > 24 ? 0.25 : 0.6;
    for (const group of this.groups) {
      group.states = group.satellites.map((satellite) => stateAt(this.globe, satellite, outlook.seconds));
      group.lines = painter.lines(this.orbitLines(group));
      painter.paint(group.lines.far, { stroke: group.colour, opacity: faint / 2 });
    }
    this.paintEarth(painter);
    if (this.count <= MOST_FOOTPRINTS) this.paintFootprints(painter);
    const points = vectorsOf(this.ground.points);
    painter.marks(points, points.length > 50 ? 2 : 5, { fill: GLOBE_COLOURS.area, stroke: GLOBE_COLOURS.ink, width: 0.5 }, 4);
    painter.marks(vectorsOf(this.ground.stations), 5, { fill: GLOBE_COLOURS.ink }, 3);
    for (const group of this.groups) painter.paint(group.lines.near, { stroke: group.colour, opacity: faint });
    for (const { states, colour } of this.groups) {
      const [size, stroke] = this.count <= 60 ? [4.5, "white"] : [this.count <= 600 ? 2.4 : 1.5];
      painter.marks(states.map(({ position }) => position), size, { fill: colour, stroke });
    }
    this.showTime();
  }

  showTime() {
    const { start_s } = this.globe;
    const minutes = Math.floor(outlook.seconds / 60);
    const elapsed = `${Math.floor(minutes / 60)} h ${String(minutes % 60).padStart(2, "0")} min`;
    const moment = () => `${new Date(1000 * (start_s + outlook.seconds)).toISOString().slice(0, 16).replace("T", " ")} UTC`;
    this.clock.textContent = start_s === null ? elapsed : moment();
    this.slider.value = outlook.seconds;
    this.play.textContent = outlook.isPlaying ? "Pause" : "Play";
  }
}

function paintGlobes() {
  globes = globes.filter((view) => view.canvas.isConnected);
  for (const view of globes) view.paint();
}

let nextFrame;
function togglePlaying() {
  outlook.isPlaying = !outlook.isPlaying;
  cancelAnimationFrame(nextFrame);
  let before = performance.now();
  const advance = (now) => {
    const span = globes[0]?.globe.span_s ?? 1;
    outlook.seconds = (outlook.seconds + (span * Math.min(Math.max(now - before, 0), 100)) / 1000 / SECONDS_TO_PLAY) % span;
    before = now;
    paintGlobes();
    if (outlook.isPlaying) nextFrame = requestAnimationFrame(advance);
  };
  advance(before);
}

function globeCard(globe) {
  const card = element("div", "", "card globe");
  globes.push(new GlobeView(card, globe));
  return card;
}
