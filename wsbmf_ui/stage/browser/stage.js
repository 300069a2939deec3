// The stage's state, and its talk with the server. Whatever needs no fit is shown at once.

import { showConstraints, withPending } from "./constraints.js";
import { Density } from "./density.js";
import { el, refill } from "./dom.js";
import { Drawing } from "./drawing.js";
import { Entropy } from "./entropy.js";
import { keepingFocus } from "./focus.js";
import { Found, Graph } from "./graph.js";
import { nodeCard, selectionCard } from "./inspector.js";
import { onKey } from "./keys.js";
import { lasting } from "./lasting.js";
import { groupCard, legend } from "./legend.js";
import { unpacked } from "./numbers.js";
import { Overview } from "./overview.js";
import { Slider } from "./periods.js";
import { showQuestion } from "./question.js";
import { Preview } from "./regrouping.js";
import { NodeSearch } from "./search.js";
import { arcShapes } from "./shapes.js";
import { showFooter, showTools } from "./toolbars.js";
import { Weights } from "./weights.js";
import { Worth } from "./worth.js";

/** @import {Colouring} from "./graph.js" */
/** @import {Action, Choice, Kind, Pair, Proposal, Role, Sent, Steering} from "./sent.js" */

/** @typedef {{position: number, name: string}} Named */
/** @typedef {number | Role | {label: number}} Isolated A number is a community's. */
/** @typedef {{node?: number, group?: Isolated, cell?: number[]}} Target What a click means. */

const NARROW = matchMedia("(max-width: 1000px)"); // as in stage.css
const REPEAT_AFTER = 4000; // milliseconds

export class Stage {
  /** @type {Graph} */ graph;
  /** @type {Found} */ found;
  /** @type {Steering} */ steering;
  /** @type {Choice} */ choice;
  /** @type {(events: Action[]) => void} */ trigger;
  /** @type {Action[]} Events that the server has not yet said are done. */
  outbox = [];
  /** @type {Pair[]} */ pairs = [];
  /** @type {Set<number>} */ pinned = new Set();
  /** @type {number[]} Positions. A single one is the first click of a constraint. */
  selection = [];
  /** @type {Named[] | null} The last two nodes that were looked at, which can be constrained. */
  offer = null;
  /** @type {Isolated | null} */ isolated = null;
  /** @type {Proposal | null} The Merge or Split of the isolated community that is on view. */
  proposal = null;
  /** @type {Preview | null} */ preview = null;
  lasso = false;
  unsorted = false;
  subject = "";
  done = 0;
  repeat = 0;
  frame = 0;

  tools = el("div.tools");
  hint = el("div.line.hint");
  footer = el("footer");
  card = el("section.side");
  listHead = el("header");
  list = el("div.scrolls");
  question = el("div.question");

  /** @param {HTMLElement} parent */
  constructor(parent) {
    this.drawing = new Drawing(this);
    this.overview = new Overview(this);
    this.weights = new Weights(this);
    this.density = new Density(this);
    this.entropy = new Entropy(this);
    this.worth = new Worth(this);
    this.slider = new Slider(this);
    this.search = new NodeSearch(this);
    const header = el("header", {}, this.tools, this.search.root);
    const below = [this.slider.root, this.footer, this.question];
    this.root = el(
      "div.stage",
      // If the focus went to the page instead, Shift would draw a frame round that.
      { tabIndex: -1 },
      el(
        "section.main",
        {},
        header,
        this.hint,
        el("div.shown", {}, this.drawing.root, this.overview.root),
        below,
      ),
      this.weights.root,
      this.density.root,
      this.entropy.root,
      el(
        "div.cards",
        {},
        this.card,
        this.worth.root,
        el("section.constraints", {}, this.listHead, this.list),
      ),
    );
    Object.assign(this.root, { stage: this });
    parent.append(this.root);
    this.sized = [
      this.weights.square,
      this.drawing.root,
      this.density.plot,
      this.entropy.plot,
      this.worth.plot,
    ];
    this.observer = new ResizeObserver(() => this.showSoon());
    const page = this.root.closest(".st-key-explore") ?? parent;
    for (const part of [page, ...this.sized]) this.observer.observe(part);
    this.closing = new AbortController();
    const { signal } = this.closing;
    document.addEventListener("keydown", (event) => onKey(this, event), { signal });
    window.addEventListener("resize", () => this.showSoon(), { signal });
  }

  close() {
    clearTimeout(this.repeat);
    cancelAnimationFrame(this.frame);
    this.closing.abort();
    this.observer.disconnect();
    this.root.remove();
  }

  /** What the drawing can be coloured by, beside the communities. */
  get labels() {
    return this.found.stability ? [...this.graph.labels, this.found.stability] : this.graph.labels;
  }

  /** The known label that colours the drawing, if one does. */
  get label() {
    return this.labels.find(({ title }) => title === lasting.colourBy);
  }

  /** @returns {Colouring} */
  get colouring() {
    return this.preview ?? this.label ?? this.found;
  }

  /** 1 for each drawn node that is in `group`. @param {Isolated} group */
  members(group) {
    const { found } = this;
    if (this.preview && group === this.isolated) return this.preview.lit;
    if (typeof group === "number") return found.members(found.column(group));
    if (typeof group === "object") return this.colouring.members(group.label);
    if (group === "generalist") return found.counts.map((_, i) => +found.generalists.has(i));
    return found.counts.map((count) => +(group === "overlap" ? count > 1 : count === 0));
  }

  /** @param {Sent} sent */
  receive({ done, subject, graphKey, graph, found, overview, worth, steering, proposal, choice }) {
    this.outbox = this.outbox.filter(({ id }) => id > done);
    lasting.lastId = Math.max(lasting.lastId, done);
    if (graph && lasting.graph?.key !== graphKey) lasting.graph = new Graph(graphKey, graph);
    if (lasting.graph?.key !== graphKey)
      return this.outbox.some((event) => event.do === "resend") || this.post({ do: "resend" });
    const replaced = this.graph?.frame.key !== lasting.graph.frame.key;
    if (subject !== this.subject) {
      // From one period to the next, the same nodes stay selected.
      const selection = replaced ? [] : lasting.graph.positionsOf(this.graph, this.selection);
      Object.assign(this, {
        subject,
        selection,
        offer: null,
        isolated: replaced ? null : this.isolated,
      });
    }
    if (this.graph !== lasting.graph && typeof this.isolated === "object") this.isolated = null;
    this.graph = lasting.graph;
    if (found.key !== this.found?.key) this.found = new Found(found);
    if (typeof this.isolated === "number" && this.found.column(this.isolated) < 0)
      this.isolated = null;
    if (typeof this.isolated === "object" && !this.label) this.isolated = null;
    Object.assign(this, { steering, choice, done });
    this.worth.sent = worth;
    this.overview.receive(this.outbox.some((event) => event.do === "nodes") ? null : overview);
    this.unsorted =
      !replaced && !this.graph.periods && (this.unsorted || this.found.moved.length > 0);
    this.pinned = new Set(steering.pins.flatMap(({ nodes }) => [...unpacked(nodes)]));
    // Until the server has heard the last request, what it sends is about an earlier one.
    if (!this.outbox.some((event) => event.do === "propose")) this.takeProposal(proposal);
    this.show();
    if (!replaced) return;
    // The last page's elements may still be above the stage, and leave without a word.
    setTimeout(() => this.showSoon(), 400);
    const selected = this.graph.indexes(this.selection);
    if (selected.length === 1) this.visit(selected[0]);
    this.search.suggest();
  }

  /** Show the server's side of the proposal that was asked for, or end it. @param {Proposal | null} sent */
  takeProposal(sent) {
    const { proposal, isolated } = this;
    const meant = sent?.number === isolated && sent?.other === proposal?.other;
    this.proposal = proposal && meant ? sent : null;
    this.preview = this.proposal?.groups.length
      ? new Preview(this.graph, this.found, this.proposal)
      : null;
  }

  /** Ask for the preview of a Merge with `other`, or with none of a Split. @param {number} number @param {number | null} other */
  propose(number, other) {
    this.proposal = { number, other, error: "", groups: [], remarks: [] };
    this.overview.close();
    if (other !== null && this.found.discs.length) this.drawing.camera.reset();
    this.send({ do: "propose", number, other });
  }

  /** @param {number} number @param {number | null} other */
  confirm(number, other) {
    this.takeProposal(null);
    this.post({ do: "confirm", number, other });
    this.isolate(null);
  }

  withdraw() {
    if (!this.proposal) return;
    this.takeProposal(null);
    this.post({ do: "withdraw" });
  }

  /** @param {Action} [event] */
  post(event) {
    if (event)
      this.outbox.push({
        ...event,
        subject: this.subject,
        id: ++lasting.lastId,
        plotly: "Plotly" in window,
      });
    clearTimeout(this.repeat);
    if (!this.outbox.length) return;
    this.trigger([...this.outbox]);
    this.repeat = setTimeout(() => this.post(), REPEAT_AFTER);
  }

  /** @param {Action} event */
  send(event) {
    this.post(event);
    this.show();
  }

  /** Send an event that uses up the selection. @param {Action} event */
  use(event) {
    Object.assign(this, { selection: [], offer: null, lasso: false });
    this.send(event);
  }

  /** @param {Named} a @param {Named} b @param {Kind} kind */
  constrain(a, b, kind) {
    Object.assign(this, { selection: [], offer: null });
    this.post({ do: "pair", a: a.position, b: b.position, kind, names: [a.name, b.name] });
    // The arc and the cell get a frame to themselves, before the names and the lists follow.
    this.layOut();
    const { clientWidth, clientHeight } = this.weights.square;
    this.weights.draw(clientWidth, clientHeight);
    this.drawing.sketch(arcShapes(this.drawing.camera, this.pairs.slice(-1)));
    requestAnimationFrame(() => this.showSoon());
  }

  /** Two nodes were clicked, or their cell. @param {Named} a @param {Named} b */
  join(a, b) {
    if (lasting.tool !== "look") return this.constrain(a, b, lasting.tool);
    Object.assign(this, { selection: [b.position], offer: [a, b] });
    this.show();
  }

  /** @param {Kind | "look"} tool */
  take(tool) {
    // A node that was only looked at is not the first half of a constraint.
    if (lasting.tool === "look" && tool !== "look" && this.selection.length === 1)
      this.selection = [];
    lasting.tool = tool;
    if (tool !== "look") this.overview.close();
    Object.assign(this, { lasso: false, offer: null });
    this.show();
  }

  /** @param {Target | null} target @param {boolean} adding */
  click(target, adding) {
    const { graph } = this;
    const { node, group, cell } = target ?? {};
    if (group !== undefined) return this.isolate(group === this.isolated ? null : group);
    if (cell) return this.join(graph.named(cell[0]), graph.named(cell[1]));
    if (node === undefined) return adding || !this.selection.length || this.back();
    const [position, marked] = [graph.positions[node], graph.indexes(this.selection)];
    const others = this.selection.filter((other) => other !== position);
    if (adding) this.select(others.length < this.selection.length ? others : [...others, position]);
    else if (marked.length !== 1) this.select([position]);
    else if (others.length) this.join(graph.named(marked[0]), graph.named(node));
    else this.select([]);
  }

  /** @param {number[]} positions */
  select(positions) {
    Object.assign(this, { selection: positions, offer: null });
    this.show();
  }

  /** @param {number[]} nodes @param {boolean} adding */
  catch(nodes, adding) {
    const kept = adding || this.lasso ? this.selection : [];
    this.select([...new Set([...kept, ...nodes.map((i) => this.graph.positions[i])])]);
  }

  /** Go to a node that was chosen by name. That never makes a constraint. @param {number} node */
  visit(node) {
    const { graph } = this;
    const marked = graph.indexes(this.selection);
    if (marked.length !== 1) this.offer = null;
    else if (marked[0] !== node) this.offer = [graph.named(marked[0]), graph.named(node)];
    this.selection = [graph.positions[node]];
    this.drawing.camera?.approach(node);
    this.show();
  }

  /** @param {Isolated | null} group */
  isolate(group) {
    this.withdraw();
    this.isolated = group;
    this.overview.tie = null;
    const { discs } = this.found;
    const disc =
      group === "outlier" || group === "generalist"
        ? discs.at(-1)
        : discs[this.found.column(group)];
    if (disc?.[2]) this.drawing.camera.fitDisc(disc);
    else if (discs.length) this.drawing.camera.reset();
    this.select([]);
  }

  /** One step back towards the plain picture. */
  back() {
    if (!this.selection.length && !this.lasso)
      return this.isolate(this.proposal ? this.isolated : null);
    this.lasso = false;
    this.select([]);
  }

  showSoon() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.found && this.root.isConnected && this.show());
  }

  /** Take in the constraints that are on their way. A large network's L is small until it has one. */
  layOut() {
    this.pairs = withPending(this.steering, this.outbox);
    this.root.classList.toggle("large", this.graph.large);
    this.root.classList.toggle("steered", this.pairs.length + this.pinned.size > 0);
  }

  show() {
    keepingFocus(this.root, () => this.redraw());
  }

  redraw() {
    const { graph, found, root, isolated } = this;
    this.layOut();
    this.slider.draw();
    const scrolled = root.closest("[data-testid=stMain]")?.scrollTop ?? 0;
    root.style.setProperty("--top", `${Math.round(root.getBoundingClientRect().top + scrolled)}px`);
    // Measured before anything is changed, so that the browser lays the page out only once.
    const [square, picture, curve, bars, scores] = this.sized.map((part) => [
      part.clientWidth,
      part.clientHeight,
    ]);
    const selected = graph.indexes(this.selection);
    showTools(this);
    showConstraints(this);
    showQuestion(this);
    const said = [graph.key, found.key, this.selection, isolated, this.steering.pins, this.done];
    const { tie } = this.overview;
    const regrouping = typeof isolated === "number" && [this.proposal, this.steering.waiting];
    refill(
      this.card,
      [said, regrouping, lasting.colourBy, tie?.said, selected.length === 1 && this.pairs],
      () => {
        if (selected.length)
          return selected.length > 1 ? selectionCard(this, selected) : nodeCard(this, selected[0]);
        if (tie) return this.overview.card(tie);
        return isolated === null ? legend(this) : groupCard(this, isolated);
      },
    );
    const [was, is] = [
      root.classList.contains("inspecting"),
      selected.length > 0 || isolated !== null || tie !== null,
    ];
    root.classList.toggle("inspecting", is);
    // On a phone the card slides over the foot of the screen, so the drawing makes way.
    if (is && !was && NARROW.matches) root.scrollIntoView({ behavior: "smooth" });
    this.weights.draw(square[0], square[1]);
    this.density.draw(curve[0], curve[1]);
    this.entropy.draw(bars[1]);
    this.worth.draw(scores[0], scores[1]);
    this.drawing.draw(picture[0], picture[1]);
    this.overview.draw(picture[0], picture[1]);
    showFooter(this);
  }
}

/**
 * Streamlit calls this with each rerun's data, and what it returns when the page is left.
 * @param {{data: Sent, parentElement: HTMLElement & {stage?: Stage},
 *   setTriggerValue: (name: string, value: unknown) => void}} component
 */
export default function ({ data, parentElement, setTriggerValue }) {
  const stage = (parentElement.stage ??= new Stage(parentElement));
  stage.trigger = (events) => setTriggerValue("events", events);
  stage.receive(data);
  return () => {
    stage.close();
    delete parentElement.stage;
  };
}
