// The plan in #data, and the laws of motion. Places are in the figure's coordinates, with y
// downwards. Times count from the epoch, so that a late plan keeps its digits.
const data = JSON.parse(document.getElementById("data").textContent);
const { duration, radius, robots, movers, style } = data;
const [epoch, epochText] = data.epoch;
const bodies = [...robots, ...movers];
const clamp = (x, low, high) => Math.min(high, Math.max(low, x));
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

// The first item with the least score, or undefined if there is none.
function leastBy(items, score) {
  let [best, least] = [undefined, Infinity];
  for (const item of items) {
    const value = score(item);
    if (value < least) [best, least] = [item, value];
  }
  return best;
}

// How many items pass a test that holds for a first part of the list.
function countWhile(items, test) {
  let low = 0;
  for (let high = items.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

// De Casteljau's rule. A rest has one control point, and a straight move two.
function onCurve(points, u) {
  while (points.length > 1) {
    const row = points;
    points = row.slice(1).map(([x, y], k) => [row[k][0] + u * (x - row[k][0]), row[k][1] + u * (y - row[k][1])]);
  }
  return points[0];
}

// The place after a share u of a move. An arc has a spoke, from its centre to its start.
function onMove([, , points, spokeX, spokeY, halfTangent], u) {
  if (halfTangent === undefined) return onCurve(points, u);
  const [[x, y], w] = [points[0], u * halfTangent];
  const k = (2 * w) / (1 + w * w);
  return [x - k * (spokeY + w * spokeX), y + k * (spokeX - w * spokeY)];
}

function restingOrMoving({ start: first, moves }, time) {
  const move = moves[countWhile(moves, ([start]) => start <= time) - 1];
  if (!move) return first;
  const [start, end, points] = move;
  return time >= end ? points.at(-1) : onMove(move, (time - start) / (end - start));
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
