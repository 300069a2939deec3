// Names on the drawing: as many as fit, the most important first.

import { GREY, PAPER } from "./dom.js";
import { clamp, px } from "./numbers.js";
import { escaped, shortened, textWidth } from "./text.js";

/** @import {Camera} from "./camera.js" */
/** @import {Found} from "./graph.js" */
/** @import {Isolated, Target} from "./stage.js" */

const SMALLEST_FONT = 9;
const ALWAYS_NAMED = 10; // even where the name covers other nodes
export const ROOMY = 250; // nodes in view
const MOST_TITLES = 14; // smaller discs show their number, until they are TITLED_FROM pixels in radius
const TITLED_FROM = 22;
const HALO = `fill="currentColor" style="stroke:${PAPER}" stroke-width="3.5" stroke-opacity=".92"
  stroke-linejoin="round" paint-order="stroke"`;
const MOST_TRIES = 500;
const PIXELS_FOR_A_NAME = 11000; // on a crowded map, so that the nodes are still seen

/** Whether two boxes, each [left, top, right, bottom], come within `padding` of each other.
 * @param {number[]} a @param {number[]} b @param {number} padding */
const meet = (a, b, padding) =>
  [0, 1].every((axis) => a[axis] - padding < b[axis + 2] && b[axis] < a[axis + 2] + padding);

export class Labels {
  /** @type {{box: number[], meaning: Target}[]} */
  taken = [];
  svg = "";

  /** @param {Camera} camera */
  constructor(camera) {
    this.camera = camera;
  }

  /**
   * Take the first of `boxes` that is inside the picture and free. `meaning` is that of a click there.
   * @param {number[][]} boxes @param {Target} meaning @param {number[][]} avoid
   */
  claim(boxes, meaning, avoid = [], padding = 0) {
    const { width, height } = this.camera;
    const box = boxes
      .filter((a) => a[0] >= -1 && a[1] >= -1 && a[2] <= width + 1 && a[3] <= height + 1)
      .find(
        (a) =>
          !this.taken.some(({ box }) => meet(a, box, padding)) &&
          !avoid.some((b) => meet(a, b, padding)),
      );
    if (box) this.taken.push({ box, meaning });
    return box;
  }

  get named() {
    return this.taken.map(({ meaning }) => meaning.node).filter((node) => node !== undefined);
  }

  /** @param {number[]} point */
  at([x, y]) {
    return this.taken.find(({ box }) => meet([x, y, x, y], box, 0))?.meaning;
  }

  /**
   * Each disc of the map has its community's title, or a part of it where that is all that fits.
   * @param {Found} found @param {Isolated | null} only
   */
  addTitles(found, only) {
    const { camera } = this;
    const discs = found.discs.map(([x, y, r], column) => ({
      x,
      y,
      r,
      community: found.communities.at(column),
    }));
    const size = discs.length > 13 ? 11.5 : 13.5;
    for (const [rank, { x, y, r, community }] of discs.sort((a, b) => b.r - a.r).entries()) {
      const group = community?.number ?? "outlier";
      if (!r || (only !== null && only !== group)) continue;
      const [[cx, cy], radius] = [camera.screen(x, y), r * camera.scale[0]];
      const title = community?.title ?? "Outliers";
      const most = Math.max(discs.length > 13 ? 16 : 30, Math.round(radius / 3));
      const texts = [title.length > most ? title.split(" · ")[0] : title, title.split(" · ")[0]];
      const onOther = (/** @type {number[]} */ ...point) =>
        discs.some((other) => {
          const [ox, oy] = camera.screen(other.x, other.y);
          return (
            other.community !== community &&
            Math.hypot(ox - point[0], oy - point[1]) < 0.9 * other.r * camera.scale[0]
          );
        });
      const number = String(community?.number ?? "");
      if (
        discs.length > 17 &&
        rank >= MOST_TITLES &&
        radius < TITLED_FROM &&
        !community?.name &&
        only === null
      ) {
        this.addNumber(number, cx, cy, group);
        continue;
      }
      for (const text of [shortened(texts[0], most), shortened(texts[1], 12), number]) {
        const half = textWidth(text, size, true) / 2 + 6;
        const middle =
          Math.abs(cx - camera.width / 2) < camera.width / 2
            ? clamp(cx, half, camera.width - half)
            : cx;
        const lift = discs.length > 13 && radius < 60 ? 0 : 12;
        const inPicture = (/** @type {number} */ at) =>
          Math.abs(cy - camera.height / 2) < camera.height / 2
            ? clamp(at, size, camera.height - size)
            : at;
        const heights = [cy - radius - lift, cy + radius + lift]
          .map(inPicture)
          .filter((at) => [-0.6, 0, 0.6].every((side) => !onOther(middle + side * half, at)));
        heights.push(cy - 0.6 * radius, cy);
        const boxes = heights.map((at) => [
          middle - half,
          at - size * 0.7,
          middle + half,
          at + size * 0.7,
        ]);
        const box = text && this.claim(boxes, { group });
        if (!box) continue;
        this.svg += `<rect x="${px(box[0])}" y="${px(box[1])}" width="${px(2 * half)}" height="${px(1.4 * size)}"
          rx="${0.7 * size}" style="fill:${PAPER}" fill-opacity=".93" stroke="${community?.colour ?? GREY}" stroke-width="1.5"/>
          <text class="title" x="${px(middle)}" y="${px(box[1] + 1.03 * size)}" text-anchor="middle"
          font-size="${size}" font-weight="600" fill="currentColor">${escaped(text)}</text>`;
        break;
      }
    }
  }

  /**
   * The legend has the title that goes with the number.
   * @param {string} number @param {number} x @param {number} y @param {Isolated} group
   */
  addNumber(number, x, y, group) {
    const half = textWidth(number, 10.5, true) / 2;
    if (!this.claim([[x - half, y - 5, x + half, y + 5]], { group })) return;
    this.svg += `<text x="${px(x)}" y="${px(y + 3.5)}" text-anchor="middle" font-size="10.5" font-weight="600" ${HALO}>${number}</text>`;
  }

  /**
   * The names of `nodes`, in that order. With `sparingly`, a crowded map gets only a few.
   * @param {Found} found @param {number[]} nodes @param {boolean} sparingly
   */
  addNames(found, nodes, sparingly) {
    const { camera } = this;
    const { x, y, r, visible, inView } = camera;
    const roomy = visible.length <= ROOMY;
    const bounds = (/** @type {number} */ i) => [
      x[i] - 0.7 * r[i],
      y[i] - 0.7 * r[i],
      x[i] + 0.7 * r[i],
      y[i] + 0.7 * r[i],
    ];
    const avoid = camera.isMap && roomy && sparingly ? visible.map(bounds) : [];
    const named = new Set(this.named);
    const crowded = camera.isMap && sparingly && !roomy;
    let left = crowded
      ? (camera.width * camera.height) / PIXELS_FOR_A_NAME - this.taken.length / 2
      : Infinity;
    const wanted = [...new Set(nodes)].filter((i) => inView[i] && !named.has(i));
    wanted.slice(0, MOST_TRIES).forEach((node, rank) => {
      const ways = rank < ALWAYS_NAMED ? [avoid, []] : [avoid];
      if (
        left > 0 &&
        ways.some((way) => this.addName(node, found.counts[node] > 1, way, crowded ? 11 : 0))
      )
        left--;
    });
  }

  /**
   * @param {number} node @param {boolean} bold @param {number[][]} avoid @param {number} padding
   */
  addName(node, bold, avoid, padding) {
    const { camera } = this;
    const [x, y, side] = [camera.x[node], camera.y[node], camera.side(node)];
    // A layer's names are set a little smaller if that lets all of them fit.
    const spacing = camera.isMap ? Infinity : camera.spacing(node) - 0.01;
    const size = spacing >= SMALLEST_FONT ? Math.min(camera.fontSize, spacing) : 11;
    const gap = camera.isMap ? camera.r[node] + 3 : camera.graph.style === "matrix" ? 9 : 17;
    const room = { left: x, right: camera.width - x, up: y, down: camera.height - y }[side] - gap;
    const name = camera.graph.names[node];
    let most = Math.min(name.length, camera.isMap ? 24 : 40);
    while (!camera.isMap && most > 3 && textWidth(shortened(name, most), size, bold) > room) most--;
    const text = shortened(name, most);
    const [length, half] = [textWidth(text, size, bold), size / 2];
    const places = {
      right: [x + gap, y - half, x + gap + length, y + half],
      left: [x - gap - length, y - half, x - gap, y + half],
      up: [x - half, y - gap - length, x + half, y - gap],
      down: [x - half, y + gap, x + half, y + gap + length],
    };
    const box = this.claim(
      camera.isMap ? [places.right, places.left] : [places[side]],
      { node },
      avoid,
      padding,
    );
    if (!box) return false;
    const place = ["up", "down"].includes(side)
      ? `transform="translate(${px(x + 0.33 * size)} ${px(box[3])})rotate(-90)"`
      : `x="${px(box[0])}" y="${px(y + 0.33 * size)}"`;
    this.svg += `<text class="name" ${place} font-size="${px(size)}" font-weight="${bold ? 600 : 400}"
      ${HALO}>${escaped(text)}</text>`;
    return true;
  }

  /** A word on the other side of a node from its name. @param {number} node @param {string} text */
  addTag(node, text) {
    const { x, y, r } = this.camera;
    const [width, gap] = [textWidth(text, 12, true) + 12, r[node] + 8];
    const lefts = [x[node] + gap, x[node] - gap - width];
    const tops = [y[node] - 8, y[node] + gap, y[node] - gap - 16];
    const boxes = tops.flatMap((top) => lefts.map((left) => [left, top, left + width, top + 16]));
    const box = this.claim(boxes, { node });
    if (!box) return;
    this.svg += `<rect x="${px(box[0])}" y="${px(box[1])}" width="${px(width)}" height="16" rx="8" fill="currentColor"/>
      <text x="${px(box[0] + 6)}" y="${px(box[1] + 12)}" font-size="12" font-weight="600" style="fill:${PAPER}">${text}</text>`;
  }
}
