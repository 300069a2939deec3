// Where each node is on the screen, for a size of picture and a zoom.

import { clamp } from "./numbers.js";
import { textWidth } from "./text.js";

/** @import {Graph} from "./graph.js" */
/** @import {Numbers} from "./sent.js" */

const MOST_ZOOM = 400;

/** @param {Numbers} values */
const most = (values) => [...values].reduce((a, b) => Math.max(a, b), 1e-6);

/** The point `middle` of the placement is in the middle of the frame, enlarged `zoom` times. */
export class Camera {
  width = 0;
  height = 0;
  fontSize = 12;
  zoom = 1;
  middle = [0, 0];
  frame = [0, 0, 0, 0]; // left, top, right, bottom
  /** @type {number[]} The nodes in view, the best linked first. */
  visible = [];

  /** @param {Graph} graph */
  constructor(graph) {
    this.isMap = graph.style === "map";
    this.extent = this.isMap ? graph.frame.extent.map((length) => Math.max(length, 1e-6)) : [1, 1];
    this.moves = [graph.style !== "columns", graph.style !== "rows"];
    this.graph = graph;
    this.largest = most(graph.sizes);
    this.x = new Float32Array(graph.n);
    this.y = new Float32Array(graph.n);
    this.r = new Float32Array(graph.n);
    this.inView = new Uint8Array(graph.n);
    this.reset();
  }

  /** A camera on `graph`, which sees what this one does if the nodes stand still. @param {Graph} graph */
  turnedTo(graph) {
    const camera = new Camera(graph);
    if (graph.frame.key !== this.graph.frame.key) return camera;
    const { width, height, fontSize, zoom, middle, frame } = this;
    return Object.assign(camera, { width, height, fontSize, zoom, middle, frame });
  }

  reset() {
    this.zoom = 1;
    this.middle = this.extent.map((length) => length / 2);
  }

  /** Which way a node's name runs: out of the picture, for an outer layer. @param {number} node @returns {"left" | "right" | "up" | "down"} */
  side(node) {
    const { style, x, y, parts } = this.graph;
    if (style === "matrix") return parts[node] % 2 ? "up" : "left";
    if (style === "rows") return y[node] === 0 ? "down" : "up";
    return style === "columns" && x[node] === 0 ? "left" : "right";
  }

  /**
   * Leave room for the names at the edges, but no more than a share of the picture.
   * @param {number} width @param {number} height
   */
  resize(width, height) {
    if (width === this.width && height === this.height) return;
    Object.assign(this, { width, height });
    const { graph } = this;
    this.fontSize = graph.style === "columns" && graph.n <= 50 && width > 450 ? 14 : 12;
    const room = { left: 22, right: 22, up: this.isMap ? 40 : 10, down: this.isMap ? 30 : 10 };
    const limits = {
      left: 0.29 * width,
      right: 0.29 * width,
      up: Math.max(0.2 * height, 85),
      down: Math.max(0.2 * height, 85),
    };
    const inner = (/** @type {number} */ node) =>
      graph.style !== "matrix" && graph.x[node] % 1 && graph.y[node] % 1;
    for (const node of this.isMap ? [] : graph.byDegree.slice(0, 1000)) {
      const [side, length] = [this.side(node), textWidth(graph.names[node], this.fontSize, true)];
      if (!inner(node)) room[side] = Math.max(room[side], Math.min(length + 22, limits[side]));
    }
    this.frame = [room.left, room.up, width - room.right, height - room.down];
  }

  get centre() {
    return this.screen(this.middle[0], this.middle[1]);
  }

  get span() {
    return [this.frame[2] - this.frame[0], this.frame[3] - this.frame[1]];
  }

  // Pixels for one unit of the placement, across and down.
  get scale() {
    const fitted = this.span.map((length, axis) => length / this.extent[axis]);
    const whole = this.isMap ? Array(2).fill(Math.min(...fitted)) : fitted;
    return whole.map((scale, axis) => scale * (this.moves[axis] ? this.zoom : 1));
  }

  /** @param {number} x @param {number} y */
  screen(x, y, scale = this.scale) {
    const [left, top, right, bottom] = this.frame;
    return [
      (left + right) / 2 + (x - this.middle[0]) * scale[0],
      (top + bottom) / 2 - (y - this.middle[1]) * scale[1],
    ];
  }

  /**
   * The distance between neighbours in a node's layer, or along its edge of the matrix.
   * @param {number} node
   */
  spacing(node, scale = this.scale) {
    const { style, parts, partSizes } = this.graph;
    const part = parts[node];
    if (style !== "matrix") return scale[+(style === "columns")] / partSizes[part];
    return (
      scale[1 - (part % 2)] / partSizes.reduce((sum, n, p) => sum + (p % 2 === part % 2 ? n : 0), 0)
    );
  }

  // Set x, y and r, and list the nodes that are in view.
  look() {
    const { graph, scale, x, y, r } = this;
    const [left, top, right, bottom] = this.isMap ? [0, 0, this.width, this.height] : this.frame;
    const isMatrix = graph.style === "matrix";
    this.inView.fill(0);
    this.visible = [];
    for (const i of graph.byDegree) {
      [x[i], y[i]] = this.screen(graph.x[i], graph.y[i], scale);
      if (isMatrix && graph.parts[i] % 2) y[i] = top - 8;
      else if (isMatrix) x[i] = left - 8;
      const size = graph.sizes[i];
      if (this.isMap)
        r[i] = clamp(0.86 * size * scale[0], 0.7, 14 * Math.sqrt(size / this.largest));
      else if (isMatrix) r[i] = clamp(0.46 * this.spacing(i, scale), 2.4, 5.5);
      else r[i] = clamp(0.46 * this.spacing(i, scale), 2.5, 11) * (size / this.largest) ** 0.7;
      const rim = isMatrix ? 8.5 : 1;
      if (x[i] < left - rim || x[i] > right + 1 || y[i] < top - rim || y[i] > bottom + 1) continue;
      if (isMatrix && (graph.parts[i] % 2 ? x[i] < left : y[i] < top)) continue;
      this.inView[i] = 1;
      this.visible.push(i);
    }
  }

  /** The point under `at` stays there. @param {number} factor */
  zoomBy(factor, at = this.centre) {
    const [centre, before] = [this.centre, this.scale];
    this.zoom = clamp(this.zoom * factor, 1, MOST_ZOOM);
    const kept = (/** @type {number} */ axis) =>
      (at[axis] - centre[axis]) * (1 - this.scale[axis] / before[axis]);
    this.panBy(kept(0), kept(1));
  }

  /** @param {number} dx @param {number} dy */
  panBy(dx, dy) {
    this.centreOn(this.middle[0] - dx / this.scale[0], this.middle[1] + dy / this.scale[1]);
  }

  /**
   * A map may be moved further than to its edge, so that a disc there can be in the middle.
   * @param {number[]} point
   */
  centreOn(...point) {
    this.middle = point.map((value, axis) => {
      const half =
        this.extent[axis] / 2 / (this.moves[axis] ? this.zoom : 1) ** (this.isMap ? 2 : 1);
      return clamp(value, half, this.extent[axis] - half);
    });
  }

  /** Come close enough to tell `node` from its neighbours. @param {number} node */
  approach(node) {
    const apart = this.isMap ? 3 * this.graph.sizes[node] * this.scale[0] : this.spacing(node);
    this.zoom = clamp(this.zoom * Math.max(1, 10 / apart), 1, MOST_ZOOM);
    this.centreOn(this.graph.x[node], this.graph.y[node]);
  }

  /** @param {number[]} disc */
  fitDisc([x, y, r]) {
    this.reset();
    this.zoom = clamp((0.42 * Math.min(...this.span)) / (r * this.scale[0]), 1, MOST_ZOOM);
    this.centreOn(x, y);
  }

  /** @param {number[]} point @param {number} reach */
  nodeAt([x, y], reach) {
    let [best, least] = [-1, reach];
    for (const i of this.visible) {
      const distance = Math.hypot(this.x[i] - x, this.y[i] - y) - this.r[i];
      if (distance < least) [best, least] = [i, distance];
    }
    return best < 0 ? null : best;
  }

  /**
   * The row and the column of the matrix under a point, if its cells are large enough to aim at.
   * @param {number[]} point
   */
  cellAt(point) {
    const [left, top] = this.frame;
    if (this.graph.style !== "matrix" || point[0] < left || point[1] < top) return null;
    const [row, column] = [this.y, this.x].map((along, side) =>
      this.visible.find((i) => {
        const spacing = this.graph.parts[i] % 2 === side ? this.spacing(i) : 0;
        return spacing >= 4 && Math.abs(along[i] - point[1 - side]) <= spacing / 2;
      }),
    );
    return row === undefined || column === undefined ? null : [row, column];
  }
}
