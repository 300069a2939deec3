// Save the drawing as it is on the screen, dark on white whatever the theme, with a legend.

import { download, el, GREY, MARK, PAPER } from "./dom.js";
import { px } from "./numbers.js";
import { outline } from "./shapes.js";
import { escaped, shortened, textWidth } from "./text.js";

/** @import {Stage} from "./stage.js" */

const MOST_KEYS = 24;

/** @param {Stage} stage */
function drawingAsSvg({ drawing, colouring, graph, choice, overview, preview, proposal }) {
  const groups = preview && proposal ? proposal.groups : colouring.groups;
  const [width, height] = overview.sent?.size ?? [drawing.camera.width, drawing.camera.height];
  const keys = overview.sent
    ? []
    : [
        ...groups.slice(0, MOST_KEYS).map((group) => ({ ...group, part: 0 })),
        ...graph.partNames.map((title, part) => ({ title, colour: GREY, part })),
      ];
  if (choice.stamp) keys.push({ title: choice.stamp, colour: MARK, part: 3 });
  let [x, y, legend] = [12, height + 14, ""];
  for (const { title, colour, part } of keys) {
    const text = shortened(title, 44);
    const length = textWidth(text, 13) + 36;
    if (x > 12 && x + length > width) [x, y] = [12, y + 19];
    legend += `<path d="${outline(part, x, y, 5)}" fill="${colour}"/>
      <text x="${x + 10}" y="${y + 4}" font-size="12" fill="currentColor">${escaped(text)}</text>`;
    x += length;
  }
  if (overview.sent) {
    const said = "Area: members. Solid line: more links than usual. Dotted line: shared members.";
    legend += `<text x="12" y="${y + 4}" font-size="12" fill="currentColor">${said}</text>`;
  }
  // The page's font may be missing where the file is opened, so each text is held to its length.
  for (const text of (overview.sent ? overview.svg : drawing.layers[1]).querySelectorAll("text")) {
    text.setAttribute("textLength", `${px(text.getComputedTextLength())}`);
    text.setAttribute("lengthAdjust", "spacingAndGlyphs");
  }
  /** @param {SVGElement} svg */
  const layer = (svg) =>
    [...svg.children].map((child) => new XMLSerializer().serializeToString(child)).join("");
  const body = overview.sent
    ? layer(overview.svg)
    : `<g opacity="${drawing.layers[0].style.opacity}">${layer(drawing.layers[0])}</g>${layer(drawing.layers[1])}`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${y + 16}" color="#1f2630"
    font-family="'Source Sans', 'Source Sans 3', Calibri, Helvetica, Arial, sans-serif">
    <rect width="100%" height="100%" fill="white"/><svg width="${width}" height="${height}">${body}</svg>${legend}</svg>`;
  return svg.replaceAll(`:${PAPER}"`, ':white"');
}

/** @param {Stage} stage @param {string} format */
export async function saveDrawing(stage, format) {
  let blob = new Blob([drawingAsSvg(stage)], { type: "image/svg+xml" });
  if (format === "png") {
    const image = el("img", { src: URL.createObjectURL(blob) });
    await image.decode();
    const canvas = el("canvas", { width: 3 * image.width, height: 3 * image.height });
    canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
    URL.revokeObjectURL(image.src);
    blob = await new Promise((resolve, fail) =>
      canvas.toBlob((png) => (png ? resolve(png) : fail())),
    );
  }
  download(blob, `wsbmf-network.${format}`);
}
