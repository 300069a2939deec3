// The stage's state, and its talk with the server. Whatever needs no fit is shown at once.

const LAYOUT_WORDS = { layers: "Layers", map: "Map", matrix: "Matrix" };
const TOOL_TITLES = {
  existence: "They will share a community (an existence constraint)",
  absence: "They will share no community (an absence constraint)",
  ignore: "Their link, or the lack of one, will not count (L = 0)",
};
const SECOND_CLICK = { existence: "put it together with", absence: "set it apart from", ignore: "ignore its link to" };
const REPEAT_AFTER = 4000; // milliseconds

// These outlast the component, which a page switch removes.
const lasting = (window.wsbmfStage ??= { graph: null, tool: "existence", lastId: 0 });

class Stage {
  outbox = []; // events that the server has not yet said are done
  selection = []; // positions; a single one is the first click of a constraint
  isolated = null;
  lasso = false;
  byName = null;

  constructor(parent) {
    this.drawing = new Drawing(this);
    this.weights = new Weights(this);
    this.search = new NodeSearch(this, "Find a node", (node) => {
      this.search.input.value = "";
      this.search.input.blur();
      this.visit(node);
    });
    const parts = ["div.line.tools", "p.hint", "footer", "header", "div", "div.scrolls", "section.side", "section.question"];
    [this.tools, this.hint, this.footer, this.listHead, this.form, this.list, this.card, this.question] = parts.map((part) => el(part));
    this.root = el("div.stage", {},
      el("section.main", {}, el("header", {}, this.tools, this.search.root), this.hint, this.drawing.root, this.footer),
      el("div.column", {}, this.weights.root, el("section.constraints", {}, this.listHead, this.form, this.list)),
      el("div.column", {}, this.card, this.question),
    );
    this.root.stage = this;
    parent.append(this.root);
    this.observer = new ResizeObserver(() => this.showSoon());
    for (const part of [this.drawing.root, this.weights.square]) this.observer.observe(part);
    this.closing = new AbortController();
    document.addEventListener("keydown", (event) => this.key(event), { signal: this.closing.signal });
    window.addEventListener("resize", () => this.showSoon(), { signal: this.closing.signal });
  }

  close() {
    clearTimeout(this.repeat);
    cancelAnimationFrame(this.frame);
    this.closing.abort();
    this.observer.disconnect();
    this.root.remove();
  }

  receive({ done, subject, graphKey, graph, found, steering }) {
    this.outbox = this.outbox.filter(({ id }) => id > done);
    lasting.lastId = Math.max(lasting.lastId, done);
    if (graph && lasting.graph?.key !== graphKey) lasting.graph = new Graph(graphKey, graph);
    if (lasting.graph?.key !== graphKey) return this.outbox.some((event) => event.do === "resend") || this.post({ do: "resend" });
    if (subject !== this.subject) Object.assign(this, { subject, selection: [], isolated: null, byName: null });
    const replaced = this.graph !== lasting.graph;
    this.graph = lasting.graph;
    if (found.key !== this.found?.key) this.found = new Found(found);
    if (typeof this.isolated === "number" && !this.found.communities.some(({ number }) => number === this.isolated)) this.isolated = null;
    this.steering = steering;
    this.done = done;
    this.pinned = new Set(steering.pins.flatMap(({ nodes }) => [...unpacked(nodes)]));
    this.show();
    // The last page's elements may still be above the stage, and leave without a word.
    if (replaced) setTimeout(() => this.showSoon(), 400);
    const selected = this.graph.indexes(this.selection);
    if (replaced && selected.length === 1) this.visit(selected[0]);
    if (replaced) for (const field of [this.search, ...(this.byName?.fields ?? [])]) field.suggest();
  }

  post(event) {
    if (event) this.outbox.push({ ...event, id: ++lasting.lastId, plotly: Boolean(window.Plotly) });
    clearTimeout(this.repeat);
    if (!this.outbox.length) return;
    this.trigger([...this.outbox]);
    this.repeat = setTimeout(() => this.post(), REPEAT_AFTER);
  }

  send(event) {
    this.post(event);
    this.show();
  }

  constrain(a, b, names, kind = lasting.tool) {
    this.selection = [];
    this.send({ do: "pair", a, b, kind, names });
  }

  pin(what) {
    Object.assign(this, { selection: [], lasso: false });
    this.send({ do: "pin", ...what });
  }

  // The server's constraints, with those that are on their way to it.
  currentPairs() {
    let { pairs } = this.steering;
    for (const { a, b, kind, names } of this.outbox.filter((event) => event.do === "pair")) {
      const gamma = kind === "ignore" ? null : this.steering.gamma;
      const pending = { a, b, kind, names, gamma, L: kind === "ignore" ? 0 : (gamma ?? 1), holds: null, pending: true };
      pairs = [...pairs.filter((pair) => pairKey(pair.a, pair.b) !== pairKey(a, b)), pending];
    }
    return pairs;
  }

  click(target, adding) {
    const { graph } = this;
    const join = (ends) => this.constrain(...ends.map((i) => graph.positions[i]), ends.map((i) => graph.names[i]));
    if (!target) return adding || !this.selection.length || this.back();
    if ("group" in target) return this.isolate(target.group === this.isolated ? null : target.group);
    if (target.cell) return join(target.cell);
    const [position, marked] = [graph.positions[target.node], graph.indexes(this.selection)];
    const others = this.selection.filter((other) => other !== position);
    if (adding) this.selection = others.length < this.selection.length ? others : [...others, position];
    else if (marked.length !== 1) this.selection = [position];
    else if (others.length) return join([marked[0], target.node]);
    else this.selection = [];
    this.show();
  }

  catch(nodes, adding) {
    const kept = adding || this.lasso ? this.selection : [];
    this.selection = [...new Set([...kept, ...nodes.map((i) => this.graph.positions[i])])];
    this.show();
  }

  visit(node) {
    this.selection = [this.graph.positions[node]];
    this.drawing.camera?.approach(node);
    this.show();
  }

  isolate(group) {
    Object.assign(this, { isolated: group, selection: [] });
    const { discs, communities } = this.found;
    const disc = group === "outlier" ? discs.at(-1) : discs[communities.findIndex(({ number }) => number === group)];
    if (disc?.[2]) this.drawing.camera.fitDisc(disc);
    else if (discs.length) this.drawing.camera.reset();
    this.show();
  }

  // One step back towards the plain picture.
  back() {
    if (this.byName) this.byName = null;
    else if (this.selection.length || this.lasso) Object.assign(this, { selection: [], lasso: false });
    else if (this.isolated !== null) return this.isolate(null);
    this.show();
  }

  key(event) {
    const typing = event.target.matches?.("textarea, [contenteditable], input:not([type=checkbox], [type=color], [type=radio])");
    if (!this.found) return;
    if (event.key === "Escape") {
      if (typing && this.root.contains(event.target)) {
        if (event.target.matches(".rename")) this.card.signature = event.target.onchange = null;
        event.target.blur();
      }
      if (!this.byName && !this.selection.length && !this.lasso && this.isolated === null) this.drawing.camera?.reset();
      this.back();
    } else if ((event.ctrlKey || event.metaKey) && !typing && /^[zy]$/i.test(event.key)) {
      event.preventDefault();
      this.send({ do: event.shiftKey || /y/i.test(event.key) ? "redo" : "undo" });
    }
  }

  showSoon() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.found && this.show());
  }

  show() {
    const { graph, found, steering, root } = this;
    const scrolled = root.closest("[data-testid=stMain]")?.scrollTop ?? 0;
    root.style.setProperty("--top", `${Math.round(root.getBoundingClientRect().top + scrolled)}px`);
    this.pairs = this.currentPairs();
    const selected = graph.indexes(this.selection);
    this.showTools(selected);
    this.showConstraints();
    const said = [graph.key, found.key, this.selection, this.isolated, steering.pins, this.done];
    refill(this.card, [said, selected.length === 1 && this.pairs], () => {
      if (selected.length) return selected.length > 1 ? selectionCard(this, selected) : nodeCard(this, selected[0]);
      return this.isolated === null ? legend(this) : communityCard(this);
    });
    const asked = [graph.key, steering.question, steering.askAbout, steering.waiting, this.outbox.length];
    refill(this.question, asked, () => questionCard(this));
    this.question.hidden = !this.question.firstChild || selected.length > 0 || this.isolated !== null;
    this.weights.draw();
    this.drawing.draw();
    this.showFooter();
  }

  showTools(selected) {
    const { tool } = lasting;
    const choose = (chosen) => ((lasting.tool = chosen), (this.lasso = false), this.show());
    const onclick = () => ((this.lasso = !this.lasso), this.show());
    refill(this.tools, [tool, this.lasso], () => [
      choice("Tool", KIND_WORDS, this.lasso ? null : tool, choose, TOOL_TITLES),
      el("button.plain", { ariaPressed: String(this.lasso), title: "Select several nodes, to pin them", onclick }, "Lasso"),
    ]);
    let hint = ["Click a node to inspect it, and a second to ", SECOND_CLICK[tool], " the first."];
    if (this.lasso || selected.length > 1) hint = ["Draw round nodes to select them, then choose ", el("b", {}, "Put in…")];
    else if (selected.length) hint = [`Click a second node to ${SECOND_CLICK[tool]} `, el("b", {}, this.graph.names[selected[0]]), ". Esc cancels."];
    fill(this.hint, hint).classList.toggle("urgent", selected.length === 1 && !this.lasso);
  }

  showConstraints() {
    const { steering, pairs, pinned } = this;
    const n = steering.allPairs + pairs.length - steering.pairs.length + pinned.size;
    const byName = () => {
      this.byName = this.byName ? null : new ByName(this);
      this.show();
      this.byName?.fields[0].input.focus();
    };
    refill(this.listHead, n, () => [
      el("h5", {}, `Constraints (${figures(n)})`),
      quietButton("By name", byName),
      n > 0 && quietButton("Clear", () => this.send({ do: "clear" })),
    ]);
    if (this.form.firstChild !== (this.byName?.root ?? null)) fill(this.form, this.byName?.root);
    if (this.byName) fill(this.byName.add, `Add “${KIND_WORDS[lasting.tool]}”`);
    refill(this.list, [pairs, steering.pins, this.found.key], () => constraintList(this));
  }

  showFooter() {
    const { graph, found } = this;
    const { camera, thinned } = this.drawing;
    if (!camera) return;
    this.drawing.root.classList.toggle("held", this.lasso || camera.zoom > 1);
    const arrange = (layout) => this.send({ do: "arrange", layout });
    const zoom = (text, ariaLabel, factor) =>
      el("button.quiet.zoom", { ariaLabel, title: ariaLabel, onclick: () => (camera.zoomBy(factor), this.show()) }, text);
    const key = (name, part) => {
      const mark = svgElement("key");
      mark.innerHTML = `<path d="${outline(part, 6, 7, 4.5)}" fill="${GREY}"/>`;
      return [mark, `${shortened(name, 20)} `];
    };
    const shown = [!graph.whole && `${figures(graph.n)} of ${figures(graph.allNodes)} nodes`, thinned].filter(Boolean).join(", ");
    this.unsorted = found.moved.length > 0 || (this.unsorted && this.sorted === graph.key);
    this.sorted = graph.key;
    refill(this.footer, [graph.key, shown, camera.zoom > 1, this.unsorted], () => [
      choice("Layout", LAYOUT_WORDS, graph.layout, arrange),
      this.unsorted && quietButton("Sort again", () => arrange(graph.layout), "Nodes stay put while you click. This sorts them anew."),
      el("small.keys", { title: shown && `Drawn: ${shown}` }, graph.partNames.map(key), shown && `· ${shown}`),
      camera.zoom > 1 && quietButton("Show all", () => (camera.reset(), this.show())),
      el("div.line.rare", {},
        zoom("−", "Zoom out", 1 / 1.8),
        zoom("+", "Zoom in", 1.8),
        ["svg", "png"].map((format) => quietButton(format.toUpperCase(), () => saveDrawing(this, format), "Save what you see")),
      ),
    ]);
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  const stage = (parentElement.stage ??= new Stage(parentElement));
  stage.trigger = (events) => setTriggerValue("events", events);
  stage.receive(data);
  return () => {
    stage.close();
    delete parentElement.stage;
  };
}
