"""Weighted modularity and link prediction, beside their peers.

The folder given as --data holds webs/ and labelled/, each with an index.tsv and its .npz files.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import svds
from scipy.stats import rankdata
from sknetwork.clustering import Leiden, Louvain

from benchmarks.common import header, parser_with_data, row, timed
from wsbmf_core import BRIM, WSBMF, DoubtfulNetworkWarning, modularity

HIDDEN_SHARE = 0.1
REPEATS = {"webs": 3, "labelled": 1}
RANKS = (1, 2, 4, 8, 16, 32)
PEER_SEEDS = 100
_MOST_CELLS = 5000
# The published values have six decimals.
_ROUNDING = 1e-6


def networks(folder: Path) -> Iterator[tuple[pd.Series, sparse.csr_array]]:
    for _, about in pd.read_csv(folder / "index.tsv", sep="\t").iterrows():
        yield about, sparse.csr_array(sparse.load_npz(folder / f"{about['name']}.npz"), dtype=float)


def weighted_modularity(folder: Path) -> None:
    def best_of(method: type, W: sparse.csr_array) -> float:
        models = (method(random_state=seed, shuffle_nodes=True) for seed in range(PEER_SEEDS))
        fitted = (model.fit(sparse.csr_matrix(W), force_bipartite=True) for model in models)
        return max(modularity(W, np.r_[m.labels_row_, m.labels_col_], True) for m in fitted)

    contenders: dict[str, Callable[[sparse.csr_array], float]] = {
        "`BRIM(weighted=True)`": lambda W: BRIM(weighted=True).fit(W).modularity_,
        f"Louvain, best of {PEER_SEEDS}": partial(best_of, Louvain),
        f"Leiden, best of {PEER_SEEDS}": partial(best_of, Leiden),
    }
    webs = [(a["best_weighted_Q"], W) for a, W in networks(folder) if a["best_weighted_Q"] > 0]
    published = np.array([best for best, _ in webs])
    header(f"Weighted Q on {len(webs)} webs", "Reaches Beckett's", "Beats it", "Mean Q", "Seconds")
    row("Beckett (2016), best published", "", "", f"{published.mean():.4f}", "")
    for name, find in contenders.items():
        seconds, found = np.array([timed(partial(find, W)) for _, W in webs]).T
        counts = (found > published - _ROUNDING).sum(), (found > published + _ROUNDING).sum()
        row(name, *counts, f"{found.mean():.4f}", f"{seconds.sum():.0f}")


def link_prediction(folder: Path) -> None:
    """Hiding may leave a node without links, which only a method that counts degrees can score."""
    tables = {}
    for kind, repeats in REPEATS.items():
        runs = [
            aucs(W, np.random.default_rng(seed))
            for _, W in networks(folder / kind)
            for seed in range(repeats)
        ]
        title = f"{len(runs) // repeats} {kind}"
        tables[title] = pd.DataFrame([every for every, _ in runs])
        tables[f"{title}, linked nodes only"] = pd.DataFrame([linked for _, linked in runs])
    header(f"Mean AUC, {HIDDEN_SHARE:.0%} of the links hidden", *tables)
    for name in ("`link_scores`", "Paths of length three, degree-normalised", "Product of degrees"):
        row(name, *(float(table[name].mean()) for table in tables.values()))
    by_rank = [table[list(RANKS)].mean() for table in tables.values()]
    row("Truncated SVD, at its best rank", *(f"{m.max():.3f} ({m.idxmax()})" for m in by_rank))


def aucs(W: sparse.csr_array, rng: np.random.Generator) -> tuple[dict, dict]:
    """Each method's AUC on hidden against absent cells: all, and those whose nodes have links."""
    links = W.tocoo()
    hidden = rng.permutation(links.nnz)[: max(round(HIDDEN_SHARE * links.nnz), 1)]
    seen = np.isin(np.arange(links.nnz), hidden, invert=True)
    left = sparse.csr_array((links.data[seen], (links.row[seen], links.col[seen])), W.shape)
    hidden, drawn = hidden[:_MOST_CELLS], rng.integers(W.shape, size=(_MOST_CELLS, 2)).T
    absent = drawn[:, W[drawn[0], drawn[1]] == 0]
    a, b = np.hstack([[links.row[hidden], links.col[hidden]], absent])
    truth, B = np.arange(len(a)) < len(hidden), (left > 0).astype(float)
    degrees = B.sum(axis=1)[a] * B.sum(axis=0)[b]
    scores: dict[object, np.ndarray] = {
        "`link_scores`": WSBMF().fit(left).link_scores(a, b + W.shape[0]),
        "Paths of length three, degree-normalised": paths_of_three(B, a, b),
        "Product of degrees": degrees,
    }
    U, s, V = svds(B, min(max(RANKS), min(B.shape) - 1), rng=rng)
    terms = (U[a] * s * V.T[b])[:, np.argsort(-s)]
    scores |= {rank: terms[:, :rank].sum(axis=1).round(12) for rank in RANKS}
    return (
        {name: auc(truth, score) for name, score in scores.items()},
        {name: auc(truth[degrees > 0], score[degrees > 0]) for name, score in scores.items()},
    )


def paths_of_three(B: sparse.csr_array, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Σ B_au·B_vu·B_vb / √(d_u·d_v)."""
    if B.shape[0] > B.shape[1]:
        return paths_of_three(B.T.tocsr(), b, a)
    rows, columns = (np.maximum(B.sum(axis=axis), 1) ** -0.5 for axis in (1, 0))
    two_steps = (B * columns @ B.T).toarray() * rows
    return B.T.tocsr()[b].multiply(two_steps[a]).sum(axis=1)


def auc(truth: np.ndarray, scores: np.ndarray) -> float:
    if not truth.any():
        return np.nan
    return float((rankdata(scores)[truth].mean() - (truth.sum() + 1) / 2) / (~truth).sum())


if __name__ == "__main__":
    parser = parser_with_data(__doc__)
    if (data := parser.parse_args().data) is None:
        parser.error("give --data a folder that holds webs/ and labelled/")
    warnings.simplefilter("ignore", DoubtfulNetworkWarning)
    weighted_modularity(data / "webs")
    link_prediction(data)
