// The selected client in words, and the table of every client's waits.

function detailPanel() {
  const MAX_LISTED = 40;
  const chooser = $("#client");
  chooser.append(...shortNames.map((name, value) => html("option", { value }, name)));
  chooser.onchange = () => show({ client: chooser.value === "" ? null : Number(chooser.value) });

  function activity(client) {
    const state = stateOf(view.cycle, client);
    let since = view.cycle;
    while (since > firstCycle && stateOf(since - 1, client) === state) since--;
    const earlier = since === firstCycle && since > 0 ? " or earlier" : "";
    const name = html("b", {}, html("bdi", {}, clients[client].name));
    const words = ` (bit ${clients[client].bit}) is ${run.words[state]}, since cycle ${since}${earlier}`;
    return html("p", {}, icon(state), " ", name, words);
  }

  function neighbours(caption, list) {
    const chip = (client) => {
      const state = stateOf(view.cycle, client);
      const name = html("bdi", { title: clients[client].name }, shortNames[client]);
      return link(() => show({ client }), icon(state), name);
    };
    // Those that work or wait come first: they are why a client is held up.
    list.sort((j, k) => stateOf(view.cycle, k) - stateOf(view.cycle, j));
    const chips = list.slice(0, MAX_LISTED).map(chip);
    if (list.length > MAX_LISTED) chips.push(`and ${list.length - MAX_LISTED} more`);
    const partial = incident[view.client].length < clients[view.client].degree;
    if (partial) chips.push(list.length ? "and perhaps others, not shown" : "none shown");
    else if (list.length === 0) chips.push("nobody");
    return html("p", { class: "chips" }, html("span", { class: "muted" }, caption), ...chips);
  }

  function describe(client) {
    const arrows = incident[client].map((edge) => directed(view.cycle, edge));
    const port = ([name, value]) => html("span", {}, `${name}=${value}`);
    const ahead = arrows.map(([j]) => j).filter((j) => j !== client);
    const behind = arrows.map(([, k]) => k).filter((k) => k !== client);
    const rivals = run.hasPriority
      ? [neighbours("yields to", ahead), neighbours("has priority over", behind)]
      : [neighbours("conflicts with", [...ahead, ...behind])];
    return [
      activity(client),
      html("p", { id: "ports", class: "chips muted" }, ...portsOf(view.cycle, client).map(port)),
      ...rivals,
    ];
  }

  return () => {
    const hint = html(
      "p",
      { class: "muted" },
      "Pick a client to see its ports and its priorities.",
    );
    chooser.value = view.client ?? "";
    $("#detail").replaceChildren(...(view.client === null ? [hint] : describe(view.client)));
  };
}

function waitsPanel() {
  const bounded = run.unbounded === null;
  const longest = Math.max(1, ...clients.map((client) => client.maxWait));
  const highestBound = Math.max(...clients.map((client) => client.bound ?? 0));
  // On a large graph the bounds dwarf the waits, which would shrink to nothing on their scale.
  const full = clamp(highestBound, longest, 4 * longest);
  const used = (client) => client.maxWait / (client.bound ?? longest);

  function gauge({ maxWait, meanWait, bound }) {
    const mark = (kind, side, cycles) =>
      html("i", { class: kind, style: `${side}: ${(100 * cycles) / full}%` });
    const marks = [mark("longest", "width", maxWait), mark("mean", "left", meanWait)];
    if (bound !== null) {
      marks.push(mark(bound > full ? "beyond" : "bound", "left", Math.min(bound, full)));
    }
    return html("div", { class: "gauge" }, ...marks);
  }

  function name(client, index) {
    return link(() => show({ client: index }), html("bdi", {}, client.name));
  }

  function longestWait({ maxWait, maxWaitFrom: cycle, bound }, client) {
    const past = bound !== null && maxWait > bound;
    const button = link(() => show({ cycle, client }), past ? `✕ ${maxWait}` : `${maxWait}`);
    button.classList.toggle("bad", past);
    button.disabled = !inWindow(cycle);
    if (cycle !== null) button.title = `from cycle ${cycle}`;
    return button;
  }

  const columns = [
    { title: "client", key: (c) => -c.bit, cell: name },
    { title: run.meals, key: (c) => c.meals, minor: true },
    {
      title: "% at work",
      key: (c) => c.atWork,
      cell: (c) => (100 * c.atWork).toFixed(1),
      minor: true,
    },
    { title: "mean", key: (c) => c.meanWait, cell: (c) => c.meanWait.toFixed(2) },
    { title: "longest", key: (c) => c.maxWait, cell: longestWait },
    ...(bounded ? [{ title: "bound", key: (c) => c.bound ?? 0, cell: (c) => c.bound ?? "–" }] : []),
    { title: bounded ? "against the bound" : "waits", key: used, cell: gauge, minor: true },
  ];
  const attributes = (column) => (column.minor ? { class: "minor" } : {});
  const rows = clients.map((client, index) => {
    const cell = (column) =>
      html("td", attributes(column), (column.cell ?? column.key)(client, index));
    return html("tr", {}, ...columns.map(cell));
  });

  /** Puts the largest first, or the smallest at a second click. */
  function sortBy(column, heading) {
    const [first, second] =
      column === columns[0] ? ["ascending", "descending"] : ["descending", "ascending"];
    const sign = heading.ariaSort === first ? -1 : 1;
    for (const other of heading.parentNode.children) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? first : second;
    const order = [...clients.keys()].sort(
      (j, k) => sign * (column.key(clients[k]) - column.key(clients[j])),
    );
    $("#waits tbody").replaceChildren(...order.map((client) => rows[client]));
    $(".scroller").scrollTop = 0;
  }

  for (const column of columns) {
    const heading = html(
      "th",
      attributes(column),
      link(() => sortBy(column, heading), column.title),
    );
    $("#waits thead tr").append(heading);
  }
  $("#waits tbody").append(...rows);
  $("#beyond-key").hidden = highestBound <= full;
  if (!bounded) $("#bound-key").replaceWith(html("li", {}, run.unbounded));

  return (newClient) => {
    if (!newClient) return;
    rows.forEach((row, client) => row.classList.toggle("selected", client === view.client));
    if (view.client === null) return;
    // Only the table scrolls, where scrollIntoView would move the page too.
    const box = $(".scroller");
    const { offsetTop, offsetHeight } = rows[view.client];
    box.scrollTop = clamp(
      box.scrollTop,
      offsetTop + offsetHeight - box.clientHeight,
      offsetTop - offsetHeight,
    );
  };
}
