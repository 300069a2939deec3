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
_HAS_PLOTLY = "has_plotly"

_SET_COOKIE = f"""
export default function ({{ data }}) {{
  document.cookie = `{BROWSER_COOKIE}=${{data.browser}}; path=/; max-age=31536000; samesite=lax`;
}}
"""

_ANNOUNCE_PLOTLY = """
export default function () {
  window.dispatchEvent(new Event("wsbmf-plotly"));
}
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


def load_browser_support(browser: str, plotly: bool = True) -> None:
    """Set the cookie that tells this browser from others, and load Plotly if the page needs it."""
    cookie = st.components.v2.component("wsbmf_cookie", js=_SET_COOKIE)
    cookie(key="hidden_cookie", data={"browser": browser})
    if plotly:
        load_plotly("page")


def load_plotly(key: str) -> None:
    """Load Plotly from this server.

    It outlasts this component, so that is left out once a click proves that it has run: the
    browser would decode its 5 MB again each time. If it reported that itself, the rerun could
    swallow the user's first click.
    """
    if _HAS_PLOTLY not in st.session_state:
        st.components.v2.component("wsbmf_plotly", js=_plotly_script())(key=f"hidden_plotly_{key}")


def note_plotly() -> None:
    """The browser has shown that it has Plotly."""
    st.session_state[_HAS_PLOTLY] = True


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
        note_plotly()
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


_plotly_script = cache(lambda: get_plotlyjs() + _ANNOUNCE_PLOTLY)
_chart_script = cache(lambda: chart_script() + _MOUNT)
_chart_style = cache(chart_style)
