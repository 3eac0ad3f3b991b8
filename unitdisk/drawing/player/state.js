// What is being shown, and the ways to change it. Nothing here draws.

// In order of `time`, which for an overlap is its worst moment. Other faults have a `text`.
const faults = data.faults.map(([time, start, end, robots, obstacle, gap, text], index) => ({
  index,
  time,
  start,
  end: end ?? Infinity,
  robots,
  obstacle,
  gap,
  text,
}));
// Where the contacts of yields come from the law, a whole yield is marked.
const contactSpans = [...data.contacts, ...(data.byLaw ? data.yields : [])];
// How long, in milliseconds, a fault stays red if play passes all of it between two frames.
const AFTERGLOW = 400;

const state = {
  time: 0,
  playing: false,
  speed: 1,
  stopsAtFaults: true,
  clock: null, // When the last frame was played.
  glowing: [], // Faults that play has just passed, each with the clock at which it fades.
  fault: null, // The fault that was last gone to.
  atFault: false, // Whether the time has stayed there since.
  chosen: null, // The index of the chosen robot.
  pointer: null,
};

function seek(time) {
  state.time = clamp(time, 0, duration);
  Object.assign(state, { playing: false, glowing: [], atFault: false });
}

function seekFault(fault, time = fault.time) {
  seek(clamp(time, fault.start, fault.end));
  Object.assign(state, { fault, atFault: true });
}

function togglePlay() {
  if (!state.playing && state.time >= duration) seek(0);
  Object.assign(state, { playing: !state.playing, clock: null, glowing: [] });
}

const faultsUpTo = (time) => countWhile(faults, (fault) => fault.time <= time);

// The next fault for a step of 1, and the previous for -1. The list wraps around.
function faultBeside(step) {
  const { fault, time } = state;
  if (state.atFault) return faults.at((fault.index + step) % faults.length);
  const index = step > 0 ? faultsUpTo(time) : countWhile(faults, (x) => x.time < time) - 1;
  return faults.at(index % faults.length);
}

function seekNextContact() {
  const times = contactSpans.map(([start]) => start).sort((a, b) => a - b);
  if (times.length) seek(times.find((time) => time > state.time) ?? times[0]);
}

// Plays on to the clock's reading. No fault is skipped: play stops at it, or it glows.
function advance(clock) {
  const seconds = Math.min(0.25, (clock - (state.clock ?? clock)) / 1000);
  const next = Math.min(duration, state.time + seconds * state.speed);
  const passed = faults
    .slice(faultsUpTo(state.time), faultsUpTo(next))
    .filter((fault) => !state.atFault || fault !== state.fault);
  if (passed.length && state.stopsAtFaults) return seekFault(passed[0]);
  const unseen = passed.filter(({ start, end }) => state.time < start && end < next);
  const glowing = state.glowing
    .filter(({ until }) => clock < until)
    .concat(unseen.map((fault) => ({ fault, until: clock + AFTERGLOW })));
  state.atFault &&= next === state.time;
  Object.assign(state, { time: next, clock, glowing, playing: next < duration });
}

// All that holds at the current time: places, faults (the one gone to first), and contacts.
function moment() {
  const { time } = state;
  const touching = [];
  const places = placesAt(time, touching);
  const current = faults.filter(({ start, end }) => start <= time && time <= end);
  current.sort((a, b) => (b === state.fault) - (a === state.fault));
  const contacts = data.contacts.filter(([start, end]) => start <= time && time <= end);
  for (const pair of data.byLaw ? touching : []) {
    contacts.push([time, time, pair.sort((a, b) => a - b)]);
  }
  const present = [...bodies.keys()].filter((k) => exists(bodies[k], time));
  const glowing = state.glowing.map(({ fault }) => fault);
  return { time, places, present, contacts, faults: current.concat(glowing) };
}
