// What outlasts the component, which a page switch removes.

/** @import {Graph} from "./graph.js" */
/** @import {Kind} from "./sent.js" */

export const lasting = {
  graph: /** @type {Graph | null} */ (null),
  tool: /** @type {Kind | "look"} */ ("look"),
  colourBy: "",
  lastId: 0,
};
