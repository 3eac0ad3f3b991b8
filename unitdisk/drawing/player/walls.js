// The fixed walls, and how far a place is from one. A post is a segment of no length.
const walls = data.walls.map(([obstacle, thickness, [from, to = from], ...bend]) => ({
  obstacle,
  thickness,
  from,
  to,
  arc: bend.length ? arcOf(from, ...bend) : null,
}));

function arcOf([x, y], spokeX, spokeY, halfTangent) {
  const sweep = 2 * Math.atan(halfTangent);
  return {
    center: [x - spokeX, y - spokeY],
    size: Math.hypot(spokeX, spokeY),
    middle: Math.atan2(spokeY, spokeX) + sweep / 2,
    halfSweep: Math.abs(sweep / 2),
  };
}

function distanceToSegment(place, from, to) {
  const [x, y] = [to[0] - from[0], to[1] - from[1]];
  const along = ((place[0] - from[0]) * x + (place[1] - from[1]) * y) / (x * x + y * y);
  const u = clamp(along || 0, 0, 1);
  return distance(place, [from[0] + u * x, from[1] + u * y]);
}

function distanceToWall(place, { from, to, arc, thickness }) {
  if (!arc) return distanceToSegment(place, from, to) - thickness;
  const angle = Math.atan2(place[1] - arc.center[1], place[0] - arc.center[0]);
  const faces = Math.cos(angle - arc.middle) >= Math.cos(arc.halfSweep);
  if (faces) return Math.abs(distance(place, arc.center) - arc.size);
  return Math.min(distance(place, from), distance(place, to));
}

// The lower and upper corners of a box that holds a wall and all within `reach` of it.
function boxAround({ from, to, arc, thickness }, reach) {
  const pad = reach + thickness + (arc ? arc.size * (1 - Math.cos(arc.halfSweep)) : 0);
  return [0, 1].map((side) =>
    [0, 1].map((k) => (side ? Math.max(from[k], to[k]) + pad : Math.min(from[k], to[k]) - pad)),
  );
}

function addTo(lists, key, item) {
  if (!lists.has(key)) lists.set(key, []);
  lists.get(key).push(item);
}

const wallsOf = new Map();
for (const wall of walls) addTo(wallsOf, wall.obstacle, wall);

// The walls of an obstacle that a robot overlaps, or else the nearest. The boundary is null.
function struckWalls(obstacle, place, size) {
  const own = wallsOf.get(obstacle) ?? [];
  const struck = own.filter((wall) => distanceToWall(place, wall) < size);
  if (struck.length || !own.length) return struck;
  return [leastBy(own, (wall) => distanceToWall(place, wall))];
}
