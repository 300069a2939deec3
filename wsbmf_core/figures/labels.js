// Names beside the nodes of a network figure: as many as fit, the most important first.

const LABEL_HEIGHT = 13;
const SMALLEST_FONT = 9;
const PASSING_KEYS = 5;
// Plotly hears no click outside the axes, so they reach this far beyond the outermost nodes.
const RIM = 13;
const ruler = document.createElement("canvas").getContext("2d");

function escapeText(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

// Which way a node's label runs: out of the picture for an outer layer.
function labelSide(nodes, i) {
  if (nodes.style === "rows") return nodes.y[i] === 0 ? "down" : "up";
  return nodes.style === "columns" && nodes.x[i] === 0 ? "left" : "right";
}

function layerSizes(nodes) {
  const sizes = new Map();
  for (const y of nodes.y) sizes.set(y, (sizes.get(y) ?? 0) + 1);
  return sizes;
}

// The margins, ranges and annotations for a figure of `width` × `height` pixels.
function labelLayout(figure, width, height, zoom) {
  const nodes = figure.layout.meta.nodes;
  const fontSize = nodes.style === "columns" && nodes.names.length <= 44 ? 14 : 11;
  ruler.font = `bold ${fontSize}px ${figure.layout.font.family}`;
  const lengths = nodes.names.map((name) => ruler.measureText(name).width);
  const gaps = nodes.sizes.map((size) => size / 2 + 6);

  const room = { left: 14, right: 14, up: 14, down: 14 };
  lengths.forEach((length, i) => {
    const side = labelSide(nodes, i);
    room[side] = Math.max(room[side], length + gaps[i] + 8);
  });
  const keys = figure.data.filter((trace) => trace.showlegend);
  const keyWidth = 40 + Math.max(60, ...keys.map((trace) => ruler.measureText(trace.name).width));
  // Room is kept for the keys that a constraint may add, so that no node shifts when they come.
  const mostKeys = keys.filter((trace) => !trace.legendrank).length + PASSING_KEYS;
  const perRow = Math.max(1, Math.floor((width - room.left - room.right) / keyWidth));
  const legend = 4 + 19 * Math.ceil(mostKeys / perRow);
  const margin = { l: room.left, r: room.right, t: room.up + 14, b: room.down + legend };
  for (const side in margin) margin[side] -= RIM;
  margin.autoexpand = false;
  const across = width - margin.l - margin.r;
  const down = height - margin.t - margin.b;
  const whole = (length) => [-RIM / (length - 2 * RIM), 1 + RIM / (length - 2 * RIM)];
  const ranges = zoom ?? { x: whole(across), y: whole(down) };

  // A row's names are set a little smaller if that lets all of them fit.
  const inLayer = layerSizes(nodes);
  const fittedSize = (i) => {
    const spacing = across / (ranges.x[1] - ranges.x[0]) / inLayer.get(nodes.y[i]);
    const squeezed = nodes.style === "rows" && spacing >= SMALLEST_FONT;
    return squeezed ? Math.min(fontSize, spacing - 0.01) : fontSize;
  };

  const share = (value, [low, high]) => (value - low) / (high - low);
  const pixels = nodes.x.map((x, i) => [
    share(x, ranges.x) * across,
    (1 - share(nodes.y[i], ranges.y)) * down,
  ]);
  const taken = pixels.map(([x, y], i) => {
    const radius = nodes.sizes[i] / 2;
    return [x - radius, y - radius, x + radius, y + radius];
  });
  // A halo in the background's colour lifts a name off the links that run behind it.
  const halo = Array(4).fill(`0 0 3px ${figure.layout.hoverlabel.bgcolor}`).join(",");
  const amongLinks = (i) => nodes.style === "force" || (nodes.x[i] % 1 && nodes.y[i] % 1);
  const annotations = [];
  for (const i of nodes.labelOrder) {
    const [x, y] = pixels[i];
    if (x < -1 || x > across + 1 || y < -1 || y > down + 1) continue;
    const side = labelSide(nodes, i);
    const upright = side === "left" || side === "right";
    const sign = side === "left" || side === "up" ? -1 : 1;
    const [near, far] = [sign * gaps[i], sign * (gaps[i] + lengths[i])].sort((a, b) => a - b);
    const half = fittedSize(i) / 2;
    const box = upright
      ? [x + near, y - half, x + far, y + half]
      : [x - half, y + near, x + half, y + far];
    if (taken.some((o) => box[0] < o[2] && o[0] < box[2] && box[1] < o[3] && o[1] < box[3])) continue;
    taken.push(box);
    annotations.push({
      x: nodes.x[i],
      y: nodes.y[i],
      text: escapeText(nodes.names[i]),
      font: {
        size: fittedSize(i),
        weight: nodes.bold[i] ? "bold" : "normal",
        shadow: amongLinks(i) ? halo : "none",
      },
      name: String(i),
      captureevents: true,
      showarrow: false,
      borderpad: 0,
      textangle: upright ? 0 : -90,
      xanchor: { left: "right", right: "left" }[side] ?? "center",
      yanchor: { up: "bottom", down: "top" }[side] ?? "middle",
      xshift: upright ? sign * gaps[i] : 0,
      yshift: upright ? 0 : -sign * gaps[i],
    });
  }
  return { margin, ranges, annotations };
}

// A saved picture is made wide enough for every name in a layer, within reason.
function widthForAllLabels(nodes) {
  if (nodes.style !== "rows") return 0;
  return Math.min(Math.max(...layerSizes(nodes).values()) * LABEL_HEIGHT + 40, 2400);
}
