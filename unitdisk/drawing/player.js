// Plays the plan in #data. Places are in the figure's coordinates, with y downwards.
// Times count from the epoch, so that a late plan keeps its digits.
"use strict";
const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const { duration, radius, robots, movers, style } = data;
const [epoch, epochText] = data.epoch;
const bodies = [...robots, ...movers];
const nameOf = (k) => robots[k].name ?? `robot ${k}`;
const least = robots.reduce((size, robot) => Math.min(size, robot.radius), radius);
const [stage, canvas, scrub, speed] = ["stage", "robots", "scrub", "speed"].map(element);
const clamp = (x, low, high) => Math.min(high, Math.max(low, x));
const short = (x) => String(Number(x.toPrecision(6)));

// The laws of motion

// De Casteljau's rule. A rest has one control point, and a straight move two.
function onCurve(points, u) {
  while (points.length > 1) {
    const row = points;
    points = row.slice(1).map(([x, y], k) => [row[k][0] + u * (x - row[k][0]), row[k][1] + u * (y - row[k][1])]);
  }
  return points[0];
}

function restingOrMoving({ start: first, moves }, time) {
  let begun = 0;
  for (let high = moves.length; begun < high; ) {
    const middle = (begun + high) >> 1;
    if (moves[middle][0] <= time) begun = middle + 1;
    else high = middle;
  }
  if (!begun) return first;
  const [start, end, points, spokeX, spokeY, halfTangent] = moves[begun - 1];
  if (time >= end) return points.at(-1);
  const u = (time - start) / (end - start);
  if (halfTangent === undefined) return onCurve(points, u);
  const [[x, y], w] = [points[0], u * halfTangent];
  const k = (2 * w) / (1 + w * w);
  return [x - k * (spokeY + w * spokeX), y + k * (spokeX - w * spokeY)];
}

const exists = ({ life }, time) => !life || (life[0] <= time && time <= life[1]);

// `touching` gets the leaders and robots that the law holds in contact.
function placesAt(time, touching) {
  const places = bodies.map((body) => restingOrMoving(body, time));
  for (const [start, end, leader, members, taper] of data.yields) {
    if (time < start || time >= end) continue;
    const [x, y] = places[leader];
    const distances = members.map((k) => Math.hypot(places[k][0] - x, places[k][1] - y));
    const nearest = distances.reduce((a, b) => Math.min(a, b), Infinity);
    members.forEach((k, n) => {
      const r = distances[n];
      const share = r && Math.max(0, 2 * radius - taper * r - (1 - taper) * nearest) / r;
      if (r <= 2 * radius && (taper === 1 || r === nearest)) touching.push([leader, k]);
      const [restX, restY] = places[k];
      places[k] = [restX + share * (restX - x), restY + share * (restY - y)];
    });
  }
  return places;
}

const inScene = ([x, y]) => [data.origin[0] + x * data.unit, data.origin[1] - y * data.unit];

// Painting

const state = { time: 0, playing: false, places: [], pointer: null, clock: null, waiting: false };
const view = { x: 0, y: 0, zoom: 1, fitted: true };
const onScreen = ([x, y]) => [(x - view.x) * view.zoom, (y - view.y) * view.zoom];

function paint() {
  const { time } = state;
  const faults = data.violations.filter(([at]) => at === time);
  const contacts = data.contacts.filter(([start, end]) => start <= time && time <= end);
  const touching = [];
  const places = (state.places = placesAt(time, touching)).map(onScreen);
  for (const pair of data.byLaw ? touching : []) {
    pair.sort((a, b) => a - b);
    contacts.push([time, time, pair, pair.map(nameOf).join(" touches ")]);
  }
  const pen = canvas.getContext("2d");
  const sizes = bodies.map((body) => Math.max(1, body.radius * view.zoom));
  const disks = (chosen, fill, stroke, width, grown) => {
    Object.assign(pen, { fillStyle: fill, strokeStyle: stroke, lineWidth: width });
    for (const k of chosen) {
      pen.beginPath();
      pen.arc(...places[k], grown ?? sizes[k], 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
  };
  const [width, height] = [canvas.width / devicePixelRatio, canvas.height / devicePixelRatio];
  const visible = [...places.keys()].filter((k) => {
    const [[x, y], size] = [places[k], sizes[k]];
    const inView = x > -size && y > -size && x < width + size && y < height + size;
    return inView && exists(bodies[k], time);
  });
  const seenRobots = visible.filter((k) => k < robots.length);
  const seenMovers = visible.slice(seenRobots.length);
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  disks(seenMovers, style.solid, style.ink, 1);
  style.colors.forEach((color, n) => {
    disks(seenRobots.filter((k) => k % style.colors.length === n), `${color}a0`, color, 1);
  });
  disks(contacts.flatMap((contact) => contact[2]), "transparent", "#9a6700", 2);
  const offenders = faults.flatMap((fault) => fault[1]);
  disks(offenders, "#ff8182d0", style.fault, 2);
  const tiny = offenders.filter((k) => sizes[k] < style.legible);
  disks(tiny, "transparent", style.fault, 2, 3 * style.legible);
  const struck = seenMovers.filter((k) => faults.some((fault) => fault[3] === bodies[k].obstacle));
  disks(struck, "transparent", style.fault, 3);
  Object.assign(pen, { fillStyle: style.ink, textAlign: "center", textBaseline: "middle" });
  let font;
  for (const k of seenRobots.filter((k) => robots[k].always || sizes[k] >= style.legible + 2)) {
    // A number stands in its disk, and a name above it.
    const [{ label }, [x, y]] = [robots[k], places[k]];
    const fitting = Math.round(Math.min(16, sizes[k] * (robots.length > 100 ? 0.85 : 1.1)));
    const wanted = label ? 12 : fitting;
    if (wanted !== font) pen.font = `${(font = wanted)}px ${style.font}`;
    pen.fillText(label ?? k, x, label ? Math.max(8, y - sizes[k] - 8) : y);
  }
  const now = epoch ? `${epochText} + ${short(time)}` : short(time);
  scrub.value = duration && time / duration;
  scrub.setAttribute("aria-valuetext", now);
  element("clock").value = `${now} / ${short(duration)}`;
  element("play").textContent = state.playing ? "Pause" : "Play";
  const notes = [...faults.map((fault) => fault[2]), ...contacts.slice(0, 20).map((c) => c[3])];
  element("readout").textContent = [...pointedAt(visible, places, sizes), ...notes].join("; ");
}

function pointedAt(visible, places, sizes) {
  const distance = ([x, y]) => Math.hypot(x - state.pointer[0], y - state.pointer[1]);
  const k = state.pointer ? visible.find((k) => distance(places[k]) <= sizes[k] + 2) : undefined;
  if (k === undefined) return [];
  const rounded = (x) => Number(x.toPrecision(Math.abs(x) < 1e4 ? 7 : 15));
  const name = k < robots.length ? nameOf(k) : `obstacle ${bodies[k].obstacle}`;
  return [`${name} at (${inScene(state.places[k]).map(rounded).join(", ")})`];
}

function frame(now) {
  state.waiting = false;
  if (state.playing) {
    const seconds = Math.min(0.25, (now - (state.clock ?? now)) / 1000);
    const next = Math.min(duration, state.time + seconds * speed.value);
    // Playing stops at the violation, which a frame would otherwise step over.
    const stop = data.violations[0]?.[0];
    const reached = state.time < stop && stop <= next;
    Object.assign(state, { time: reached ? stop : next, clock: now });
    state.playing = !reached && next < duration;
  }
  paint();
  if (state.playing) repaint();
}

function repaint() {
  if (!state.waiting) requestAnimationFrame(frame);
  state.waiting = true;
}

// Time

// Where the contacts of yields come from the law, a whole yield is marked.
const contactSpans = [...data.contacts, ...(data.byLaw ? data.yields : [])];

function seek(time) {
  Object.assign(state, { time: clamp(time, 0, duration), playing: false });
  paint();
}

function toggle() {
  if (!state.playing && state.time >= duration) state.time = 0;
  Object.assign(state, { playing: !state.playing, clock: null });
  repaint();
}

function seekNext(marks) {
  const times = marks.map((mark) => mark[0]).sort((a, b) => a - b);
  if (times.length) seek(times.find((time) => time > state.time) ?? times[0]);
}

function changeSpeed(steps) {
  speed.selectedIndex = clamp(speed.selectedIndex + steps, 0, speed.length - 1);
}

function markTimeLine(id, spans, thinnest) {
  const bars = spans.map(([start, end]) => {
    const [left, right] = [start, end].map((time) => Math.round((1000 * time) / duration) || 0);
    return `M${left - thinnest / 2} 0h${right - left + thinnest}v10H${left - thinnest / 2}Z`;
  });
  element(id).setAttribute("d", [...new Set(bars)].join(""));
}

// Pan and zoom

function look(changes) {
  Object.assign(view, { fitted: false }, changes);
  const box = [view.x, view.y, stage.clientWidth / view.zoom, stage.clientHeight / view.zoom];
  element("figure").setAttribute("viewBox", box.join(" "));
  paint();
}

function fit() {
  const [width, height] = data.size;
  const zoom = Math.min(stage.clientWidth / width, stage.clientHeight / height) || 1;
  const [x, y] = [width - stage.clientWidth / zoom, height - stage.clientHeight / zoom];
  look({ x: x / 2, y: y / 2, zoom, fitted: true });
}

const pan = (x, y) => look({ x: view.x + x / view.zoom, y: view.y + y / view.zoom });

function zoomBy(factor, [x, y] = [stage.clientWidth / 2, stage.clientHeight / 2]) {
  const zoom = clamp(view.zoom * factor, 0.05, Math.max(20, 2000 / least));
  const change = 1 / view.zoom - 1 / zoom;
  look({ x: view.x + x * change, y: view.y + y * change, zoom });
}

function resize() {
  canvas.width = stage.clientWidth * devicePixelRatio;
  canvas.height = stage.clientHeight * devicePixelRatio;
  if (view.fitted) fit();
  else look({});
}

// Controls

const KEYS = {
  " ": toggle,
  ArrowLeft: () => seek(state.time - speed.value / 10),
  ArrowRight: () => seek(state.time + speed.value / 10),
  Home: () => seek(0),
  End: () => seek(duration),
  "[": () => changeSpeed(-1),
  "]": () => changeSpeed(1),
  c: () => seekNext(contactSpans),
  v: () => seekNext(data.violations),
  "+": () => zoomBy(1.5),
  "=": () => zoomBy(1.5),
  "-": () => zoomBy(1 / 1.5),
  0: fit,
};
const PANS = { ArrowLeft: [-60, 0], ArrowRight: [60, 0], ArrowUp: [0, -60], ArrowDown: [0, 60] };

addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const way = event.shiftKey && PANS[event.key];
  const action = way ? () => pan(...way) : (KEYS[event.key] ?? KEYS[event.key.toLowerCase()]);
  if (action) {
    event.preventDefault();
    action();
  }
});

const pointerAt = (event) => [event.offsetX, event.offsetY];
canvas.onpointerdown = (event) => {
  canvas.setPointerCapture(event.pointerId);
  state.pointer = pointerAt(event);
};
canvas.onpointermove = (event) => {
  const [before, now] = [state.pointer, (state.pointer = pointerAt(event))];
  if (before && event.buttons) pan(before[0] - now[0], before[1] - now[1]);
  else repaint();
};
canvas.onpointerleave = () => (state.pointer = null);
canvas.onwheel = (event) => {
  event.preventDefault();
  zoomBy(Math.exp(clamp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002), -1, 1)), pointerAt(event));
};
element("play").onclick = toggle;
element("in").onclick = KEYS["+"];
element("out").onclick = KEYS["-"];
element("fit").onclick = fit;
scrub.oninput = () => seek(scrub.value * duration);

// At first, the whole plan takes about 20 seconds.
const usual = 2 ** Math.round(Math.log2(duration / 20 || 1));
for (let k = -8; k <= 4; k++) {
  speed.add(new Option(`${Number((usual * 2 ** k).toPrecision(3))}\u00d7`, usual * 2 ** k, !k, !k));
}
element("by-law").hidden = !data.byLaw;
document.body.classList.toggle("still", !duration);
markTimeLine("contacts", contactSpans, 1.5);
markTimeLine("violations", data.violations.map(([time]) => [time, time]), 4);
state.time = data.violations[0]?.[0] ?? 0;
new ResizeObserver(resize).observe(stage);
resize();

// For scripts: `shown` is what the last frame drew, in the scene's coordinates and in pixels.
// A robot that is not there is null.
const shownRobots = (convert) =>
  robots.map((robot, k) => (exists(robot, state.time) ? convert(state.places[k]) : null));
window.player = {
  seek: (time) => seek(time - epoch),
  shown: () => ({
    time: epoch + state.time,
    playing: state.playing,
    positions: shownRobots(inScene),
    pixels: shownRobots(onScreen),
    obstacles: Object.fromEntries(
      movers.map(({ obstacle }, k) => [obstacle, inScene(state.places[robots.length + k])]),
    ),
  }),
};
