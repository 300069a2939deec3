// The most divided nodes, as bars in their communities' colours. A refit slides them into place.

import { el, fill, GREY, refill, stripes } from "./dom.js";

/** @import {Divided} from "./sent.js" */
/** @import {Stage} from "./stage.js" */

const ROW = 18; // pixels
const AXIS = 17;

export class Entropy {
  head = el("header");
  axis = el("div.axis");
  plot = el("div.plot", {}, this.axis);
  root = el("section.entropy", {}, this.head, this.plot);
  /** @type {Map<number, HTMLElement>} By position. */
  rows = new Map();
  signature = "";

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
  }

  /** @param {number} height */
  draw(height) {
    const { stage } = this;
    const { graph, found } = stage;
    const about = "Over how many communities a node is spread: 1 is wholly in one, 2 evenly in two";
    const studied = graph.partNames[found.studied];
    refill(this.head, studied, () => [
      el("h5", { title: about }, "Exponential entropy"),
      el("small.whose", {}, studied),
    ]);
    const signature = [graph.key, found.key, height].join();
    if (signature !== this.signature && height) {
      this.signature = signature;
      const fitting = Math.max(Math.floor((height - AXIS) / ROW), 1);
      this.lay(found.divided.slice(0, fitting).sort((a, b) => b.entropy - a.entropy));
    }
    for (const [position, row] of this.rows)
      row.ariaCurrent = String(stage.selection.includes(position));
  }

  /** @param {Divided[]} bars */
  lay(bars) {
    const top = Math.max(2, Math.ceil((bars[0]?.entropy ?? 0) - 0.005));
    const before = this.rows;
    this.rows = new Map();
    bars.forEach(({ position, name, entropy, shares }, rank) => {
      const row = before.get(position) ?? this.plot.appendChild(this.row(position));
      before.delete(position);
      this.rows.set(position, row);
      const [label, track, value] = row.children;
      const groups = shares.map(([column]) => this.stage.found.communities[column]);
      const rest = Math.max(1 - shares.reduce((sum, [, share]) => sum + share, 0), 0);
      label.textContent = name;
      value.textContent = entropy.toFixed(2);
      fill(
        track.children[0],
        stripes([
          ...groups.map(
            ({ colour }, n) => /** @type {[string, number]} */ ([colour, shares[n][1]]),
          ),
          [GREY, rest],
        ]),
      );
      row.title = [
        name,
        ...groups.map(({ title }, n) => `${Math.round(100 * shares[n][1])}% in ${title}`),
      ].join("\n");
      row.style.translate = `0 ${rank * ROW}px`;
      row.style.setProperty("--length", `${(100 * entropy) / top}%`);
    });
    for (const row of before.values()) row.remove();
    this.plot.style.setProperty("--unit", `${100 / top}%`);
    this.axis.style.top = `${bars.length * ROW}px`;
    this.axis.textContent = "1: in one community · 2: evenly in two";
  }

  /** @param {number} position */
  row(position) {
    const { stage } = this;
    const target = () => stage.graph.indexes([position]).map((node) => ({ node }))[0] ?? null;
    /** @type {Partial<HTMLButtonElement>} */
    const listeners = {
      onpointerenter: () => stage.drawing.point(target()),
      onpointerleave: () => stage.drawing.point(null),
      onclick: (event) => stage.click(target(), event.shiftKey),
    };
    return el(
      "button.divided",
      listeners,
      el("span"),
      el("div.track", {}, el("div.stripes")),
      el("small"),
    );
  }

  /** Light up the bars of the nodes under the pointer. @param {number[]} positions */
  light(positions) {
    for (const [position, row] of this.rows)
      row.classList.toggle("lit", positions.includes(position));
  }
}
