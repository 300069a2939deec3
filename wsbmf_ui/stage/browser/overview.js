// The communities as bubbles in place of the nodes, and the card of the tie that was clicked.

import { dot, el, GREY, MARK, PAPER, svgElement } from "./dom.js";
import { cardHeader } from "./legend.js";
import { counted, escaped } from "./text.js";

/** @import {Bridge, SentOverview, Tie} from "./sent.js" */
/** @import {Stage} from "./stage.js" */

/** @type {Record<string, string>} Plotly's anchors, as SVG's. */
const ANCHORS = { left: "start", center: "middle", right: "end" };
/** @type {Record<string, number>} From Plotly's anchor down to the baseline, in pixels. */
const DROPS = { top: 10, middle: 4, bottom: -3 };
// It is laid out again once the room has changed by this share. Until then it is scaled.
const STRETCH = 0.12;

export class Overview {
  svg = svgElement("bubbles");
  root = el("div.overview", { hidden: true }, this.svg);
  /** @type {SentOverview | null} */ sent = null;
  /** @type {Tie | null} */ tie = null;
  signature = "";

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    this.svg.onclick = ({ target }) => this.choose(target);
    this.svg.onkeydown = ({ key, target }) => void (key === "Enter" && this.choose(target));
  }

  /** @param {SentOverview | null} sent */
  receive(sent) {
    const { tie } = this;
    this.sent = sent;
    this.tie = sent?.ties.find(({ a, b }) => a === tie?.a && b === tie?.b) ?? null;
  }

  /** Ask for it, at the size of the drawing. */
  open() {
    const { clientWidth, clientHeight } = this.stage.drawing.root;
    this.stage.post({ do: "overview", size: [clientWidth, clientHeight] });
  }

  /** Back to the nodes, as they were. */
  close() {
    if (!this.sent) return;
    this.receive(null);
    this.stage.post({ do: "nodes" });
  }

  /** @param {EventTarget | null} target */
  choose(target) {
    const mark = target instanceof Element ? target.closest("[role=button]") : null;
    const { number, tie } = mark instanceof SVGElement ? mark.dataset : {};
    this.stage.isolate(number ? Number(number) : null);
    if (!tie || !this.sent) return;
    this.tie = this.sent.ties[Number(tie)];
    this.stage.send({ do: "tie", a: this.tie.a, b: this.tie.b });
  }

  /** @param {number} width @param {number} height */
  draw(width, height) {
    const { sent, stage, tie } = this;
    this.root.hidden = !sent;
    if (!sent || !width) return;
    const stretched = [width, height].some(
      (n, axis) => Math.abs(n / sent.size[axis] - 1) > STRETCH,
    );
    if (stretched && !stage.outbox.length) this.open();
    const signature = JSON.stringify([stage.found.key, sent.size]);
    if (signature !== this.signature) {
      this.signature = signature;
      this.svg.setAttribute("viewBox", `0 0 ${sent.size.join(" ")}`);
      this.svg.innerHTML = [
        ...sent.ties.map(line),
        this.bubbles(sent),
        ...sent.names.map(name),
      ].join("");
    }
    // The marks stay, so that the keyboard's focus does.
    for (const mark of this.svg.querySelectorAll("g")) {
      const own = mark.dataset.tie ? sent.ties[Number(mark.dataset.tie)] : null;
      const chosen = own
        ? own.a === tie?.a && own.b === tie?.b
        : mark.dataset.number === String(stage.isolated);
      mark.style.color = chosen ? MARK : "";
      mark.ariaPressed = String(chosen);
    }
  }

  /** @param {SentOverview} sent */
  bubbles({ bubbles }) {
    const bubble = (/** @type {SentOverview["bubbles"][0]} */ { column, at: [x, y], radius }) => {
      const { number, colour, title } = this.stage.found.communities[column];
      const text = `<text x="${x}" y="${y + 4}" text-anchor="middle" font-size="12">${number}</text>`;
      return `<g role="button" tabindex="0" data-number="${number}"><title>${escaped(title)}</title>
        <circle cx="${x}" cy="${y}" r="${radius}" fill="${colour}"/>${radius > 8 ? text : ""}</g>`;
    };
    return bubbles.map(bubble).join("");
  }

  /** The card of the chosen tie. @param {Tie} tie */
  card({ a, b, said }) {
    const { stage } = this;
    const listed = this.sent?.tie?.a === a && this.sent.tie.b === b ? this.sent.tie.bridges : null;
    const end = (/** @type {number} */ number) => {
      const { colour, title } = stage.found.communities[stage.found.column(number)];
      return el("div.row", { title }, dot(colour), el("span", {}, `${number}: ${title}`));
    };
    const row = (/** @type {Bridge} */ { position, name, links }) => {
      const [node] = stage.graph.indexes([position]);
      const content = [el("span", {}, name), el("small", {}, counted(links, "link"))];
      if (node === undefined) return el("div.row", { title: name }, content);
      return el("button.row", { title: name, onclick: () => stage.visit(node) }, content);
    };
    const parts = [...new Set(listed?.map(({ part }) => part))].map((part) => [
      el("h6", {}, part),
      listed?.filter((bridge) => bridge.part === part).map(row),
    ]);
    const about = listed?.length
      ? "A bridge has at least this many links into each."
      : "No node bridges them.";
    return [
      cardHeader(stage, el("h5", {}, "Who bridges them")),
      el("div.scrolls", {}, end(a), end(b), el("p.aside", {}, `${said}. `, listed && about), parts),
    ];
  }
}

/** A wide, unseen line takes the click. @param {Tie} tie @param {number} n */
function line({ path, said, line: { width, dash } }, n) {
  const d = `M${path.join("L")}`;
  const look = dash
    ? `stroke="currentColor" stroke-dasharray="${width} ${2 * width}"`
    : `stroke="${GREY}"`;
  return `<g role="button" tabindex="0" data-tie="${n}" fill="none"><title>${said}</title>
    <path d="${d}" stroke="#000" stroke-opacity="0" stroke-width="12"/><path class="tie" d="${d}" ${look} stroke-width="${width}"/></g>`;
}

/** @param {SentOverview["names"][0]} name */
function name({ text, at: [x, y], anchors: [across, down] }) {
  return `<text class="title" x="${x}" y="${y + DROPS[down]}" text-anchor="${ANCHORS[across]}" font-size="12.5" fill="currentColor"
    style="stroke:${PAPER}" stroke-width="4" stroke-linejoin="round" paint-order="stroke">${escaped(text)}</text>`;
}
