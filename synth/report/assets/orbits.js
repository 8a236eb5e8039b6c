// Where the satellites of a design are, from the elements that `globe.py` writes.
// Lengths are in Earth radii, and the axes turn with the Earth.

const TURN = 2 * Math.PI;
const RADIAN = Math.PI / 180;

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const mix = (a, p, b, q) => [a[0] * p + b[0] * q, a[1] * p + b[1] * q, a[2] * p + b[2] * q];
const scaled = (a, factor) => a.map((each) => each * factor);
const towards = (longitude, latitude) => [
  Math.cos(latitude) * Math.cos(longitude),
  Math.cos(latitude) * Math.sin(longitude),
  Math.sin(latitude),
];

function unpackAngles(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return Array.from({ length: bytes.length / 2 }, (_, at) => ((bytes[2 * at] + 256 * bytes[2 * at + 1]) * TURN) / 65536);
}

function satellitesOf(group) {
  return group.orbits.flatMap((orbit) => {
    const [nodes, phases, perigees] = orbit.angles.map(unpackAngles);
    return nodes.map((node, at) => ({ orbit, node, phase: phases[at], perigee: perigees[at] ?? perigees[0] }));
  });
}

// The directions of the perigee, of a quarter turn beyond it, and of the orbit's pole.
function planeAt(globe, { orbit, node, perigee }, seconds) {
  const longitude = node - globe.sidereal_rad + (orbit.rates[0] - globe.turn_rad_s) * seconds;
  const [ascending, summit] = [towards(longitude, 0), towards(longitude + TURN / 4, orbit.inclination)];
  const angle = perigee + orbit.rates[2] * seconds;
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  return [mix(ascending, cosine, summit, sine), mix(ascending, -sine, summit, cosine), cross(ascending, summit)];
}

function onEllipse({ axis, eccentricity }, [major, minor], anomaly) {
  const width = axis * Math.sqrt(1 - eccentricity ** 2);
  return mix(major, axis * (Math.cos(anomaly) - eccentricity), minor, width * Math.sin(anomaly));
}

// Kepler's equation by Newton's method, which from half a turn converges on every ellipse.
function eccentricAnomaly(mean, eccentricity) {
  if (!eccentricity) return mean;
  const wrapped = mean - TURN * Math.floor(mean / TURN);
  let anomaly = Math.PI;
  for (let step = 0; step < 12; step++) {
    anomaly -= (anomaly - eccentricity * Math.sin(anomaly) - wrapped) / (1 - eccentricity * Math.cos(anomaly));
  }
  return anomaly;
}

function stateAt(globe, satellite, seconds) {
  const { orbit, phase, perigee } = satellite;
  const plane = planeAt(globe, satellite, seconds);
  const mean = phase - perigee + (orbit.rates[1] - orbit.rates[2]) * seconds;
  const position = onEllipse(orbit, plane, eccentricAnomaly(mean, orbit.eccentricity));
  const radius = Math.hypot(...position);
  return { position, radius, up: scaled(position, 1 / radius), pole: plane[2] };
}

function sunAt(globe, seconds) {
  const [x, y, z] = globe.sun;
  return towards(Math.atan2(y, x) - globe.sidereal_rad - globe.turn_rad_s * seconds, Math.asin(z));
}

// The left and right edge of each strip that a sensor sweeps from this state; none while it is not looking.
function stripsAt(sensor, { radius, up, pole }, sun) {
  if (sensor.heading * cross(pole, up)[2] < 0) return [];
  if (sensor.sun_elevation !== null && dot(up, sun) < Math.sin(sensor.sun_elevation)) return [];
  const { radii, strips } = sensor;
  if (radii.length === 1) return strips[0];
  const place = ((radii.length - 1) * (radius - radii[0])) / (radii.at(-1) - radii[0]);
  const low = Math.max(0, Math.min(Math.floor(place), radii.length - 2));
  const between = (strip, edge) => strips[low][strip][edge] * (low + 1 - place) + strips[low + 1][strip][edge] * (place - low);
  return strips[low].map((_, strip) => [between(strip, 0), between(strip, 1)]);
}

// The picture of nodes and phases, for a design whose model has drawn none.
function layoutPictures(globe) {
  const groups = globe.groups.map((place) => parts[place]).filter((group) => !group.is_stationary);
  const count = groups.reduce((sum, group) => sum + group.drawn, 0);
  if (count < 2) return [];
  const traces = groups.map((group) => {
    const satellites = satellitesOf(group);
    return {
      type: "scatter",
      mode: "markers",
      name: group.name.replace(/[<>&$%]/g, (sign) => `&#${sign.charCodeAt(0)};`),
      showlegend: groups.length > 1,
      x: satellites.map(({ node }) => node / RADIAN),
      y: satellites.map(({ phase }) => phase / RADIAN),
      marker: { color: group.colour, size: count <= 50 ? 11 : count <= 500 ? 6 : 3 },
      hovertemplate: "node %{x:.1f}°, phase %{y:.1f}°<extra></extra>",
    };
  });
  return [{ ...data.layout, traces: traces.map((trace) => parts.push(trace) - 1) }];
}
