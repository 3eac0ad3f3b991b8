// Keys, buttons, the mouse and fingers. Each changes the state or the view, and then renders.

// The least radius, in pixels, at which a fault's robots are shown when it is gone to.
const CLOSE_UP = 14;

const rendering = (action) => (event) => {
  action(event);
  render();
};

function goToFault(fault) {
  if (!fault) return;
  seekFault(fault);
  bringIntoView(fault.robots[0], CLOSE_UP);
}

function changeSpeed(steps) {
  speed.selectedIndex = clamp(speed.selectedIndex + steps, 0, speed.length - 1);
  state.speed = Number(speed.value);
}

function choose(k) {
  state.chosen = k;
  if (k !== null) bringIntoView(k);
}

// A press on the marks or the chart goes to the nearest fault within a few pixels, or to its time.
function pressTimeLine(event) {
  const { left, width } = event.currentTarget.getBoundingClientRect();
  const [time, slack] = [event.clientX - left, 6].map((x) => (duration * x) / width);
  const near = faults.filter(({ start, end }) => start - slack <= time && time <= end + slack);
  if (near.length) goToFault(leastBy(near, (fault) => Math.abs(fault.time - time)));
  else seek(time);
}

// The slider moves by whole pixels, so it snaps to a fault that lies between two of them.
function slide() {
  const [time, pixel] = [scrub.value * duration, duration / scrub.clientWidth];
  const near = faults.slice(faultsUpTo(time - pixel), faultsUpTo(time + pixel));
  const brief = near.filter(({ start, end }) => end - start < 2 * pixel);
  if (brief.length) seekFault(leastBy(brief, (fault) => Math.abs(fault.time - time)));
  else seek(time);
}

const KEYS = {
  " ": togglePlay,
  ArrowLeft: () => seek(state.time - state.speed / 10),
  ArrowRight: () => seek(state.time + state.speed / 10),
  Home: () => seek(0),
  End: () => seek(duration),
  "[": () => changeSpeed(-1),
  "]": () => changeSpeed(1),
  c: seekNextContact,
  v: () => goToFault(faultBeside(1)),
  b: () => goToFault(faultBeside(-1)),
  Escape: () => choose(null),
  "+": () => zoomBy(1.5),
  "=": () => zoomBy(1.5),
  "-": () => zoomBy(1 / 1.5),
  0: fit,
};
const PANS = { ArrowLeft: [-60, 0], ArrowRight: [60, 0], ArrowUp: [0, -60], ArrowDown: [0, 60] };
const BUTTONS = { play: " ", next: "v", previous: "b", in: "+", out: "-", fit: "0" };

// Space presses the control that has the focus, and typing in the menu of robots finds one.
function belongsToControl({ key, target }) {
  if (target === chooser) return key !== "Escape";
  return key === " " && target.matches("button, select, summary, [type=checkbox]");
}

function pressKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || belongsToControl(event)) return;
  const way = event.shiftKey && PANS[event.key];
  const action = way ? () => pan(...way) : (KEYS[event.key] ?? KEYS[event.key.toLowerCase()]);
  if (!action) return;
  event.preventDefault();
  action();
  render();
}

// The pointers that are down, and how far they have gone since the first came down.
const gesture = { pointers: new Map(), travel: 0 };
const pointerAt = (event) => [event.offsetX, event.offsetY];

// The middle of the first two pointers, and the distance between them.
function grip() {
  const [a, b = a] = gesture.pointers.values();
  return { middle: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], spread: distance(a, b) };
}

function pointerDown(event) {
  canvas.setPointerCapture(event.pointerId);
  gesture.travel = gesture.pointers.size ? Infinity : 0;
  gesture.pointers.set(event.pointerId, pointerAt(event));
}

function pointerMove(event) {
  state.pointer = event.pointerType === "touch" ? null : pointerAt(event);
  if (!gesture.pointers.has(event.pointerId)) return;
  const before = grip();
  gesture.pointers.set(event.pointerId, pointerAt(event));
  const { middle, spread } = grip();
  gesture.travel += distance(before.middle, middle);
  pan(before.middle[0] - middle[0], before.middle[1] - middle[1]);
  if (before.spread && spread) zoomBy(spread / before.spread, middle);
}

// A click or a tap chooses the robot under it, or none.
function pointerUp(event) {
  if (!gesture.pointers.delete(event.pointerId) || gesture.travel > 8) return;
  const { places, present } = moment();
  const slack = event.pointerType === "touch" ? 16 : 4;
  const among = present.filter((k) => k < robots.length);
  state.chosen = bodyAt(pointerAt(event), places, among, slack) ?? null;
}

function turnWheel(event) {
  event.preventDefault();
  const turn = -event.deltaY * (event.deltaMode ? 0.05 : 0.002);
  zoomBy(Math.exp(clamp(turn, -1, 1)), pointerAt(event));
}

function setUpStage() {
  canvas.onpointerdown = pointerDown;
  canvas.onpointermove = rendering(pointerMove);
  canvas.onpointerup = rendering(pointerUp);
  canvas.onpointercancel = (event) => gesture.pointers.delete(event.pointerId);
  canvas.onpointerleave = rendering(() => (state.pointer = null));
  canvas.onwheel = rendering(turnWheel);
  new ResizeObserver(rendering(resizeStage)).observe(stage);
}

function setUpControls() {
  addEventListener("keydown", pressKey);
  // A control that was clicked gives up the focus, so that Space still plays.
  addEventListener("click", ({ detail, target }) => {
    if (detail) target.closest("button, summary, [type=checkbox]")?.blur();
  });
  for (const [id, key] of Object.entries(BUTTONS)) element(id).onclick = rendering(KEYS[key]);
  for (const id of ["marks", "chart"]) element(id).onclick = rendering(pressTimeLine);
  rows.onclick = rendering(({ target }) => goToFault(faults[target.value]));
  scrub.oninput = rendering(slide);
  speed.onchange = () => changeSpeed(0);
  chooser.onchange = rendering(() => choose(chooser.value ? Number(chooser.value) : null));
  element("stops").onchange = ({ target }) => (state.stopsAtFaults = target.checked);
}
