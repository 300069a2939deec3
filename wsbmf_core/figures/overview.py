"""A large network as its communities and the links between them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from scipy import sparse

from wsbmf_core.figures import style
from wsbmf_core.result import Result

MAX_BANDS = 60


def links_between(result: Result, rows: slice, columns: slice) -> np.ndarray:
    """Links from `rows` to `columns`, counted by main community; the outliers come last."""
    n = result.network.n_nodes
    main = sparse.csr_array(
        (np.ones(n), result.labels % (result.k + 1), np.arange(n + 1)), shape=(n, result.k + 1)
    )
    return (main[rows].T @ result.network.adjacency[rows, columns] @ main[columns]).toarray()


def overview_figure(result: Result, colours: Sequence[str], height: int = 600) -> go.Figure:
    """A disc for each community, by size, and a band for each of the strongest ties."""
    links = links_between(result, slice(None), slice(None))[:-1, :-1]
    angle = np.pi / 2 - 2 * np.pi * np.arange(result.k) / result.k
    x, y, sizes = np.cos(angle), np.sin(angle), result.membership.sum(axis=0)
    ties = sparse.coo_array(np.triu(links, 1))
    bands = [
        {
            "x": x[[ties.row[t], ties.col[t]]],
            "y": y[[ties.row[t], ties.col[t]]],
            "mode": "lines",
            "line": {"color": style.GREY, "width": 0.5 + 7 * ties.data[t] / ties.data.max()},
            "opacity": 0.3,
            "hoverinfo": "skip",
        }
        for t in np.argsort(-ties.data)[:MAX_BANDS]
    ]
    largest = min(90, 1300 / result.k)
    discs = {
        "x": x,
        "y": y,
        "mode": "markers+text",
        "text": [f"<b>{c}</b>" for c in range(result.k)],
        "textfont": {"color": "white", "shadow": "0 0 3px black"},
        "marker": {"color": list(colours), "opacity": 1, "line": {"width": 0}}
        | {"size": np.maximum(largest * np.sqrt(sizes / max(sizes.max(), 1)), 22).tolist()},
        "customdata": list(range(result.k)),
        "hovertext": [_description(result, c, links[c]) for c in range(result.k)],
        "hoverinfo": "text",
    }
    hidden = {"visible": False, "range": [-1.25, 1.25], "fixedrange": True}
    return style.figure([*bands, discs], height, xaxis=hidden, yaxis=hidden)


def _description(result: Result, c: int, links: np.ndarray) -> str:
    network = result.network
    counts = (
        f"{result.membership[part, c].sum():,} {style.plotly_text(name)}"
        for part, name in zip(network.slices, network.part_names, strict=True)
    )
    return (
        f"<b>Community {c}</b><br>{', '.join(counts)}<br>"
        f"{links[c] / 2:,.0f} links inside, {links.sum() - links[c]:,.0f} to others"
    )
