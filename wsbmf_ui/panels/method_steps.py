"""The method's steps, each with its formula, its picture and two sentences."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from wsbmf_core.analysis.change.moves import moved
from wsbmf_core.experiments.descent import random_descent
from wsbmf_core.experiments.projection import project
from wsbmf_core.experiments.walkthrough import Walkthrough, walk_through
from wsbmf_core.figures.curves import step_figure
from wsbmf_core.figures.drawing import network_figure
from wsbmf_core.figures.matrices import heatmap, weight_figures
from wsbmf_core.figures.placement import in_layers
from wsbmf_core.method.published.threshold import THRESHOLDS, binarise
from wsbmf_core.parallel import Progress
from wsbmf_core.project.account import account_of
from wsbmf_core.result import Result
from wsbmf_core.wording import counted
from wsbmf_ui.chart import chart
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import kept


@dataclass(frozen=True, eq=False)
class Replay(Walkthrough):
    """With the rounds and losses of the same updates from random numbers."""

    from_random: tuple[np.ndarray, np.ndarray]


def replay(result: Result, positions: np.ndarray, progress: Progress) -> Replay:
    walk = walk_through(result, positions, progress)
    return Replay(**vars(walk), from_random=random_descent(result, positions, progress))


def _explain(formula: str, text: str) -> None:
    left, right = st.columns(2, vertical_alignment="center", gap="large")
    left.markdown(text)
    right.latex(formula)


def _by_part(walk: Replay) -> list[np.ndarray]:
    parts = walk.paper.network.node_parts[walk.positions]
    return [walk.positions[parts == p] for p in np.unique(parts)]


def _names(walk: Replay, positions: np.ndarray) -> list[str]:
    return [walk.paper.network.label(position, shown=True) for position in positions]


def _factors(walk: Replay, values: np.ndarray, name: str = "U") -> go.Figure:
    columns = [f"column {c + 1}" for c in range(values.shape[1])]
    height = 170 + 26 * min(len(columns), 12)
    return heatmap(
        values.T.astype(float), columns, _names(walk, walk.positions), name, height=height
    )


def links(workspace: Workspace, walk: Replay) -> None:
    _explain(
        r"B_{ij} = \begin{cases}1 & i \text{ and } j \text{ are linked}\\ "
        r"0 & \text{otherwise}\end{cases}",
        "The data is a table B, with a row for each node of one part and a column for each node "
        "of the next. A community is a set of rows and columns whose cells are mostly filled.",
    )
    parts = _by_part(walk)
    for p, column in enumerate(st.columns(len(parts) - 1)):
        B = walk.paper.network.adjacency[parts[p]][:, parts[p + 1]].toarray()
        with column:
            chart(heatmap(B, _names(walk, parts[p]), _names(walk, parts[p + 1]), "B"), f"B-{p + 1}")


def weights(workspace: Workspace, walk: Replay) -> None:
    _explain(
        r"A = \begin{pmatrix}0 & B\\ B^\top & 0\end{pmatrix} \qquad "
        r"L = \begin{pmatrix}0 & 1\\ 1 & 0\end{pmatrix}",
        "A puts all nodes on both axes, but its zeros within a side only mean that nobody looked. "
        "L says which cells count, and each constraint writes its own cell of both (framed).",
    )
    L, A = weight_figures(
        walk.paper.network, walk.paper.pairs, walk.positions, walk.paper.pins, walk.paper.weighted
    )
    for column, name, figure in zip(st.columns(2), "AL", (A, L), strict=True):
        with column:
            st.markdown(f"**{name}**")
            chart(figure, name)


def start(workspace: Workspace, walk: Replay) -> None:
    _explain(
        r"\min_{U_1, U_2 \ge 0} \lVert B - U_1 U_2^\top \rVert_F^2",
        "From random numbers, ten rounds of alternating least squares (ALS) give each node a "
        "weight in each of k columns. The two halves are scaled to match and stacked into U.",
    )
    chart(_factors(walk, walk.rounds[0]), "start")


def updates(workspace: Workspace, walk: Replay) -> None:
    _explain(
        r"U \leftarrow U \circ \frac{(L \circ A)\,U}{(L \circ UU^\top)\,U}",
        "An entry of U grows where the links ask for more than U predicts, and shrinks where they "
        "ask for less. This is where L acts: a cell with L = 0 pulls on nothing.",
    )
    starts = {"From random numbers": walk.from_random, "From step 3": (walk.rounds, walk.losses)}
    choice, slider = st.columns([2, 5], vertical_alignment="center")
    with choice:
        options = {"options": list(starts), "required": True, "label_visibility": "collapsed"}
        origin = kept(
            workspace, st.segmented_control, "Start", "origin", next(iter(starts)), **options
        )
    rounds, losses = starts[origin]
    last = len(losses) - 1
    with slider:
        done = kept(workspace, st.slider, "Round", f"round_{last}", 0, min_value=0, max_value=last)
    left, right = st.columns([3, 2])
    with left:
        when = f"after **{counted(done, 'round')}**" if done else "**at the start**"
        st.markdown(f"U {when}; the loss is **{losses[done]:,.2f}**.")
        chart(_factors(walk, rounds[done]), "updates")
        st.caption(
            f"Step 3 starts at a loss of {walk.losses[0]:,.2f}, and random numbers at "
            f"{walk.from_random[1][0]:,.2f}. That is why the method begins with step 3, and "
            "leaves the updates to take in L and the constraints."
        )
    with right:
        loss = step_figure(np.arange(last + 1), losses, done, "Round", "Loss, Σ L∘(A − UUᵀ)²")
        chart(loss, "loss")


def threshold(workspace: Workspace, walk: Replay) -> None:
    _explain(
        r"Z = \Theta(U - u) \qquad \min_u \lVert L \circ (A - ZZ^\top) \rVert_1 + \text{outliers}",
        "Each row of U is scaled to sum to 1, and a node joins every column where it is above u. "
        "A low u makes overlap and a high u makes outliers; the method takes the lowest objective.",
    )
    u = kept(
        workspace,
        st.slider,
        f"Threshold u (the method chose {walk.threshold:g})",
        f"threshold_{walk.threshold}",
        walk.threshold,
        min_value=0.0,
        max_value=1.0,
        step=0.01,
    )
    membership = binarise(walk.strength, u)
    per_node = membership.sum(axis=1)
    left, right = st.columns([3, 2])
    with left:
        st.markdown(
            f"The published method at u = {u:g}: "
            f"**{counted(int((per_node > 1).sum()), 'overlapping node')}**, "
            f"**{counted(int((per_node == 0).sum()), 'outlier')}**, and an objective of "
            f"**{walk.objective[round(u * 100)]:,g}**."
        )
        if workspace.project.method != "paper":
            st.caption("The headline differs: it is of the refined method, which step 6 shows.")
        chart(_factors(walk, membership[walk.positions], "Z"), "threshold")
    with right:
        chart(step_figure(THRESHOLDS, walk.objective, u, "Threshold u", "Objective"), "objective")


def refinement(workspace: Workspace, walk: Replay) -> None:
    _explain(
        r"P(S) \propto \text{prior}(S) \cdot P(\text{its links} \mid S)^s",
        "One threshold cannot suit every node, so the refined method lets each choose its own set "
        "of communities S: none, one or several, by how likely they make its links. How common "
        "each kind of set is, and how much a cell says (s), are learned from the network. "
        "It never builds L: it fits the links alone, and then takes your constraints as answers. "
        "One moves a node or two, and several that agree move the nodes that are like them.",
    )
    # The result of the headline lends the other its colours.
    work = workspace.project
    shown, other = work.fitted, walk.refined if work.method == "paper" else walk.paper
    other = work.with_result(other).fitted
    paper, refined = sorted((shown, other), key=lambda result: result.method)
    placement = in_layers(refined, walk.positions)
    drawn = ((paper, None), (refined, moved(paper, refined)))
    for column, (result, rings) in zip(st.columns(2), drawn, strict=True):
        with column:
            st.markdown(account_of(work).summary if result is shown else result.summary())
            figure = network_figure(result, placement, width=600, height=560, moved=rings)
            chart(figure, result.method)


def projections(workspace: Workspace, walk: Replay) -> None:
    _explain(
        r"P = \Theta(BB^\top) \quad\text{and}\quad \Theta(B^\top B)",
        "The usual shortcut keeps one part, and links two of its nodes if they share a neighbour. "
        "A few nodes that bridge the groups then link everything, and the groups vanish.",
    )
    network, parts = walk.paper.network, _by_part(walk)
    for column, positions in zip(st.columns(len(parts)), parts, strict=True):
        P, names = project(network, positions).toarray(), _names(walk, positions)
        linked, possible = int(P.sum()) // 2, len(P) * (len(P) - 1) // 2
        part = network.node_parts[positions[0]]
        complete = "**The projection is complete: no group is left.**" * (linked == possible)
        with column:
            st.markdown(
                f"**{markdown_text(network.part_names[part])}:** {linked} of these {possible} "
                f"pairs are linked. {complete}"
            )
            chart(heatmap(P, names, names, "P", height=420), f"projection-{part + 1}")


STEPS: dict[str, Callable[[Workspace, Replay], None]] = {
    "1 Links": links,
    "2 A and L": weights,
    "3 Start": start,
    "4 Updates": updates,
    "5 Threshold": threshold,
    "6 Refinement": refinement,
    "Why not project?": projections,
}
