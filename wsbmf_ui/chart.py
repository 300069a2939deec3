"""Plotly figures that follow the theme and lose no click, as st.plotly_chart may."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from plotly.offline import get_plotlyjs

from wsbmf_core.figures.browser import chart_script, chart_style

BROWSER_COOKIE = "wsbmf_browser"
_SUPPORTED = "browser_supported"

_SUPPORT = f"""
export default function ({{ data }}) {{
  document.cookie = `{BROWSER_COOKIE}=${{data.browser}}; path=/; max-age=31536000; samesite=lax`;
  window.dispatchEvent(new Event("wsbmf-plotly"));
}}
"""

_MOUNT = """
export default function ({ data, parentElement, setTriggerValue }) {
  const chart = (parentElement.chart ??= new Chart(parentElement));
  chart.root.style.height = `${data.height}px`;
  chart.send = data.clickable ? (event) => setTriggerValue("click", event) : null;
  const read = (name) => getComputedStyle(chart.root).getPropertyValue(name).trim();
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
"""


def load_browser_support(browser: str) -> None:
    """Load Plotly from this server, and set the cookie that tells this browser from others.

    Both outlast this component, so it is left out once a click on a chart proves that it has run:
    the browser would decode its 5 MB again each time. If it reported that itself, the rerun could
    swallow the user's first click.
    """
    if _SUPPORTED not in st.session_state:
        support = st.components.v2.component("wsbmf_support", js=_support_script())
        support(key="browser_support", data={"browser": browser})


def note_browser_support() -> None:
    """The browser has shown that it has Plotly."""
    st.session_state[_SUPPORTED] = True


def chart(
    figure: go.Figure,
    name: str,
    on_click: Callable[[dict[str, Any]], None] | None = None,
) -> None:
    """Draw `figure`, with buttons that save it under `name`.

    `on_click` gets ``{"point": value}``, with the customdata of the point that was clicked.
    """
    key = f"chart_{name}"

    def clicked() -> None:
        note_browser_support()
        if on_click and (event := st.session_state[key].click):
            on_click(event)

    mount = st.components.v2.component(
        "wsbmf_chart", js=_chart_script(), css=_chart_style(), isolate_styles=False
    )
    data = {
        "json": figure.to_json(validate=False),
        "height": figure.layout.height,
        "name": f"wsbmf-{name}",
        "clickable": on_click is not None,
    }
    mount(key=key, data=data, on_click_change=clicked)


_support_script = cache(lambda: get_plotlyjs() + _SUPPORT)
_chart_script = cache(lambda: chart_script() + _MOUNT)
_chart_style = cache(chart_style)
