// The stage's state, and its talk with the server. Whatever needs no fit is shown at once.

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
    const parts = [
      "div.line.tools",
      "p.hint",
      "footer",
      "header",
      "div",
      "div.scrolls",
      "section.side",
      "section.question",
    ];
    [
      this.tools,
      this.hint,
      this.footer,
      this.listHead,
      this.form,
      this.list,
      this.card,
      this.question,
    ] = parts.map((part) => el(part));
    this.root = el(
      "div.stage",
      {},
      el(
        "section.main",
        {},
        el("header", {}, this.tools, this.search.root),
        this.hint,
        this.drawing.root,
        this.footer,
      ),
      el(
        "div.column",
        {},
        this.weights.root,
        el("section.constraints", {}, this.listHead, this.form, this.list),
      ),
      el("div.column", {}, this.card, this.question),
    );
    this.root.stage = this;
    // Names that were measured before their font had come are measured again.
    document.fonts.ready.then(() => textWidths.clear());
    parent.append(this.root);
    this.observer = new ResizeObserver(() => this.showSoon());
    const page = this.root.closest(".st-key-explore") ?? parent;
    for (const part of [page, this.drawing.root, this.weights.square]) this.observer.observe(part);
    this.closing = new AbortController();
    document.addEventListener("keydown", (event) => this.key(event), {
      signal: this.closing.signal,
    });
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
    if (lasting.graph?.key !== graphKey)
      return this.outbox.some((event) => event.do === "resend") || this.post({ do: "resend" });
    if (subject !== this.subject)
      Object.assign(this, { subject, selection: [], isolated: null, byName: null });
    const replaced = this.graph !== lasting.graph;
    this.graph = lasting.graph;
    if (found.key !== this.found?.key) this.found = new Found(found);
    if (
      typeof this.isolated === "number" &&
      !this.found.communities.some(({ number }) => number === this.isolated)
    )
      this.isolated = null;
    this.steering = steering;
    this.done = done;
    this.pinned = new Set(steering.pins.flatMap(({ nodes }) => [...unpacked(nodes)]));
    this.show();
    // The last page's elements may still be above the stage, and leave without a word.
    if (replaced) setTimeout(() => this.showSoon(), 400);
    const selected = this.graph.indexes(this.selection);
    if (replaced && selected.length === 1) this.visit(selected[0]);
    if (replaced)
      for (const field of [this.search, ...(this.byName?.fields ?? [])]) field.suggest();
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
    this.post({ do: "pair", a, b, kind, names });
    // The arc and the cell get a frame to themselves, before the names and the lists follow.
    const { clientWidth, clientHeight } = this.weights.square;
    this.pairs = this.currentPairs();
    this.weights.draw(clientWidth, clientHeight);
    this.drawing.sketch(arcShapes(this.drawing.camera, this.pairs.slice(-1)));
    requestAnimationFrame(() => this.showSoon());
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
      const pending = {
        a,
        b,
        kind,
        names,
        gamma,
        L: kind === "ignore" ? 0 : (gamma ?? 1),
        holds: null,
        pending: true,
      };
      pairs = [...pairs.filter((pair) => pairKey(pair.a, pair.b) !== pairKey(a, b)), pending];
    }
    return pairs;
  }

  click(target, adding) {
    const { graph } = this;
    const join = (ends) =>
      this.constrain(
        ...ends.map((i) => graph.positions[i]),
        ends.map((i) => graph.names[i]),
      );
    if (!target) return adding || !this.selection.length || this.back();
    if ("group" in target)
      return this.isolate(target.group === this.isolated ? null : target.group);
    if (target.cell) return join(target.cell);
    const [position, marked] = [graph.positions[target.node], graph.indexes(this.selection)];
    const others = this.selection.filter((other) => other !== position);
    if (adding)
      this.selection = others.length < this.selection.length ? others : [...others, position];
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
    const disc =
      group === "outlier"
        ? discs.at(-1)
        : discs[communities.findIndex(({ number }) => number === group)];
    if (disc?.[2]) this.drawing.camera.fitDisc(disc);
    else if (discs.length) this.drawing.camera.reset();
    this.show();
  }

  // One step back towards the plain picture.
  back() {
    if (this.byName) this.byName = null;
    else if (this.selection.length || this.lasso)
      Object.assign(this, { selection: [], lasso: false });
    else if (this.isolated !== null) return this.isolate(null);
    this.show();
  }

  key(event) {
    const typing = event.target.matches?.(
      "textarea, [contenteditable], input:not([type=checkbox], [type=color], [type=radio])",
    );
    if (!this.found) return;
    if (event.key === "Escape") {
      if (typing && this.root.contains(event.target)) {
        if (event.target.matches(".rename")) this.card.signature = event.target.onchange = null;
        event.target.blur();
      }
      if (!this.byName && !this.selection.length && !this.lasso && this.isolated === null)
        this.drawing.camera?.reset();
      this.back();
    } else if ((event.ctrlKey || event.metaKey) && !typing && /^[zy]$/i.test(event.key)) {
      event.preventDefault();
      this.send({ do: event.shiftKey || /y/i.test(event.key) ? "redo" : "undo" });
    }
  }

  showSoon() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.found && this.root.isConnected && this.show());
  }

  show() {
    const { graph, found, steering, root } = this;
    const scrolled = root.closest("[data-testid=stMain]")?.scrollTop ?? 0;
    root.style.setProperty("--top", `${Math.round(root.getBoundingClientRect().top + scrolled)}px`);
    // Measured before anything is changed, so that the browser lays the page out only once.
    const [square, picture] = [this.weights.square, this.drawing.root].map((part) => [
      part.clientWidth,
      part.clientHeight,
    ]);
    this.pairs = this.currentPairs();
    const selected = graph.indexes(this.selection);
    showTools(this, selected);
    showConstraints(this);
    const said = [graph.key, found.key, this.selection, this.isolated, steering.pins, this.done];
    refill(this.card, [said, selected.length === 1 && this.pairs], () => {
      if (selected.length)
        return selected.length > 1 ? selectionCard(this, selected) : nodeCard(this, selected[0]);
      return this.isolated === null ? legend(this) : communityCard(this);
    });
    const asked = [
      graph.key,
      steering.question,
      steering.askAbout,
      steering.waiting,
      this.outbox.length,
    ];
    refill(this.question, asked, () => questionCard(this));
    this.question.hidden =
      !this.question.firstChild || selected.length > 0 || this.isolated !== null;
    this.weights.draw(...square);
    this.drawing.draw(...picture);
    showFooter(this);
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
