"""Carry the unsteered tables over into the steered ones, changing only what the rules reach."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from wsbmf_core.method.refined.posterior import Cover
from wsbmf_core.method.refined.sets import find_sets
from wsbmf_core.method.refined.strengths import following
from wsbmf_core.method.steering.learning import Lesson
from wsbmf_core.method.steering.plan import Plan
from wsbmf_core.method.steering.unsteered import Unsteered
from wsbmf_core.result import blank


def carried_out(
    plan: Plan, lesson: Lesson | None, unsteered: Unsteered, positions: np.ndarray, cover: Cover
) -> None:
    """Fill `cover`, whose columns are `plan.kept`, and whose rows `positions` are the nodes."""
    for old, new in (
        (unsteered.membership, cover.membership),
        (unsteered.strength, cover.strength),
    ):
        cells = old.tocoo()
        columns = _inherited(cells, plan, lesson)
        merged = sparse.coo_array((cells.data, (cells.row, columns)), (old.shape[0], new.shape[1]))
        merged = merged.tocsr().tocoo()
        new[positions[merged.row], merged.col] = merged.data
    if lesson:
        _place_anew(lesson, unsteered, positions, cover)
    # An outlier has no community that could be opened for it, so it goes to its group by itself.
    lost = plan.examples[unsteered.labels[plan.examples.nodes] < 0]
    lost = lost[lost.columns >= unsteered.k]
    rows, columns = positions[lost.nodes], np.searchsorted(plan.kept, lost.columns)
    cover.membership[rows, columns] = True
    cover.strength[rows] = following(cover.strength[rows], cover.membership[rows])


def empty_cover(n_nodes: int, k: int, certainty: np.ndarray) -> Cover:
    return Cover(blank(n_nodes, k, bool), blank(n_nodes, k, float), certainty.copy())


def _inherited(cells: sparse.coo_array, plan: Plan, lesson: Lesson | None) -> np.ndarray:
    """The new column of each cell: of a split community's parts, the node's likeliest."""
    columns = plan.heirs[cells.col]
    if lesson:
        place = np.argsort(lesson.partition.model.sides.order)
        for c, parts in _parts(lesson).items():
            here = np.flatnonzero((cells.col == c) & (cells.row < len(place)))
            among = np.ix_(place[cells.row[here]], np.isin(lesson.bounds.columns, parts))
            columns[here] = np.array(parts)[lesson.partition.scores[among].argmax(axis=1)]
    return np.searchsorted(plan.kept, columns)


def _parts(lesson: Lesson) -> dict[int, list[int]]:
    """The communities that are split, and the columns that each is split into."""
    plan = lesson.plan
    if not plan.voices:
        return plan.open
    split = set(plan.homes.values()) & set(plan.open)
    return {
        c: sorted({int(plan.heirs[c]), *(new for new, home in plan.homes.items() if home == c)})
        for c in split
    }


def _place_anew(lesson: Lesson, unsteered: Unsteered, positions: np.ndarray, cover: Cover) -> None:
    """The nodes that move, and those of a split community, get their sets from the model."""
    plan, partition = lesson.plan, lesson.partition
    order = partition.model.sides.order
    start, labels = lesson.bounds.community, lesson.bounds.columns[partition.labels]
    anew = (labels != plan.heirs[start]) | np.isin(start, [*_parts(lesson)])
    anew &= np.isin(start, [*plan.open])
    if plan.voices:
        anew &= unsteered.labels[order] >= 0
    if not anew.any():
        return
    # The nodes that stay as they are may still overlap, and the model should know of it.
    free = np.isin(start, [*plan.open])[:, None]
    assert partition.bias is not None
    found = find_sets(replace(partition, bias=np.where(free, partition.bias, 0)))
    cover.certainty[positions[order[free[:, 0]]]] = found.certainty[free[:, 0]]
    # An example is where the user put it. After only a few clicks, a node is between two
    # communities because little is known, which is no overlap.
    single = np.isin(order, plan.examples.nodes)
    if not plan.has_many_examples:
        single |= unsteered.membership.sum(axis=1)[order] < 2
    for c, allowed in plan.open.items():
        nodes = np.flatnonzero(anew & (start == c))
        rows, main = positions[order[nodes]], np.searchsorted(plan.kept, labels[nodes])
        among = nodes[:, None], np.flatnonzero(np.isin(lesson.bounds.columns, allowed))
        columns = np.searchsorted(plan.kept, allowed)
        membership, strength = cover.membership[rows], cover.strength[rows]
        shares = found.strength[among] + 1e-9
        shares /= shares.sum(axis=1, keepdims=True)
        strength[:, columns] = shares * strength[:, columns].sum(axis=1, keepdims=True)
        membership[:, columns] = found.membership[among] & ~single[nodes, None]
        membership[np.arange(len(nodes)), main] = True
        cover.membership[rows], cover.strength[rows] = (
            membership,
            following(strength, membership, main),
        )
