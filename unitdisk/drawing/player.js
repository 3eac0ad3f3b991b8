// Plays the plan in #data. Places are in the figure's coordinates, with y downwards.
"use strict";
const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const { makespan, radius, style } = data;
const [stage, canvas, scrub, speed] = ["stage", "robots", "scrub", "speed"].map(element);
const clamp = (x, low, high) => Math.min(high, Math.max(low, x));
const short = (x) => String(Number(x.toPrecision(6)));

// The laws of motion

function restingOrMoving(robot, time) {
  const moves = data.moves[robot];
  let done = 0;
  for (let high = moves.length; done < high; ) {
    const middle = (done + high) >> 1;
    if (moves[middle][1] <= time) done = middle + 1;
    else high = middle;
  }
  const [x, y] = done ? moves[done - 1].slice(2, 4) : data.starts[robot];
  if (done === moves.length || time <= moves[done][0]) return [x, y];
  const [start, end, toX, toY, spokeX, spokeY, halfTangent] = moves[done];
  const u = (time - start) / (end - start);
  if (halfTangent === undefined) return [x + u * (toX - x), y + u * (toY - y)];
  const w = u * halfTangent;
  const k = (2 * w) / (1 + w * w);
  return [x - k * (spokeY + w * spokeX), y + k * (spokeX - w * spokeY)];
}

function placesAt(time) {
  const places = data.starts.map((_, robot) => restingOrMoving(robot, time));
  for (const [start, end, leader, robots, taper] of data.yields) {
    if (time < start || time >= end) continue;
    const [x, y] = places[leader];
    const distances = robots.map((k) => Math.hypot(places[k][0] - x, places[k][1] - y));
    const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
    robots.forEach((k, n) => {
      const r = distances[n];
      const share = r && Math.max(0, 2 * radius - taper * r - (1 - taper) * least) / r;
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
  const places = (state.places = placesAt(time)).map(onScreen);
  const pen = canvas.getContext("2d");
  const size = Math.max(1, radius * view.zoom);
  const disks = (robots, fill, stroke, width, grown = size) => {
    Object.assign(pen, { fillStyle: fill, strokeStyle: stroke, lineWidth: width });
    for (const k of robots) {
      pen.beginPath();
      pen.arc(...places[k], grown, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
  };
  const [width, height] = [canvas.width / devicePixelRatio, canvas.height / devicePixelRatio];
  const visible = [...places.keys()].filter((k) => {
    const [x, y] = places[k];
    return x > -size && y > -size && x < width + size && y < height + size;
  });
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  style.colors.forEach((color, n) => {
    disks(visible.filter((k) => k % style.colors.length === n), `${color}a0`, color, 1);
  });
  disks(contacts.flatMap((contact) => contact[2]), "transparent", "#9a6700", 2);
  const offenders = faults.flatMap((fault) => fault[1]);
  disks(offenders, "#ff8182d0", style.fault, 2);
  if (size < style.legible) disks(offenders, "transparent", style.fault, 2, 3 * style.legible);
  if (size >= style.legible + 2) {
    const font = `${Math.round(Math.min(16, size * (places.length > 100 ? 0.85 : 1.1)))}px ${style.font}`;
    Object.assign(pen, { font, fillStyle: style.ink, textAlign: "center", textBaseline: "middle" });
    for (const k of visible) pen.fillText(k, ...places[k]);
  }
  scrub.value = makespan && time / makespan;
  scrub.setAttribute("aria-valuetext", short(time));
  element("clock").value = `${short(time)} / ${short(makespan)}`;
  element("play").textContent = state.playing ? "Pause" : "Play";
  const notes = [...faults.map((fault) => fault[2]), ...contacts.slice(0, 20).map((c) => c[3])];
  element("readout").textContent = [...pointedAt(places, size), ...notes].join("; ");
}

function pointedAt(places, size) {
  const near = ([x, y]) => Math.hypot(x - state.pointer[0], y - state.pointer[1]) <= size + 2;
  const k = state.pointer ? places.findIndex(near) : -1;
  const rounded = (x) => Number(x.toPrecision(Math.abs(x) < 1e4 ? 7 : 15));
  return k < 0 ? [] : [`robot ${k} at (${inScene(state.places[k]).map(rounded).join(", ")})`];
}

function frame(now) {
  state.waiting = false;
  if (state.playing) {
    const seconds = Math.min(0.25, (now - (state.clock ?? now)) / 1000);
    const next = Math.min(makespan, state.time + seconds * speed.value);
    // Playing stops at the violation, which a frame would otherwise step over.
    const stop = data.violations[0]?.[0];
    const reached = state.time < stop && stop <= next;
    Object.assign(state, { time: reached ? stop : next, clock: now });
    state.playing = !reached && next < makespan;
  }
  paint();
  if (state.playing) repaint();
}

function repaint() {
  if (!state.waiting) requestAnimationFrame(frame);
  state.waiting = true;
}

// Time

function seek(time) {
  Object.assign(state, { time: clamp(time, 0, makespan), playing: false });
  paint();
}

function toggle() {
  if (!state.playing && state.time >= makespan) state.time = 0;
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

function markTimeLine(id, spans, least) {
  const bars = spans.map(([start, end]) => {
    const [left, right] = [start, end].map((time) => Math.round((1000 * time) / makespan) || 0);
    return `M${left - least / 2} 0h${right - left + least}v10H${left - least / 2}Z`;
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
  const zoom = clamp(view.zoom * factor, 0.05, Math.max(20, 2000 / radius));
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
  End: () => seek(makespan),
  "[": () => changeSpeed(-1),
  "]": () => changeSpeed(1),
  c: () => seekNext(data.contacts),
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
scrub.oninput = () => seek(scrub.value * makespan);

// At first, the whole plan takes about 20 seconds.
const usual = 2 ** Math.round(Math.log2(makespan / 20 || 1));
for (let k = -8; k <= 4; k++) {
  speed.add(new Option(`${Number((usual * 2 ** k).toPrecision(3))}\u00d7`, usual * 2 ** k, !k, !k));
}
document.body.classList.toggle("still", !makespan);
markTimeLine("contacts", data.contacts, 1.5);
markTimeLine("violations", data.violations.map(([time]) => [time, time]), 4);
state.time = data.violations[0]?.[0] ?? 0;
new ResizeObserver(resize).observe(stage);
resize();

// For scripts: `shown` is what the last frame drew, in the scene's coordinates and in pixels.
window.player = {
  seek,
  shown: () => ({
    time: state.time,
    playing: state.playing,
    positions: state.places.map(inScene),
    pixels: state.places.map(onScreen),
  }),
};
