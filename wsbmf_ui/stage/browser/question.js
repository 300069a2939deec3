// The next question, under the drawing: its two nodes, what each of them is, and the answers.

import { el, menu, quietButton, refill } from "./dom.js";
import { figures } from "./text.js";

/** @import {Question} from "./sent.js" */
/** @import {Stage} from "./stage.js" */

const KEYS = { y: "Yes", n: "No", s: "Skip" };

/** While a refit is pending, the question is one that may be out of date. @param {Stage} stage */
const isBusy = ({ steering, outbox }) => steering.waiting || outbox.length > 0;

/** The positions of the two nodes that can be answered about now. @param {Stage} stage */
export function askedNodes(stage) {
  const { question } = stage.steering;
  const answered = stage.outbox.some((event) => event.do === "pair");
  return question && !stage.steering.waiting && !answered ? [question.a, question.b] : [];
}

/** Answer with Y, N or S. Any other key does nothing. @param {Stage} stage @param {string} key */
export function answer(stage, key) {
  const { question } = stage.steering;
  if (!question || isBusy(stage)) return;
  const [a, b] = [question.a, question.b].map((position, n) => ({
    position,
    name: question.names[n],
  }));
  if (key === "y") stage.constrain(a, b, "existence");
  if (key === "n") stage.constrain(a, b, "absence");
  if (key === "s") stage.send({ do: "skip", node: a.position });
}

/** @param {Stage} stage */
export function showQuestion(stage) {
  const { question, askAbout, skipped } = stage.steering;
  const busy = isBusy(stage);
  refill(stage.question, [stage.graph.key, question, askAbout, skipped, busy], () => {
    const { partNames } = stage.graph;
    const parts = [["", "about any"], ...partNames.map((name) => [name, `about ${name}`])];
    const about = menu("Ask about", parts, partNames[askAbout ?? -1] ?? "", (part) =>
      stage.send({ do: "ask", part }),
    );
    if (question) return questionLines(stage, question, about, busy);
    const again = () => stage.send({ do: "unskip" });
    return el(
      "div.line",
      {},
      "No questions",
      about,
      skipped > 0 && quietButton(`Bring back the ${figures(skipped)} skipped`, again),
    );
  });
}

/** @param {Stage} stage @param {Question} question @param {HTMLElement} about @param {boolean} disabled */
function questionLines(stage, { b, names, neighbours, degrees }, about, disabled) {
  const buttons = Object.entries(KEYS).map(([key, text]) =>
    el(
      "button.plain",
      {
        // A button that is really disabled would lose the focus after each answer.
        ariaDisabled: String(disabled),
        ariaKeyShortcuts: key,
        title: key === "s" ? `Ask no more about ${names[0]}` : "",
        onclick: () => answer(stage, key),
      },
      text,
      el("kbd", { ariaHidden: "true" }, key.toUpperCase()),
    ),
  );
  const [first, second] = names.map((name) => el("b", { title: name }, name));
  /** @param {number} n */
  const linkedTo = (n) => {
    const others = degrees[n] - neighbours[n].length;
    const listed = neighbours[n].join(", ") + (others > 0 ? ` and ${figures(others)} more` : "");
    return el(
      "p.telling",
      { title: `The links of ${names[n]}, the most telling first: ${listed || "none"}` },
      el("b", {}, names[n]),
      el("span", {}, listed ? `links to ${listed}` : "has no links"),
    );
  };
  const another = quietButton(
    "Another example",
    () => disabled || stage.send({ do: "skip", node: b }),
    `If you do not know ${names[1]}`,
  );
  another.ariaDisabled = String(disabled);
  return [
    el(
      "div.line",
      {},
      el("p.asking", {}, "Do ", first, " and ", second, " belong together?"),
      buttons,
    ),
    el("div.line", {}, linkedTo(0), about),
    el("div.line", {}, linkedTo(1), another),
  ];
}
