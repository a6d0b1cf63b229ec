// A row for each client and a column for each cycle. The canvas stays in place over a scrolling
// box, and only what is in view is painted.

function timelinePanel() {
  const RULER = 22;
  const FONT = "12px system-ui, sans-serif";
  const box = $("#timeline");
  const canvas = $("#timeline canvas");
  const pen = canvas.getContext("2d");
  const gutter = Math.min(160, 14 + Math.ceil(12 * Math.max(...nameWidths)));
  const row = clamp(Math.floor(220 / clients.length), 15, 30);
  const height = RULER + row * clients.length;
  box.style.setProperty("--rows", `${height + 18}px`);
  let column = clamp(Math.floor((box.clientWidth - gutter) / run.frames.length), 8, 32);

  const xOf = (cycle) => gutter + (cycle - firstCycle) * column - box.scrollLeft;
  const yOf = (client) => RULER + client * row - box.scrollTop;
  const cycleAt = (x) => firstCycle + Math.floor((x - gutter + box.scrollLeft) / column);
  const clientAt = (y) => Math.floor((y - RULER + box.scrollTop) / row);

  const key = (shape, state) =>
    html("li", {}, html("i", { class: `key ${shape}` }), run.words[state]);
  $("#timeline-legend").append(...SHAPES.map(key));

  const style = getComputedStyle(box);
  const themed = (colour) => style.getPropertyValue(`--${colour}`);

  function fill(colour, ...rectangle) {
    pen.fillStyle = themed(colour);
    pen.fillRect(...rectangle);
  }

  function write(colour, align, text, ...place) {
    Object.assign(pen, { fillStyle: themed(colour), textAlign: align });
    pen.fillText(text, ...place);
  }

  /** A bar for each stretch in one state: thin for a wait, thick for work. */
  function paintRow(client, from, to) {
    const middle = yOf(client) + Math.floor(row / 2);
    fill("rule", xOf(from), middle, xOf(to + 1) - xOf(from), 1);
    for (let start = from, end = from; start <= to; start = end) {
      const state = stateOf(start, client);
      while (end <= to && stateOf(end, client) === state) end++;
      const [x, width] = [xOf(start), (end - start) * column];
      const half = Math.floor(row * 0.36);
      if (state === WORKING) fill("working", x, middle - half, width, 2 * half + 1);
      if (state === WAITING) {
        fill("waiting-edge", x, middle - 2, width, 5);
        fill("waiting", x, middle - 1, width, 3);
      }
    }
  }

  function paintRuler(from, to, width) {
    fill("card", 0, 0, width, RULER);
    const room = 24 + 8 * String(lastCycle).length;
    const step = [1, 2, 5, 10, 20, 50, 100, 200, 500].find((step) => step * column >= room);
    for (let cycle = Math.ceil(from / step) * step; cycle <= to; cycle += step) {
      fill("edge", xOf(cycle), 4, 1, RULER - 6);
      const x = xOf(cycle) + 4;
      if (x + pen.measureText(cycle).width <= width) write("muted", "left", cycle, x, RULER / 2);
    }
  }

  function outline(colour, cycle, top, tall, thickness) {
    Object.assign(pen, { strokeStyle: themed(colour), lineWidth: thickness });
    pen.strokeRect(xOf(cycle) - 0.5, top + 0.5, column + 1, tall - 1);
  }

  function paint() {
    const [width, tall] = [box.clientWidth, box.clientHeight];
    Object.assign(canvas, { width: width * devicePixelRatio, height: tall * devicePixelRatio });
    Object.assign(canvas.style, { width: `${width}px`, height: `${tall}px` });
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { font: FONT, textBaseline: "middle" });

    const [from, to] = [Math.max(firstCycle, cycleAt(gutter)), Math.min(lastCycle, cycleAt(width))];
    const rows = [...clients.keys()].slice(Math.max(0, clientAt(RULER)), clientAt(tall) + 1);
    const bottom = Math.min(tall, yOf(clients.length));
    if (view.client !== null) fill("tint", 0, yOf(view.client), width, row);
    rows.forEach((client) => paintRow(client, from, to));
    violation?.clients.forEach((client) => outline("bad", violation.cycle, yOf(client), row, 3));
    paintRuler(from, to, width);
    outline("text", view.cycle, RULER - 2, bottom - RULER + 2, 1);
    if (violation) {
      const x = xOf(violation.cycle) + column / 2;
      fill("bad", x - 8, 2, 16, 16);
      write("card", "center", "✕", x, RULER / 2);
    }
    fill("card", 0, 0, gutter - 1, tall);
    if (view.client !== null) fill("tint", 0, yOf(view.client), gutter - 1, row);
    for (const client of rows) {
      write("text", "right", shortNames[client], gutter - 8, yOf(client) + row / 2, gutter - 12);
    }
    fill("card", 0, 0, gutter - 1, RULER);
  }

  function update(newClient) {
    const width = gutter + column * run.frames.length + 1;
    Object.assign(box.firstElementChild.style, { width: `${width}px`, height: `${height}px` });
    const x = xOf(view.cycle);
    if (x < gutter || x + column > box.clientWidth) {
      box.scrollLeft += Math.round(x - gutter - (box.clientWidth - gutter) / 3);
    }
    const y = yOf(view.client);
    if (newClient && view.client !== null && (y < RULER || y + row > box.clientHeight)) {
      box.scrollTop += Math.round(y - box.clientHeight / 2);
    }
    paint();
  }

  function zoom(factor) {
    column = clamp(Math.round(column * factor), 1, 32);
    update(false);
  }

  canvas.onclick = ({ offsetX: x, offsetY: y }) => {
    const onRow = y >= RULER && clientAt(y) < clients.length;
    show({
      cycle: x < gutter ? view.cycle : cycleAt(x),
      client: onRow ? clientAt(y) : view.client,
    });
  };
  $("#timeline-in").onclick = () => zoom(2);
  $("#timeline-out").onclick = () => zoom(0.5);
  box.onscroll = paint;
  new ResizeObserver(paint).observe(box);
  matchMedia("(prefers-color-scheme: dark)").onchange = paint;
  return update;
}
