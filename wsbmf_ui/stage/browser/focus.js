// Keep the keyboard's place while the parts of the stage are filled anew.

const CONTROLS = "button:enabled, select:enabled, input, summary, [role=button]";
const PANELS = ".question, .hint, footer, header, section";

/** What tells a control from the others in its panel. @param {Element} control */
const nameOf = (control) => `${control.tagName} ${control.ariaLabel ?? control.textContent}`;

/** @param {Element} panel */
const controlsIn = (panel) =>
  /** @type {HTMLElement[]} */ ([...panel.querySelectorAll(CONTROLS)]).filter((control) =>
    control.checkVisibility(),
  );

/**
 * If `change` removes the control that has the focus, that goes to its like. Failing that it goes
 * to the panel, from where Tab leads on, and where no key does anything by mistake.
 * @param {HTMLElement} root @param {() => void} change
 */
export function keepingFocus(root, change) {
  const control = document.activeElement;
  if (!control || control === root || !root.contains(control)) return change();
  /** @type {HTMLElement[]} From the innermost outwards. */
  const panels = [];
  for (let at = control.parentElement; at && at !== root; at = at.parentElement)
    if (at.matches(PANELS)) panels.push(at);
  const [name, home] = [nameOf(control), control.closest("section") ?? root];
  const alike = () => controlsIn(home).filter((other) => nameOf(other) === name);
  const place = alike().findIndex((other) => other === control);
  change();
  if (document.activeElement !== document.body) return;
  const found = alike();
  const panel = panels.find((one) => one.isConnected && one.checkVisibility()) ?? root;
  const heir = found[Math.min(place, found.length - 1)] ?? panel;
  if (heir === panel) panel.tabIndex = -1;
  heir.focus({ preventScroll: true });
}
