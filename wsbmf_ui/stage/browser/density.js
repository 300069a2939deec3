// Partition density against k, with the curve that chose k behind it, and why this k is shown.

import { el, quietButton, refill, svgElement } from "./dom.js";
import { clamp, px } from "./numbers.js";
import { figures, textWidth } from "./text.js";

/** @import {Choice} from "./sent.js" */
/** @import {Stage} from "./stage.js" */

const [LEFT, RIGHT, TOP, BOTTOM] = [38, 12, 22, 19]; // margins, in pixels
const MOST_BARS = 60;
const LOGARITHMIC_FROM = 17;
const EVIDENCE = "How much better k communities foretell the links than one does";
const MEANINGS = { evidence: EVIDENCE, score: `${EVIDENCE}, less a price for more communities` };

export class Density {
  head = el("header");
  svg = svgElement("curve");
  plot = el("div.plot", {}, this.svg);
  note = el("p.caption");
  bars = el("div.scrolls");
  root = el("section.density", {}, this.head, this.plot, this.bars, this.note);
  signature = "";

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    const chosen = (/** @type {Event} */ { target }) => {
      const k = target instanceof Element && target.closest("[data-k]")?.getAttribute("data-k");
      if (k) this.showK(Number(k));
    };
    this.svg.onclick = chosen;
    // The curve is one stop for Tab, and the arrow keys go along it.
    this.svg.onkeydown = (event) => {
      const points = [...this.svg.querySelectorAll("g[data-k]")];
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (step) {
        const next = points[points.findIndex((point) => point === event.target) + step];
        if (next instanceof SVGElement) next.focus();
      } else if (event.key === "Enter" || event.key === " ") chosen(event);
      else return;
      event.preventDefault();
    };
  }

  /** @param {number} k */
  showK(k) {
    this.stage.send({ do: "k", k });
  }

  /** @param {number} width @param {number} height */
  draw(width, height) {
    const { choice } = this.stage;
    const { coarser, finer, note, offers, searchable } = choice;
    /** @param {string} text @param {number | null} k */
    const level = (text, k) => k && quietButton(text, () => this.showK(k), `${k} communities`);
    const { inside, density } = choice;
    const about = "How full of links the communities are, for each number k";
    const alone = inside && density?.length === 1 ? ` ${density[0].toFixed(3)}` : "";
    refill(this.head, [coarser, finer, alone], () => [
      el("h5", { title: about }, `Partition density${alone}`),
      level("Coarser", coarser),
      level("Finer", finer),
    ]);
    refill(this.note, [note, offers, searchable], () => [
      `${note.replaceAll(" = ", "\u00a0=\u00a0")} `,
      offers.map((k) => [level(`Show k = ${k}`, k), " "]),
      searchable &&
        quietButton(
          "Search again",
          () => this.stage.send({ do: "choose k" }),
          "Choose k anew, with all that you have added",
        ),
    ]);
    this.plot.hidden = Boolean(inside);
    this.bars.hidden = !inside;
    if (inside) return refill(this.bars, this.stage.found.key, () => this.insideBars(inside));
    const signature = JSON.stringify([width, height, choice]);
    if (signature === this.signature || !width) return;
    this.signature = signature;
    this.svg.innerHTML = curves(choice, width, height);
  }

  /** With one k there is no curve. Its place shows how far each community keeps to itself. @param {NonNullable<Choice["inside"]>} inside */
  insideBars({ shares, weighted }) {
    const bars = this.stage.found.communities
      .slice(0, MOST_BARS)
      .map(({ number, title, colour }, column) => {
        const percent = `${Math.round(100 * shares[column])}%`;
        const onclick = () => this.stage.isolate(number);
        const row = el(
          "button.row.bar",
          { title, onclick },
          el("span", {}, title),
          el("b", {}, percent),
        );
        row.style.setProperty("--colour", colour);
        row.style.setProperty("--share", percent);
        return row;
      });
    return [
      el("small", {}, weighted ? "Weight that stays inside" : "Links that stay inside"),
      bars,
    ];
  }
}

/** @param {Choice} choice @param {number} width @param {number} height */
function curves(choice, width, height) {
  const { k: shown, ks, least: allowed, density, deciding, criterion, pending } = choice;
  const [floor, right] = [height - BOTTOM, width - RIGHT];
  const [least, most] = [Math.min(shown, ...ks), Math.max(shown, ...ks)];
  const along = most >= LOGARITHMIC_FROM ? Math.log : Number;
  const share = (/** @type {number} */ k) =>
    most > least ? (along(k) - along(least)) / (along(most) - along(least)) : 0.5;
  const x = (/** @type {number} */ k) => px(LEFT + 10 + share(k) * (right - LEFT - 10));
  /** Each curve has a scale of its own. A missing value lies on the floor. @param {(number | null)[]} values */
  const heights = (values) => {
    const known = values.filter((value) => value !== null);
    const [low, high] = [Math.min(...known), Math.max(...known)];
    const share = (/** @type {number} */ value) =>
      high > low ? (value - low) / (high - low) : 0.5;
    return values.map((value) => px(floor - 8 - share(value ?? low) * (floor - 8 - TOP)));
  };
  /** The line passes over missing values. @param {(number | null)[]} values */
  const line = (values) => {
    const points = heights(values).map((y, i) => `${x(ks[i])} ${y}`);
    return `M${points.filter((_, i) => values[i] !== null).join("L")}`;
  };

  let svg = `<path class="rule" d="M${LEFT} ${floor}H${right + 6}"/>
    <text x="${LEFT - 6}" y="${height - 4}" text-anchor="end">k</text>
    <path class="shown" d="M${x(shown)} ${TOP - 6}V${floor}"/>`;
  if (deciding) svg += `<path class="deciding" d="${line(deciding)}"/>`;
  const ys = heights(density ?? deciding ?? ks);
  if (density) {
    const decimals = clamp(1 - Math.floor(Math.log10(Math.max(...density, 1e-9))), 2, 4);
    for (const value of new Set([Math.max(...density), Math.min(...density)])) {
      const y = ys[density.indexOf(value)];
      svg += `<path class="rule faint" d="M${LEFT} ${y}H${right + 6}"/>
        <text x="${LEFT - 4}" y="${y + 4}" text-anchor="end">${value.toFixed(decimals)}</text>`;
    }
    svg += `<path class="values" d="${line(density)}"/>`;
  }
  if (deciding) {
    const first = density ? "density" : pending ? "density is on its way…" : "";
    const second = LEFT + (first ? textWidth(first, 11.5) + 32 : 0);
    if (first)
      svg += `<path class="values" d="M${LEFT} 6h14"/><text x="${LEFT + 18}" y="10">${first}</text>`;
    svg += `<path class="deciding" d="M${second} 6h14"/><text x="${second + 18}" y="10">${criterion}<title>${MEANINGS[criterion]}</title></text>`;
  }

  // The shown k has its number first, and the others as far as there is room.
  const written = [shown];
  for (const k of [most, ...ks])
    if (written.every((other) => Math.abs(x(other) - x(k)) > (k > 9 ? 19 : 13))) written.push(k);
  for (const k of written)
    svg += `<text x="${x(k)}" y="${height - 4}" text-anchor="middle" class="${k === shown ? "shown" : ""}">${k}</text>`;

  const stop = ks.includes(shown) ? shown : ks.find((k) => k >= allowed);
  const point = (/** @type {number} */ k, /** @type {number} */ i) => {
    const [from, to] = [ks[i - 1], ks[i + 1]].map((other, side) =>
      other ? (x(other) + x(k)) / 2 : x(k) + (side ? 10 : -10),
    );
    const value = deciding?.[i] ?? null;
    const said = [
      `k = ${k}`,
      density && `density ${density[i].toFixed(3)}`,
      value !== null && `${criterion} ${figures(Math.round(value))}`,
      k < allowed && `too few for the ${allowed} pinned groups`,
    ];
    const button = `data-k="${k}" role="button" tabindex="${k === stop ? 0 : -1}" aria-label="k = ${k}" class="${k === shown ? "shown" : ""}"`;
    return `<g ${k < allowed ? 'class="barred"' : button}>
      <title>${said.filter(Boolean).join(", ")}</title>
      <rect x="${from}" y="${TOP - 6}" width="${to - from}" height="${height - TOP + 6}" rx="4"/>
      <circle cx="${x(k)}" cy="${ys[i]}" r="${k === shown ? 5.5 : density ? 3.2 : 2}"/></g>`;
  };
  return svg + ks.map(point).join("");
}
