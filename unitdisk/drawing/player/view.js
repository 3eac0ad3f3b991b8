// The part of the figure that is on the stage: pan and zoom.
const element = (id) => document.getElementById(id);
const [stage, canvas] = ["stage", "robots"].map(element);
const view = { x: 0, y: 0, zoom: 1, fitted: true };
const leastRadius = robots.reduce((size, robot) => Math.min(size, robot.radius), radius);
const onScreen = ([x, y]) => [(x - view.x) * view.zoom, (y - view.y) * view.zoom];
const sizeOnScreen = (k) => Math.max(1, bodies[k].radius * view.zoom);
const stageCenter = () => [stage.clientWidth / 2, stage.clientHeight / 2];

function look(changes) {
  Object.assign(view, { fitted: false }, changes);
  const box = [view.x, view.y, stage.clientWidth / view.zoom, stage.clientHeight / view.zoom];
  element("figure").setAttribute("viewBox", box.join(" "));
}

function centerOn([x, y], zoom) {
  const [right, down] = stageCenter();
  look({ x: x - right / zoom, y: y - down / zoom, zoom });
}

function fit() {
  const [width, height] = data.size;
  const zoom = Math.min(stage.clientWidth / width, stage.clientHeight / height) || 1;
  centerOn([width / 2, height / 2], zoom);
  view.fitted = true;
}

const pan = (x, y) => look({ x: view.x + x / view.zoom, y: view.y + y / view.zoom });

function zoomBy(factor, [x, y] = stageCenter()) {
  const zoom = clamp(view.zoom * factor, 0.05, Math.max(20, 2000 / leastRadius));
  const change = 1 / view.zoom - 1 / zoom;
  look({ x: view.x + x * change, y: view.y + y * change, zoom });
}

// Centres a robot, unless it is in plain view and at least `pixels` in radius already.
function bringIntoView(k, pixels = 0) {
  const place = placesAt(state.time, [])[k];
  const [[x, y], [right, down]] = [onScreen(place), stageCenter()];
  const margin = Math.min(3 * sizeOnScreen(k), right / 4, down / 4);
  const inView = Math.abs(x - right) <= right - margin && Math.abs(y - down) <= down - margin;
  const zoom = Math.max(view.zoom, pixels / robots[k].radius);
  if (!inView || zoom > view.zoom) centerOn(place, zoom);
}

// The nearest of some bodies to a pixel, if the pixel is within `slack` of its disk.
function bodyAt(pixel, places, among, slack) {
  const apart = (k) => distance(onScreen(places[k]), pixel);
  return leastBy(among.filter((k) => apart(k) <= sizeOnScreen(k) + slack), apart);
}

function resizeStage() {
  canvas.width = stage.clientWidth * devicePixelRatio;
  canvas.height = stage.clientHeight * devicePixelRatio;
  if (view.fitted) fit();
  else look({});
}
