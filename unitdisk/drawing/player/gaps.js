// The least gap of all pairs over time, for the chart. It is sampled, and decides nothing:
// only the certifier's overlaps take it below zero.
const GAP_SAMPLES = 400;
// Wider gaps are of no interest, and are cut down to this.
const widestGap = radius;
const gapReach = widestGap + robots.reduce((size, robot) => Math.max(size, robot.radius), 0);
const cellSize = Math.max(gapReach, 8);
const cellOf = (place) => place.map((x) => Math.floor(x / cellSize));
// The view from the side replaces this by a distance that counts height.
let distanceBetweenBodies = distance;

// For each cell of a grid, the walls that a robot in it can be near.
function wallGrid() {
  const grid = new Map();
  for (const wall of walls) {
    const [low, high] = boxAround(wall, gapReach).map(cellOf);
    for (let x = low[0]; x <= high[0]; x++) {
      for (let y = low[1]; y <= high[1]; y++) addTo(grid, String([x, y]), wall);
    }
  }
  return grid;
}

// Sweeps from left to right, so `apart` must be at least the difference in x of two places.
// Two moving obstacles are not a pair.
function gapBetweenBodies(present, places, apart) {
  const left = (k) => places[k][0] - bodies[k].radius;
  const order = [...present].sort((a, b) => left(a) - left(b));
  let least = widestGap;
  order.forEach((a, n) => {
    const right = places[a][0] + bodies[a].radius;
    for (let m = n + 1; m < order.length && left(order[m]) - right < least; m++) {
      const b = order[m];
      if (Math.min(a, b) >= robots.length) continue;
      least = Math.min(least, apart(places[a], places[b]) - bodies[a].radius - bodies[b].radius);
    }
  });
  return least;
}

// In the scene's units.
function gapAt(time, grid) {
  const places = placesAt(time, []);
  const present = [...bodies.keys()].filter((k) => exists(bodies[k], time));
  let least = gapBetweenBodies(present, places, distanceBetweenBodies);
  for (const k of present.filter((k) => k < robots.length)) {
    for (const wall of grid.get(String(cellOf(places[k]))) ?? []) {
      least = Math.min(least, distanceToWall(places[k], wall) - robots[k].radius);
    }
  }
  return least * data.unit;
}

// Lowers the samples to every contact and overlap, however brief, and lifts the others to zero.
function withCertified(samples) {
  const sampleAt = (time) => Math.round(GAP_SAMPLES * Math.min(1, time / duration));
  const gaps = samples.map((gap) => Math.max(0, gap));
  for (const [start, end] of data.contacts) gaps.fill(0, sampleAt(start), sampleAt(end) + 1);
  for (const { start, end, time, gap } of faults.filter((fault) => fault.gap !== null)) {
    for (let k = sampleAt(start); k <= sampleAt(end); k++) {
      gaps[k] = Math.min(gaps[k], k === sampleAt(time) ? gap : Math.max(gap, samples[k]));
    }
  }
  return gaps;
}

// Works in short bursts, so that a large plan can be played meanwhile.
async function leastGaps() {
  const [grid, samples] = [wallGrid(), []];
  while (samples.length <= GAP_SAMPLES) {
    await new Promise((resume) => setTimeout(resume));
    const until = performance.now() + 8;
    do samples.push(gapAt((duration * samples.length) / GAP_SAMPLES, grid));
    while (samples.length <= GAP_SAMPLES && performance.now() < until);
  }
  return withCertified(samples);
}
