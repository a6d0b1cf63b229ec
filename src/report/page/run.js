// The recorded run, what is in view, and the helpers that every panel uses.
// The user's text reaches the page only as text nodes, never as markup.

const $ = (selector) => document.querySelector(selector);
const run = JSON.parse($("#data").textContent);
const { clients, edges, violation, firstCycle } = run;
const lastCycle = firstCycle + run.frames.length - 1;

/** The cycle on show, and the selected client or null. Only `show` changes them. */
const view = { cycle: firstCycle, client: null };

const [IDLE, WAITING, WORKING] = [0, 1, 2];
const SHAPES = ["idle", "waiting", "working"];

function bitOf(cycle, index) {
  const six = run.frames[cycle - firstCycle].charCodeAt(Math.floor(index / 6)) - 63;
  return (six >> (index % 6)) & 1;
}

function stateOf(cycle, client) {
  if (bitOf(cycle, clients.length + client)) return WORKING;
  return bitOf(cycle, client) ? WAITING : IDLE;
}

/** The ends of an edge, first the one that has priority. */
function directed(cycle, edge) {
  const [j, k] = edges[edge];
  return bitOf(cycle, 2 * clients.length + edge) ? [j, k] : [k, j];
}

/** Where each port starts in a frame, and then each client's field of `pick`. */
let frameEnd = 2 * clients.length + edges.length;
const portStarts = run.ports.map(([, width]) => (frameEnd += width) - width);
const pickStarts = clients.map(({ pick }) => pick && (frameEnd += pick.width) - pick.width);

/** A client's pick as in a trace: a position, or a digit for each entry. Null if it has none. */
function pickOf(cycle, client) {
  const { pick } = clients[client];
  if (!pick) return null;
  const start = pickStarts[client];
  const field = Array.from({ length: pick.width }, (_, bit) => bitOf(cycle, start + bit));
  return pick.isSet ? field.join("") : parseInt(field.reverse().join(""), 2);
}

/** The name and value of each port, as one client sees it. */
function portsOf(cycle, client) {
  const ports = run.ports.map(([name, width], port) => [
    name,
    bitOf(cycle, portStarts[port] + (width > 1 ? client : 0)),
  ]);
  return clients[client].pick ? [...ports, ["pick", pickOf(cycle, client)]] : ports;
}

/** The edges at each client. */
const incident = clients.map(() => []);
edges.forEach((ends, edge) => ends.forEach((end) => incident[end].push(edge)));

const inWindow = (cycle) => cycle !== null && firstCycle <= cycle && cycle <= lastCycle;
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function html(tag, attributes, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes, ...children) {
  return filled(document.createElementNS($("#graph").namespaceURI, tag), attributes, children);
}

function icon(state) {
  const shape = svg("use", { href: `#${SHAPES[state]}` });
  return svg("svg", { class: "icon", viewBox: "-25 -25 50 50", "aria-hidden": true }, shape);
}

function link(action, ...children) {
  return Object.assign(html("button", { class: "link" }, ...children), { onclick: action });
}
