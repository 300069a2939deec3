// L, or A in its place. The server sends both without the constraints, which are laid over them here.

import { pairKey } from "./constraints.js";
import { choice, el, fill, GREY, MARK, refill, SLATE, svgElement } from "./dom.js";
import { px, unpacked } from "./numbers.js";
import { Paths } from "./shapes.js";
import { escaped, figures, shortened, textWidth } from "./text.js";

/** @import {Numbers, Pair} from "./sent.js" */
/** @import {Named, Stage} from "./stage.js" */

const MATRIX_WORDS = {
  L: ["How much each pair counts", "1 across the sides. 0 within a side, or if unknown."],
  A: ["Which pairs are linked", "1 for a link or Together; 0 for no link or Apart."],
};
const HEAVY_CELL = "#b0508c";

/**
 * A row and column of the square, which begins at `corner`. `row` is its place in the server's
 * window; a node that was clicked just now has `linked` instead.
 * @typedef {Named & {part: number, corner: number, row?: number, linked?: Set<number>}} Line
 */

export class Weights {
  /** @type {"L" | "A"} */ name = "L";
  /** @type {Line[]} */ nodes = [];
  /** @type {Line[] | null} The ends of the latest constraint. */
  latest = null;
  /** @type {Numbers} */ plain;
  /** @type {Map<number, Pair>} */ edits;
  signature = "";
  named = false;
  width = 0;
  edge = 0;
  step = 0;
  head = el("header");
  svg = svgElement("cells");
  cross = svgElement("cross");
  square = el("div.square", {}, this.svg, this.cross);
  caption = el("p.caption");
  root = el("section.weights", {}, this.head, el("div.body", {}, this.square, this.caption));

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    this.square.onpointermove = (event) => this.point(this.cellAt(event));
    this.square.onpointerleave = () => this.point(null);
    this.square.onclick = (event) => {
      const [a, b] = this.cellAt(event) ?? [];
      if (a !== b) stage.join(a, b);
    };
  }

  // The server's window, and any node that has been clicked since, in the order of the drawing.
  nodesShown() {
    const { graph, pairs, steering } = this.stage;
    const { positions, names, parts } = steering.window;
    /** @type {Line[]} */
    const nodes = positions.map((position, row) => ({
      corner: 0,
      position,
      row,
      name: names[row],
      part: parts[row],
    }));
    const clicked = new Set(pairs.filter((pair) => pair.pending).flatMap(({ a, b }) => [a, b]));
    for (const i of graph.indexes(
      [...clicked].filter((position) => !positions.includes(position)),
    )) {
      const linked = new Set(graph.linksOf(i).map(([other]) => graph.positions[other]));
      nodes.push({
        ...graph.named(i),
        corner: 0,
        part: graph.parts[i],
        linked,
      });
    }
    const drawn = (/** @type {Line} */ { position }) => graph.index.get(position) ?? graph.n;
    return nodes.sort((a, b) => a.part - b.part || drawn(a) - drawn(b));
  }

  /** A cell's value before the constraints, and with them. @param {Line} a @param {Line} b */
  values(a, b) {
    const linked = Boolean(a.linked?.has(b.position) || b.linked?.has(a.position));
    const guess = this.name === "L" ? Math.abs(a.part - b.part) === 1 : linked;
    const plain =
      a.row !== undefined && b.row !== undefined
        ? this.plain[a.row * this.stage.steering.window.positions.length + b.row]
        : +guess;
    const pair = this.edits.get(pairKey(a.position, b.position));
    return [plain, !pair ? plain : this.name === "L" ? pair.L : +(pair.kind === "existence")];
  }

  /** @param {number} width @param {number} height */
  draw(width, height) {
    const { stage, name } = this;
    refill(this.head, name, () => [
      choice("Matrix", { L: "L", A: "A" }, name, (chosen) => ((this.name = chosen), stage.show())),
      el("h5", {}, MATRIX_WORDS[name][0]),
    ]);
    const size = Math.min(width, height);
    const signature = JSON.stringify([
      name,
      size,
      stage.found.key,
      stage.label?.title,
      stage.pairs,
      stage.steering.window,
    ]);
    if (signature === this.signature || !size) return;
    Object.assign(this, { signature, width });
    this.nodes = this.nodesShown();
    this.plain = unpacked(stage.steering.window[name]);
    this.edits = new Map(stage.pairs.map((pair) => [pairKey(pair.a, pair.b), pair]));
    const n = this.nodes.length;
    this.named = (size - 96) / n >= 10;
    this.edge = this.named ? 96 : size < 150 ? 8 : 24;
    this.step = Math.min((size - this.edge - 2) / n, 30);
    this.nodes.forEach((node, i) => (node.corner = px(this.edge + i * this.step)));
    const latest = stage.pairs.at(-1);
    const ends = [latest?.a, latest?.b].flatMap((end) =>
      this.nodes.filter(({ position }) => position === end),
    );
    this.latest = ends.length === 2 ? ends : null;
    this.svg.innerHTML =
      this.cells() + this.margins() + (this.latest ? this.callout(ends[0], ends[1]) : "");
    this.point(null);
  }

  cells() {
    const [paths, frames] = [new Paths(), new Paths()];
    const side = px(this.step - (this.step > 4 ? 1 : 0.4));
    for (const a of this.nodes) {
      for (const b of this.nodes) {
        const value = this.values(a, b)[1];
        const d = `M${b.corner} ${a.corner}h${side}v${side}h-${side}z`;
        const shade = px(0.25 + 0.75 * Math.min(value, 1));
        const pinned =
          a !== b && this.stage.pinned.has(a.position) && this.stage.pinned.has(b.position);
        const edited = pinned || this.edits.has(pairKey(a.position, b.position));
        const colour = value > 1 ? HEAVY_CELL : SLATE;
        paths.add(
          value ? `fill="${colour}" fill-opacity="${shade}"` : `fill="${GREY}" fill-opacity=".14"`,
          d,
        );
        if (edited) frames.add(`fill="none" stroke="currentColor" stroke-width="1.2"`, d);
      }
    }
    return `${paths}${frames}`;
  }

  // Each node's colour along both edges, with its name if there is room, and else its part's.
  margins() {
    const { graph, colouring } = this.stage;
    const { edge, step, nodes } = this;
    const strips = new Paths();
    /** @param {string} words @param {number} along @param {string} anchor @param {number} size */
    const text = (words, along, anchor, size) => {
      const look = `font-size="${size}" fill="currentColor"`;
      const left =
        anchor === "end"
          ? `x="${edge - 10}" y="${along + 3.5}"`
          : `transform="translate(${edge - 12} ${along})rotate(-90)"`;
      const top =
        anchor === "end"
          ? `transform="translate(${along + 3.5} ${edge - 10})rotate(-90)"`
          : `x="${along}" y="${edge - 12}" text-anchor="middle"`;
      return `<text ${left} text-anchor="${anchor}" ${look}>${escaped(words)}</text><text ${top} ${look}>${escaped(words)}</text>`;
    };
    for (const node of nodes) {
      const [i, at, side] = [graph.index.get(node.position), node.corner, px(step - 1)];
      const look = `fill="${(i !== undefined && colouring.colour(i)) || GREY}"`;
      strips.add(look, `M${edge - 7} ${at}h4v${side}h-4zM${at} ${edge - 7}v4h${side}v-4z`);
    }
    if (this.named)
      return (
        strips +
        nodes
          .map((node) => text(shortened(node.name, 17), node.corner + step / 2, "end", 10.5))
          .join("")
      );
    if (edge < 24) return String(strips);
    /** @param {string} name @param {number} p */
    const partName = (name, p) => {
      const own = nodes.filter(({ part }) => part === p);
      const length = own.length * step;
      return own.length
        ? text(
            shortened(name, Math.max(3, Math.floor(length / 7))),
            own[0].corner + length / 2,
            "middle",
            13,
          )
        : "";
    };
    return strips + graph.partNames.map(partName).join("");
  }

  /**
   * Outline the latest constraint's two cells, and write the old and the new value beside one.
   * @param {Line} a @param {Line} b
   */
  callout(a, b) {
    const { step } = this;
    const [upper, lower] = [a.corner, b.corner].sort((p, q) => p - q);
    /** @param {number} x @param {number} y */
    const frame = (
      x,
      y,
    ) => `<rect class="edited" x="${x - 1.5}" y="${y - 1.5}" width="${step + 2}" height="${step + 2}"
      rx="1.5" fill="none" stroke="${MARK}" stroke-width="2.5"/>`;
    const text = this.values(a, b).map(figures).join(" → ");
    const width = textWidth(text, 15, true) + 16;
    const fits = lower + step + 8 + width < this.width;
    const x = fits ? lower + step + 7 : Math.max(lower - width - 8, 0);
    const y = Math.max(upper + step / 2 - 11, 0);
    return `${frame(lower, upper)}${frame(upper, lower)}<rect x="${x}" y="${y}" width="${width}" height="22" rx="11" fill="${MARK}"/>
      <text class="change" x="${x + 8}" y="${y + 16}" font-size="15" font-weight="600" fill="white">${text}</text>`;
  }

  /** @param {MouseEvent} event */
  cellAt({ clientX, clientY }) {
    const box = this.square.getBoundingClientRect();
    const ends = [clientY - box.top, clientX - box.left].map(
      (at) => this.nodes[Math.floor((at - this.edge) / this.step)],
    );
    return ends.every(Boolean) ? ends : null;
  }

  /**
   * The caption reads out the cell under the pointer, or else the latest constraint's.
   * @param {Line[] | null} cell
   */
  point(cell) {
    if (!this.nodes.length) return;
    const { name, nodes, step, edge } = this;
    const bands =
      cell &&
      `M${edge} ${cell[0].corner + step / 2}h${nodes.length * step}M${cell[1].corner + step / 2} ${edge}v${nodes.length * step}`;
    this.cross.innerHTML = cell
      ? `<path d="${bands}" stroke="currentColor" stroke-opacity=".18" stroke-width="${step}"/>`
      : "";
    this.square.classList.toggle("aiming", cell !== null && cell[0] !== cell[1]);
    const [a, b] = cell ?? this.latest ?? [];
    const { allNodes } = this.stage.graph;
    const window = nodes.length < allNodes ? ` ${nodes.length} of ${figures(allNodes)} nodes.` : "";
    const pins = this.stage.pinned.size > 1 && "Framed cells are the pairs that the pins imply.";
    if (!a) return fill(this.caption, pins || MATRIX_WORDS[name][1], window);
    const [before, now] = this.values(a, b).map(figures);
    const said = before === now ? `${name} = ${now}` : `${name} was ${before}, and is now ${now}`;
    fill(this.caption, `${a.name} × ${b.name}: `, el("b", {}, said));
  }
}
