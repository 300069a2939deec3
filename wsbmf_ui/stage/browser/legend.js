// The list of communities, and the card of the one that is isolated.

const MOST_MEMBERS = 150;
const ROLE_TITLES = { overlap: "In several communities", outlier: "In none (outliers)" };

function legend(stage) {
  const { communities, roles } = stage.found;
  const row = (group, mark, title, size) =>
    el(
      "button.row",
      { title, onclick: () => stage.isolate(group) },
      mark,
      el("span", {}, title),
      el("small", {}, figures(size)),
    );
  const size = ({ sizes }) => sizes.reduce((a, b) => a + b);
  const mark = ({ colour, number }) => [
    dot(colour),
    communities.length > 16 && el("small", {}, number),
  ];
  const rows = (some) => some.map((c) => row(c.number, mark(c), c.title, size(c)));
  const origins = [...new Set(communities.map(({ origin }) => origin))];
  const families = origins.map((origin) => [
    origin,
    communities.filter((c) => c.origin === origin),
  ]);
  const ring = dot(communities[1]?.colour);
  ring.style.border = `3px solid ${communities[0].colour}`;
  return [
    el("header", {}, el("h5", {}, "Communities"), el("small", {}, "nodes")),
    el(
      communities.length > 8 ? "div.scrolls" : "div.scrolls.few",
      {},
      families.map(([origin, some]) => [
        origin && el("small.origin", { title: origin }, `From ${origin}`),
        rows(some),
      ]),
      roles.overlap > 0 && row("overlap", ring, ROLE_TITLES.overlap, roles.overlap),
      roles.outlier > 0 && row("outlier", dot(null), ROLE_TITLES.outlier, roles.outlier),
      el(
        "p.aside",
        {},
        "A community is a group whose nodes link mostly to each other. Click one to see it alone, or to name it.",
      ),
    ),
  ];
}

function cardHeader(stage, ...content) {
  const close = el(
    "button.quiet.close",
    { ariaLabel: "Close", title: "Close (Esc)", onclick: () => stage.back() },
    "×",
  );
  return el("header", {}, content, close);
}

function nodeRow(stage, node, remark) {
  const title = stage.graph.names[node];
  const pointing = {
    onpointerenter: () => stage.drawing.point({ node }),
    onpointerleave: () => stage.drawing.point(null),
  };
  return el(
    "button.row",
    { title, onclick: () => stage.visit(node), ...pointing },
    dot(stage.found.colour(node)),
    el("span", {}, title),
    el("small", {}, remark),
  );
}

// Nodes part by part, the best linked first, with a button for the rest of a long list.
function nodeLists(stage, nodes, totals = []) {
  const { graph } = stage;
  return graph.partNames.map((name, p) => {
    const own = nodes.filter((node) => graph.parts[node] === p);
    const rows = (from, to) =>
      own.slice(from, to).map((node) => nodeRow(stage, node, counted(graph.degrees[node], "link")));
    const more = (from) =>
      own.length > from &&
      quietButton(`${figures(own.length - from)} more`, ({ target }) =>
        target.replaceWith(
          ...[...rows(from, from + MOST_MEMBERS), more(from + MOST_MEMBERS)].filter(Boolean),
        ),
      );
    const first = nodes.length > 30 ? 8 : 30;
    const drawn =
      totals[p] > own.length
        ? `${figures(own.length)} drawn of ${figures(totals[p])}`
        : figures(own.length);
    return own.length > 0 && [el("h6", {}, `${name} (${drawn})`), rows(0, first), more(first)];
  });
}

function communityCard(stage) {
  const { graph, found, isolated } = stage;
  const community = found.communities.find(({ number }) => number === isolated);
  const inside = found.members(isolated);
  const members = graph.byDegree.filter((node) => inside[node]);
  if (!community)
    return [
      cardHeader(stage, el("h5", {}, ROLE_TITLES[isolated])),
      el("div.scrolls", {}, nodeLists(stage, members)),
    ];

  const { number, name, title, colour } = community;
  let [within, leaving] = [0, 0];
  graph.linkEnds.forEach((b, link) => {
    const ends = inside[b] + inside[graph.linkFrom[link]];
    within += ends === 2 ? 2 : 0;
    leaving += ends === 1;
  });
  const recolour = ({ target }) => stage.send({ do: "recolour", number, colour: target.value });
  const rename = ({ target }) => stage.send({ do: "rename", number, name: target.value });
  return [
    cardHeader(
      stage,
      el("input.colour", {
        type: "color",
        value: colour,
        ariaLabel: "Colour",
        title: "Change the colour",
        onchange: recolour,
      }),
      el("input.rename", {
        type: "text",
        value: name,
        placeholder: title,
        ariaLabel: "Name",
        title: "Type a name",
        onchange: rename,
      }),
    ),
    el(
      "div.scrolls",
      {},
      el(
        "p.aside",
        {},
        `Community ${number}. `,
        within + leaving > 0 &&
          `${Math.round((100 * within) / (within + leaving))}% of its members' ${graph.whole ? "" : "drawn "}links stay inside it. `,
        !name && "It goes by its most telling members until you type a name.",
      ),
      nodeLists(stage, members, community.sizes),
    ),
  ];
}
