// Words and numbers: their spelling, and their width on the screen.

export const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);

/** @type {Map<string, number>} */
const widths = new Map();

// Names that were measured before their font had come are measured again.
document.fonts.addEventListener("loadingdone", () => widths.clear());

/** @param {string} text @param {number} size */
export function textWidth(text, size, bold = false) {
  const key = `${+bold}${text}`;
  let width = widths.get(key);
  if (width === undefined) {
    ruler.font = `${bold ? 600 : 400} 100px "Source Sans", sans-serif`;
    widths.set(key, (width = ruler.measureText(text).width / 100));
  }
  return width * size;
}

/** @param {string} text */
export function escaped(text) {
  return text.replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`).replace(/\p{Cc}/gu, " ");
}

/** A short ending such as ": yea" stays, since it tells a node's copies apart. @param {string} text @param {number} most */
export function shortened(text, most) {
  const letters = [...text];
  if (letters.length <= most) return text;
  const ending = text.match(/: [^:]+$/)?.[0] ?? "";
  const kept = 2 * ending.length <= most ? ending : "";
  return `${letters.slice(0, most - 1 - kept.length).join("")}…${kept}`;
}

const [FINE, COARSE] = [3, 2].map((n) => new Intl.NumberFormat("en", { maximumFractionDigits: n }));

/** @param {number} n */
export const figures = (n) => (n < 1 ? FINE : COARSE).format(n);

/** @param {number} n @param {string} noun */
export const counted = (n, noun) => `${figures(n)} ${noun}${n === 1 ? "" : "s"}`;
