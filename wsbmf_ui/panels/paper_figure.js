// The preview is the SVG file itself, and the PNG is drawn from it. Both know their size on paper.

import { download, el } from "../stage/browser/dom.js";

const DPI = 600;
const MOST_PIXELS = 16e6; // Safari's largest canvas

/** @param {string} json @param {number[]} millimetres */
async function svgFile(json, [width, height]) {
  const figure = JSON.parse(json);
  const size = { width: figure.layout.width, height: figure.layout.height };
  const text = await Plotly.toImage(figure, { format: "svg", imageDataOnly: true, ...size });
  const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  svg.setAttribute("viewBox", `0 0 ${size.width} ${size.height}`);
  svg.setAttribute("width", `${width}mm`);
  svg.setAttribute("height", `${height}mm`);
  return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
}

/** @param {HTMLImageElement} image @param {number[]} millimetres */
async function pngFile(image, [width, height]) {
  const perMillimetre = Math.min(DPI / 25.4, Math.sqrt(MOST_PIXELS / (width * height)));
  const canvas = document.createElement("canvas");
  canvas.width = Math.round(width * perMillimetre);
  canvas.height = Math.round(height * perMillimetre);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  const png = await new Promise((resolve) => canvas.toBlob(resolve, "image/png"));
  const afterHeader = 33; // the signature and the IHDR chunk
  const pieces = [png.slice(0, afterHeader), resolution(perMillimetre), png.slice(afterHeader)];
  return new Blob(pieces, { type: "image/png" });
}

/**
 * PNG's pHYs chunk: its length, its type, pixels per metre both ways, the unit, and a CRC.
 * @param {number} perMillimetre
 */
function resolution(perMillimetre) {
  const bytes = new Uint8Array(21);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, 9);
  bytes.set(new TextEncoder().encode("pHYs"), 4);
  for (const at of [8, 12]) view.setUint32(at, Math.round(1000 * perMillimetre));
  bytes[16] = 1;
  let crc = ~0;
  for (const byte of bytes.subarray(4, 17)) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  view.setUint32(17, ~crc >>> 0);
  return bytes;
}

/** @param {HTMLElement} parent */
function build(parent) {
  const [svg, png] = ["SVG", "PNG"].map((format) => el("button", {}, `Save as ${format}`));
  const image = el("img", { alt: "The figure as it will be saved" });
  const root = parent.appendChild(el("div.paper-figure", {}, svg, png, image));
  return { root, svg, png, image, json: "", name: "" };
}

/**
 * @param {{data: {json: string, name: string, millimetres: number[]},
 *   parentElement: HTMLElement & {panel?: ReturnType<build>}}} component
 */
export default function ({ data, parentElement }) {
  const panel = (parentElement.panel ??= build(parentElement));
  const { svg, png, image } = panel;
  const show = async () => {
    if (panel.json === data.json && panel.name === data.name) return;
    Object.assign(panel, { json: data.json, name: data.name });
    svg.disabled = png.disabled = true;
    const file = await svgFile(data.json, data.millimetres);
    if (panel.json !== data.json) return;
    URL.revokeObjectURL(image.src);
    image.onload = () => (svg.disabled = png.disabled = false);
    image.src = URL.createObjectURL(file);
    svg.onclick = () => download(file, `${data.name}.svg`);
    png.onclick = async () => download(await pngFile(image, data.millimetres), `${data.name}.png`);
  };
  if (window.Plotly) show();
  else window.addEventListener("wsbmf-plotly", show, { once: true });
  return () => {
    URL.revokeObjectURL(image.src);
    panel.root.remove();
    delete parentElement.panel;
  };
}
