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

/** The name and value of each port, as one client sees it. A pick is written as in a trace. */
function portsOf(cycle, client) {
  let end = 2 * clients.length + edges.length;
  const ports = run.ports.map(([name, width]) => {
    end += width;
    return [name, bitOf(cycle, end - width + (width > 1 ? client : 0))];
  });
  const { pick } = clients[client];
  if (!pick) return ports;
  for (const earlier of clients.slice(0, client)) end += earlier.pick?.width ?? 0;
  const field = Array.from({ length: pick.width }, (_, bit) => bitOf(cycle, end + bit));
  return [...ports, ["pick", pick.isSet ? field.join("") : parseInt(field.reverse().join(""), 2)]];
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
