"""Plotly figures that follow the theme, and can be saved as SVG or PNG."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from plotly.offline import get_plotlyjs

from wsbmf_core import figures
from wsbmf_ui.scripts import component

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


def load_browser_support(browser: str, plotly: bool = True) -> None:
    """Set the cookie that tells this browser from others, and load Plotly if the page needs it."""
    cookie = st.components.v2.component("wsbmf_cookie", js=_SET_COOKIE)
    cookie(key="hidden_cookie", data={"browser": browser})
    # Plotly outlasts its component, so that is left out once a click proves that it has run: the
    # browser would decode its 5 MB again each time. If it reported that itself, the rerun could
    # swallow the user's first click.
    if plotly and _HAS_PLOTLY not in st.session_state:
        st.components.v2.component("wsbmf_plotly", js=_plotly_script())(key="hidden_plotly")


def note_plotly() -> None:
    """The browser has shown that it has Plotly."""
    st.session_state[_HAS_PLOTLY] = True


def chart(figure: go.Figure, name: str, on_click: Callable[[Any], object] | None = None) -> None:
    """Draw `figure`, with buttons that save it under `name`.

    `on_click` gets the `customdata` of a point that is clicked, if that has any.
    """
    key = f"chart_{name}"

    def clicked() -> None:
        if on_click and (value := st.session_state[key].clicked):
            on_click(value)

    style = Path(figures.__file__).with_name("chart.css")
    data = {
        "json": figure.to_json(validate=False),
        "height": figure.layout.height,
        "name": f"wsbmf-{name}",
    }
    component("wsbmf_chart", Path(__file__).with_suffix(".js"), style)(
        key=key, data=data, on_clicked_change=clicked
    )


_plotly_script = cache(lambda: get_plotlyjs() + _ANNOUNCE_PLOTLY)
