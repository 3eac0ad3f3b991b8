// The panel: the list of faults and the chosen robot.
// Only the rows in view exist, so that the list may be of any length.
const [list, rows, chooser] = ["list", "rows", "chooser"].map(element);
const [ROW_HEIGHT, SPARE_ROWS] = [44, 3];
const listed = { rows: new Map(), fault: undefined, chosen: undefined };

function rowOf(fault) {
  const row = document.createElement("button");
  row.textContent = `${timeText(fault.time, 4)}: ${faultTitle(fault)}`;
  row.title = faultText(fault);
  row.value = fault.index;
  Object.assign(row.style, { top: `${fault.index * ROW_HEIGHT}px`, height: `${ROW_HEIGHT}px` });
  return row;
}

// Rows that stay in view are kept, and so is the keyboard's focus on one.
function showRows() {
  const first = Math.max(0, Math.floor(list.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
  const end = Math.ceil((list.scrollTop + list.clientHeight) / ROW_HEIGHT) + SPARE_ROWS;
  const wanted = faults.slice(first, end);
  const kept = new Map(wanted.map((fault) => [fault, listed.rows.get(fault) ?? rowOf(fault)]));
  for (const [fault, row] of listed.rows) if (!kept.has(fault)) row.remove();
  [...kept].forEach(([fault, row], k) => {
    if (!row.isConnected) rows.insertBefore(row, rows.children[k] ?? null);
    row.setAttribute("aria-current", fault === state.fault);
  });
  listed.rows = kept;
}

function showFaultInList() {
  const total = counted(faults.length, "fault");
  const index = state.fault?.index;
  element("count").value = state.fault ? `${(index + 1).toLocaleString("en")} of ${total}` : total;
  const top = (index ?? 0) * ROW_HEIGHT;
  list.scrollTop = clamp(list.scrollTop, top + ROW_HEIGHT - list.clientHeight, top);
  showRows();
}

function showChosen() {
  chooser.value = state.chosen ?? "";
  element("journey").textContent = state.chosen === null ? "" : journeyText(state.chosen);
}

function showPanel() {
  if (listed.fault !== state.fault) showFaultInList();
  if (listed.chosen !== state.chosen) showChosen();
  Object.assign(listed, { fault: state.fault, chosen: state.chosen });
}

function setUpPanel() {
  for (const k of robots.keys()) chooser.add(new Option(nameOf(k), k));
  rows.style.height = `${faults.length * ROW_HEIGHT}px`;
  element("faults").hidden = !faults.length;
  // A phone has no room for these until they are asked for.
  const roomy = matchMedia("(min-width: 701px)").matches;
  for (const part of document.querySelectorAll("details")) part.open = roomy;
  list.onscroll = showRows;
  new ResizeObserver(showFaultInList).observe(list);
}
