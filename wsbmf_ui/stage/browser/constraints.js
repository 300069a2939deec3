// The list of constraints and pins, with what is wrong among them.

import { dot, el, quietButton, refill } from "./dom.js";
import { unpacked } from "./numbers.js";
import { counted, figures } from "./text.js";

/** @import {Action, Conflict, Pair, Pin, Steering} from "./sent.js" */
/** @import {Stage} from "./stage.js" */

export const KIND_WORDS = { existence: "Together", absence: "Apart", ignore: "Ignore" };
const MOST_ROWS = 60;
const MOST_BLAMED = 4;
const SHORT_LIST = 2; // rows that leave the legend room for the leading members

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
  const { steering, pairs, pinned, list } = stage;
  const n = steering.allPairs + pairs.length - steering.pairs.length + pinned.size;
  const disputed = pairs.filter((pair) => pair.disputed).length;
  refill(stage.listHead, [n, disputed], () => [
    el("h5", {}, `Constraints (${figures(n)})`),
    disputed > 0 && el("small.badge.doubtful", {}, `${figures(disputed)} to check`),
    n > 0 && quietButton("Clear", () => stage.send({ do: "clear" })),
  ]);
  refill(list, [pairs, steering.pins, steering.conflict, stage.found.key], () =>
    constraintList(stage),
  );
  const long = pairs.length + steering.pins.length > SHORT_LIST || steering.conflict !== null;
  stage.root.classList.toggle("long-list", long);
  const latest = pairs.slice(-1).map(({ a, b, kind }) => `${a} ${b} ${kind}`);
  if (list.dataset.latest !== latest.join()) list.scrollTop = 0;
  list.dataset.latest = latest.join();
}

/** @param {Pair} pair */
function pairState(pair) {
  /** @param {string} tone @param {string} text */
  const badge = (tone, text) => el(`span.badge.${tone}`, {}, text);
  if (pair.holds === null) return badge("neutral", "waiting");
  if (pair.kind === "ignore") return "their cell does not count";
  const strength = isFirm(pair) ? "" : `soft, worth ${counted(pair.gamma ?? 0, "link")} `;
  if (!pair.holds && isFirm(pair)) return badge("bad", "cannot hold");
  if (!pair.holds)
    return [strength, badge("doubtful", pair.pinned ? "overruled by pins" : "outvoted")];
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
  const opposite = KIND_WORDS[pair.kind === "existence" ? "absence" : "existence"];
  const reverse = () => stage.send({ do: "reverse", pairs });
  // Between two pinned nodes the pins decide, however firm or soft the constraint is.
  const matters = !pair.pinned && pair.kind !== "ignore";
  return el(
    pair.disputed && !pair.conflicts ? "div.constraint.disputed" : "div.constraint",
    {},
    el("div.who", { title }, title),
    el(
      "div.line",
      {},
      el("small", {}, `${KIND_WORDS[pair.kind]} · `, pairState(pair)),
      matters &&
        isFirm(pair) &&
        (Boolean(pair.against) || pair.holds === false) &&
        soften("Soften", 1, "Let the links outvote it"),
      matters && !isFirm(pair) && soften("Make firm", null, "The links cannot outvote it then"),
      quietButton("Remove", () => stage.send({ do: "remove", pairs })),
    ),
    pair.disputed &&
      el(
        "div.line",
        {},
        el(
          "small",
          { title: `Your other constraints and pins suggest ${opposite}` },
          "The rest contradict it",
        ),
        quietButton("Reverse", reverse, `Make it ${opposite}`),
      ),
  );
}

/** @param {Stage} stage @param {Pin} pin */
function pinRow(stage, { name, nodes, who }) {
  const community = stage.found.communities.find((other) => other.name === name);
  const unpin = () => stage.send({ do: "unpin", nodes: [...unpacked(nodes)] });
  return el(
    "div.constraint.pin",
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

/**
 * Firm constraints that cannot all hold, with their cause and the remedies that the server tried.
 * @param {Stage} stage @param {Conflict} conflict @param {Pair[]} pairs
 */
function conflictBox(stage, { size, pins, unpin, k, soften }, pairs) {
  const blamed = pins
    .slice(0, MOST_BLAMED)
    .map(({ name, names }) => `${name} in ${names.join(" and ")}`);
  const more = pins.length > MOST_BLAMED ? ` and ${figures(pins.length - MOST_BLAMED)} more` : "";
  const own = size > 1 ? "Soften them" : "Soften it";
  const nodes = pins.map(({ node }) => node);
  return el(
    "div.conflict",
    {},
    el("b", {}, size > 1 ? `These ${figures(size)} cannot all hold` : "This one cannot hold"),
    pins.length > 0 &&
      el(
        "p.cause",
        {},
        `${pins.length > 1 ? "Pins are" : "A pin is"} in the way: ${blamed.join(", ")}${more}.`,
      ),
    el(
      "div.line.remedies",
      {},
      unpin &&
        quietButton(pins.length > 1 ? "Remove these pins" : "Remove this pin", () =>
          stage.send({ do: "unpin", nodes }),
        ),
      k !== null && quietButton(`Raise k to ${k}`, () => stage.send({ do: "k", k })),
      soften.length > 0 &&
        quietButton(
          soften.length > size ? `${own}, and ${figures(soften.length - size)} more` : own,
          () => stage.send({ do: "soften", pairs: soften, gamma: 1 }),
          "Then all the firm constraints that are left can hold",
        ),
    ),
    pairs.slice(0, MOST_ROWS).map((pair) => pairRow(stage, pair)),
  );
}

/**
 * The latest comes first; then a conflict, the answers that the rest contradict, and the pins;
 * then the others, those in most trouble first.
 * @param {Stage} stage
 */
function constraintList(stage) {
  const { pins, allPairs, conflict } = stage.steering;
  const newestFirst = stage.pairs.toReversed();
  const conflicting = newestFirst.filter((pair) => pair.conflicts);
  const latest = newestFirst.slice(0, 1).filter((pair) => !pair.conflicts);
  /** @param {Pair} pair */
  const trouble = (pair) =>
    pair.holds === false && isFirm(pair) ? 1e9 : +isFirm(pair) * (pair.against ?? 0);
  const earlier = newestFirst
    .slice(1)
    .filter((pair) => !pair.conflicts)
    .sort((a, b) => Number(b.disputed ?? 0) - Number(a.disputed ?? 0) || trouble(b) - trouble(a))
    .slice(0, MOST_ROWS - 1);
  const listed = latest.length + earlier.length + Math.min(conflicting.length, MOST_ROWS);
  return [
    latest.map((pair) => el("div.latest", {}, pairRow(stage, pair))),
    conflict && conflicting.length > 0 && conflictBox(stage, conflict, conflicting),
    earlier.filter((pair) => pair.disputed).map((pair) => pairRow(stage, pair)),
    pins.map((pin) => pinRow(stage, pin)),
    earlier.filter((pair) => !pair.disputed).map((pair) => pairRow(stage, pair)),
    allPairs > listed &&
      el("p.aside", {}, `${figures(allPairs - listed)} more; the report on the Save page has all.`),
  ];
}
