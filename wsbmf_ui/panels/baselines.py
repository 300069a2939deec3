"""The result beside those of two older methods on the same network: BRIM, and the projection."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from wsbmf_core.analysis.change.comparison import Comparison
from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.experiments.brim import BRIM
from wsbmf_core.experiments.projection import ProjectionSBMF
from wsbmf_core.experiments.truth import Truth
from wsbmf_core.parallel import Progress
from wsbmf_core.result import Result
from wsbmf_core.wording import counted
from wsbmf_ui.panels.comparing import side_by_side
from wsbmf_ui.panels.on_request import on_request
from wsbmf_ui.state import scoring
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import bound

_BRIM = -1


def against_baselines(workspace: Workspace, view: View) -> None:
    project, result = workspace.project, view.result
    network = result.network
    titles = {_BRIM: "BRIM"} if len(network.shape) == 2 else {}
    titles |= {p: f"The projection onto {name}" for p, name in enumerate(network.part_names)}
    chosen = workspace.choices.get("baseline")
    chosen = chosen if chosen in titles else next(iter(titles))

    def choose(new: int) -> None:
        workspace.choices["baseline"] = new
        workspace.stop("baseline")

    def fit(n_jobs: int, progress: Progress) -> Result:
        progress(0.0, f"Fitting {titles[chosen]}")
        if chosen == _BRIM:
            return BRIM(project.k, weighted=result.weighted, n_jobs=n_jobs).fit(network).result_
        return ProjectionSBMF(project.k, chosen, n_jobs=n_jobs).fit(network).result_

    st.markdown("#### Against other methods")
    with st.container(horizontal=True, vertical_alignment="center"):
        options = {"options": list(titles), "format_func": titles.get, "width": 320}
        bound(
            st.selectbox,
            "Method",
            "baseline",
            chosen,
            choose,
            label_visibility="collapsed",
            **options,
        )
        other = on_request(workspace, "baseline", "Fit it, and compare", fit)
    st.caption(_about(chosen, project.k))
    if other is None:
        return
    nodes = slice(None) if chosen == _BRIM else network.slices[chosen]
    said = f"{titles[chosen]} finds {counted(other.k, 'community', 'communities')}."
    if (truth := scoring.truth_of(workspace)) and truth.known[nodes].sum() > 1:
        there = Truth(truth.labels[nodes], truth.are_sets)
        theirs, ours = there.score(other), there.score(_only(result, other, nodes))
        said += (
            f" Its match with {scoring.truth_in_words(workspace)} is {theirs:.3f}, and "
            f"yours on the same nodes {ours:.3f} ({there.measure})."
        )
    st.markdown(markdown_text(said))
    found = workspace.remember(
        "baseline", (other, result), lambda: Comparison(other, _only(result, other, nodes))
    )
    differ = counted(len(found.moves), "node is", "nodes are")
    st.markdown(
        f"**The two agree with an NMI of {found.nmi:.2f}, and {differ} placed differently.**"
    )
    side_by_side(workspace, found, titles[chosen], "baseline")


def _only(result: Result, other: Result, nodes: slice) -> Result:
    """`result` on the `nodes` that `other` covers, with the titles that it has on every page."""
    named = zip(result.communities, community_titles(result), strict=True)
    return replace(
        result,
        network=other.network,
        membership=result.membership[nodes],
        strength=result.strength[nodes],
        identities=tuple(replace(community, name=title) for community, title in named),
    )


def _about(chosen: int, k: int | None) -> str:
    said = (
        "BRIM (Barber 2007) looks for the highest modularity, and lets no node overlap."
        if chosen == _BRIM
        else "The projection links two nodes of one part if they share a neighbour, and is then "
        "factorized as published, without weights."
    )
    how_many = f"It is given your k = {k}" if k else "It chooses its own k"
    return f"{said} {how_many}, and knows nothing of your constraints and pins."
