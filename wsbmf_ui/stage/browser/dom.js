// Building elements. Users' text goes in as text nodes, or through `escaped`.

/** @typedef {Node | string | number | boolean | null | undefined | unknown[]} Content */

export const GREY = "#8a919c";
export const SLATE = "#5b7fa6";
export const MARK = "#f0532d";
export const PAPER = "var(--paper)";

/**
 * el("button.quiet", {onclick}, "Text"). Children may be nested lists; false and null are skipped.
 * @template {string} S
 * @template {HTMLElement} [E=Tagged<S>]
 * @param {S} selector @param {Partial<NoInfer<E>>} [properties] @param {Content[]} children
 * @returns {NoInfer<E>}
 */
export function el(selector, properties, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = /** @type {E} */ (document.createElement(tag));
  element.classList.add(...classes);
  return fill(Object.assign(element, properties), children);
}

/**
 * @template {string} S
 * @typedef {S extends `${infer T}.${string}` ? Tagged<T>
 *   : S extends keyof HTMLElementTagNameMap ? HTMLElementTagNameMap[S] : HTMLElement} Tagged
 */

/** @template {Element} E @param {E} element @param {Content[]} children */
export function fill(element, ...children) {
  const flat = /** @type {(Node | string)[]} */ (children.flat(Infinity));
  element.replaceChildren(...flat.filter(Boolean));
  return element;
}

/** @type {WeakMap<Element, string>} */
const signatures = new WeakMap();

/**
 * Fill `element` anew only if what it depends on has changed, so that typing and scrolling last.
 * @param {Element} element @param {unknown} dependsOn @param {() => Content} children
 */
export function refill(element, dependsOn, children) {
  const signature = JSON.stringify(dependsOn);
  if (signatures.get(element) === signature) return;
  signatures.set(element, signature);
  fill(element, children());
}

/** @param {string} className */
export function svgElement(className, markup = "") {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  svg.classList.add(className);
  svg.innerHTML = markup;
  return svg;
}

/** @param {string} text @param {(event: MouseEvent) => void} onclick */
export function quietButton(text, onclick, title = "") {
  return el("button.quiet", { onclick, title }, text);
}

/**
 * A row of buttons of which one is down. `options` maps each value to what its button shows.
 * @template {string} V
 * @param {string} label @param {Record<V, Content>} options @param {string | null} chosen
 * @param {(value: V) => void} onChoose @param {Record<string, string>} titles
 */
export function choice(label, options, chosen, onChoose, titles = {}) {
  const buttons = /** @type {V[]} */ (Object.keys(options)).map((value) => {
    const state = { role: "radio", ariaChecked: String(value === chosen) };
    const onclick = () => onChoose(value);
    return el("button", { ...state, title: titles[value] ?? "", onclick }, options[value]);
  });
  const onkeydown = (/** @type {KeyboardEvent} */ { key, target }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (step) buttons[buttons.findIndex((button) => button === target) + step]?.focus();
  };
  return el("div.choice", { role: "radiogroup", ariaLabel: label, onkeydown }, buttons);
}

/**
 * A small drop-down list of [value, text].
 * @param {string} label @param {string[][]} options @param {string} chosen
 * @param {(value: string) => void} onChoose
 */
export function menu(label, options, chosen, onChoose) {
  const select = el(
    "select.quiet",
    { ariaLabel: label, title: label },
    options.map(([value, text]) => el("option", { value, selected: value === chosen }, text)),
  );
  select.onchange = () => onChoose(select.value);
  return select;
}

/**
 * Make a drop-down list do something. An arrow or a letter only browses it, and Enter then acts.
 * @param {HTMLSelectElement} select @param {() => void} act
 */
export function actOnChoice(select, act) {
  let browsing = false;
  select.onkeydown = (event) => {
    if (event.key === "Enter" && select.value) {
      event.preventDefault();
      return act();
    }
    // A list that is closed changes at once, and one that is open only when it is confirmed.
    browsing = event.key !== "Enter";
    setTimeout(() => (browsing = false));
  };
  select.onchange = () => {
    if (!browsing) act();
  };
}

/** @param {string | null | undefined} colour */
export function dot(colour) {
  const element = el(colour ? "i.dot" : "i.dot.hollow");
  if (colour) element.style.background = colour;
  return element;
}

/** A bar shared out among [colour, amount]. @param {[string, number][]} shares */
export function stripes(shares) {
  const stripe = (/** @type {[string, number]} */ [background, amount]) => {
    const element = el("i");
    Object.assign(element.style, { background, flexGrow: 1000 * amount });
    return element;
  };
  return shares.map(stripe);
}

/** @param {Blob} file @param {string} name */
export function download(file, name) {
  const link = el("a", { href: URL.createObjectURL(file), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
