// A field that finds a node by its name, as one types.

const MOST_MATCHES = 8;

class NodeSearch {
  // `onChoose` gets the node's index in the drawing.
  constructor(stage, label, onChoose) {
    Object.assign(this, { stage, onChoose, options: [], active: 0 });
    this.input = el("input", {
      type: "text",
      role: "combobox",
      placeholder: label,
      ariaLabel: label,
      autocomplete: "off",
    });
    this.list = el("div.matches", { role: "listbox", hidden: true });
    this.root = el("div.search", {}, this.input, this.list);
    this.input.oninput = this.input.onfocus = () => ((this.active = 0), this.suggest());
    this.input.onblur = () => this.close();
    this.input.onkeydown = (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step) this.active = clamp(this.active + step, 0, Math.max(this.options.length - 1, 0));
      if (step) this.suggest();
      else if (event.key === "Enter") this.options[this.active]?.choose();
      else return;
      event.preventDefault();
    };
  }

  close() {
    this.list.hidden = true;
    this.input.ariaExpanded = "false";
  }

  suggest() {
    const { graph, found } = this.stage;
    const text = this.input.value.trim();
    if (!text || document.activeElement !== this.input) return this.close();
    this.options = graph.matches(text, MOST_MATCHES).map((node) => ({
      shown: [
        dot(found.colour(node)),
        el("span", {}, graph.names[node]),
        el("small", {}, graph.partNames[graph.parts[node]]),
      ],
      choose: () => (this.close(), this.onChoose(node)),
    }));
    if (!graph.whole) {
      const choose = () => ((this.active = 0), this.stage.send({ do: "search", text }));
      this.options.push({ shown: `Search all ${figures(graph.allNodes)} nodes`, choose });
    }
    // On mousedown, and not on click, which would come after the field has lost the focus.
    const option = ({ shown, choose }, n) =>
      el(
        "div.row",
        {
          role: "option",
          ariaSelected: String(n === this.active),
          onmousedown: (event) => (event.preventDefault(), choose()),
        },
        shown,
      );
    fill(
      this.list,
      this.options.length ? this.options.map(option) : el("small", {}, "No name contains that."),
    );
    this.list.hidden = false;
    this.input.ariaExpanded = "true";
  }
}
