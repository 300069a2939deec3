"""A button for a file that is made at the click, and stays until the browser has fetched it."""

from __future__ import annotations

import mimetypes
import threading
from collections.abc import Callable
from itertools import count
from typing import Any

import streamlit as st
from streamlit import runtime

_HELD_SECONDS, _MOST_HELD = 60, 200
_clicks = count()


def download_button(label: str, make: Callable[[], bytes], name: str, **options: Any) -> None:
    """`options` are those of ``st.download_button``."""
    mime = mimetypes.guess_type(name)[0] or "application/octet-stream"

    def held() -> bytes:
        data = make()
        _hold(data, mime, name)
        return data

    icon = ":material/download:"
    st.download_button(label, held, name, mime, on_click="ignore", icon=icon, **options)


def _hold(data: bytes, mime: str, name: str) -> None:
    """Streamlit deletes such a file once any two pages have run, which in a class is at once.

    It goes by a file's content, so the same file, added here for a minute, stays that long.
    """
    files, place = runtime.get_instance().media_file_mgr, f"held-{next(_clicks) % _MOST_HELD}"
    files.add(data, mime, place, name, is_for_static_download=True)
    release = threading.Timer(_HELD_SECONDS, files.add, (b"", mime, place))
    release.daemon = True
    release.start()
