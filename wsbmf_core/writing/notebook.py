"""What a notebook shows: a model, and how far its work has come."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape

from wsbmf_core.errors import InputError
from wsbmf_core.parallel import Progress, no_progress
from wsbmf_core.result import Result
from wsbmf_core.writing.markup import html_table, paragraphs

_BAR = 24
_MOST_COMMUNITIES = 30


def model_html(settings: str, result: Result | None) -> str:
    """The settings; and once there is a result, its summary and a row for each community."""
    from wsbmf_core.writing.cards import community_table  # loads Plotly

    head = f"<p><code>{escape(settings)}</code></p>"
    if result is None:
        return head + paragraphs("Not fitted yet.")
    head += f"<p><b>{escape(result.summary())}</b></p>"
    if not result.network.weights:
        return head
    table = community_table(result).drop(columns="colour")
    left_out = len(table) - _MOST_COMMUNITIES
    return (
        head
        + paragraphs(f"{result.network.describe()}. {result.reason}", *result.notes)
        + html_table(table.head(_MOST_COMMUNITIES))
        + paragraphs(f"And {left_out:,} more." * (left_out > 0))
    )


@contextmanager
def progress_shown(progress: Progress | bool | None) -> Iterator[Progress]:
    """True is a bar on standard error, which works in a terminal and in a notebook alike."""
    if progress is not True:
        if progress and not callable(progress):
            raise InputError(f"progress is {progress!r}. Give True, or a function(share, text).")
        yield progress or no_progress
        return
    shown = ""

    def draw(share: float, text: str) -> None:
        nonlocal shown
        filled = round(_BAR * share)
        line = f"[{'#' * filled}{'.' * (_BAR - filled)}] {share:4.0%} {text}"
        if line != shown:
            print(f"\r{line:{len(shown) or 1}}", end="", file=sys.stderr, flush=True)
        shown = line

    try:
        yield draw
        draw(1.0, "Done")
    finally:
        print(file=sys.stderr)
