"""What the browser shows of the choice of k: the curves, and a line on why this k."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.analysis.description.part_view import share
from wsbmf_core.multipartite import symmetric_matrix
from wsbmf_core.pins import pinned_names
from wsbmf_core.project.account import BEST_SPLIT, Account, account_of, density_remark
from wsbmf_core.project.work import Project
from wsbmf_core.result import CHANCE, Result
from wsbmf_ui.stage.packing import Data
from wsbmf_ui.state.view import View


def choice(
    project: Project,
    view: View,
    selection: pd.DataFrame,
    pending: bool,
    levels: tuple[int, ...] = (),
) -> Data:
    """`selection` is the table over k, to which the density will be added if it is `pending`.

    Coarser and Finer lead to the nearest of the `levels`.
    """
    k, searched = view.result.k, project.search
    # A search that an earlier release stored has no score, and a k that was given needs none.
    deciding = "score" if "score" in selection else "evidence"
    curves = selection.filter(["density", "evidence"]).to_numpy(float)
    # JSON has no infinity.
    shown = selection[np.isfinite(curves).all(axis=1)]
    columns = {"density": _values(shown, "density"), "deciding": _values(shown, deciding)}
    searching = view.early or (project.outdated and not project.series and not project.expected_k)
    account = None if view.early else account_of(project)
    note, offers = "k has yet to be chosen.", list[int]()
    if account and not searching:
        note, offers = _why(project, account, selection)
    current = searched and (searched.pairs, searched.pins) == (project.pairs, project.pins)
    if project.series:
        current = not project.k
    least = least_k(project)
    if any(offer < least for offer in offers):
        note += f" The pins need at least {least}."
    verdict = account.verdict if account else ""
    stopped = searched is not None and searched.was_stopped
    return columns | {
        "k": k,
        "ks": shown.index.tolist(),
        "criterion": deciding,
        "note": note,
        "offers": [offer for offer in dict.fromkeys(offers) if offer >= least and offer != k],
        "least": least,
        "coarser": max((level for level in levels if max(least, 2) <= level < k), default=None),
        "finer": min((level for level in levels if level > k), default=None),
        "searchable": not searching and (not current or stopped),
        "pending": pending,
        "inside": None if len(shown) > 1 else _links_inside(view.result),
        "stamp": verdict.capitalize() if verdict in (BEST_SPLIT, CHANCE) else "",
    }


def _links_inside(result: Result) -> Data:
    """For each community, the share of its members' links, or weight, that goes to members."""
    network, members = result.network, sparse.csr_array(result.membership, dtype=float)
    links = symmetric_matrix(network.link_weights) if result.weighted else network.adjacency
    inside = (links @ members).multiply(members).sum(axis=0)
    shares = share(inside, members.T @ links.sum(axis=1)).round(3).tolist()
    return {"shares": shares, "weighted": result.weighted}


def _values(selection: pd.DataFrame, name: str) -> list[float | None] | None:
    """A column, if it is there. A k that is out of the running has no score."""
    if name not in selection or (name == "score" and selection[name].count() < 2):
        return None
    return [float(value) if np.isfinite(value) else None for value in selection[name]]


def least_k(project: Project) -> int:
    """The fewest communities that can be shown: one for each name that nodes are pinned to."""
    return max(len(pinned_names(project.inputs.pins)), 1)


def _why(project: Project, account: Account, selection: pd.DataFrame) -> tuple[str, list[int]]:
    """What chose k, and where the density differs; and the other values of k worth seeing."""
    result, search = project.fitted, project.search
    if account.k_left_open and (project.k or account.verdict == BEST_SPLIT):
        return account.why_k, [account.k_left_open]
    if result.k_changes:
        return f"{account.why_k} {account.details}", []
    if "density" not in selection or len(selection) < 2 or (search and search.was_stopped):
        return account.why_k, []
    peak = int(selection["density"].idxmax())
    if result.method == "paper":
        return account.why_k, [peak] if peak > result.k else []
    return f"{account.why_k} {density_remark(selection, result.k)}", [peak]
