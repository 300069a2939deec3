// What scene.py sends. Nodes go by their index in the drawing, and by position towards the server.

function unpacked([type, text]) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < letters.length; i++) bytes[i] = letters.charCodeAt(i);
  return new window[type](bytes.buffer);
}

function takeIn(target, { arrays, ...others }) {
  Object.assign(target, others);
  for (const name in arrays) target[name] = unpacked(arrays[name]);
}

function startsOf(counts) {
  const starts = new Uint32Array(counts.length + 1);
  counts.forEach((count, i) => (starts[i + 1] = starts[i] + count));
  return starts;
}

class Graph {
  constructor(key, sent) {
    takeIn(this, sent);
    this.key = key;
    this.n = this.names.length;
    this.index = new Map(Array.from(this.positions, (position, i) => [position, i]));
    this.byDegree = range(this.n).sort((a, b) => this.degrees[b] - this.degrees[a]);
    this.partSizes = this.partNames.map((_, p) => this.parts.filter((part) => part === p).length);
    this.linkFrom = new Uint32Array(this.linkEnds.length);
    for (let i = 0; i < this.n; i++)
      this.linkFrom.fill(i, this.linkStarts[i], this.linkStarts[i + 1]);
  }

  get whole() {
    return this.n === this.allNodes;
  }

  // [neighbour, link] for each of a node's links.
  linksOf(node) {
    const found = [];
    const { linkFrom, linkEnds } = this;
    for (let link = 0; link < this.linkStarts[node + 1]; link++) {
      if (linkFrom[link] === node) found.push([linkEnds[link], link]);
      else if (linkEnds[link] === node) found.push([linkFrom[link], link]);
    }
    return found;
  }

  indexes(positions) {
    return Array.from(positions, (p) => this.index.get(p)).filter((i) => i !== undefined);
  }

  // Whole names first, then those that begin so, then the best linked. Case and accents do not count.
  matches(text, most) {
    const plain = (name) => name.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
    this.plainNames ??= this.names.map(plain);
    const wanted = plain(text.trim());
    const rank = (i) => (this.plainNames[i] === wanted) + this.plainNames[i].startsWith(wanted);
    const found = wanted ? this.byDegree.filter((i) => this.plainNames[i].includes(wanted)) : [];
    return found.sort((a, b) => rank(b) - rank(a)).slice(0, most);
  }
}

// The communities of the drawn nodes.
class Found {
  constructor(sent) {
    takeIn(this, sent);
    this.starts = startsOf(this.counts);
  }

  // A node's communities, as columns, the strongest first.
  of(node) {
    return this.columns.subarray(this.starts[node], this.starts[node + 1]);
  }

  colour(node) {
    return this.counts[node] ? this.communities[this.columns[this.starts[node]]].colour : null;
  }

  // The first of a's communities that b is in too, or -1.
  shared(a, b) {
    const { starts, columns } = this;
    const [few, many] = this.counts[a] <= this.counts[b] ? [a, b] : [b, a];
    for (let i = starts[few]; i < starts[few + 1]; i++)
      for (let j = starts[many]; j < starts[many + 1]; j++)
        if (columns[i] === columns[j]) return columns[i];
    return -1;
  }

  // Whether each node is in `group`: a community's number, "overlap" or "outlier".
  members(group) {
    if (group === "overlap") return this.counts.map((count) => count > 1);
    if (group === "outlier") return this.counts.map((count) => count === 0);
    const column = this.communities.findIndex(({ number }) => number === group);
    return this.counts.map((_, node) => this.of(node).includes(column));
  }
}
