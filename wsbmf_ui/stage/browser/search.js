// A field that finds a node by its name, as one types.

import { dot, el, fill } from "./dom.js";
import { clamp } from "./numbers.js";
import { figures } from "./text.js";

/** @import {Content} from "./dom.js" */
/** @import {Stage} from "./stage.js" */

const MOST_MATCHES = 8;

export class NodeSearch {
  /** @type {{shown: Content, choose: () => void}[]} */
  options = [];
  active = 0;

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    const label = "Find a node";
    this.input = el("input", {
      type: "text",
      role: "combobox",
      placeholder: label,
      ariaLabel: label,
      ariaExpanded: "false",
      ariaKeyShortcuts: "/",
      autocomplete: "off",
    });
    this.list = el("div.matches", {
      role: "listbox",
      id: "stage-matches",
      ariaLabel: "Matches",
      hidden: true,
    });
    this.input.setAttribute("aria-controls", this.list.id);
    this.root = el("div.search", {}, this.input, this.list);
    this.input.oninput = this.input.onfocus = () => ((this.active = 0), this.suggest());
    this.input.onblur = () => this.close();
    this.input.onkeydown = (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step) this.active = clamp(this.active + step, 0, Math.max(this.options.length - 1, 0));
      if (step) this.suggest();
      else if (event.key === "Enter" && !this.list.hidden) this.options[this.active]?.choose();
      else return;
      event.preventDefault();
    };
  }

  close() {
    this.list.hidden = true;
    this.input.ariaExpanded = "false";
  }

  suggest() {
    const { graph, colouring } = this.stage;
    const text = this.input.value.trim();
    if (!text || document.activeElement !== this.input) return this.close();
    this.options = graph.matches(text, MOST_MATCHES).map((node) => ({
      shown: [
        dot(colouring.colour(node)),
        el("span", {}, graph.names[node]),
        el("small", {}, graph.partNames[graph.parts[node]]),
      ],
      choose: () => {
        this.input.value = "";
        this.close();
        this.stage.visit(node);
      },
    }));
    if (!graph.whole) {
      const choose = () => ((this.active = 0), this.stage.send({ do: "search", text }));
      this.options.push({ shown: `Search all ${figures(graph.allNodes)} nodes`, choose });
    }
    // On mousedown, and not on click, which would come after the field has lost the focus.
    const rows = this.options.map(({ shown, choose }, n) =>
      el(
        "div.row",
        {
          role: "option",
          ariaSelected: String(n === this.active),
          onmousedown: (event) => (
            event.preventDefault(),
            choose(),
            this.input.value || this.input.blur()
          ),
        },
        shown,
      ),
    );
    fill(this.list, rows.length ? rows : el("small", {}, "No name contains that."));
    this.list.hidden = false;
    this.input.ariaExpanded = "true";
  }
}
