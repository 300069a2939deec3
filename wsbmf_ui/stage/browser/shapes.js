// The drawing's marks as SVG. Marks that look alike share one path, which keeps thousands quick.

const MOST_LINES = 2500;
const MOST_RINGS = 4;
const DASHES = { existence: "none", absence: "7 5", ignore: "2 4" };
const CORNERS = [0, 4, 4, 3, 6]; // as SYMBOLS in style.py: circle, square, diamond, triangle, hexagon

const px = (value) => Math.round(value * 10) / 10;

class Paths {
  byLook = new Map();

  add(look, d) {
    this.byLook.set(look, (this.byLook.get(look) ?? "") + d);
  }

  toString() {
    return [...this.byLook].map(([look, d]) => `<path ${look} d="${d}"/>`).join("");
  }
}

function outline(part, x, y, r) {
  const kind = part % CORNERS.length;
  if (!kind) return `M${px(x - r)} ${px(y)}a${px(r)} ${px(r)} 0 1 0 0-.01z`;
  const reach = r * [1, 1.25, 1.25, 1.35, 1.1][kind];
  const corners = range(CORNERS[kind]).map((corner) => {
    const angle = (2 * Math.PI * (corner + (kind === 1) / 2)) / CORNERS[kind];
    return `${px(x + reach * Math.sin(angle))} ${px(y - reach * Math.cos(angle))}`;
  });
  return `M${corners.join("L")}z`;
}

// An overlapping node is rings of its colours, its main community outermost. An outlier is hollow.
function nodeShapes({ graph, x, y, r }, found, nodes) {
  const layers = range(MOST_RINGS).map(() => new Paths());
  for (const i of nodes) {
    const [part, colour] = [graph.parts[i], found.colour(i)];
    if (r[i] < 2.2) {
      const side = px(1.75 * r[i]);
      const speck = `M${px(x[i] - side / 2)} ${px(y[i] - side / 2)}h${side}v${side}h-${side}z`;
      layers[0].add(`fill="${colour ?? GREY}"`, speck);
    } else if (!colour) {
      const hollow = `style="fill:${PAPER}" stroke="${GREY}" stroke-width="1.3"`;
      layers[0].add(hollow, outline(part, x[i], y[i], r[i] - 0.5));
    } else {
      const own = found.of(i).subarray(0, MOST_RINGS);
      own.forEach((column, ring) => {
        const shape = outline(part, x[i], y[i], r[i] * (1 - (0.85 * ring) / own.length));
        layers[ring].add(`fill="${found.communities[column].colour}"`, shape);
      });
    }
  }
  return layers.join("");
}

function nodeOutlines({ graph, x, y, r }, nodes) {
  const d = nodes.map((i) => outline(graph.parts[i], x[i], y[i], Math.max(r[i], 2))).join("");
  return `<path d="${d}" fill="none" stroke="currentColor" stroke-opacity=".8"/>`;
}

// The links in view, thinned evenly if they are too many. `among` limits them to those of a group.
function linksInView({ graph, inView, isMap, zoom }, among) {
  const bothEnds = graph.style === "matrix" || (isMap && zoom > 1 && graph.n > 300);
  const links = [];
  graph.linkEnds.forEach((b, link) => {
    const a = graph.linkFrom[link];
    if (inView[a] + inView[b] > bothEnds && (!among || (among[a] && among[b]))) links.push(link);
  });
  const share = graph.style === "matrix" ? 1 : (isMap ? MOST_LINES / 2 : MOST_LINES) / links.length;
  return [links.filter((link) => (link * 0.6180339887) % 1 < share), links.length];
}

function linkColour(graph, found, link) {
  return (
    found.communities[found.shared(graph.linkFrom[link], graph.linkEnds[link])]?.colour ?? GREY
  );
}

function linkWidth({ widths }, link, most = 3.2) {
  return widths ? px(0.8 + (most * Math.round((4 * widths[link]) / 255)) / 4) : 1;
}

function linkLines({ graph, x, y, isMap }, found, links) {
  const paths = new Paths();
  const most = links.length > 600 ? 0.8 : 3.2;
  for (const link of links) {
    const [a, b] = [graph.linkFrom[link], graph.linkEnds[link]];
    const look = `stroke="${linkColour(graph, found, link)}" stroke-width="${linkWidth(graph, link, most)}"`;
    paths.add(look, `M${px(x[a])} ${px(y[a])}L${px(x[b])} ${px(y[b])}`);
  }
  const opacity = clamp((isMap ? 3.6 : 6) / Math.sqrt(links.length + 1), 0.08, 0.55);
  return `<g fill="none" stroke-opacity="${opacity.toFixed(2)}">${paths}</g>`;
}

// Cells too narrow for a gap between them are joined into runs, of which a dense matrix has few.
function linkCells(camera, found, links) {
  const { graph, x, y, frame, span } = camera;
  const [across, down] = [1, 0].map((side) => camera.spacing(graph.parts.indexOf(side)));
  const [width, height] = [across, down].map((size) => Math.max(size > 5 ? size - 1 : size, 0.8));
  const runs = [];
  for (const link of links) {
    const [a, b] = [graph.linkFrom[link], graph.linkEnds[link]];
    const [row, column] = graph.parts[a] % 2 ? [b, a] : [a, b];
    const shade = graph.widths ? 0.52 + 0.12 * Math.round((4 * graph.widths[link]) / 255) : 1;
    const [colour, run] = [linkColour(graph, found, link), runs.at(-1)];
    const alike = run?.row === row && run.colour === colour && run.shade === shade;
    if (alike && across <= 5 && Math.abs(x[column] - run.to) < 1.2 * width && x[column] > run.to)
      run.to = x[column];
    else runs.push({ row, colour, shade, from: x[column], to: x[column] });
  }
  const paths = new Paths();
  for (const { row, colour, shade, from, to } of runs) {
    const length = px(to - from + width);
    const d = `M${px(from - width / 2)} ${(y[row] - height / 2).toFixed(2)}h${length}v${height.toFixed(2)}h-${length}z`;
    paths.add(`fill="${colour}" fill-opacity="${shade}"`, d);
  }
  const area = `x="${frame[0]}" y="${frame[1]}" width="${span[0]}" height="${span[1]}"`;
  return `<rect ${area} fill="${GREY}" fill-opacity=".08"/>${paths}`;
}

function discShapes(camera, found) {
  const disc = ([x, y, r], column) => {
    const colour = found.communities[column]?.colour ?? GREY;
    const d = outline(0, ...camera.screen(x, y), r * camera.scale[0] + 3);
    return r ? `<path d="${d}" fill="${colour}" fill-opacity=".1"/>` : "";
  };
  return found.discs.map(disc).join("");
}

// An arc bends towards the middle of the picture, away from the names.
function arcShapes({ graph, x, y, frame, inView }, pairs) {
  const arc = ({ a, b, kind }, n) => {
    [a, b] = [graph.index.get(a), graph.index.get(b)];
    if (a === undefined || b === undefined || !(inView[a] || inView[b])) return "";
    const [dx, dy, mx, my] = [x[b] - x[a], y[b] - y[a], (x[a] + x[b]) / 2, (y[a] + y[b]) / 2];
    const length = Math.hypot(dx, dy) || 1;
    const inwards = dx * ((frame[1] + frame[3]) / 2 - my) - dy * ((frame[0] + frame[2]) / 2 - mx);
    const bend = ((inwards < 0 ? -1 : 1) * (46 + 0.16 * length)) / length;
    const d = `M${px(x[a])} ${px(y[a])}Q${px(mx - dy * bend)} ${px(my + dx * bend)} ${px(x[b])} ${px(y[b])}`;
    const latest = n === pairs.length - 1;
    return `<path class="arc" d="${d}" fill="none" stroke="${latest ? MARK : "currentColor"}"
      stroke-width="${latest ? 3 : pairs.length < 30 ? 2 : 0.8}" stroke-dasharray="${DASHES[kind]}"/>`;
  };
  return pairs.map(arc).join("");
}

function ringShapes({ x, y, r, inView }, nodes, gap, look) {
  const rings = nodes.filter((i) => inView[i]).map((i) => outline(0, x[i], y[i], r[i] * 1.1 + gap));
  return rings.length ? `<path ${look} d="${rings.join("")}"/>` : "";
}

// A pin stuck in each node's upper right.
function pinShapes({ x, y, r, inView }, nodes) {
  const seen = nodes.filter((i) => inView[i] && (r[i] > 3 || nodes.length < 100));
  const pin = (i) => {
    const reach = 0.7 * r[i] + 4;
    return `M${px(x[i])} ${px(y[i])}l${px(reach)} ${px(-reach)}${outline(0, x[i] + reach, y[i] - reach, 2.2)}`;
  };
  return `<path class="pins" fill="currentColor" stroke="currentColor" stroke-width="1.3" d="${seen.map(pin).join("")}"/>`;
}
