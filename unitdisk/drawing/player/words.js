// What the page says. It is only ever set as text, never as markup.
const short = (x, digits = 6) => String(Number(x.toPrecision(digits)));
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const timeText = (time, digits) => (epoch ? `${epochText} + ` : "") + short(time, digits);
const obstacleName = (k) => (k === null ? "the boundary" : `obstacle ${k}`);
const nameOf = (k) =>
  k < robots.length ? (robots[k].name ?? `robot ${k}`) : obstacleName(bodies[k].obstacle);

function placeText(place) {
  const rounded = (x) => short(x, Math.abs(x) < 1e4 ? 7 : 15);
  return `(${inScene(place).map(rounded).join(", ")})`;
}

function faultTitle({ robots: [first, second], obstacle, gap, text }) {
  const other = second === undefined ? obstacleName(obstacle) : nameOf(second);
  const depth = gap ? ` by ${short(-gap, 3)}` : "";
  return text ?? `${nameOf(first)} overlaps ${other}${depth}`;
}

function faultText(fault) {
  if (fault.text) return fault.text;
  const until = fault.end === Infinity ? "on" : `to ${short(fault.end, 4)}`;
  return `${faultTitle(fault)} at worst, from ${timeText(fault.start, 4)} ${until}`;
}

const contactText = ([, , pair, text]) => text ?? pair.map(nameOf).join(" touches ");

function journeyText(k) {
  const { target, journey } = robots[k];
  const parts = target ? [`target ${placeText(target)}`] : [];
  if (journey) {
    const [length, arrival, topSpeed] = journey;
    parts.push(length || arrival ? `arrives at ${timeText(arrival, 4)}` : "does not move");
    parts.push(`length ${short(length, 4)}`, `top speed ${short(topSpeed ?? Infinity, 3)}`);
  }
  parts.push(counted(faults.filter((fault) => fault.robots.includes(k)).length, "fault"));
  return `${nameOf(k)}: ${parts.join(", ")}`;
}

function readoutText(now, pointed) {
  const notes = now.faults.slice(0, 2).map(faultText);
  if (pointed !== undefined) notes.unshift(`${nameOf(pointed)} at ${placeText(now.places[pointed])}`);
  if (now.faults.length > 2) notes.push(`and ${counted(now.faults.length - 2, "more fault")}`);
  return [...notes, ...now.contacts.slice(0, 20).map(contactText)].join("; ");
}
