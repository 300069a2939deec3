// One figure in a page: theme, size, zoom, hover, clicks, and saving as SVG or PNG.
// Needs Plotly and labels.js.

const FIGURE_COLOURS = { ink: "#1f2630", paper: "#fffffe" }; // INK and PAPER of style.py
const MARK = "#f0532d";
const OUT_OF_SIGHT = 40; // pixels at the top of a figure that hold only its margin

function themed(json, theme) {
  const swap = { [FIGURE_COLOURS.ink]: theme.ink, [FIGURE_COLOURS.paper]: theme.paper };
  const swapped = (value) => (typeof value === "string" && swap[value]) || value;
  return JSON.parse(json, (key, value) => {
    if (!key.endsWith("color")) return value;
    return Array.isArray(value) ? value.map(swapped) : swapped(value);
  });
}

function element(parent, tag, className) {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

class Chart {
  // `send` gets {pair: [a, b]} for two nodes or a cell, and {point: value} for any other point.
  constructor(parent, send = null) {
    this.send = send;
    this.root = element(parent, "div", "chart");
    this.overlay = this.root.appendChild(
      document.createElementNS("http://www.w3.org/2000/svg", "svg"),
    );
    this.overlay.classList.add("chart-overlay");
    this.plot = element(this.root, "div", "chart-plot");
    this.hint = element(this.root, "div", "chart-hint");
    const bar = element(this.root, "div", "chart-buttons");
    const button = (textContent, title, onclick) =>
      Object.assign(element(bar, "button", ""), { textContent, title, onclick });
    this.zoomOut = button("Zoom out", "Show the whole picture", () => this.setZoom(null));
    button("SVG", "Save this figure as SVG", () => this.save("svg"));
    button("PNG", "Save this figure as PNG", () => this.save("png"));
    this.zoom = this.picked = this.hovered = null;
    this.observer = new ResizeObserver(() => this.root.clientWidth !== this.width && this.draw());
    this.observer.observe(this.root);
  }

  // The zoom lasts as long as `view` is the same, and a marked node as long as `subject` is.
  show({ json, name, theme = FIGURE_COLOURS, view = "", subject = "" }) {
    if (view !== this.view) this.zoom = null;
    if (subject !== this.subject) this.picked = null;
    const same = json === this.json && theme.ink === this.theme.ink && view === this.view;
    Object.assign(this, { json, name, theme, view, subject });
    if (same) return this.drawOverlay();
    // A redraw below the fold waits, so that what the user is looking at is painted first.
    clearTimeout(this.timer);
    if (this.listening && this.root.getBoundingClientRect().top > innerHeight - OUT_OF_SIGHT)
      this.timer = setTimeout(() => this.draw(), 250);
    else this.draw();
  }

  close() {
    clearTimeout(this.timer);
    this.observer.disconnect();
    window.Plotly?.purge(this.plot);
    this.root.remove();
  }

  figure(theme, width, height) {
    const figure = themed(this.json, theme);
    const layout = Object.assign(figure.layout, { width, height: height ?? figure.layout.height });
    if (layout.meta?.nodes) {
      const { ranges, ...labels } = labelLayout(figure, width, layout.height, this.zoom);
      Object.assign(layout, labels);
      layout.xaxis.range = [...ranges.x];
      layout.yaxis.range = [...ranges.y];
    }
    return figure;
  }

  async draw() {
    this.width = this.root.clientWidth;
    if (!this.json || !this.width) return;
    const { data, layout } = this.figure(this.theme, this.width, this.height);
    this.nodes = layout.meta?.nodes;
    this.hovered = null;
    this.zoomOut.hidden = !this.zoom;
    const config = { displayModeBar: false, doubleClick: false, showTips: false };
    await Plotly.react(this.plot, data, layout, config);
    if (!this.listening) this.listen();
    this.drawOverlay();
    this.root.dataset.drawn = Number(this.root.dataset.drawn ?? 0) + 1;
  }

  listen() {
    this.listening = true;
    this.plot.on("plotly_click", ({ points }) => this.send && this.click(points[0]));
    this.plot.on("plotly_clickannotation", (label) => this.send && this.pick(+label.annotation.name));
    this.plot.on("plotly_hover", ({ points }) => this.hover(points[0].pointNumber));
    this.plot.on("plotly_unhover", () => this.hover(null));
    this.plot.on("plotly_relayout", (changes) => {
      const { xaxis, yaxis } = this.plot.layout;
      const zoomed = Object.keys(changes).some((name) => name.includes("axis.range"));
      if (this.nodes && zoomed) this.setZoom({ x: xaxis.range, y: yaxis.range });
    });
  }

  setZoom(zoom) {
    this.zoom = zoom;
    this.draw();
  }

  hover(index) {
    this.root.classList.toggle("chart-pointing", Boolean(this.send) && index !== null);
    this.hovered = index;
    if (this.nodes) this.drawOverlay();
  }

  click(point) {
    const cells = this.plot.layout.meta?.cells;
    if (cells) return this.send({ pair: point.pointNumber.map((i) => cells[i]) });
    if (!this.nodes) return this.send({ point: point.customdata });
    this.pick(point.pointNumber);
  }

  pick(index) {
    const first = this.picked;
    const node = { position: this.nodes.positions[index], name: this.nodes.names[index] };
    this.picked = first ? null : node;
    if (first && first.position !== node.position) this.send({ pair: [first.position, node.position] });
    this.drawOverlay();
  }

  // The marked node and the hovered node's links, drawn over the plot, which is slow to redraw.
  drawOverlay() {
    this.hint.textContent = this.picked
      ? `${this.picked.name} is marked. Click a second node, or the same one to cancel.`
      : "";
    const { nodes } = this;
    if (!nodes || !this.listening) return this.overlay.replaceChildren();
    const { margin, xaxis, yaxis, width, height } = this.plot.layout;
    const share = (value, [low, high]) => (value - low) / (high - low);
    const at = (i) => [
      margin.l + share(nodes.x[i], xaxis.range) * (width - margin.l - margin.r),
      margin.t + (1 - share(nodes.y[i], yaxis.range)) * (height - margin.t - margin.b),
    ];
    const ring = (i, extra, stroke, strokeWidth) =>
      `<circle cx="${at(i)[0]}" cy="${at(i)[1]}" r="${nodes.sizes[i] / 2 + extra}" fill="none"
        stroke="${stroke}" stroke-width="${strokeWidth}"/>`;
    let shapes = "";
    if (this.hovered !== null) {
      const near = neighbours(nodes, this.hovered);
      const path = near.map((i) => `M${at(this.hovered)}L${at(i)}`).join("");
      const opacity = near.length > 60 ? 0.15 : 0.7;
      shapes += `<path d="${path}" stroke="${this.theme.ink}" stroke-opacity="${opacity}"/>`;
      if (near.length <= 60) shapes += near.map((i) => ring(i, 2, this.theme.ink, 1)).join("");
    }
    const marked = nodes.positions.indexOf(this.picked?.position);
    this.overlay.innerHTML = shapes + (marked >= 0 ? ring(marked, 6, MARK, 3) : "");
  }

  // Dark on white whatever the theme, as a paper or a slide wants it.
  save(format) {
    const width = Math.max(this.width, 700, this.nodes ? widthForAllLabels(this.nodes) : 0);
    const figure = this.figure(FIGURE_COLOURS, width);
    figure.layout.paper_bgcolor = "white";
    const size = { width, height: figure.layout.height, scale: format === "png" ? 3 : 1 };
    Plotly.downloadImage(figure, { format, filename: this.name, ...size });
  }
}

function neighbours({ linkStarts, linkEnds }, node) {
  const found = linkEnds.slice(linkStarts[node], linkStarts[node + 1]);
  for (let other = 0; other < node; other++) {
    if (linkEnds.slice(linkStarts[other], linkStarts[other + 1]).includes(node)) found.push(other);
  }
  return found;
}
