// What scene.py sends. Nodes go by their index in the drawing, and by position towards the server.

import { range, unpacked } from "./numbers.js";

/** @import {Group, Numbers, SentFound, SentGraph, SentLabel} from "./sent.js" */

export class Graph {
  /** @type {string[] | undefined} */ plainNames;

  /** @param {string} key @param {SentGraph} sent */
  constructor(key, sent) {
    const { arrays } = sent;
    this.key = key;
    this.names = sent.names;
    this.partNames = sent.partNames;
    this.allNodes = sent.allNodes;
    this.large = sent.large;
    this.style = sent.style;
    this.layout = sent.layout;
    this.labels = sent.labels.map((label) => new KnownLabel(label));
    this.frame = sent.frame;
    this.partSizes = sent.frame.partSizes;
    this.periods = sent.periods;
    // Node after node, for each period a place in its `sets` from 1, or 0 if the node is absent.
    this.paths = unpacked(arrays.paths);
    this.positions = unpacked(arrays.positions);
    this.x = unpacked(arrays.x);
    this.y = unpacked(arrays.y);
    this.sizes = unpacked(arrays.sizes);
    this.parts = unpacked(arrays.parts);
    this.degrees = unpacked(arrays.degrees);
    this.linkStarts = unpacked(arrays.linkStarts);
    this.linkEnds = unpacked(arrays.linkEnds);
    this.weights = arrays.weights ? unpacked(arrays.weights) : null;
    this.widths = arrays.widths ? unpacked(arrays.widths) : null;
    // The two ends of each unknown cell, one after the other.
    this.unknown = unpacked(arrays.unknown);
    this.n = this.names.length;
    this.whole = this.n === this.allNodes;
    this.index = new Map(Array.from(this.positions, (position, i) => [position, i]));
    this.byDegree = range(this.n).sort((a, b) => this.degrees[b] - this.degrees[a]);
    this.linkFrom = new Uint32Array(this.linkEnds.length);
    for (let i = 0; i < this.n; i++)
      this.linkFrom.fill(i, this.linkStarts[i], this.linkStarts[i + 1]);
  }

  /** [neighbour, link] for each of a node's links. @param {number} node */
  linksOf(node) {
    const found = [];
    const { linkFrom, linkEnds } = this;
    for (let link = 0; link < this.linkStarts[node + 1]; link++) {
      if (linkFrom[link] === node) found.push([linkEnds[link], link]);
      else if (linkEnds[link] === node) found.push([linkFrom[link], link]);
    }
    return found;
  }

  /** @param {Iterable<number>} positions */
  indexes(positions) {
    return Array.from(positions, (p) => this.index.get(p)).filter((i) => i !== undefined);
  }

  /** Where the nodes at these positions of `other` are here, as far as they are. @param {Graph} other @param {number[]} positions */
  positionsOf(other, positions) {
    const wanted = new Set(
      other.indexes(positions).map((i) => `${other.parts[i]} ${other.names[i]}`),
    );
    return [...this.positions].filter((_, i) => wanted.has(`${this.parts[i]} ${this.names[i]}`));
  }

  /** A node as the server and a sentence know it. @param {number} node */
  named(node) {
    return { position: this.positions[node], name: this.names[node] };
  }

  /**
   * Whole names first, then those that begin so, then the best linked. Case and accents do not count.
   * @param {string} text @param {number} most
   */
  matches(text, most) {
    const names = (this.plainNames ??= this.names.map(plain));
    const wanted = plain(text.trim());
    const rank = (/** @type {number} */ i) => +(names[i] === wanted) + +names[i].startsWith(wanted);
    const found = wanted ? this.byDegree.filter((i) => names[i].includes(wanted)) : [];
    return found.sort((a, b) => rank(b) - rank(a)).slice(0, most);
  }
}

/** @param {string} name */
const plain = (name) => name.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** The drawn nodes in groups. Node after node, `columns` lists the `counts` groups of each. */
export class Colouring {
  /** @param {Group[]} groups @param {Numbers} counts @param {Numbers} columns */
  constructor(groups, counts, columns) {
    this.groups = groups;
    this.counts = counts;
    this.columns = columns;
    this.starts = new Uint32Array(counts.length + 1);
    counts.forEach((count, i) => (this.starts[i + 1] = this.starts[i] + count));
  }

  /** A node's groups, as columns, the strongest first. @param {number} node */
  of(node) {
    return this.columns.subarray(this.starts[node], this.starts[node + 1]);
  }

  /** Its strongest column, or -1. @param {number} node */
  main(node) {
    return this.counts[node] ? this.columns[this.starts[node]] : -1;
  }

  /** @param {number} node @returns {string | undefined} */
  colour(node) {
    return this.groups[this.main(node)]?.colour;
  }

  /** The column that colours a link: one that both ends are in, or -1. @param {number} a @param {number} b */
  shared(a, b) {
    const { starts, columns } = this;
    const [few, many] = this.counts[a] <= this.counts[b] ? [a, b] : [b, a];
    for (let i = starts[few]; i < starts[few + 1]; i++)
      for (let j = starts[many]; j < starts[many + 1]; j++)
        if (columns[i] === columns[j]) return columns[i];
    return -1;
  }

  /** 1 for each node that is in this column. @param {number} column */
  members(column) {
    return this.counts.map((_, node) => +this.of(node).includes(column));
  }
}

/** The communities. */
export class Found extends Colouring {
  /** @param {SentFound} sent */
  constructor({ key, arrays, communities, discs, studied, roles, divided, spreads, stability }) {
    super(communities, unpacked(arrays.counts), unpacked(arrays.columns));
    this.key = key;
    this.communities = communities;
    this.discs = discs;
    this.studied = studied;
    this.roles = roles;
    this.stability = stability && new KnownLabel(stability);
    this.generalists = new Map(
      Array.from(unpacked(arrays.generalists), (node, n) => [node, spreads[n]]),
    );
    this.divided = divided;
    this.percents = unpacked(arrays.percents);
    this.moved = unpacked(arrays.moved);
  }

  /** The column of the community with this number, or -1. @param {unknown} number */
  column(number) {
    return this.communities.findIndex((community) => community.number === number);
  }
}

export class KnownLabel extends Colouring {
  /** @param {SentLabel} sent */
  constructor({ title, groups, codes, values }) {
    const all = unpacked(codes);
    const columns = all.filter((code) => code > 0).map((code) => code - 1);
    super(
      groups,
      all.map((code) => +(code > 0)),
      columns,
    );
    this.title = title;
    this.values = values;
  }

  /** Often only one part has the label, and then that end colours the link. @param {number} a @param {number} b */
  shared(a, b) {
    if (this.counts[a] && this.counts[b]) return super.shared(a, b);
    return Math.max(this.main(a), this.main(b));
  }
}
