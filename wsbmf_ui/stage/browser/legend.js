// The list of communities and known labels, and the card of the group that is seen alone.

import { dot, el, menu, quietButton } from "./dom.js";
import { colourMenu, holdings, mixBar } from "./known.js";
import { tally } from "./numbers.js";
import { proposalCard, regroupButtons } from "./regrouping.js";
import { counted, figures } from "./text.js";

/** @import {Content} from "./dom.js" */
/** @import {KnownLabel} from "./graph.js" */
/** @import {Community, Role} from "./sent.js" */
/** @import {Isolated, Stage} from "./stage.js" */

const MOST_MEMBERS = 150;
const MOST_LABELS = 100;
const ROLE_TITLES = {
  overlap: "In several communities",
  outlier: "In none (outliers)",
  generalist: "Of those, generalists",
};

/** @param {Stage} stage @param {Isolated} group @param {Content} mark @param {string} title @param {string} size */
function groupRow(stage, group, mark, title, size) {
  const onclick = () => stage.isolate(group);
  return el("button.row", { title, onclick }, mark, el("span", {}, title), el("small", {}, size));
}

/** The drawn nodes that have the label: those of the studied part, if any of them has. @param {Stage} stage @param {KnownLabel} label */
function labelled({ graph, found }, label) {
  const nodes = graph.byDegree.filter((node) => label.counts[node]);
  const own = nodes.filter((node) => graph.parts[node] === found.studied);
  return own.length ? own : nodes;
}

/** @param {Stage} stage */
export function legend(stage) {
  const { found, label } = stage;
  const { communities, roles } = found;
  const members = communities.map(() => /** @type {number[]} */ ([]));
  if (label)
    for (const node of labelled(stage, label))
      if (found.counts[node]) members[found.main(node)].push(node);
  /** @param {Community} community */
  const row = (community) => {
    const { number, colour, title, size, stability } = community;
    const mark = [dot(colour), communities.length > 16 && el("small", {}, `${number}`)];
    return [
      groupRow(stage, number, mark, title, figures(size)),
      stability !== null && el("small.steady", {}, `stability ${Math.round(100 * stability)}%`),
      label && mixBar(label, members[found.column(number)]),
      leading(stage, community),
    ];
  };
  const families = [...new Set(communities.map(({ origin }) => origin))].map((origin) => [
    origin && el("small.origin", { title: origin }, `From ${origin}`),
    communities.filter((community) => community.origin === origin).map(row),
  ]);
  const ring = dot(communities[1]?.colour);
  ring.style.border = `3px solid ${communities[0].colour}`;
  const about = "Groups whose nodes link mostly to each other. Click one to open or name it.";
  const marks = { overlap: ring, outlier: dot(null), generalist: el("i.star", {}, "✳\uFE0E") };
  const roleRows = /** @type {[Role, number[]][]} */ (Object.entries(roles)).map(
    ([role, [own, all]]) =>
      groupRow(
        stage,
        role,
        marks[role],
        ROLE_TITLES[role],
        own ? figures(own) : counted(all, "other"),
      ),
  );
  const { partNames } = stage.graph;
  const studied = menu(
    "The part that you are studying",
    partNames.map((name) => [name, name]),
    partNames[found.studied],
    (part) => stage.send({ do: "study", part }),
  );
  return [
    el("header.studied", {}, el("h5", { title: about }, "Communities of"), studied),
    colourMenu(stage),
    el(
      communities.length > 8 ? "div.scrolls" : "div.scrolls.few",
      {},
      label && labelKeys(stage, label),
      families,
      roleRows,
      el("p.aside.spare", {}, about),
    ),
  ];
}

/** A community's most typical members, part by part. They show where the legend has room. @param {Stage} stage @param {Community} community */
function leading({ graph, found }, { leaders, sizes }) {
  const lines = leaders.map(
    (names, p) =>
      sizes[p] > 0 && el("p", {}, el("b", {}, `${graph.partNames[p]} `), names.join(", ")),
  );
  return el(found.communities.length > 2 ? "div.leaders.many" : "div.leaders", {}, lines);
}

/** @param {Stage} stage @param {KnownLabel} label */
function labelKeys(stage, label) {
  const { groups, columns, counts, values } = label;
  const sizes = tally(labelled(stage, label).map((node) => label.main(node)));
  if (values) sizes.sort(([a], [b]) => a - b);
  const key = (/** @type {number[]} */ [column, size]) => {
    const { title, colour } = groups[column];
    const onclick = () => stage.isolate({ label: column });
    return el(
      "button.chip",
      { title, onclick },
      dot(colour),
      el("span", {}, title),
      el("small", {}, figures(size)),
    );
  };
  return el(
    "div.chips",
    {},
    sizes.slice(0, MOST_LABELS).map(key),
    sizes.length > MOST_LABELS &&
      el("small.chip", {}, `${figures(sizes.length - MOST_LABELS)} more`),
    columns.length < counts.length && el("small.chip", {}, dot(null), "no label"),
  );
}

/** @param {Stage} stage @param {Content[]} content */
export function cardHeader(stage, ...content) {
  const close = el(
    "button.quiet.close",
    { ariaLabel: "Close", title: "Close", onclick: () => stage.back() },
    "×",
  );
  return el("header", {}, content, close);
}

/** @param {Stage} stage @param {number} node */
export function nodeRow(stage, node, remark = counted(stage.graph.degrees[node], "link")) {
  const title = stage.graph.names[node];
  const pointing = {
    onpointerenter: () => stage.drawing.point({ node }),
    onpointerleave: () => stage.drawing.point(null),
  };
  return el(
    "button.row",
    { title, onclick: () => stage.visit(node), ...pointing },
    dot(stage.colouring.colour(node)),
    el("span", {}, title),
    el("small", {}, remark),
  );
}

/**
 * Nodes part by part, with a button for the rest of a long list.
 * @param {Stage} stage @param {number[]} nodes @param {number[]} totals
 */
export function nodeLists(stage, nodes, totals = []) {
  const { graph } = stage;
  const { studied } = stage.found;
  const parts = [...graph.partNames.entries()].sort(
    ([a], [b]) => +(b === studied) - +(a === studied),
  );
  return parts.map(([p, name]) => {
    const own = nodes.filter((node) => graph.parts[node] === p);
    /** @type {(from: number, to: number) => HTMLElement[]} */
    const rows = (from, to) => {
      const more = quietButton(`${figures(own.length - to)} more`, () =>
        more.replaceWith(...rows(to, to + MOST_MEMBERS)),
      );
      return [
        ...own.slice(from, to).map((node) => nodeRow(stage, node)),
        ...(own.length > to ? [more] : []),
      ];
    };
    const drawn =
      totals[p] > own.length
        ? `${figures(own.length)} drawn of ${figures(totals[p])}`
        : figures(own.length);
    return (
      own.length > 0 && [el("h6", {}, `${name} (${drawn})`), rows(0, nodes.length > 30 ? 8 : 30)]
    );
  });
}

/** @param {Stage} stage @param {Isolated} group */
export function groupCard(stage, group) {
  const { graph, found } = stage;
  const inside = stage.members(group);
  const members = graph.byDegree.filter((node) => inside[node]);
  const labels = stage.labels.map((label) => holdings(label.title, label, members));
  if (typeof group !== "number") {
    const [title, held] =
      typeof group === "string"
        ? [group === "generalist" ? "Generalists" : ROLE_TITLES[group], labels]
        : [stage.colouring.groups[group.label].title, holdings("Communities", found, members)];
    return [
      cardHeader(stage, el("h5", { title }, title)),
      el("div.scrolls", {}, held, nodeLists(stage, members)),
    ];
  }

  const { number, name, title, colour, size, sizes } = found.communities[found.column(group)];
  let [within, leaving] = [0, 0];
  graph.linkEnds.forEach((b, link) => {
    const ends = inside[b] + inside[graph.linkFrom[link]];
    within += ends === 2 ? 2 : 0;
    leaving += ends === 1 ? 1 : 0;
  });
  const well = el("input.colour", {
    type: "color",
    value: colour,
    ariaLabel: "Colour",
    title: "Change the colour",
  });
  const field = el("input.rename", {
    type: "text",
    value: name,
    placeholder: title,
    ariaLabel: "Name",
    title: "Type a name",
  });
  well.onchange = () => stage.send({ do: "recolour", number, colour: well.value });
  field.onchange = () =>
    field.value !== name && stage.send({ do: "rename", number, name: field.value });
  field.onkeydown = ({ key }) => void (key === "Escape" && (field.value = name));
  if (stage.proposal) return [cardHeader(stage, well, field), proposalCard(stage, stage.proposal)];
  return [
    cardHeader(stage, well, field),
    el(
      "div.scrolls",
      {},
      el(
        "p.aside",
        {},
        `Community ${number}: `,
        within + leaving > 0 &&
          `${Math.round((100 * within) / (within + leaving))}% of its members' ${graph.whole ? "" : "drawn "}links stay inside it. `,
        size < sizes[found.studied] &&
          `It is the main one of ${figures(size)} of its ${figures(sizes[found.studied])} ${graph.partNames[found.studied]}. `,
        !name && "Type its name above.",
      ),
      labels,
      el(
        "div.line.actions",
        {},
        el(
          "button.plain",
          {
            title: "Open it as a network of its own",
            onclick: () => stage.send({ do: "inside", number }),
          },
          "Look inside",
        ),
        regroupButtons(stage, number),
      ),
      nodeLists(stage, members, sizes),
    ),
  ];
}
