// Known labels beside the communities: the menu that colours by one, and what a group holds of each.

import { el, menu, stripes } from "./dom.js";
import { lasting } from "./lasting.js";
import { tally } from "./numbers.js";
import { figures } from "./text.js";

/** @import {Colouring} from "./graph.js" */
/** @import {Stage} from "./stage.js" */

const MOST_NAMED = 3;

/** @param {Stage} stage */
export function colourMenu(stage) {
  const titles = stage.labels.map(({ title }) => [title, title]);
  const own = titles.some(([title]) => title === "community") ? "found community" : "community";
  const choose = (/** @type {string} */ title) => {
    lasting.colourBy = title;
    if (title) stage.overview.close();
    stage.isolate(null);
  };
  return (
    titles.length > 0 &&
    el(
      "label.line.colour-by",
      {},
      el("small", {}, "Colour by"),
      menu("Colour by", [["", own], ...titles], stage.label?.title ?? "", choose),
    )
  );
}

/** How `nodes` fall into the groups of `colouring`. @param {Colouring} colouring @param {number[]} nodes */
function mix(colouring, nodes) {
  const columns = nodes.map((node) => colouring.main(node)).filter((column) => column >= 0);
  const counts = tally(columns);
  if ("values" in colouring && colouring.values) counts.sort(([a], [b]) => a - b);
  return counts.map(([column, count]) => ({ ...colouring.groups[column], count }));
}

/** @param {ReturnType<mix>} held @param {number} most */
function inWords(held, most) {
  const named = held
    .slice(0, most)
    .map(({ title, count }) =>
      /\d%?$/.test(title) ? `${title} (${figures(count)})` : `${title} ${figures(count)}`,
    );
  return named.join(", ") + (held.length > most ? ` and ${figures(held.length - most)} more` : "");
}

/** The mix as a bar. @param {Colouring} colouring @param {number[]} nodes */
export function mixBar(colouring, nodes) {
  const held = mix(colouring, nodes);
  const shares = stripes(held.slice(0, 40).map(({ colour, count }) => [colour, count]));
  return held.length > 0 && el("div.stripes.mix", { title: inWords(held, 12) }, shares);
}

/** The mix as a line and a bar. @param {string} title @param {Colouring} colouring @param {number[]} nodes */
export function holdings(title, colouring, nodes) {
  const words = inWords(mix(colouring, nodes), MOST_NAMED);
  return (
    words && [el("p.held", {}, el("small", {}, `${title}: `), words), mixBar(colouring, nodes)]
  );
}

/** @param {Stage} stage @param {number} node */
export function labelsOf(stage, node) {
  return stage.labels.map((label) => {
    const group = label.groups[label.main(node)];
    return (
      group &&
      el("p.held", {}, el("small", {}, `${label.title}: `), label.values?.[node] ?? group.title)
    );
  });
}
