// The network, in three layers: the slow picture, the marks and names, and what the pointer is on.

import { Camera } from "./camera.js";
import { dot, el, fill, GREY, MARK, svgElement } from "./dom.js";
import { listenForGestures } from "./gestures.js";
import { Labels, ROOMY } from "./labels.js";
import { clamp, px } from "./numbers.js";
import { askedNodes } from "./question.js";
import {
  arcShapes,
  discShapes,
  linkCells,
  linkLines,
  linksInView,
  linkWidth,
  MOST_LINES,
  nodeOutlines,
  nodeShapes,
  Paths,
  pinShapes,
  ringShapes,
  starShapes,
} from "./shapes.js";
import { counted, figures, ruler } from "./text.js";

/** @import {Numbers} from "./sent.js" */
/** @import {Stage, Target} from "./stage.js" */

const MOST_ARCS = 300;
const MOST_MOVED_RINGS = 60;
const MOST_NAMED_NEIGHBOURS = 15;
const MOST_MOVED_TAGS = 4;
const FIRST_NAMED = 5;

export class Drawing {
  /** @type {Camera} */ camera;
  /** @type {Labels} */ labels;
  /** @type {Numbers | null} 1 for the members of the group that is seen alone. */
  among = null;
  /** @type {string | null} */ pointed = null;
  signature = "";
  thinned = "";
  layers = ["picture", "marks", "pointing"].map((name) => svgElement(name));
  // Apart from the other marks, since a saved picture has no question.
  asked = svgElement("asked");
  tip = el("div.tip", { hidden: true });
  root = el(
    "div.drawing",
    { role: "img", ariaLabel: "The network" },
    this.layers[0],
    this.asked,
    this.layers.slice(1),
    this.tip,
  );

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    listenForGestures(this);
  }

  /** @param {number} width @param {number} height */
  draw(width, height) {
    const { graph, found, isolated, label, preview } = this.stage;
    if (!width || !height) return;
    if (this.camera?.graph !== graph)
      this.camera = this.camera?.turnedTo(graph) ?? new Camera(graph);
    const { camera } = this;
    camera.resize(width, height);
    const seen = [width, height, camera.zoom, camera.middle];
    const coloured = [label?.title, preview?.key];
    const signature = JSON.stringify([graph.key, found.key, isolated, coloured, seen]);
    if (signature !== this.signature) {
      this.signature = signature;
      camera.look();
      this.drawPicture();
    }
    this.drawMarks();
    this.point(null);
    this.root.dataset.drawn = found.key;
  }

  // On a crowded map, the nodes that have a name stand out from the others.
  get crowded() {
    return this.camera.isMap && this.camera.visible.length > ROOMY;
  }

  drawPicture() {
    const { camera } = this;
    const { graph, found, colouring, isolated } = this.stage;
    const among = (this.among = isolated === null ? null : this.stage.members(isolated));
    const { links, all } = linksInView(camera, typeof isolated === "number" ? among : null);
    this.thinned = links.length < all ? `${figures(links.length)} of ${figures(all)} links` : "";
    const lines = (graph.style === "matrix" ? linkCells : linkLines)(camera, colouring, links);
    const nodes = (/** @type {number} */ inside) =>
      nodeShapes(
        camera,
        colouring,
        camera.visible.filter((i) => (among?.[i] ?? 1) === inside),
      );
    // Lines to nodes that a zoom has left behind end at the frame, and so keep off the names.
    const [left, top] = camera.frame;
    const area = `x="${left}" y="${top}" width="${camera.span[0]}" height="${camera.span[1]}"`;
    this.layers[0].innerHTML = `<clipPath id="stage-frame"><rect ${area}/></clipPath>
      ${among ? `<g opacity=".13">${nodes(0)}</g>` : discShapes(camera, found, colouring !== found)}
      <g opacity="${among && typeof isolated !== "number" ? 0.3 : 1}" ${camera.isMap ? "" : 'clip-path="url(#stage-frame)"'}>${lines}</g>
      <g fill-opacity="${this.crowded && (graph.n < 5000 || camera.zoom > 2) ? 0.6 : 1}">${nodes(1)}</g>`;
  }

  drawMarks() {
    const { camera, among } = this;
    const { graph, found, pairs, pinned, selection } = this.stage;
    const selected = graph.indexes(selection);
    const picked = selected.length === 1 ? selected : [];
    const near = picked.flatMap((node) => graph.linksOf(node));
    // Rings round a third of the nodes would hide the result.
    const mostRings = clamp(graph.n / 3, MOST_MOVED_TAGS, MOST_MOVED_RINGS);
    const moved = found.moved.length <= mostRings && !this.stage.preview ? [...found.moved] : [];
    const arcs = pairs.slice(-MOST_ARCS);
    const ends = graph.indexes(
      arcs
        .slice(-5)
        .reverse()
        .flatMap(({ a, b }) => [a, b]),
    );

    const asked = among ? [] : graph.indexes(askedNodes(this.stage));
    this.asked.innerHTML = asked.map((node) => this.halo(node)).join("");

    const labels = (this.labels = new Labels(camera));
    labels.addNames(
      found,
      [...picked, ...asked, ...ends.slice(0, 2), ...moved.slice(0, MOST_MOVED_TAGS)],
      false,
    );
    if (moved.length <= MOST_MOVED_TAGS)
      for (const node of moved) if (camera.inView[node]) labels.addTag(node, "moved");
    labels.addTitles(found, this.stage.isolated);
    const neighbours = near.map(([i]) => i).sort((a, b) => graph.degrees[b] - graph.degrees[a]);
    const faded = picked.length > 0 && camera.isMap;
    const seen = camera.visible.filter((i) => !among || among[i]);
    // On a map the studied part has the names: its hubs first, and a few that overlap.
    const own = camera.isMap ? seen.filter((i) => graph.parts[i] === found.studied) : seen;
    const bridges = own.filter((i) => found.counts[i] > 1).slice(0, FIRST_NAMED);
    const first = [...own.slice(0, FIRST_NAMED), ...bridges, ...own];
    const rest = this.crowded && own.length ? [] : seen;
    // The names that were there stay, since one of them may be the second click's aim.
    labels.addNames(found, [...ends, ...first, ...rest], true);
    if (faded) labels.addNames(found, neighbours.slice(0, MOST_NAMED_NEIGHBOURS), false);

    const lifted = [
      ...new Set([
        ...neighbours,
        ...picked,
        ...asked,
        ...ends,
        ...(this.crowded ? labels.named : []),
      ]),
    ].filter((i) => camera.inView[i]);
    this.layers[0].style.opacity = faded ? "0.45" : "1";
    this.layers[1].innerHTML = [
      picked.map((node) => this.spokes(node, near)),
      arcShapes(camera, arcs),
      nodeShapes(camera, this.stage.colouring, lifted),
      starShapes(
        camera,
        seen.filter((i) => found.generalists.has(i)),
      ),
      this.crowded ? nodeOutlines(camera, labels.named) : "",
      ringShapes(
        camera,
        moved,
        3,
        `class="moved" fill="none" stroke="currentColor" stroke-width="2"`,
      ),
      ringShapes(
        camera,
        selected,
        picked.length ? 4.5 : 2,
        `class="selected" fill="none" stroke="${MARK}" stroke-width="${picked.length ? 3 : 1.5}"`,
      ),
      pinShapes(camera, graph.indexes(pinned.keys())),
      labels.svg,
    ].join("");
  }

  /** The light on a node that the question is about. @param {number} node */
  halo(node) {
    const gap = Math.max(4, 11 - this.camera.r[node]);
    return ringShapes(this.camera, [node], gap, 'class="halo"');
  }

  /**
   * A node's links; in the matrix, its row or column.
   * @param {number} node @param {number[][]} links
   */
  spokes(node, links) {
    const { graph, x, y, r, frame, inView } = this.camera;
    if (graph.style === "matrix") {
      const way = graph.parts[node] % 2 ? `V${frame[3]}` : `H${frame[2]}`;
      const look = `stroke="currentColor" stroke-opacity=".22" stroke-width="${Math.max(this.camera.spacing(node), 2)}"`;
      return inView[node] ? `<path d="M${px(x[node])} ${px(y[node])}${way}" ${look}/>` : "";
    }
    const paths = new Paths();
    for (const [i, link] of links.slice(0, MOST_LINES)) {
      const length = Math.hypot(x[i] - x[node], y[i] - y[node]) || 1;
      const along = (/** @type {number} */ t) =>
        `${px(x[node] + t * (x[i] - x[node]))} ${px(y[node] + t * (y[i] - y[node]))}`;
      const width = links.length > 200 ? 1 : linkWidth(graph, link);
      paths.add(
        `stroke-width="${width}"`,
        `M${along(r[node] / length)}L${along(1 - r[i] / length)}`,
      );
    }
    const opacity = clamp(3 / Math.sqrt(links.length + 1), 0.08, 0.7);
    return `<g stroke="currentColor" stroke-opacity="${opacity.toFixed(2)}">${paths}</g>`;
  }

  /** @param {number[]} point @param {number} reach @returns {Target | null} */
  target(point, reach) {
    const { camera } = this;
    const cell = camera.cellAt(point);
    const [direct, label] = [camera.nodeAt(point, 0), this.labels.at(point)];
    if (label && !this.labels.named.includes(direct ?? -1)) return label;
    if (cell) return { cell };
    const node = camera.nodeAt(point, reach);
    return node === null ? null : { node };
  }

  /**
   * Light up what is under the pointer with a glow, which no other mark has.
   * @param {Target | null} target
   */
  point(target) {
    const { graph, colouring, entropy } = this.stage;
    const { camera, labels } = this;
    const nodes = target?.cell ?? (target?.node === undefined ? [] : [target.node]);
    this.root.classList.toggle("aiming", Boolean(target));
    if (nodes.join() === this.pointed) return;
    this.pointed = nodes.join();
    entropy.light(nodes.map((node) => graph.positions[node]));
    const glows = nodes.map((node) => {
      const look = `class="glow" fill="${colouring.colour(node) ?? GREY}" fill-opacity=".35"`;
      return this.spokes(node, graph.linksOf(node)) + ringShapes(camera, [node], 6, look);
    });
    this.layers[2].innerHTML = glows.join("");
    // The tip is for a name that is not there to read, and keeps to a corner so as to cover nothing.
    this.tip.hidden = nodes.every(
      (node) => labels.named.includes(node) && !camera.isMap && graph.names[node].length < 20,
    );
    const about = nodes.map((node) => [
      dot(colouring.colour(node)),
      el("b", {}, graph.names[node]),
      ` ${counted(graph.degrees[node], "link")} `,
    ]);
    fill(this.tip, about);
  }

  /**
   * A passing mark, which lasts until the pointer moves or the drawing is redrawn.
   * @param {string} svg
   */
  sketch(svg) {
    this.pointed = null;
    this.layers[2].innerHTML = svg;
  }

  /** @param {number[][]} points */
  drawLasso(points) {
    const look = `fill="${MARK}" fill-opacity=".08" stroke="${MARK}" stroke-dasharray="5 4"`;
    this.sketch(`<path d="M${points.join("L")}z" ${look}/>`);
  }

  /** The nodes inside the lasso, and those whose names are. @param {number[][]} points */
  caught(points) {
    const { x, y, visible } = this.camera;
    const lasso = new Path2D(`M${points.join("L")}z`);
    const named = this.labels.taken
      .filter(({ box }) => ruler.isPointInPath(lasso, (box[0] + box[2]) / 2, (box[1] + box[3]) / 2))
      .flatMap(({ meaning }) => (this.camera.isMap ? [] : (meaning.node ?? [])));
    const inside = visible.filter((i) => ruler.isPointInPath(lasso, x[i], y[i]));
    return [...new Set([...inside, ...named])].filter((i) => !this.among || this.among[i]);
  }
}
