// The keys that work anywhere on the page: Esc, Undo and Redo, the answers, and "/" to search.

import { answer } from "./question.js";

/** @import {Stage} from "./stage.js" */

/** @param {Stage} stage @param {KeyboardEvent} event */
export function onKey(stage, event) {
  const { target } = event;
  if (!stage.found) return;
  const isTyping = isField(target) && (target !== stage.search.input || stage.search.input.value);
  if (event.key === "Escape") {
    if (isField(target) && stage.root.contains(target)) target.blur();
    if (!stage.selection.length && !stage.lasso && stage.isolated === null)
      stage.drawing.camera?.reset();
    stage.back();
  } else if ((event.ctrlKey || event.metaKey) && !isTyping && /^[zy]$/i.test(event.key)) {
    event.preventDefault();
    stage.send({ do: event.shiftKey || /y/i.test(event.key) ? "redo" : "undo" });
  } else if (isPlain(event) && !isField(target) && !isInMenu(target)) {
    if (event.key !== "/") return answer(stage, event.key.toLowerCase());
    event.preventDefault();
    stage.search.input.focus();
  }
}

/** @param {EventTarget | null} target @returns {target is HTMLElement} */
function isField(target) {
  const fields =
    "textarea, [contenteditable], input:not([type=checkbox], [type=color], [type=radio], [type=range])";
  return target instanceof HTMLElement && target.matches(fields);
}

/** There a letter picks an option, or the question is covered. @param {EventTarget | null} target */
function isInMenu(target) {
  const menus = "select, [role=dialog], [role=listbox], [data-testid=stPopoverBody]";
  return target instanceof Element && target.closest(menus) !== null;
}

/** One press of a key by itself. Autofill sends events without a key. @param {KeyboardEvent} event */
function isPlain({ key, ctrlKey, metaKey, altKey, repeat, isComposing }) {
  return Boolean(key) && !(ctrlKey || metaKey || altKey || repeat || isComposing);
}
