// The time line: its marks, the slider, the clock and the chart of the least gap.
// Its pictures are 1000 units wide.
const [scrub, speed] = ["scrub", "speed"].map(element);
const alongLine = (time) => Math.round(1000 * Math.min(1, time / duration)) || 0;

function markTimeLine(id, spans, thinnest) {
  const ends = new Map();
  for (const [left, right] of spans.map(([start, end]) => [start, end].map(alongLine))) {
    ends.set(left, Math.max(right, ends.get(left) ?? 0));
  }
  const bars = [...ends].map(
    ([left, right]) => `M${left - thinnest / 2} 0H${right + thinnest / 2}v10H${left - thinnest / 2}Z`,
  );
  element(id).setAttribute("d", bars.join(""));
}

// The chart is 100 units high. Overlaps, if there are any, get the lower half to themselves.
function drawChart(gaps) {
  const [low, high] = [Math.min(...gaps), Math.max(...gaps)];
  const zero = low < 0 ? 50 : 100;
  const height = (gap) => zero * (1 - (gap < 0 ? gap / -low : gap / high || 0));
  const area = (bound) => {
    const points = gaps.map((gap, k) => `${(1000 * k) / GAP_SAMPLES} ${height(bound(gap, 0))}`);
    return `M0 ${zero}L${points.join("L")}V${zero}Z`;
  };
  element("clear").setAttribute("d", area(Math.max));
  element("overlapping").setAttribute("d", low < 0 ? area(Math.min) : "");
  const cut = high >= widestGap * data.unit ? "\u2265 " : "";
  element("gap-high").textContent = cut + short(high, 3);
  element("gap-low").textContent = short(Math.min(0, low), 3);
}

function setUpTimeLine() {
  // At first, the whole plan takes about 20 seconds.
  state.speed = 2 ** Math.round(Math.log2(duration / 20 || 1));
  for (let k = -8; k <= 4; k++) {
    const value = state.speed * 2 ** k;
    speed.add(new Option(`${short(value, 3)}\u00d7`, value, !k, !k));
  }
  markTimeLine("contacts", contactSpans, 1.5);
  markTimeLine("violations", faults.map(({ start, end }) => [start, end]), 4);
  if (duration) leastGaps().then(drawChart);
}

function showTime() {
  scrub.value = duration && state.time / duration;
  scrub.setAttribute("aria-valuetext", timeText(state.time));
  element("cursor").setAttribute("d", `M${alongLine(state.time)} 0v100`);
  element("clock").value = `${timeText(state.time)} / ${short(duration)}`;
  element("play").textContent = state.playing ? "Pause" : "Play";
}
