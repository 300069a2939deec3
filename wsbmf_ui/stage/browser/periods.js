// The slider through a series of periods, and one node's path through them.

import { el, stripes } from "./dom.js";
import { range } from "./numbers.js";
import { shortened, textWidth } from "./text.js";

/** @import {Stage} from "./stage.js" */

export class Slider {
  input = el("input", { type: "range", min: "0", ariaLabel: "Period" });
  shown = el("b");
  ends = [el("small"), el("small")];
  root = el(
    "div.line.periods",
    { hidden: true },
    this.shown,
    this.ends[0],
    this.input,
    this.ends[1],
  );

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    this.input.oninput = () => showPeriod(stage, this.input.valueAsNumber);
  }

  draw() {
    const { graph, outbox } = this.stage;
    this.root.hidden = !graph.periods;
    if (!graph.periods) return;
    const { labels, shown } = graph.periods;
    // The thumb is ahead of the drawing while the server is catching up.
    const wanted = outbox.findLast((event) => event.do === "period")?.label ?? shown;
    this.input.max = String(labels.length - 1);
    this.input.valueAsNumber = labels.indexOf(wanted);
    this.input.ariaValueText = this.shown.textContent = wanted;
    // A label of changing width would move the slider under the pointer.
    this.shown.style.width = `${Math.min(Math.max(...labels.map((label) => textWidth(label, 16, true))), 150) + 4}px`;
    this.ends[0].textContent = shortened(labels[0], 14);
    this.ends[1].textContent = shortened(labels[labels.length - 1], 14);
  }
}

/** @param {Stage} stage @param {number} index */
function showPeriod(stage, index) {
  stage.send({ do: "period", label: stage.graph.periods?.labels[index] });
}

/** A cell for each period in the colours of the node's communities, and the same in words. @param {Stage} stage @param {number} node */
export function pathCard(stage, node) {
  const { periods, paths } = stage.graph;
  if (!periods) return null;
  const { labels, shown, sets } = periods;
  const codes = paths.subarray(node * labels.length, (node + 1) * labels.length);
  const words = (/** @type {number} */ code) =>
    code ? sets[code - 1].map(({ title }) => title).join(" + ") || "no community" : "absent";
  const cells = labels.map((label, t) => {
    const title = `${label}: ${words(codes[t])}`;
    const colours = sets[codes[t] - 1]?.map(({ colour }) => colour) ?? [];
    return el(
      codes[t] ? "button" : "button.absent",
      {
        title,
        ariaLabel: title,
        ariaCurrent: String(label === shown),
        onclick: () => showPeriod(stage, t),
      },
      stripes(colours.map((colour) => [colour, 1])),
    );
  });
  const starts = range(labels.length).filter((t) => codes[t] !== codes[t - 1]);
  const stays = starts.map((from, n) => {
    const to = (starts[n + 1] ?? labels.length) - 1;
    const when = to > from ? `${labels[from]} to ${labels[to]}` : labels[from];
    return el("p.held", {}, el("small", {}, `${when}: `), words(codes[from]));
  });
  const all =
    stays.length > 3
      ? el("details", {}, el("summary", {}, `${stays.length - 1} changes`), stays)
      : stays;
  return [el("h6", {}, "Its path"), el("div.path", {}, cells), all];
}
