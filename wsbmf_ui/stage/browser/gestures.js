// Clicks, drags and the wheel on the drawing. A finger scrolls the page until a zoom or the lasso is on.

import { clamp } from "./numbers.js";

/** @import {Drawing} from "./drawing.js" */

const DRAG_FROM = 6; // pixels

/** @param {Drawing} drawing */
export function listenForGestures(drawing) {
  const { root, stage } = drawing;
  /** @type {{points: number[][], lassoes: boolean, begun: boolean} | null} */
  let drag = null;
  /** @param {MouseEvent} event */
  const at = (event) => {
    const box = root.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  /** @param {PointerEvent} event */
  const target = (event) => drawing.target(at(event), event.pointerType === "touch" ? 16 : 7);

  root.onpointerdown = (event) => {
    if (event.button || !drawing.camera) return;
    const lassoes =
      stage.lasso || event.shiftKey || (drawing.camera.zoom === 1 && event.pointerType !== "touch");
    drag = { points: [at(event)], lassoes, begun: false };
    root.setPointerCapture(event.pointerId);
  };

  root.onpointermove = (event) => {
    if (!drag) return drawing.camera && drawing.point(target(event));
    const [point, last] = [at(event), drag.points[drag.points.length - 1]];
    drag.begun ||= Math.hypot(point[0] - last[0], point[1] - last[1]) > DRAG_FROM;
    if (!drag.begun) return;
    drag.points.push(point);
    if (drag.lassoes) return drawing.drawLasso(drag.points);
    drawing.camera.panBy(point[0] - last[0], point[1] - last[1]);
    stage.showSoon();
  };

  root.onpointerup = (event) => {
    const ended = drag;
    drag = null;
    if (ended && !ended.begun)
      stage.click(target(event), event.shiftKey || event.ctrlKey || event.metaKey || stage.lasso);
    else if (ended?.lassoes) stage.catch(drawing.caught(ended.points), event.shiftKey);
  };

  root.onpointercancel = () => (drag = null);
  root.onpointerleave = () => drawing.camera && drawing.point(null);

  /** @param {WheelEvent} event */
  const wheel = (event) => {
    // With nothing to zoom out of, the wheel scrolls the page as ever.
    if (!drawing.camera || (drawing.camera.zoom === 1 && event.deltaY >= 0)) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
    drawing.camera.zoomBy(Math.exp(-clamp(pixels, -200, 200) / 350), at(event));
    stage.showSoon();
  };
  root.addEventListener("wheel", wheel, { passive: false });
}
