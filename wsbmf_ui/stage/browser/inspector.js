// The card of one node, which says why it is where it is, and the card of several.

import { pairRow } from "./constraints.js";
import { actOnChoice, dot, el, GREY, quietButton } from "./dom.js";
import { holdings, labelsOf } from "./known.js";
import { cardHeader, nodeLists, nodeRow } from "./legend.js";
import { tally } from "./numbers.js";
import { pathCard } from "./periods.js";
import { counted, figures } from "./text.js";

/** @import {Found} from "./graph.js" */
/** @import {Community} from "./sent.js" */
/** @import {Stage} from "./stage.js" */

const MOST_BARS = 5;
const MOST_NEIGHBOURS = 6;

/** Pin the selection to a community, to one more, or to a name that is typed. @param {Stage} stage @param {number[]} own */
function putIn(stage, own = []) {
  const { communities } = stage.found;
  const nodes = stage.selection;
  /** @param {number[]} numbers @param {string} title */
  const option = (numbers, title) => el("option", { value: JSON.stringify(numbers) }, title);
  const name = el("input", {
    type: "text",
    placeholder: "Name of the group",
    ariaLabel: "Name of the group",
    required: true,
    pattern: ".*\\S.*",
  });
  const form = el("form.line", { hidden: true }, name, el("button.plain", {}, "Pin"));
  form.onsubmit = (event) => {
    event.preventDefault();
    stage.use({ do: "pin", nodes, name: name.value });
  };
  const others = own.length ? communities.filter(({ number }) => !own.includes(number)) : [];
  const select = el(
    "select",
    { ariaLabel: "Put in" },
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
  actOnChoice(select, () => {
    form.hidden = select.value !== "new";
    if (form.hidden) stage.use({ do: "pin", nodes, numbers: JSON.parse(select.value) });
    else name.focus();
  });
  const pinned = nodes.filter((position) => stage.pinned.has(position));
  const title = "Fit the network without this. Undo, or the Data page, brings it back";
  const leaveOut = el(
    "button.plain",
    { title, onclick: () => stage.use({ do: "leave out", nodes }) },
    "Leave out",
  );
  const unpin = () => stage.send({ do: "unpin", nodes: pinned });
  return [
    el(
      "div.line",
      {},
      select,
      pinned.length > 0 && el("button.plain", { onclick: unpin }, "Unpin"),
      leaveOut,
    ),
    form,
  ];
}

/** @param {Found} found @param {number[][]} links */
function linkBars(found, links) {
  const counts = tally(
    links.flatMap(([other]) => (found.counts[other] ? [...found.of(other)] : [-1])),
  );
  const bar = (/** @type {number[]} */ [column, count]) => {
    const { title, colour } = found.communities[column] ?? { title: "Outliers", colour: GREY };
    const row = el("div.row.bar", { title }, el("span", {}, title), el("b", {}, figures(count)));
    row.style.setProperty("--colour", colour);
    row.style.setProperty("--share", `${(100 * count) / links.length}%`);
    return row;
  };
  const twice = links.filter(([other]) => found.counts[other] > 1).length;
  return [
    counts.slice(0, MOST_BARS).map(bar),
    counts.length > MOST_BARS && el("p.aside", {}, `And into ${counts.length - MOST_BARS} more.`),
    twice > 0 &&
      el(
        "p.aside",
        {},
        `${counted(twice, "link")} to overlapping nodes ${twice > 1 ? "count" : "counts"} in each.`,
      ),
  ];
}

/**
 * A neighbour tells much if few others have it, and if it lies firmly in one community. One that
 * all have tells nothing, and one with hardly another link is only there because of this node.
 * @param {Stage} stage @param {number} node @param {number[][]} links
 */
function mostTelling({ graph, found }, node, links) {
  const scored = links.map(([other, link]) => {
    const degree = graph.degrees[other];
    const rarity = Math.log(Math.max(graph.partSizes[graph.parts[node]] / degree, 1.001));
    const firmness = found.counts[other] ? found.percents[found.starts[other]] + 1 : 1;
    const heaviness = 1 + (graph.widths?.[link] ?? 0) / 64;
    return [other, link, rarity * firmness * heaviness * (degree / (degree + 3))];
  });
  return scored.sort((a, b) => b[2] - a[2]).slice(0, MOST_NEIGHBOURS);
}

/** The reasons are those of `why_in_none` in sizes.py. @param {Stage} stage @param {number} node */
function whyInNone({ graph, found }, node) {
  const [spread, degree] = [found.generalists.get(node), graph.degrees[node]];
  if (!spread) {
    const why = degree < 5 ? "it has too few links to say" : "its links fit none of them";
    return el("p", {}, `An outlier, in no community: ${degree ? why : "it has no links"}.`);
  }
  const row = (/** @type {number[]} */ [column, strength]) => {
    const { colour, title } = found.communities[column];
    const percent = el("small", {}, `${Math.round(100 * strength)}%`);
    return el("div.row", { title }, dot(colour), el("span", {}, title), percent);
  };
  return [
    el(
      "p",
      {},
      "A generalist, in no community: its many links spread over several. Its strengths:",
    ),
    spread.toSorted((a, b) => b[1] - a[1]).map(row),
  ];
}

/** @param {Stage} stage @param {number} node */
export function nodeCard(stage, node) {
  const { graph, found } = stage;
  const [position, links] = [graph.positions[node], graph.linksOf(node)];
  const own = [...found.of(node)].map((column) => found.communities[column]);
  const pairs = stage.pairs.filter(({ a, b }) => a === position || b === position);
  /** @param {Community} community @param {number} n */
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
      labelsOf(stage, node),
      own.length ? own.map(where) : whyInNone(stage, node),
      pathCard(stage, node),
      putIn(
        stage,
        own.map(({ number }) => number),
      ),
      links.length > 0 && [el("h6", {}, "Its links go into"), linkBars(found, links)],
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
      links.length > 0 &&
        el(
          "h6",
          { title: "Those that few others have, and that lie firmly in one community" },
          "Most telling neighbours",
        ),
      mostTelling(stage, node, links).map(([other, link]) =>
        nodeRow(stage, other, graph.weights ? `weight ${figures(graph.weights[link])}` : undefined),
      ),
    ),
  ];
}

/** @param {Stage} stage @param {number[]} nodes */
export function selectionCard(stage, nodes) {
  const { degrees, labels } = stage.graph;
  return [
    cardHeader(stage, el("h5", {}, `${counted(nodes.length, "node")} selected`)),
    el(
      "div.scrolls",
      {},
      putIn(stage),
      labels.map((label) => holdings(label.title, label, nodes)),
      nodeLists(
        stage,
        nodes.toSorted((a, b) => degrees[b] - degrees[a]),
      ),
    ),
  ];
}
