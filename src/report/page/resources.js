// Who holds each resource that can be picked, and who waits for it.

function resourcesPanel() {
  const MAX_LISTED = 8;
  if (run.resources.length === 0) return () => {};
  const lists = run.resources.map(() => html("dd", { class: "chips" }));
  const row = (name, r) =>
    html("div", {}, html("dt", { title: name }, html("bdi", {}, name)), lists[r]);
  $("#resources dl").append(...run.resources.map(row));
  $("#resources").hidden = false;

  /** Each resource that a client's job needs in this cycle, and whether it only reads it. */
  function needs(client) {
    const { pick, reads, writes } = clients[client];
    const field = pickOf(view.cycle, client);
    const isPicked = ([entry]) => (pick.isSet ? field[entry] === "1" : field === entry);
    const picked = (pick?.entries ?? []).filter(isPicked).map(([, r]) => r);
    const written = [...writes, ...picked];
    return new Map([...reads.map((r) => [r, true]), ...written.map((r) => [r, false])]);
  }

  function chip({ client, state, onlyReads }) {
    const name = html("bdi", { title: clients[client].name }, shortNames[client]);
    const note = onlyReads ? [html("span", { class: "muted" }, "(reads)")] : [];
    return link(() => show({ client }), icon(state), name, ...note);
  }

  return () => {
    const users = run.resources.map(() => []);
    for (const state of [WORKING, WAITING]) {
      for (const client of clients.keys()) {
        if (stateOf(view.cycle, client) !== state) continue;
        for (const [r, onlyReads] of needs(client)) users[r].push({ client, state, onlyReads });
      }
    }
    users.forEach((all, r) => {
      const chips = all.slice(0, MAX_LISTED).map(chip);
      if (all.length > MAX_LISTED) chips.push(`and ${all.length - MAX_LISTED} more`);
      if (all[0]?.state !== WORKING) chips.unshift(html("span", { class: "muted" }, "free"));
      lists[r].replaceChildren(...chips);
    });
  };
}
