// The card of one node, which says why it is where it is, and the card of several.

const MOST_BARS = 5;
const MOST_NEIGHBOURS = 6;

// Pin the selection to a community, to one more, or to a name that is typed.
function putIn(stage, own = []) {
  const { communities } = stage.found;
  const nodes = stage.selection;
  const done = (where) => stage.pin({ nodes, ...where });
  const option = (numbers, title) => el("option", { value: JSON.stringify(numbers) }, title);
  const name = el("input", {
    type: "text",
    placeholder: "Name of the group",
    ariaLabel: "Name of the group",
    required: true,
    pattern: ".*\\S.*",
  });
  const onsubmit = (event) => (event.preventDefault(), done({ name: name.value }));
  const form = el("form.line", { hidden: true, onsubmit }, name, el("button.plain", {}, "Pin"));
  const onchange = ({ target }) => {
    form.hidden = target.value !== "new";
    if (form.hidden) done({ numbers: JSON.parse(target.value) });
    else name.focus();
  };
  const others = own.length ? communities.filter(({ number }) => !own.includes(number)) : [];
  const select = el(
    "select",
    { ariaLabel: "Put in", onchange },
    el("option", { value: "", hidden: true }, "Put in…"),
    el("option", { value: "new" }, "A group that I name…"),
    communities.map(({ number, title }) => option([number], title)),
    others.length > 0 &&
      el(
        "optgroup",
        { label: "Keep its own, and add" },
        others.map(({ number, title }) => option([...own, number], `+ ${title}`)),
      ),
  );
  const pinned = nodes.filter((position) => stage.pinned.has(position));
  return [
    el(
      "div.line",
      {},
      select,
      pinned.length > 0 &&
        el("button.plain", { onclick: () => stage.send({ do: "unpin", nodes: pinned }) }, "Unpin"),
    ),
    form,
  ];
}

function linkBars(stage, links) {
  const { found } = stage;
  const counts = new Map();
  for (const [other] of links)
    for (const column of found.counts[other] ? found.of(other) : [-1])
      counts.set(column, (counts.get(column) ?? 0) + 1);
  const bar = ([column, count]) => {
    const { title, colour } = found.communities[column] ?? { title: "Outliers", colour: GREY };
    const row = el("div.row.bar", { title }, el("span", {}, title), el("b", {}, figures(count)));
    row.style.setProperty("--colour", colour);
    row.style.setProperty("--share", `${(100 * count) / links.length}%`);
    return row;
  };
  const twice = links.filter(([other]) => found.counts[other] > 1).length;
  return [
    [...counts]
      .sort((a, b) => b[1] - a[1])
      .slice(0, MOST_BARS)
      .map(bar),
    counts.size > MOST_BARS && el("p.aside", {}, `And into ${counts.size - MOST_BARS} more.`),
    twice > 0 &&
      el(
        "p.aside",
        {},
        `${counted(twice, "link")} to overlapping nodes ${twice > 1 ? "count" : "counts"} in each.`,
      ),
  ];
}

function nodeCard(stage, node) {
  const { graph, found } = stage;
  const [position, links] = [graph.positions[node], graph.linksOf(node)];
  const own = [...found.of(node)].map((column) => found.communities[column]);
  const weight = ([, link]) => graph.weights?.[link] ?? 0;
  const strongest = [...links].sort(
    (a, b) => weight(b) - weight(a) || graph.degrees[b[0]] - graph.degrees[a[0]],
  );
  const remark = (link) =>
    graph.weights ? `weight ${figures(weight(link))}` : counted(graph.degrees[link[0]], "link");
  const pairs = stage.pairs.filter(({ a, b }) => a === position || b === position);
  const where = ({ number, colour, title }, n) =>
    el(
      "button.row",
      { title, onclick: () => stage.isolate(number) },
      dot(colour),
      el("span", {}, title),
      el(
        "small",
        { title: "The share of its strength" },
        `${found.percents[found.starts[node] + n]}%`,
      ),
    );
  return [
    cardHeader(stage, el("h5", { title: graph.names[node] }, graph.names[node])),
    el(
      "div.scrolls",
      {},
      el(
        "p.aside",
        {},
        `${graph.partNames[graph.parts[node]]} · ${counted(graph.degrees[node], "link")}`,
        stage.pinned.has(position) && " · pinned",
      ),
      own.length ? own.map(where) : el("p", {}, "An outlier: it is in no community."),
      putIn(
        stage,
        own.map(({ number }) => number),
      ),
      links.length > 0 && [el("h6", {}, "Its links go into"), linkBars(stage, links)],
      links.length < graph.degrees[node] &&
        el(
          "p.aside",
          {},
          `Only ${figures(links.length)} are drawn and counted. `,
          quietButton("Draw more", () => stage.send({ do: "surround", node: position })),
        ),
      pairs.length > 0 && [
        el("h6", {}, "Its constraints"),
        pairs.reverse().map((pair) => pairRow(stage, pair)),
      ],
      links.length > 0 && el("h6", {}, "Strongest neighbours"),
      strongest.slice(0, MOST_NEIGHBOURS).map((link) => nodeRow(stage, link[0], remark(link))),
    ),
  ];
}

function selectionCard(stage, nodes) {
  const { degrees } = stage.graph;
  return [
    cardHeader(stage, el("h5", {}, `${counted(nodes.length, "node")} selected`)),
    el(
      "div.scrolls",
      {},
      putIn(stage),
      nodeLists(
        stage,
        nodes.sort((a, b) => degrees[b] - degrees[a]),
      ),
    ),
  ];
}
