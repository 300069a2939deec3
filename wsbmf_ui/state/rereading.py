"""The account of what changed when another file, or the same one again, was read."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from wsbmf_core.analysis.change.comparison import Comparison
from wsbmf_core.errors import InputError
from wsbmf_core.project.work import Project
from wsbmf_ui.state.workspace import Workspace


class Rereading(NamedTuple):
    """The title of the work before the reading, and whether the reading was the last edit."""

    title: str
    comparison: Comparison
    is_fresh: bool


def rereading(workspace: Workspace) -> Rereading | None:
    """None unless the network before this one had most of the same nodes."""
    now = workspace.project
    old = next((p for p in workspace.past[::-1] if _as_read(p) is not _as_read(now)), None)
    if old is None or now.result is None:
        return None
    shown = now.series and old.series and old.series.results.get(now.series.period)
    before, after = shown or old.result, now.result
    if before is None or before.membership is after.membership:
        return None

    def compared() -> Comparison | None:
        with suppress(InputError):
            found = Comparison(before, after)
            fewer = min(before.network.n_nodes, after.network.n_nodes)
            if old.title == now.title or 2 * (found.places >= 0).sum() > fewer:
                return found
        return None

    found = workspace.remember("rereading", (before, after), compared)
    return Rereading(old.title, found, old is workspace.past[-1]) if found else None


def _as_read(project: Project) -> object:
    """The same object for all the edits of one reading."""
    series = project.series
    return (next(iter(series.originals.values())) if series else project.network.original).weights
