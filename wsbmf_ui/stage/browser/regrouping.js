// Merge and Split on a community's card, and their preview there and in the drawing.

import { actOnChoice, dot, el, GREY, quietButton } from "./dom.js";
import { Colouring } from "./graph.js";
import { unpacked } from "./numbers.js";
import { figures } from "./text.js";

/** @import {Found, Graph} from "./graph.js" */
/** @import {Proposal, Proposed} from "./sent.js" */
/** @import {Stage} from "./stage.js" */

/** The drawing as a proposal would leave it. Members that none of its groups takes are grey. */
export class Preview extends Colouring {
  /** @param {Graph} graph @param {Found} found @param {Proposal} proposal */
  constructor(graph, found, { number, other, groups }) {
    const concerned = [found.column(number), found.column(other)];
    const neither = found.groups.length + groups.length;
    const all = [...found.groups, ...groups, { title: "In neither", colour: GREY }];
    super(all, found.counts, Uint32Array.from(found.columns));
    const becomes = new Uint32Array(graph.n).fill(neither);
    groups.forEach(({ nodes }, n) => {
      for (const node of graph.indexes(unpacked(nodes))) becomes[node] = found.groups.length + n;
    });
    /** 1 for each drawn node of the communities that would change. */
    this.lit = new Uint8Array(graph.n);
    for (let node = 0; node < graph.n; node++) {
      const own = this.of(node);
      own.forEach((column, n) => {
        if (!concerned.includes(column)) return;
        own[n] = becomes[node];
        this.lit[node] = 1;
      });
    }
    this.key = JSON.stringify([graph.key, found.key, number, other]);
  }
}

/** @param {Stage} stage @param {number} number */
export function regroupButtons(stage, number) {
  const others = stage.found.communities.filter((community) => community.number !== number);
  const disabled = stage.steering.waiting;
  const merge = el(
    "select",
    { ariaLabel: "Merge with", disabled },
    el("option", { value: "", hidden: true }, "Merge with…"),
    others.map(({ number, title }) => el("option", { value: `${number}` }, title)),
  );
  actOnChoice(merge, () => stage.propose(number, Number(merge.value)));
  const title = "See its two halves first";
  return [
    el("button.plain", { disabled, title, onclick: () => stage.propose(number, null) }, "Split"),
    others.length > 0 && merge,
  ];
}

/** What a Merge or a Split would give, to confirm or cancel. @param {Stage} stage @param {Proposal} proposal */
export function proposalCard(stage, { number, other, error, groups, remarks }) {
  const { found, graph } = stage;
  const cancel = () => stage.back();
  if (error) return [el("p.aside", {}, error), quietButton("Back", cancel)];
  if (!groups.length)
    return [
      el("p.aside", {}, other === null ? "Looking for its two halves…" : "One moment…"),
      quietButton("Cancel", cancel),
    ];
  /** @param {Proposed} group */
  const described = ({ title, colour, sizes, leaders }) =>
    el(
      "div.proposed",
      {},
      el(
        "div.row",
        { title },
        dot(colour),
        el("span", {}, title),
        el("small", {}, figures(sizes.reduce((a, b) => a + b))),
      ),
      leaders.map(
        (names, p) =>
          sizes[p] > 0 &&
          el(
            "p",
            { title: names.join(", ") },
            el("b", {}, `${graph.partNames[p]} (${figures(sizes[p])}) `),
            names.join(", "),
          ),
      ),
    );
  const partner = found.communities[found.column(other)]?.title;
  const title = "Pins a few typical members. Undo takes them back";
  const confirm = () => stage.confirm(number, other);
  return [
    el(
      "div.scrolls",
      {},
      el("p.aside", {}, other === null ? "Its two halves:" : `Merged with ${partner}:`),
      groups.map(described),
      remarks.length > 0 && el("p.aside", {}, remarks.join(" ")),
    ),
    el(
      "div.line.confirm",
      {},
      el("button.plain", { title, onclick: confirm }, other === null ? "Split it" : "Merge them"),
      quietButton("Cancel", cancel),
    ),
  ];
}
