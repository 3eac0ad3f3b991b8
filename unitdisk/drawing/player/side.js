// Height. Only a page with a view from the side has this script, which extends the others.
// A robot that has a z has a `side`: its start, moves and target, as that view shows them. Its
// place then has a `side` too. Every other body is an endless column, and shows only from above.
const { downwash } = data.side;
const fromAbove = { placesAt, paint, bodyAt, placeText, shown: player.shown };
const heightOf = ({ side }) => data.side.top - side[1] * data.unit;
const inSpace = (place) => (place.side ? [...inScene(place), heightOf(place)] : inScene(place));
for (const { target, side } of robots) if (target) target.side = side?.target;

placesAt = (time, touching) =>
  fromAbove.placesAt(time, touching).map((place, k) => {
    const { side } = bodies[k];
    return side ? Object.assign([...place], { side: restingOrMoving(side, time) }) : place;
  });

// A difference in height counts 1/downwash times.
distanceBetweenBodies = (p, q) =>
  Math.hypot(distance(p, q), p.side && q.side ? (p.side[1] - q.side[1]) / downwash : 0);

placeText = (place) => {
  const flat = fromAbove.placeText(place);
  // The sum leaves rounding noise where the height is 0.
  return place.side ? `${flat.slice(0, -1)}, ${short(Number(heightOf(place).toFixed(10)), 7)})` : flat;
};

bodyAt = (pixel, places, among, slack) =>
  fromAbove.bodyAt(pixel, places, among, slack) ??
  fromAbove.bodyAt(pixel, places.map(({ side }) => side), among.filter((k) => places[k].side), slack);

function paintEllipses(indices, pixels, more = 0) {
  for (const k of indices) {
    const size = sizeOnScreen(k);
    pen.beginPath();
    pen.ellipse(...pixels[k], size + more, size * downwash + more, 0, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }
}

function paintFromTheSide(now) {
  const pixels = now.places.map(({ side }) => side && onScreen(side));
  const seen = now.present.filter((k) => pixels[k]);
  const offenders = new Set(now.faults.flatMap((fault) => fault.robots));
  const chosen = seen.filter((k) => k === state.chosen);
  for (const k of chosen) {
    setPen(CLEAR, colorOf(k), 4);
    paintPath(robots[k].side.moves);
  }
  for (const color of style.colors) {
    setPen(`${color}a0`, color, 1);
    paintEllipses(seen.filter((k) => colorOf(k) === color && !offenders.has(k)), pixels);
  }
  setPen(CLEAR, AMBER, 2);
  paintEllipses(now.contacts.flatMap((contact) => contact[2]).filter((k) => pixels[k]), pixels);
  const red = seen.filter((k) => offenders.has(k));
  setPen(RED_FILL, style.fault, 2);
  paintEllipses(red, pixels);
  setPen(CLEAR, style.fault, 2);
  paintEllipses(red.filter((k) => sizeOnScreen(k) < style.legible), pixels, style.legible);
  setPen(CLEAR, style.ink, 2);
  paintEllipses(chosen, pixels, 3);
  paintLabels(seen.filter((k) => pixels[k][1] > 0), pixels);
}

paint = (now) => {
  fromAbove.paint(now);
  paintFromTheSide(now);
};

player.shown = () => ({
  ...fromAbove.shown(),
  positions: shownRobots(inSpace),
  sidePixels: shownRobots(({ side }) => (side ? onScreen(side) : null)),
});
render();
