// Paints one moment on the canvas, from above. It changes no state.
const pen = canvas.getContext("2d");
const [CLEAR, RED_FILL, AMBER] = ["transparent", "#ff8182d0", "#9a6700"];
const colorOf = (k) => style.colors[k % style.colors.length];

function setPen(fillStyle, strokeStyle, lineWidth) {
  Object.assign(pen, { fillStyle, strokeStyle, lineWidth, lineCap: "round", lineJoin: "round" });
}

function paintDisk([x, y], size) {
  pen.beginPath();
  pen.arc(x, y, size, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
}

function paintBodies(indices, pixels) {
  for (const k of indices) paintDisk(pixels[k], sizeOnScreen(k));
}

function paintWall({ from, to, arc, thickness }) {
  if (from === to) return paintDisk(onScreen(from), Math.max(2, thickness * view.zoom));
  pen.beginPath();
  if (arc) {
    const { center, size, middle, halfSweep } = arc;
    pen.arc(...onScreen(center), size * view.zoom, middle - halfSweep, middle + halfSweep);
  } else {
    for (const end of [from, to]) pen.lineTo(...onScreen(end));
  }
  pen.stroke();
}

function paintStruckObstacles(now, pixels, visible) {
  setPen(CLEAR, style.fault, 4);
  for (const { robots: [k, other], obstacle } of now.faults) {
    if (other !== undefined || obstacle === false || !visible.has(k)) continue;
    const mover = movers.findIndex((body) => body.obstacle === obstacle);
    if (mover >= 0) paintBodies([robots.length + mover], pixels);
    else struckWalls(obstacle, now.places[k], robots[k].radius).forEach(paintWall);
  }
}

// Offenders are red, and those too small to notice get a ring.
function paintOffenders(offenders, pixels) {
  setPen(RED_FILL, style.fault, 2);
  paintBodies(offenders, pixels);
  setPen(CLEAR, style.fault, 2);
  for (const k of offenders) {
    if (sizeOnScreen(k) < style.legible) paintDisk(pixels[k], 2 * style.legible);
  }
}

function paintPath(moves) {
  pen.beginPath();
  for (const move of moves) {
    const [, , points, spoke] = move;
    const steps = points.length > 2 || spoke !== undefined ? 48 : 1;
    pen.moveTo(...onScreen(points[0]));
    for (let k = 1; k <= steps; k++) pen.lineTo(...onScreen(onMove(move, k / steps)));
  }
  pen.stroke();
}

function paintJourney(k) {
  const { moves, target } = robots[k];
  setPen(CLEAR, colorOf(k), 4);
  paintPath(moves);
  if (!target) return;
  setPen(`${colorOf(k)}40`, style.ink, 2);
  pen.setLineDash([4, 4]);
  paintDisk(onScreen(target), sizeOnScreen(k) + 3);
  pen.setLineDash([]);
}

// A number stands in its disk if it fits. Otherwise it stands above, as a name does.
function paintLabels(indices, pixels) {
  Object.assign(pen, { fillStyle: style.ink, textAlign: "center", textBaseline: "middle" });
  let font;
  for (const k of indices) {
    const [{ label, always }, [x, y], size] = [robots[k], pixels[k], sizeOnScreen(k)];
    const fits = size >= style.legible;
    const few = label ? always : indices.length <= 100;
    if (!fits && !few && k !== state.chosen) continue;
    const inside = fits && !label;
    const fitting = Math.round(clamp(size * (k < 100 ? 1.1 : 0.85), 8, 16));
    const wanted = inside ? fitting : label ? 12 : 9;
    if (wanted !== font) pen.font = `${(font = wanted)}px ${style.font}`;
    pen.fillText(label ?? k, x, inside ? y : Math.max(8, y - size - font * 0.7));
  }
}

function paint(now) {
  const [width, height] = [canvas.width / devicePixelRatio, canvas.height / devicePixelRatio];
  const pixels = now.places.map(onScreen);
  const seen = now.present.filter((k) => {
    const [[x, y], size] = [pixels[k], sizeOnScreen(k)];
    return x > -size && y > -size && x < width + size && y < height + size;
  });
  const [visible, seenRobots] = [new Set(seen), seen.filter((k) => k < robots.length)];
  const offenders = new Set(now.faults.flatMap((fault) => fault.robots));
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  if (state.chosen !== null) paintJourney(state.chosen);
  setPen(style.solid, style.ink, 1);
  paintBodies(seen.slice(seenRobots.length), pixels);
  style.colors.forEach((color) => {
    setPen(`${color}a0`, color, 1);
    paintBodies(seenRobots.filter((k) => colorOf(k) === color && !offenders.has(k)), pixels);
  });
  setPen(CLEAR, AMBER, 2);
  paintBodies(now.contacts.flatMap((contact) => contact[2]), pixels);
  paintOffenders(seenRobots.filter((k) => offenders.has(k)), pixels);
  paintStruckObstacles(now, pixels, visible);
  setPen(CLEAR, style.ink, 2);
  if (visible.has(state.chosen)) paintDisk(pixels[state.chosen], sizeOnScreen(state.chosen) + 3);
  paintLabels(seenRobots, pixels);
}
