"""Small tables, overlap, outliers and strengths on real data, beside k-means and NMF."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from sklearn.metrics import adjusted_mutual_info_score

from benchmarks.common import header, indexed, labelled, parser_with_data, row
from benchmarks.peers import kmeans_on_shares, nmf_shares
from wsbmf_core import WSBMF, overlapping_nmi
from wsbmf_core.analysis.agreement.scores import f1
from wsbmf_core.parallel import run_tasks

SPIKED = "tr45 bbcsport classic4 cora citeseer webkb_wisconsin soybean pbmc700"
METHODS = ("wSBMF", "Transposed", "k-means", "NMF")
# The shares of the rows: the least for a class to be kept, the mixed ones and the stray ones.
LEAST_CLASS, MIXED, STRAY = 0.04, 0.15, 0.05


def covers(B: sparse.csr_array, k: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """The rows' memberships and strengths by each of METHODS. NMF is cut at half a row's peak."""
    n, shares = B.shape[0], nmf_shares(B, k)
    plain, turned = (WSBMF(k, weighted=True).fit(matrix) for matrix in (B, B.T))
    hard = kmeans_on_shares(B, k)[:, None] == np.arange(k)
    return [
        (plain.membership_[:n], plain.strength_[:n]),
        (turned.membership_[-n:], turned.strength_[-n:]),
        (hard, hard.astype(float)),
        (shares > shares.max(axis=1, keepdims=True) / 2, shares),
    ]


def small_scores(path: Path) -> list[float]:
    B, classes = labelled(path)
    chosen = WSBMF(weighted=True).fit(B).labels_[: len(classes)]
    given = [np.where(m.any(1), s.argmax(1), -1) for m, s in covers(B, len(set(classes)))]
    found = [*given, chosen, kmeans_on_shares(B, None)]
    return [adjusted_mutual_info_score(classes, labels) for labels in found]


def with_added_rows(
    B: sparse.csr_array, classes: np.ndarray, rng: np.random.Generator
) -> tuple[sparse.csr_array, np.ndarray]:
    """Pairs of rows of two classes give way to their mixture, and strays draw from all links."""
    eye, degrees = np.eye(classes.max() + 1, dtype=bool), np.diff(B.indptr)
    pairs = rng.permutation(len(classes))[: len(classes) // 2 * 2].reshape(-1, 2)
    pairs = pairs[classes[pairs[:, 0]] != classes[pairs[:, 1]]][: int(MIXED * len(classes))]
    pure = np.setdiff1d(np.arange(len(classes)), pairs)

    def some_links(first: int, last: int, n: int) -> np.ndarray:
        links, cells = first + rng.permutation(last - first)[:n], np.zeros(B.shape[1])
        np.add.at(cells, B.indices[links], B.data[links])
        return cells

    added = []
    for pair in pairs:
        n = max(min(degrees[pair].min(), degrees[pair].sum() // 4), 1)
        added.append(np.maximum(*(some_links(B.indptr[i], B.indptr[i + 1], n) for i in pair)))
    n_strays = int(STRAY * len(classes))
    added += [some_links(0, B.nnz, n) for n in rng.choice(degrees, n_strays)]
    truth = [eye[classes[pure]], eye[classes[pairs]].any(axis=1), eye[[0] * n_strays] & False]
    return sparse.vstack([B[pure], sparse.csr_array(np.array(added))], "csr"), np.vstack(truth)


def spiked_scores(path: Path, seed: int) -> np.ndarray:
    B, classes = labelled(path)
    kept = np.flatnonzero(np.bincount(classes)[classes] >= LEAST_CLASS * len(classes))
    B, classes = B[kept].astype(float), np.unique(classes[kept], return_inverse=True)[1]
    spiked, truth = with_added_rows(B, classes, np.random.default_rng(seed))
    k, true, scores = truth.shape[1], truth.sum(axis=1), []
    for (found, _), (plain, _) in zip(covers(spiked, k), covers(B, k), strict=True):
        sizes, plain_sizes = found.sum(axis=1), plain.sum(axis=1)
        scores.append(
            [
                overlapping_nmi(truth, found, variant="mcdaid"),
                *(f1(true > 1, sizes > 1), f1(true == 0, sizes == 0)),
                *(np.mean(plain_sizes == 0), np.mean(plain_sizes > 1)),
            ]
        )
    return np.transpose(scores)


def share_error(truth: np.ndarray, found: np.ndarray) -> float:
    """The mean total variation between two tables of shares, with their columns best matched."""
    distances = np.abs(truth[:, :, None] - found[:, None]).mean(axis=0)
    return float(distances[linear_sum_assignment(distances)].sum() / 2)


def overlap_scores(path: Path) -> list[list[float]]:
    B, truth = labelled(path)
    found = covers(B, truth.shape[1])
    scores = [[overlapping_nmi(truth > 0, own, variant="mcdaid") for own, _ in found]]
    return scores + [[share_error(truth, own) for _, own in found]] * (truth.dtype != bool)


def splits_noise(seed: int) -> bool:
    rng = np.random.default_rng(seed)
    shape, spreads = rng.integers(10, 120, 2), rng.uniform(0.1, 1.2, 3)
    effects = np.outer(*(rng.lognormal(0, s, n) for s, n in zip(spreads[:2], shape, strict=True)))
    return (
        WSBMF(weighted=True).fit(effects * rng.lognormal(0, spreads[2], shape)).n_communities_ > 1
    )


def each(score: Callable, sets: list) -> list:
    return list(run_tasks([partial(quietly, score, one) for one in sets], -1, "processes"))


def quietly(score: Callable, argument: object) -> object:
    with warnings.catch_warnings(action="ignore"):
        return score(argument)


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--seed", type=int, default=5000)
    args = parser.parse_args()

    header("AMI of the rows", *METHODS, "wSBMF, k chosen", "k-means, k chosen")
    if paths := [path for _, path in indexed(args.data, "small")]:
        for path, scores in zip(paths, table := each(small_scores, paths), strict=True):
            row(path.stem, *(f"{score:.2f}" for score in scores))
        row("Mean", *np.mean(table, axis=0).tolist())

    header("With added rows", *METHODS)
    if paths := [path for _, path in indexed(args.data, "labelled") if path.stem in SPIKED.split()]:
        titles = ["Overlapping NMI", "F1 of the mixed rows", "F1 of the stray rows"]
        titles += ["None added: outliers", "None added: overlapping"]
        means = np.mean(each(partial(spiked_scores, seed=args.seed), paths), axis=0)
        for title, scores in zip(titles, means.tolist(), strict=True):
            row(title, *scores)

    header("Overlapping NMI", *METHODS)
    if paths := [path for _, path in indexed(args.data, "overlap")]:
        for path, rows in zip(paths, table := each(overlap_scores, paths), strict=True):
            for title, scores in zip(("", ": error of the shares"), rows, strict=False):
                row(path.stem + title, *scores)
        row("Mean", *np.mean([rows[0] for rows in table], axis=0).tolist())

    split = each(splits_noise, [*range(args.seed, args.seed + 100)])
    print(f"\nk > 1 on {sum(split)} of {len(split)} full tables of noise.")


if __name__ == "__main__":
    main()
