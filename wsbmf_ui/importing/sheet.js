// A table with a menu of roles above each column. A ticked column's menu speaks for all ticked.

import { el, fill } from "../stage/browser/dom.js";

/**
 * @typedef {{first: number, last: number, name: string, role: string}} Column
 * @typedef {{line: number, use: string, cells: string[]}} Row
 * @typedef {{done: number, roles: string[][], columns: Column[], rows: Row[]}} Data
 * @typedef {{id: number, columns: number[], role: string}} Change
 */

// The arrow keys change a closed menu at each step, and only the last step is meant.
const KEY_PAUSE_MS = 800;

class Sheet {
  /** @type {Change[]} */
  outbox = [];
  /** @type {(changes: Change[]) => void} */
  send = () => {};
  /** @type {Column[]} */
  columns = [];
  /** @type {HTMLInputElement[]} */
  ticks = [];
  /** @type {HTMLSelectElement[]} */
  menus = [];
  /** @type {HTMLElement[][]} */
  cells = [];
  all = el("input", {
    type: "checkbox",
    ariaLabel: "Tick all columns",
    onclick: () => this.tickAll(),
  });
  root = el("div.sheet");
  signature = "";
  lastTicked = 0;
  isTyping = false;
  timer = 0;

  /** Draws anew only for other cells, so that the focus and the ticks stay. @param {Data} data */
  show(data) {
    this.columns = data.columns;
    this.outbox = this.outbox.filter((change) => change.id > data.done);
    const signature = JSON.stringify([data.rows, data.columns.length]);
    if (signature !== this.signature) this.draw(data);
    this.signature = signature;
    if (this.outbox.length) return this.send(this.outbox);
    data.columns.forEach(({ role }, c) => {
      if (!this.timer) this.menus[c].value = role;
      for (const cell of this.cells[c]) cell.dataset.role = role;
    });
  }

  /** @param {Data} data */
  draw({ columns, rows, roles }) {
    const titles = rows.find((row) => row.use === "titles")?.cells ?? [];
    const names = columns.map(({ name }, c) => `column ${name} ${titles[c] ?? ""}`.trim());
    this.ticks = names.map((name, c) =>
      el("input", {
        type: "checkbox",
        ariaLabel: `Tick ${name}`,
        onclick: (event) => this.tick(c, event.shiftKey),
      }),
    );
    this.menus = names.map((name, c) =>
      el(
        "select",
        {
          ariaLabel: `Role of ${name}`,
          onkeydown: (event) => (this.isTyping = event.key !== "Enter"),
          onpointerdown: () => (this.isTyping = false),
          onchange: () => this.changed(c),
        },
        el("option", { value: "", hidden: true }, "Several roles"),
        roles.map(([value, text]) => el("option", { value }, text)),
      ),
    );
    const heads = columns.map(({ name }, c) =>
      el("th", { scope: "col" }, el("label", {}, this.ticks[c], name), this.menus[c]),
    );
    const body = rows.map((row) => row.cells.map((text) => el("td", { title: text }, text)));
    this.cells = heads.map((head, c) => [head, ...body.map((row) => row[c])]);
    const lines = rows.map(({ line, use }, r) =>
      el("tr", { className: use }, el("th", { scope: "row" }, String(line)), body[r]),
    );
    const head = el("tr", {}, el("th", {}, el("label", {}, this.all, "All")), heads);
    fill(this.root, el("table", {}, el("thead", {}, head), el("tbody", {}, lines)));
  }

  tickAll() {
    for (const tick of this.ticks) tick.checked = this.all.checked;
  }

  /** @param {number} c @param {boolean} isRange */
  tick(c, isRange) {
    if (isRange) {
      const [from, to] = [Math.min(c, this.lastTicked), Math.max(c, this.lastTicked)];
      for (const tick of this.ticks.slice(from, to + 1)) tick.checked = this.ticks[c].checked;
    }
    this.lastTicked = c;
  }

  /** @param {number} c */
  changed(c) {
    clearTimeout(this.timer);
    this.timer = 0;
    if (this.isTyping) this.timer = setTimeout(() => this.mark(c), KEY_PAUSE_MS);
    else this.mark(c);
  }

  /** @param {number} c */
  mark(c) {
    this.timer = 0;
    const others = this.columns.filter((_, i) => i !== c && this.ticks[i].checked);
    const marked = [this.columns[c], ...(this.ticks[c].checked ? others : [])];
    const columns = marked.flatMap(({ first, last }) =>
      Array.from({ length: last - first + 1 }, (_, i) => first + i),
    );
    if (this.ticks[c].checked) for (const tick of [this.all, ...this.ticks]) tick.checked = false;
    this.outbox.push({ id: Date.now(), columns, role: this.menus[c].value });
    this.send(this.outbox);
  }
}

/** @type {WeakMap<Element, Sheet>} */
const sheets = new WeakMap();

/**
 * @param {{data: Data, parentElement: HTMLElement,
 *   setTriggerValue: (name: string, value: unknown) => void}} component
 */
export default function ({ data, parentElement, setTriggerValue }) {
  const sheet = sheets.get(parentElement) ?? new Sheet();
  sheets.set(parentElement, sheet);
  if (!sheet.root.isConnected) parentElement.append(sheet.root);
  sheet.send = (changes) => setTriggerValue("events", changes);
  sheet.show(data);
  return () => clearTimeout(sheet.timer);
}
