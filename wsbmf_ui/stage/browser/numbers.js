// Small sums, and the arrays that the server packs.

/** @import {Numbers, Packed} from "./sent.js" */

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @param {number} n */
export const range = (n) => Array.from({ length: n }, (_, i) => i);

/** To a tenth of a pixel. @param {number} value */
export const px = (value) => Math.round(value * 10) / 10;

/** [value, how often], the commonest first. @param {number[]} values */
export function tally(values) {
  /** @type {Map<number, number>} */
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]);
}

/** @param {Packed} packed @returns {Numbers} */
export function unpacked([type, text]) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < letters.length; i++) bytes[i] = letters.charCodeAt(i);
  return new window[type](bytes.buffer);
}
