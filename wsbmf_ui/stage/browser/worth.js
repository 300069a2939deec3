// What the answers are worth: the match with a truth, against the number of answers so far.

import { el, menu, quietButton, refill, svgElement } from "./dom.js";
import { px } from "./numbers.js";
import { counted } from "./text.js";

/** @import {SentWorth} from "./sent.js" */
/** @import {Stage} from "./stage.js" */

const [LEFT, RIGHT, TOP, BOTTOM] = [30, 8, 7, 16]; // margins, in pixels
// So that the first answers do not fill the picture, nor a small change look large.
const [LEAST_ANSWERS, LEAST_RISE] = [10, 0.1];

export class Worth {
  head = el("header");
  svg = svgElement("curve");
  plot = el("div.plot", { role: "img" }, this.svg);
  foot = el("div.line");
  root = el("section.worth", { hidden: true }, this.head, this.plot, this.foot);
  /** @type {SentWorth | null} */ sent = null;
  signature = "";

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
  }

  /** @param {number} width @param {number} height */
  draw(width, height) {
    const { sent, stage } = this;
    this.root.hidden = !sent;
    this.plot.hidden = this.foot.hidden = !sent?.points;
    if (!sent) return;
    const { titles, chosen, points, measure, answers, answering } = sent;
    const options = [["", "nothing"], ...titles.map((title) => [title, title])];
    refill(this.head, [titles, chosen], () => [
      el("h5", { title: "See how your answers change the match with a label" }, "Score against"),
      titles.length
        ? menu("Score against", options, chosen, (title) => stage.send({ do: "truth", title }))
        : el("small", {}, "the hidden truth"),
    ]);
    if (!points) return;
    const [n, score] = points.at(-1) ?? [];
    const busy = answering || stage.steering.waiting || stage.outbox.length > 0;
    refill(this.foot, [score, answers, busy], () => {
      const button = quietButton(
        `Answer ${answers} from the truth`,
        () => busy || stage.send({ do: "answer" }),
        "Answer the suggested questions as the label says. Undo takes them back",
      );
      button.ariaDisabled = String(busy);
      return [
        el("b.score", { title: `${measure}, from 0 to 1` }, score?.toFixed(3)),
        answers && button,
      ];
    });
    const signature = JSON.stringify([width, height, points]);
    if (signature === this.signature || !width) return;
    this.signature = signature;
    this.plot.ariaLabel = `${measure} ${score ?? "not known yet"} after ${counted(n ?? 0, "answer")}`;
    this.svg.innerHTML = points.length ? curve(points, width, height) : "";
  }
}

/** @param {number[][]} points @param {number} width @param {number} height */
function curve(points, width, height) {
  const scores = points.map(([, score]) => score);
  const [last, floor, right] = [points[points.length - 1], height - BOTTOM, width - RIGHT];
  const most = Math.max(last[0], LEAST_ANSWERS);
  const high = Math.min(Math.max(...scores, Math.min(...scores) + LEAST_RISE), 1);
  const low = Math.min(...scores, high - LEAST_RISE);
  const x = (/** @type {number} */ n) => px(LEFT + 4 + (n / most) * (right - LEFT - 4));
  const y = (/** @type {number} */ score) =>
    px(floor - 3 - ((score - low) / (high - low)) * (floor - 3 - TOP));
  const level = (
    /** @type {number} */ score,
  ) => `<path class="rule faint" d="M${LEFT} ${y(score)}H${right}"/>
    <text x="${LEFT - 3}" y="${y(score) + 4}" text-anchor="end">${score.toFixed(2)}</text>`;
  const mark = (/** @type {number[]} */ [n, score]) =>
    `<circle cx="${x(n)}" cy="${y(score)}" r="${n === last[0] ? 3.5 : 1.6}"><title>${counted(n, "answer")}: ${score}</title></circle>`;
  return `${level(low)}${level(high)}
    <path class="values" d="M${points.map(([n, score]) => `${x(n)} ${y(score)}`).join("L")}"/>${points.map(mark).join("")}
    <text x="${x(0)}" y="${height - 3}" text-anchor="middle">0</text>
    <text x="${right}" y="${height - 3}" text-anchor="end">${most} answers</text>`;
}
