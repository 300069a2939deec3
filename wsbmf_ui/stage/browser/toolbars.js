// What frames the drawing: the tools and their hint above it, and the layouts below.

import { KIND_WORDS } from "./constraints.js";
import { choice, el, GREY, quietButton, refill, svgElement } from "./dom.js";
import { lasting } from "./lasting.js";
import { saveDrawing } from "./saving.js";
import { outline } from "./shapes.js";
import { figures, shortened } from "./text.js";

/** @import {Content} from "./dom.js" */
/** @import {Kind} from "./sent.js" */
/** @import {Stage} from "./stage.js" */

const LAYOUT_WORDS = { layers: "Layers", map: "Map", matrix: "Matrix", overview: "Overview" };
const TOOL_TITLES = {
  look: "Inspect nodes. This changes nothing",
  existence: "Two nodes will share a community: the paper's existence constraint",
  absence: "Two nodes will share no community: the paper's absence constraint",
  ignore: "Their link, or the lack of one, will not count (L = 0)",
};
const SECOND_CLICK = {
  existence: "put it together with",
  absence: "set it apart from",
  ignore: "ignore its link to",
};
const TOUCH = matchMedia("(hover: none)");

/** @param {Stage} stage */
export function showTools(stage) {
  refill(stage.tools, [lasting.tool, stage.lasso], () => {
    const tools = {
      look: "Look",
      existence: [KIND_WORDS.existence, el("small", {}, " existence")],
      absence: [KIND_WORDS.absence, el("small", {}, " absence")],
      ignore: KIND_WORDS.ignore,
    };
    const chosen = stage.lasso ? null : lasting.tool;
    return choice("Tool", tools, chosen, (tool) => stage.take(tool), TOOL_TITLES);
  });
  const {
    selection,
    offer,
    lasso,
    graph,
    choice: { stamp },
  } = stage;
  refill(
    stage.hint,
    [lasting.tool, graph.key, selection, offer, lasso, stamp, !stage.overview.sent],
    () => [hint(stage), stamp && el("b.stamp", {}, stamp)],
  );
}

/** @param {Stage} stage */
function hint(stage) {
  const { tool } = lasting;
  const selected = stage.graph.indexes(stage.selection);
  const [click, cancel] = TOUCH.matches ? ["Tap", ""] : ["Click", " Esc cancels."];
  const say = (/** @type {Content[]} */ ...words) => el("p", {}, words);
  const { sent } = stage.overview;
  if (sent && !stage.offer)
    return el(
      "p",
      { title: sent.key },
      `${click} a bubble to open it, or a line to see who bridges the two.`,
    );
  if (stage.lasso || selected.length > 1)
    return say("Draw round nodes to select them. Then put them in a community, or leave them out.");
  if (stage.offer) {
    const [a, b] = stage.offer;
    const offer = (/** @type {string} */ text, /** @type {Kind} */ kind) =>
      quietButton(text, () => stage.constrain(a, b, kind), TOOL_TITLES[kind]);
    return [
      el("p.pair", {}, el("b", {}, a.name), " and ", el("b", {}, b.name), ":"),
      offer("Put together", "existence"),
      offer("Set apart", "absence"),
      offer("Ignore the pair", "ignore"),
    ];
  }
  const more = !stage.choice.stamp && " Together and Apart add what you know.";
  if (tool === "look") return say(`${click} a node to see why it is there.`, more);
  if (!selected.length)
    return say(`${click} a node, and a second to ${SECOND_CLICK[tool]} the first.`);
  const first = el("b", {}, stage.graph.names[selected[0]]);
  return el(
    "p.urgent",
    {},
    `${click} a second node to ${SECOND_CLICK[tool]} `,
    first,
    `.${cancel}`,
  );
}

/** @param {Stage} stage */
export function showFooter(stage) {
  const { graph, lasso, unsorted } = stage;
  const { camera, thinned } = stage.drawing;
  if (!camera) return;
  const zoomed = camera.zoom > 1;
  stage.drawing.root.classList.toggle("held", lasso || zoomed);
  const bubbles = stage.overview.sent;
  const arrange = (/** @type {string} */ layout) => {
    if (layout === "overview") stage.overview.open();
    else if (bubbles && layout === graph.layout) stage.overview.close();
    else stage.post({ do: "arrange", layout });
    stage.show();
  };
  /** @param {string} text @param {string} title @param {() => void} change */
  const button = (text, title, change, ariaLabel = text) =>
    el("button", { title, ariaLabel, onclick: () => (change(), stage.show()) }, text);
  /** @param {string} text @param {string} title @param {number} factor */
  const zoom = (text, title, factor) => button(text, title, () => camera.zoomBy(factor), title);
  /** @param {string} name @param {string} d */
  const key = (name, d, colour = GREY) => [
    svgElement("key", `<path d="${d}" fill="${colour}"/>`),
    `${shortened(name, 22)} `,
  ];
  const some = !graph.whole && `${figures(graph.n)} of ${figures(graph.allNodes)} nodes`;
  const shown = [some, thinned].filter(Boolean).join(", ");
  const ties = () => [
    key("more links than usual", "M0 5h14v4H0z"),
    key("shared members", "M0 6h2v2H0zM5 6h2v2H5zM10 6h2v2h-2z", "currentColor"),
  ];
  const aboutNodes = () => [
    unsorted &&
      quietButton(
        "Sort again",
        () => arrange(graph.layout),
        "Nodes stay put while you click. This sorts them anew.",
      ),
    el(
      "small.keys",
      { title: shown && `Drawn: ${shown}` },
      graph.unknown.length > 0 && key("unknown", "M2 6h8v2h-8z", "currentColor"),
      graph.partNames.map((name, part) => key(name, outline(part, 6, 7, 4.5))),
      shown && `· ${shown}`,
    ),
    zoomed && quietButton("Show all", () => (camera.reset(), stage.show())),
    // With a mouse, a drag is a lasso until it is needed to move the picture.
    (zoomed || lasso || TOUCH.matches) &&
      el(
        "button.plain",
        {
          ariaPressed: String(lasso),
          title: "Select several nodes",
          onclick: () => ((stage.lasso = !lasso), stage.show()),
        },
        "Lasso",
      ),
    el("div.choice", {}, zoom("−", "Zoom out", 1 / 1.8), zoom("+", "Zoom in", 1.8)),
  ];
  refill(stage.footer, [graph.key, shown, zoomed, unsorted, lasso, bubbles?.key], () => [
    choice("Layout", LAYOUT_WORDS, bubbles ? "overview" : graph.layout, arrange),
    bubbles ? el("small.keys", { title: bubbles.key }, ties()) : aboutNodes(),
    el(
      "div.choice",
      {},
      ["SVG", "PNG"].map((format) =>
        button(format, `Save what you see as ${format}`, () =>
          saveDrawing(stage, format.toLowerCase()),
        ),
      ),
    ),
  ]);
}
