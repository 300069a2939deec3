// Building elements. Users' text goes in as text nodes, or through `escaped`.

const GREY = "#8a919c";
const MARK = "#f0532d";
const PAPER = "var(--paper)";

// el("button.quiet", {onclick}, "Text"). Children may be nested lists; false and null are skipped.
function el(selector, properties, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  for (const [name, value] of Object.entries(properties ?? {})) element[name] = value;
  return fill(element, children);
}

function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

function svgElement(className) {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  svg.classList.add(className);
  return svg;
}

function quietButton(text, onclick, title = "") {
  return el("button.quiet", { onclick, title }, text);
}

// A row of buttons of which one is down. `options` maps each value to its text.
function choice(label, options, chosen, onChoose, titles = {}) {
  const button = ([value, text]) => {
    const state = { role: "radio", ariaChecked: String(value === chosen) };
    return el(
      "button",
      { ...state, title: titles[value] ?? "", onclick: () => onChoose(value) },
      text,
    );
  };
  return el(
    "div.choice",
    { role: "radiogroup", ariaLabel: label },
    Object.entries(options).map(button),
  );
}

function dot(colour) {
  const element = el(colour ? "i.dot" : "i.dot.hollow");
  if (colour) element.style.background = colour;
  return element;
}

// Fill `element` anew only if what it depends on has changed, so that typing and scrolling last.
function refill(element, dependsOn, children) {
  const signature = JSON.stringify(dependsOn);
  if (element.signature === signature) return;
  element.signature = signature;
  fill(element, children());
}

function escaped(text) {
  return text.replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`).replace(/\p{Cc}/gu, " ");
}

function shortened(text, most) {
  return text.length <= most ? text : `${[...text].slice(0, most - 1).join("")}…`;
}

const figures = (n) => n.toLocaleString("en", { maximumFractionDigits: n < 1 ? 3 : 2 });
const counted = (n, noun) => `${figures(n)} ${noun}${n === 1 ? "" : "s"}`;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const range = (n) => Array.from({ length: n }, (_, i) => i);
