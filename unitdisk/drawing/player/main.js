// Shows the state, plays it, and starts the page.
let shownMoment;
let frameWanted = false;

function render() {
  const now = (shownMoment = moment());
  const pointed = state.pointer ? bodyAt(state.pointer, now.places, now.present, 2) : undefined;
  paint(now);
  showTime();
  showPanel();
  element("readout").textContent = readoutText(now, pointed);
  if (state.playing && !frameWanted) {
    frameWanted = true;
    requestAnimationFrame(playFrame);
  }
}

function playFrame(clock) {
  frameWanted = false;
  if (!state.playing) return;
  advance(clock);
  if (!state.playing && state.atFault) bringIntoView(state.fault.robots[0]);
  render();
}

element("by-law").hidden = !data.byLaw;
element("by-pair").hidden = !data.byPair;
element("cut-short").hidden = !data.cutShort;
document.body.classList.toggle("still", !duration);
setUpTimeLine();
setUpPanel();
setUpStage();
setUpControls();
if (data.opening) seekFault(faults[data.opening.fault], data.opening.time);
resizeStage();
render();

// For scripts: `shown` is what the last frame drew, in the scene's coordinates and in pixels.
// A robot that is not there is null.
const shownRobots = (convert) =>
  robots.map((robot, k) => (exists(robot, state.time) ? convert(shownMoment.places[k]) : null));
window.player = {
  seek: rendering((time) => seek(time - epoch)),
  shown: () => ({
    time: epoch + state.time,
    playing: state.playing,
    positions: shownRobots(inScene),
    pixels: shownRobots(onScreen),
    obstacles: Object.fromEntries(
      movers.map(({ obstacle }, k) => [obstacle, inScene(shownMoment.places[robots.length + k])]),
    ),
  }),
};
