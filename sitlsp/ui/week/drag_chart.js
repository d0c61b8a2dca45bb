// Draws the drag chart, and tells Python which campaign was selected, or dropped where.
// Names reach the page only as textContent and attributes, never as markup.
const DRAG_PX = 4;
const SNAP_HOURS = 0.25;
const DAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

function add(parent, kind, text, tag = "div") {
  const element = parent.appendChild(document.createElement(tag));
  element.className = kind;
  if (text) element.textContent = text;
  return element;
}

// Along the knots, from hours to places (0 to 1) or back (1 to 0).
function along(knots, value, from, to) {
  const next = knots.findIndex((knot) => knot[from] > value);
  const at = next < 0 ? knots.length - 1 : Math.max(1, next);
  const [low, high] = [knots[at - 1], knots[at]];
  return low[to] + ((value - low[from]) * (high[to] - low[to])) / (high[from] - low[from]);
}

function axisOf(data) {
  const [first, last] = data.window.map((hour) => along(data.knots, hour, 0, 1));
  const ofPlace = (place) => (place - first) / (last - first);
  return {
    length: last - first,
    ofPlace,
    share: (hour) => ofPlace(along(data.knots, hour, 0, 1)),
    hour: (share) => along(data.knots, first + share * (last - first), 1, 0),
  };
}

function moment(data, hour) {
  if (data.countsInHours) return `${+hour.toFixed(2)} h`;
  const clock = new Date((data.zero ?? 0) + Math.round(hour * 60) * 60000);
  const day = data.zero === null ? `Day ${Math.floor(hour / 24) + 1}` : `${DAYS[clock.getUTCDay()]} ${clock.getUTCDate()}`;
  return `${day} ${clock.toISOString().slice(11, 16)}`;
}

function span(element, left, right) {
  element.style.left = `${100 * left}%`;
  element.style.width = `${100 * (right - left)}%`;
}

function drawLane(chart, data, axis, lane) {
  add(chart, "name", lane.name).title = lane.name;
  const track = add(chart, "track");
  for (const kind of ["down", "offered", "bought", "wash", "change"]) {
    for (const hours of lane[kind]) span(add(track, kind), ...hours.map(axis.share));
  }
  for (const hour of data.ends) add(track, "end").style.left = `${100 * axis.share(hour)}%`;
  return track;
}

function drawTicks(ruler, data, axis) {
  ruler.replaceChildren();
  const pxPerHour = ruler.clientWidth / axis.length;
  for (const [place, label, isDay, leastPx] of data.ticks) {
    if (pxPerHour >= leastPx) add(ruler, isDay ? "day" : "time", label).style.left = `${100 * axis.ofPlace(place)}%`;
  }
}

function drawCampaign(track, axis, campaign, isSelected) {
  const shares = campaign.pieces.map((hours) => hours.map(axis.share));
  const [left, right] = [shares[0][0], shares.at(-1)[1]];
  const bar = add(track, "campaign", "", "button");
  span(bar, left, right);
  bar.title = bar.ariaLabel = campaign.title;
  bar.ariaPressed = String(isSelected);
  bar.classList.toggle("pinned", campaign.isPinned);
  bar.style.setProperty("--colour", campaign.colour);
  bar.style.color = campaign.ink;
  const widest = Math.max(...shares.map(([from, to]) => to - from));
  for (const [from, to] of shares) {
    const piece = add(bar, "piece", "", "span");
    span(piece, (from - left) / (right - left), (to - left) / (right - left));
    if (to - from === widest) add(piece, "label", campaign.label, "span");
  }
  return bar;
}

function makeDraggable(bar, campaign, { data, axis, tracks, send }) {
  let drag = null;

  function stop() {
    drag?.hint?.remove();
    drag = null;
    for (const track of tracks) track.classList.remove("barred");
  }

  function putBack() {
    bar.style.transform = "";
    bar.classList.remove("dragged");
    stop();
  }

  bar.onpointerdown = (event) => {
    if (event.button !== 0) return;
    bar.setPointerCapture(event.pointerId);
    drag = { x: event.clientX, y: event.clientY };
  };
  bar.onpointermove = (event) => {
    if (!drag || (!drag.hint && Math.hypot(event.clientX - drag.x, event.clientY - drag.y) < DRAG_PX)) return;
    const boxes = tracks.map((track) => track.getBoundingClientRect());
    const below = boxes.findIndex((box) => event.clientY < box.bottom);
    const home = boxes[campaign.lane];
    const share = axis.share(campaign.start) + (event.clientX - drag.x) / home.width;
    const step = Math.min(SNAP_HOURS, axis.length / 100);
    const hour = Math.round(axis.hour(share) / step) * step;
    drag.lane = below < 0 ? boxes.length - 1 : below;
    drag.hour = Math.max(0, Math.min(hour, data.knots.at(-1)[0] - step));
    drag.hint ??= add(bar, "hint", "", "span");
    drag.hint.textContent = moment(data, drag.hour);
    const x = (axis.share(drag.hour) - axis.share(campaign.start)) * home.width;
    bar.style.transform = `translate(${x}px, ${boxes[drag.lane].top - home.top}px)`;
    bar.classList.add("dragged");
    tracks.forEach((track, lane) => track.classList.toggle("barred", !campaign.lanes.includes(lane)));
  };
  bar.onpointerup = () => {
    if (!drag) return;
    send(drag.hint ? { campaign: campaign.index, lane: drag.lane, hour: drag.hour } : { campaign: campaign.index });
    stop();
  };
  bar.onpointercancel = putBack;
  bar.onkeydown = (event) => {
    if (event.key === "Escape") putBack();
  };
  bar.onclick = (event) => {
    if (event.detail === 0) send({ campaign: campaign.index }); // from the keyboard
  };
}

export default function ({ data, parentElement, setTriggerValue }) {
  const old = parentElement.querySelector(".drag-chart");
  const hadFocus = old?.matches(":focus-within");
  old?.remove();
  const chart = add(parentElement, "drag-chart");
  const axis = axisOf(data);
  add(chart, "corner");
  const ruler = add(chart, "ruler");
  const tracks = data.lanes.map((lane) => drawLane(chart, data, axis, lane));

  function send(action) {
    if ("hour" in action) chart.classList.add("waiting");
    setTriggerValue("action", { plan: data.plan, ...action });
  }

  for (const campaign of data.campaigns) {
    const isSelected = campaign.index === data.selected;
    const bar = drawCampaign(tracks[campaign.lane], axis, campaign, isSelected);
    makeDraggable(bar, campaign, { data, axis, tracks, send });
    if (isSelected && hadFocus) bar.focus({ preventScroll: true });
  }
  const observer = new ResizeObserver(() => drawTicks(ruler, data, axis));
  observer.observe(ruler);
  return () => observer.disconnect();
}
