"""The sentence on who moved, which after an answer sets the nodes that it names apart."""

from __future__ import annotations

from html import escape

import numpy as np

from wsbmf_core.analysis.change.moves import moved
from wsbmf_core.result import Result
from wsbmf_core.wording import counted, some_of
from wsbmf_ui.state.view import View

_MOST_NAMED = 4


def who_moved(view: View) -> str:
    """As HTML. Empty if nothing came before, or if k changed with no answer to cause it."""
    named = _named_by_answers(view.before, view.result) if view.before else set()
    changed = moved(view.before, view.result) if view.before and named else view.moved
    if changed is None:
        return ""
    positions = np.flatnonzero(changed).tolist()
    if not positions:
        return "No node moved."
    if not named:
        return f"<b>Moved:</b> {_listed(view, positions)}."
    own = [node for node in positions if node in named]
    others = [node for node in positions if node not in named]
    if not others:
        return f"<b>Moved:</b> {_listed(view, own)}. No other node moved."
    count = counted(len(others), "other node")
    if not own:
        return f"<b>Moved:</b> {count}: {_listed(view, others)}."
    first = _names(view, own) if len(own) <= 2 else f"{len(own):,} nodes just pinned or paired"
    return f"<b>Moved:</b> {first}, and {count}: {_names(view, others)}."


def _named_by_answers(before: Result, after: Result) -> set[int]:
    """The nodes of the constraints and pins that are new or changed."""
    paired = {node for pair in set(after.pairs) - set(before.pairs) for node in pair[:2]}
    return paired | {node for node, _ in _pins_by_number(after) - _pins_by_number(before)}


def _pins_by_number(result: Result) -> set[tuple[int, frozenset[int | None]]]:
    """Each pin with its communities' numbers, since a new name makes no new pin."""
    numbers = {community.name: community.number for community in result.communities}
    return {(node, frozenset(map(numbers.get, names))) for node, names in result.pins}


def _names(view: View, positions: list[int]) -> str:
    names = view.result.network.shown_names
    return escape(some_of([names[position] for position in positions], _MOST_NAMED))


def _listed(view: View, positions: list[int]) -> str:
    """A few of their names; and of a single node, where it is now."""
    result = view.result
    if len(positions) > 1:
        return _names(view, positions)
    dot = '<i class="dot" style="background: {}"></i>{}'
    columns = np.flatnonzero(result.membership[positions[0]])
    now = " and ".join(dot.format(escape(view.colours[c]), escape(view.titles[c])) for c in columns)
    return (
        f"{escape(result.network.label(positions[0], shown=True))}, now in {now or 'no community'}"
    )
