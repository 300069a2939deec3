// One Plotly figure in a page: theme, size, and saving as SVG or PNG.

/** @typedef {{ink: string, paper: string}} Theme */

const FIGURE_COLOURS = { ink: "#1f2630", paper: "#fffffe" }; // INK and PAPER of style.py

/** @param {string} json @param {Theme} theme @returns {PlotlyFigure} */
function themed(json, theme) {
  const swap = { [FIGURE_COLOURS.ink]: theme.ink, [FIGURE_COLOURS.paper]: theme.paper };
  const swapped = (/** @type {unknown} */ value) =>
    (typeof value === "string" && swap[value]) || value;
  return JSON.parse(json, (key, value) => {
    if (key === "shadow") return value.replaceAll(FIGURE_COLOURS.paper, theme.paper);
    if (!key.endsWith("color")) return value;
    return Array.isArray(value) ? value.map(swapped) : swapped(value);
  });
}

/** @param {HTMLElement} parent @param {string} tag @param {string} className */
function element(parent, tag, className) {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

export class Chart {
  json = "";
  name = "";
  theme = FIGURE_COLOURS;
  width = 0;
  /** @type {(customdata: unknown) => void} */
  onClick = () => {};

  /** @param {HTMLElement} parent */
  constructor(parent) {
    this.root = element(parent, "div", "chart");
    this.plot = element(this.root, "div", "chart-plot");
    const bar = element(this.root, "div", "chart-buttons");
    for (const textContent of ["SVG", "PNG"]) {
      const title = `Save this figure as ${textContent}`;
      const onclick = () => this.save(textContent.toLowerCase());
      Object.assign(element(bar, "button", ""), { textContent, title, onclick });
    }
    this.observer = new ResizeObserver(() => this.root.clientWidth !== this.width && this.draw());
    this.observer.observe(this.root);
  }

  /** @param {{json: string, name: string, theme?: Theme}} figure */
  show({ json, name, theme = FIGURE_COLOURS }) {
    const same = json === this.json && theme.ink === this.theme.ink;
    Object.assign(this, { json, name, theme });
    if (!same) this.draw();
  }

  close() {
    this.observer.disconnect();
    window.Plotly?.purge(this.plot);
    this.root.remove();
  }

  async draw() {
    this.width = this.root.clientWidth;
    if (!this.json || !this.width) return;
    const { data, layout } = themed(this.json, this.theme);
    const config = { displayModeBar: false, doubleClick: "reset", showTips: false };
    await Plotly.react(this.plot, data, { ...layout, width: this.width }, config);
    if (!this.root.dataset.drawn)
      /** @type {PlotlyPlot} */ (this.plot).on("plotly_click", ({ points: [{ customdata }] }) => {
        if (customdata) this.onClick(customdata);
      });
    this.root.dataset.drawn = String(Number(this.root.dataset.drawn ?? 0) + 1);
  }

  /** Dark on white whatever the theme, as a paper or a slide wants it. @param {string} format */
  save(format) {
    const figure = themed(this.json, FIGURE_COLOURS);
    const { width = Math.max(this.width, 700), height } = figure.layout;
    figure.layout.paper_bgcolor = "white";
    const scale = format === "png" ? 3 : 1;
    Plotly.downloadImage(figure, { format, filename: this.name, width, height, scale });
  }
}
