"""What a few known rows teach the others. Only nodes that were not constrained are scored."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from benchmarks.common import header, indexed, labelled, parser_with_data, row, timed
from wsbmf_core import WSBMF, BrokenConstraintsWarning, Constraint, as_network, generators, nmi
from wsbmf_core.parallel import run_tasks

COLUMNS = ("Unsteered", "With pairs", "With pins")


def steered(B: Any, classes: np.ndarray, each: int, seed: int) -> list[float]:
    """The NMI of the other rows, with `each` rows of a class known, or half of a small class."""
    rng, network = np.random.default_rng(seed), as_network(B)
    members = [np.flatnonzero(classes == name) for name in np.unique(classes)]
    known = [int(i) for m in members for i in rng.permutation(m)[: min(each, max(len(m) // 2, 1))]]
    rest = np.setdiff1d(np.arange(len(classes)), known)
    pairs = [
        Constraint(a, b, "together" if classes[a] == classes[b] else "apart")
        for a, b in combinations(known, 2)
    ]
    model, pins = (
        WSBMF(len(members), random_state=seed, weighted=True),
        {i: str(classes[i]) for i in known},
    )
    knowledge: list[dict[str, Any]] = [{}, {"constraints": pairs}, {"pins": pins}]
    return [nmi(classes[rest], model.fit(network, **given).labels_[rest]) for given in knowledge]


def two_splits(
    k: int, n: int, columns: tuple[int, int], chances: tuple[float, float, float], seed: int
) -> list[float]:
    """Each row has a strong and a weaker class, unrelated. The last chance is that outside."""
    rng = np.random.default_rng(seed)
    classes = rng.integers(k, size=(2, n))
    halves = [
        np.where(own[:, None] == np.arange(width) % k, inside, chances[2])
        for own, width, inside in zip(classes, columns, chances[:2], strict=True)
    ]
    B = sparse.csr_array(rng.random((n, sum(columns))) < np.hstack(halves))
    return steered(B, classes[1], 5, seed)


def wrong_pairs(seed: int, n: int = 900, wrong: float = 0.05) -> list[float]:
    planted, rng = generators.non_overlapping(6, random_state=seed), np.random.default_rng(seed)
    true = planted.known_pairs(n / (128 * 127 / 2), random_state=seed)
    flipped = set(rng.choice(n, round(wrong * n), replace=False).tolist())
    other = {"existence": "absence", "absence": "existence"}
    noisy = [Constraint(c.a, c.b, other[c.kind]) if i in flipped else c for i, c in enumerate(true)]
    touched = [node for i in flipped for node in (true[i].a, true[i].b)]
    rest = np.setdiff1d(np.arange(planted.network.n_nodes), np.array(touched))
    WSBMF(4).fit(planted.network)  # so that neither of the timed fits pays for the verdict
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BrokenConstraintsWarning)
        fits = [timed(partial(WSBMF(4).fit, planted.network, pairs)) for pairs in (true, noisy)]
    scores = [nmi(planted.labels[rest], model.labels_[rest]) for _, model in fits]
    return [*scores, *(seconds for seconds, _ in fits), len(fits[1][1].result_.broken)]


def mean_of(work: Callable[[int], list[float]], seeds: range) -> list[float]:
    tasks = [partial(work, seed) for seed in seeds]
    return np.mean(list(run_tasks(tasks, -1, "processes")), axis=0).tolist()


def labelled_table(data: Path | None, seeds: range) -> None:
    header("5 known rows a class", *COLUMNS)
    means, others = [], []
    for entry, path in indexed(data, "labelled"):
        B, classes = labelled(path)
        if classes.ndim == 1:
            means.append(mean_of(partial(steered, B, classes, 5), seeds))
            row(entry.name, *(f"{score:.2f}" for score in means[-1]))
        if entry.name == "house_cosponsor":
            others.append(
                (f"{entry.name}, 20 rows a party", mean_of(partial(steered, B, classes, 20), seeds))
            )
    if means:
        row("Mean", *np.mean(means, axis=0).tolist())
    for title, scores in others:
        row(title, *scores)


def planted_tables(seeds: range) -> None:
    header("Two unrelated splits: NMI with the weaker", *COLUMNS)
    for k in (2, 3, 4):
        row(f"k = {k}", *mean_of(partial(two_splits, k, 400, (200, 200), (0.3, 0.2, 0.04)), seeds))
    uneven = partial(two_splits, 3, 300, (180, 120), (0.35, 0.3, 0.06))
    scores = np.array([uneven(seeds[0] + i) for i in range(30)])
    row("k = 3, with fewer columns for the weaker", *scores.mean(axis=0).tolist())
    row("The share of those 30 that reach 0.8", *(scores >= 0.8).mean(axis=0).tolist())
    true, noisy, true_time, noisy_time, broken = mean_of(wrong_pairs, seeds)
    header("Z_out = 6, 900 firm pairs", "NMI outside the wrong pairs", "Time", "Left broken")
    row("All true", true, f"{true_time:.2f} s", "")
    row("5% wrong", noisy, f"{noisy_time:.2f} s", f"{broken:.0f}")


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--only", choices=("labelled", "planted"))
    parser.add_argument("--first-seed", type=int, default=5000)
    parser.add_argument("--draws", type=int, default=4, help="of the known rows")
    args = parser.parse_args()
    if args.only != "planted":
        labelled_table(args.data, range(args.first_seed, args.first_seed + args.draws))
    if args.only != "labelled":
        planted_tables(range(args.first_seed, args.first_seed + 3 * args.draws))


if __name__ == "__main__":
    main()
