// A chart as a Streamlit component, in the colours of the page's theme.

import { Chart } from "../wsbmf_core/figures/chart.js";

/**
 * @param {{data: {json: string, name: string, height: number},
 *   parentElement: HTMLElement & {chart?: Chart},
 *   setTriggerValue: (name: string, value: unknown) => void}} component
 */
export default function ({ data, parentElement, setTriggerValue }) {
  const chart = (parentElement.chart ??= new Chart(parentElement));
  chart.onClick = (value) => setTriggerValue("clicked", value);
  chart.root.style.height = `${data.height}px`;
  const read = (/** @type {string} */ name) =>
    getComputedStyle(chart.root).getPropertyValue(name).trim();
  const show = () => {
    const theme = { ink: read("--st-text-color"), paper: read("--st-background-color") };
    chart.show({ ...data, theme });
  };
  if (window.Plotly) show();
  else window.addEventListener("wsbmf-plotly", show, { once: true });
  return () => {
    chart.close();
    delete parentElement.chart;
  };
}
