// The drawing's marks as SVG. Marks that look alike share one path, which keeps thousands quick.

import { GREY, MARK, PAPER } from "./dom.js";
import { clamp, px, range } from "./numbers.js";

/** @import {Camera} from "./camera.js" */
/** @import {Colouring, Found, Graph} from "./graph.js" */
/** @import {Numbers, Pair} from "./sent.js" */

export const MOST_LINES = 2500;
const MOST_RINGS = 4;
const DASHES = { existence: "none", absence: "7 5", ignore: "2 4" };
const UNKNOWN = 'class="unknown" fill="currentColor"';
const CORNERS = [0, 4, 4, 3, 6]; // as SYMBOLS in style.py: circle, square, diamond, triangle, hexagon

export class Paths {
  /** @type {Map<string, string>} */
  byLook = new Map();

  /** @param {string} look @param {string} d */
  add(look, d) {
    this.byLook.set(look, (this.byLook.get(look) ?? "") + d);
  }

  toString() {
    return [...this.byLook].map(([look, d]) => `<path ${look} d="${d}"/>`).join("");
  }
}

/** @param {number} part @param {number} x @param {number} y @param {number} r */
export function outline(part, x, y, r) {
  const kind = part % CORNERS.length;
  if (!kind) return `M${px(x - r)} ${px(y)}a${px(r)} ${px(r)} 0 1 0 0-.01z`;
  const reach = r * [1, 1.25, 1.25, 1.35, 1.1][kind];
  const corners = range(CORNERS[kind]).map((corner) => {
    const angle = (2 * Math.PI * (corner + (kind === 1 ? 0.5 : 0))) / CORNERS[kind];
    return `${px(x + reach * Math.sin(angle))} ${px(y - reach * Math.cos(angle))}`;
  });
  return `M${corners.join("L")}z`;
}

/**
 * An overlapping node is rings of its colours, its main community outermost. An outlier is hollow.
 * @param {Camera} camera @param {Colouring} colouring @param {number[]} nodes
 */
export function nodeShapes({ graph, x, y, r }, colouring, nodes) {
  const layers = range(MOST_RINGS).map(() => new Paths());
  for (const i of nodes) {
    const [part, colour] = [graph.parts[i], colouring.colour(i)];
    if (r[i] < 2.2) {
      const side = px(1.75 * r[i]);
      const speck = `M${px(x[i] - side / 2)} ${px(y[i] - side / 2)}h${side}v${side}h-${side}z`;
      layers[0].add(`fill="${colour ?? GREY}"`, speck);
    } else if (!colour) {
      const hollow = `style="fill:${PAPER}" stroke="${GREY}" stroke-width="1.3"`;
      layers[0].add(hollow, outline(part, x[i], y[i], r[i] - 0.5));
    } else {
      const own = colouring.of(i).subarray(0, MOST_RINGS);
      own.forEach((column, ring) => {
        const shape = outline(part, x[i], y[i], r[i] * (1 - (0.85 * ring) / own.length));
        layers[ring].add(`fill="${colouring.groups[column].colour}"`, shape);
      });
    }
  }
  return layers.join("");
}

/** A generalist is a hollow node with a star in it. @param {Camera} camera @param {number[]} nodes */
export function starShapes({ x, y, r }, nodes) {
  const rays = nodes.flatMap((i) =>
    range(4).map((ray) => {
      const [dx, dy] = [Math.cos, Math.sin].map(
        (way) => Math.max(0.7 * r[i], 2.5) * way((ray * Math.PI) / 4),
      );
      return `M${px(x[i] - dx)} ${px(y[i] - dy)}l${px(2 * dx)} ${px(2 * dy)}`;
    }),
  );
  return rays.length
    ? `<path class="stars" d="${rays.join("")}" stroke="currentColor" stroke-width="1.1"/>`
    : "";
}

/** @param {Camera} camera @param {number[]} nodes */
export function nodeOutlines({ graph, x, y, r }, nodes) {
  const d = nodes.map((i) => outline(graph.parts[i], x[i], y[i], Math.max(r[i], 2))).join("");
  return `<path d="${d}" fill="none" stroke="currentColor" stroke-opacity=".8"/>`;
}

/**
 * The links in view, thinned evenly if they are too many. `among` limits them to those of a group.
 * @param {Camera} camera @param {Numbers | null} among
 */
export function linksInView({ graph, inView, isMap, zoom }, among) {
  const ends = graph.style === "matrix" || (isMap && zoom > 1 && graph.n > 300) ? 2 : 1;
  /** @type {number[]} */
  const links = [];
  graph.linkEnds.forEach((b, link) => {
    const a = graph.linkFrom[link];
    if (inView[a] + inView[b] >= ends && (!among || (among[a] && among[b]))) links.push(link);
  });
  const share = graph.style === "matrix" ? 1 : (isMap ? MOST_LINES / 2 : MOST_LINES) / links.length;
  return { links: links.filter((link) => (link * 0.6180339887) % 1 < share), all: links.length };
}

/** @param {Graph} graph @param {Colouring} colouring @param {number} link */
function linkColour(graph, colouring, link) {
  return (
    colouring.groups[colouring.shared(graph.linkFrom[link], graph.linkEnds[link])]?.colour ?? GREY
  );
}

/** @param {Graph} graph @param {number} link */
export function linkWidth({ widths }, link, most = 3.2) {
  return widths ? px(0.8 + (most * Math.round((4 * widths[link]) / 255)) / 4) : 1;
}

/** @param {Camera} camera @param {Colouring} colouring @param {number[]} links */
export function linkLines({ graph, x, y, isMap }, colouring, links) {
  const paths = new Paths();
  const most = links.length > 600 ? 0.8 : 3.2;
  for (const link of links) {
    const [a, b] = [graph.linkFrom[link], graph.linkEnds[link]];
    const look = `stroke="${linkColour(graph, colouring, link)}" stroke-width="${linkWidth(graph, link, most)}"`;
    paths.add(look, `M${px(x[a])} ${px(y[a])}L${px(x[b])} ${px(y[b])}`);
  }
  const opacity = clamp((isMap ? 3.6 : 6) / Math.sqrt(links.length + 1), 0.08, 0.55);
  return `<g fill="none" stroke-opacity="${opacity.toFixed(2)}">${paths}</g>`;
}

/**
 * A link fills its cell, and an unknown cell has a dash. Cells too narrow for a gap between them are joined into runs, of which a dense matrix has few.
 * @param {Camera} camera @param {Colouring} colouring @param {number[]} links
 */
export function linkCells(camera, colouring, links) {
  const { graph, x, y, frame, span, inView } = camera;
  const [across, down] = [1, 0].map((side) => camera.spacing(graph.parts.indexOf(side)));
  const [width, height] = [across, down].map((size) => Math.max(size > 5 ? size - 1 : size, 0.8));
  /** @type {{row: number, look: string, from: number, to: number}[]} */
  const runs = [];
  /** @param {number} a @param {number} b @param {string} look */
  const add = (a, b, look) => {
    const [row, at] = graph.parts[a] % 2 ? [b, x[a]] : [a, x[b]];
    const run = runs.at(-1);
    const alike = run?.row === row && run.look === look;
    if (alike && across <= 5 && at > run.to && at - run.to < 1.2 * width) run.to = at;
    else runs.push({ row, look, from: at, to: at });
  };
  for (const link of links) {
    const shade = graph.widths ? 0.4 + 0.15 * Math.round((4 * graph.widths[link]) / 255) : 1;
    const look = `fill="${linkColour(graph, colouring, link)}" fill-opacity="${shade}"`;
    add(graph.linkFrom[link], graph.linkEnds[link], look);
  }
  for (let i = 0; i < graph.unknown.length; i += 2) {
    const [a, b] = [graph.unknown[i], graph.unknown[i + 1]];
    if (inView[a] && inView[b]) add(a, b, UNKNOWN);
  }
  const paths = new Paths();
  for (const { row, look, from, to } of runs) {
    const dash = look === UNKNOWN;
    const [wide, high] = dash
      ? [across > 5 ? width / 2 : width, Math.min(0.35 * height, 2)]
      : [width, height];
    const length = px(to - from + wide);
    paths.add(
      look,
      `M${px(from - wide / 2)} ${(y[row] - high / 2).toFixed(2)}h${length}v${high.toFixed(2)}h-${length}z`,
    );
  }
  const area = `x="${frame[0]}" y="${frame[1]}" width="${span[0]}" height="${span[1]}"`;
  return `<rect ${area} fill="${GREY}" fill-opacity=".08"/>${paths}`;
}

/** @param {Camera} camera @param {Found} found @param {boolean} neutral */
export function discShapes(camera, found, neutral) {
  const discs = found.discs.map(([x, y, r], column) => {
    const colour = (!neutral && found.communities[column]?.colour) || GREY;
    const [cx, cy] = camera.screen(x, y);
    const d = outline(0, cx, cy, r * camera.scale[0] + 3);
    return r ? `<path d="${d}" fill="${colour}" fill-opacity=".1"/>` : "";
  });
  return discs.join("");
}

/**
 * An arc bends towards the middle of the picture, away from the names.
 * @param {Camera} camera @param {Pair[]} pairs
 */
export function arcShapes({ graph, x, y, frame, inView }, pairs) {
  const arcs = pairs.map(({ kind, ...ends }, n) => {
    const [a, b] = graph.indexes([ends.a, ends.b]);
    if (b === undefined || !(inView[a] || inView[b])) return "";
    const [dx, dy, mx, my] = [x[b] - x[a], y[b] - y[a], (x[a] + x[b]) / 2, (y[a] + y[b]) / 2];
    const length = Math.hypot(dx, dy) || 1;
    const inwards = dx * ((frame[1] + frame[3]) / 2 - my) - dy * ((frame[0] + frame[2]) / 2 - mx);
    const bend = ((inwards < 0 ? -1 : 1) * (46 + 0.16 * length)) / length;
    const d = `M${px(x[a])} ${px(y[a])}Q${px(mx - dy * bend)} ${px(my + dx * bend)} ${px(x[b])} ${px(y[b])}`;
    const latest = n === pairs.length - 1;
    return `<path class="arc" d="${d}" fill="none" stroke="${latest ? MARK : "currentColor"}"
      stroke-width="${latest ? 3 : pairs.length < 30 ? 2 : 0.8}" stroke-dasharray="${DASHES[kind]}"/>`;
  });
  return arcs.join("");
}

/** @param {Camera} camera @param {number[]} nodes @param {number} gap @param {string} look */
export function ringShapes({ x, y, r, inView }, nodes, gap, look) {
  const rings = nodes.filter((i) => inView[i]).map((i) => outline(0, x[i], y[i], r[i] * 1.1 + gap));
  return rings.length ? `<path ${look} d="${rings.join("")}"/>` : "";
}

/** A pin stuck in each node's upper right. @param {Camera} camera @param {number[]} nodes */
export function pinShapes({ x, y, r, inView }, nodes) {
  const seen = nodes.filter((i) => inView[i] && (r[i] > 3 || nodes.length < 100));
  const pin = (/** @type {number} */ i) => {
    const reach = 0.7 * r[i] + 4;
    return `M${px(x[i])} ${px(y[i])}l${px(reach)} ${px(-reach)}${outline(0, x[i] + reach, y[i] - reach, 2.2)}`;
  };
  return `<path class="pins" fill="currentColor" stroke="currentColor" stroke-width="1.3" d="${seen.map(pin).join("")}"/>`;
}
