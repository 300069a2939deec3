// The list of constraints and pins, and the next question.

import { dot, el, menu, quietButton, refill } from "./dom.js";
import { unpacked } from "./numbers.js";
import { counted, figures, shortened } from "./text.js";

/** @import {Action, Kind, Pair, Pin, Steering} from "./sent.js" */
/** @import {Stage} from "./stage.js" */

export const KIND_WORDS = { existence: "Together", absence: "Apart", ignore: "Ignore" };
const MOST_ROWS = 60;

/** @param {number} a @param {number} b */
export const pairKey = (a, b) => Math.min(a, b) * 2 ** 26 + Math.max(a, b);
/** @param {Pair} pair */
const isFirm = ({ kind, gamma }) => gamma === null && kind !== "ignore";

/** The server's constraints, with those that are on their way to it. @param {Steering} steering @param {Action[]} outbox */
export function withPending({ pairs, gamma }, outbox) {
  for (const { a, b, kind, names } of outbox.filter((event) => event.do === "pair")) {
    const weight = kind === "ignore" ? { gamma: null, L: 0 } : { gamma, L: gamma ?? 1 };
    const others = pairs.filter((pair) => pairKey(pair.a, pair.b) !== pairKey(a, b));
    pairs = [...others, { a, b, kind, names, ...weight, holds: null, pending: true }];
  }
  return pairs;
}

/** @param {Stage} stage */
export function showConstraints(stage) {
  const { steering, pairs, pinned, outbox } = stage;
  const n = steering.allPairs + pairs.length - steering.pairs.length + pinned.size;
  refill(stage.listHead, n, () => [
    el("h5", {}, `Constraints (${figures(n)})`),
    n > 0 && quietButton("Clear", () => stage.send({ do: "clear" })),
  ]);
  refill(stage.list, [pairs, steering.pins, stage.found.key], () => constraintList(stage));
  const asked = [stage.graph.key, steering.question, steering.askAbout];
  const busy = steering.waiting || outbox.length > 0;
  refill(stage.question, [asked, busy], () => questionCard(stage, busy));
}

/** @param {Pair} pair */
function pairState(pair) {
  /** @param {string} tone @param {string} text */
  const badge = (tone, text) => el(`span.badge.${tone}`, {}, text);
  if (pair.holds === null) return badge("neutral", "waiting");
  if (pair.kind === "ignore") return "their cell does not count";
  const strength = isFirm(pair) ? "" : `soft, worth ${counted(pair.gamma ?? 0, "link")} `;
  if (!pair.holds)
    return [strength, isFirm(pair) ? badge("bad", "cannot hold") : badge("doubtful", "outvoted")];
  return [
    strength,
    pair.against
      ? badge("doubtful", `held, against ${counted(pair.against, "link")}`)
      : badge("good", "held"),
  ];
}

/** @param {Stage} stage @param {Pair} pair */
export function pairRow(stage, pair) {
  const pairs = [[pair.a, pair.b]];
  /** @param {string} text @param {number | null} gamma @param {string} title */
  const soften = (text, gamma, title) =>
    quietButton(text, () => stage.send({ do: "soften", pairs, gamma }), title);
  const title = pair.names.join(" and ");
  return el(
    "div.constraint",
    {},
    el("div.who", { title }, title),
    el(
      "div.line",
      {},
      el("small", {}, `${KIND_WORDS[pair.kind]} · `, pairState(pair)),
      isFirm(pair) &&
        (Boolean(pair.against) || pair.holds === false) &&
        soften("Soften", 1, "Let the links outvote it"),
      pair.gamma !== null &&
        pair.kind !== "ignore" &&
        soften("Make firm", null, "It will always hold"),
      quietButton("Remove", () => stage.send({ do: "remove", pairs })),
    ),
  );
}

/** @param {Stage} stage @param {Pin} pin */
function pinRow(stage, { name, nodes, who }) {
  const community = stage.found.communities.find((other) => other.name === name);
  const unpin = () => stage.send({ do: "unpin", nodes: [...unpacked(nodes)] });
  return el(
    "div.constraint",
    {},
    el("div.who", { title: who }, who),
    el(
      "div.line",
      {},
      el("small", { title: name }, "Pinned to ", dot(community?.colour), name),
      quietButton("Remove", unpin),
    ),
  );
}

/** The latest comes first, and then those that are in most trouble. @param {Stage} stage */
function constraintList(stage) {
  const { pins, allPairs } = stage.steering;
  const conflict = stage.pairs.filter((pair) => pair.conflicts);
  const [latest, ...earlier] = stage.pairs.filter((pair) => !pair.conflicts).reverse();
  /** @param {Pair} pair */
  const trouble = (pair) =>
    pair.holds === false && isFirm(pair) ? 1e9 : +isFirm(pair) * (pair.against ?? 0);
  const listed = [latest, ...earlier.sort((a, b) => trouble(b) - trouble(a))]
    .filter(Boolean)
    .slice(0, MOST_ROWS);
  const soften = () =>
    stage.send({ do: "soften", pairs: conflict.map(({ a, b }) => [a, b]), gamma: 1 });
  const unlisted = allPairs - listed.length - conflict.length;
  return [
    conflict.length > 0 &&
      el(
        "div.conflict",
        {},
        el(
          "div.line",
          {},
          el(
            "b",
            {},
            conflict.length > 1
              ? `These ${conflict.length} cannot all hold`
              : "This one cannot hold",
          ),
          quietButton(conflict.length > 1 ? "Soften them" : "Soften it", soften),
        ),
        conflict.map((pair) => pairRow(stage, pair)),
      ),
    pins.map((pin) => pinRow(stage, pin)),
    listed.map((pair) => pairRow(stage, pair)),
    unlisted > 0 &&
      el("p.aside", {}, `${figures(unlisted)} more; the report on the Save page has all.`),
  ];
}

/** @param {Stage} stage @param {boolean} disabled */
function questionCard(stage, disabled) {
  const { question, askAbout } = stage.steering;
  const { partNames } = stage.graph;
  const parts = [["", "about any"], ...partNames.map((name) => [name, `about ${name}`])];
  const about = menu("Ask about", parts, partNames[askAbout ?? -1] ?? "", (part) =>
    stage.send({ do: "ask", part }),
  );
  if (!question) return askAbout !== null && el("div.line", {}, "No questions", about);
  const [a, b] = [question.a, question.b].map((position, n) => ({
    position,
    name: question.names[n],
  }));
  /** @param {string} text @param {Kind} kind */
  const answer = (text, kind) =>
    el("button.plain", { disabled, onclick: () => stage.constrain(a, b, kind) }, text);
  const [first, second] = question.names.map((name) =>
    el("b", { title: name }, shortened(name, 40)),
  );
  const skip = quietButton("Skip", () => stage.send({ do: "skip", node: a.position }));
  return [
    el("p", {}, "Do ", first, " and ", second, " belong together?"),
    el("div.line", {}, answer("Yes", "existence"), answer("No", "absence"), skip, about),
  ];
}
