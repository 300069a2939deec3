"""Kinds of link, on planted and real networks, beside the same links without their kinds."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import header, parser_with_data, row
from wsbmf_core import WSBMF, Network, as_network, nmi, read_network

SEEDS = range(10)


def readings(seed: int) -> Iterator[tuple[str, Network]]:
    """60 × 45 nodes in three groups. Half of all pairs are linked; 5% of the kinds are wrong."""
    rng = np.random.default_rng(seed)
    a, b = np.nonzero(rng.random((60, 45)) < 0.5)
    agrees = (a % 3 == b % 3) ^ (rng.random(len(a)) < 0.05)
    pairs = pd.DataFrame({"from": [f"r{i}" for i in a], "to": [f"c{j}" for j in b]})
    yield "no kinds", as_network(pairs)
    yield "kind", as_network(pairs.assign(vote=np.where(agrees, "yea", "nay")), kind="vote")
    yield "signed", as_network(pairs.assign(weight=np.where(agrees, 1, -1)), signed=True)
    arrows = pairs.where(np.c_[agrees, agrees], pairs[["to", "from"]].to_numpy())
    yield "directed", as_network(arrows, directed=True)


def planted() -> None:
    header("Read with", "Mean NMI of the first side", "Least", "k = 3 chosen")
    found: dict[str, list[tuple[float, bool]]] = {}
    for seed in SEEDS:
        for way, network in readings(seed):
            model, groups = WSBMF().fit(network), [int(name[1:]) % 3 for name in network.names[0]]
            score = nmi(groups, model.labels_[: len(groups)])
            found.setdefault(way, []).append((score, model.n_communities_ == 3))
    for way, own in found.items():
        scores, right = np.array(own).T
        row(way, scores.mean(), scores.min(), f"{right.sum():.0f} of {len(SEEDS)}")


def real(folder: Path | None) -> None:
    header("File", "Options", "k", "Verdict", "NMI with the parties")
    for file, options in (
        ("cvr.csv", {"link": "p", "unknown": "z"}),
        ("cvr.csv", {"kind": True, "unknown": "z"}),
        ("filmtrust_ratings.txt", {"weight": False}),
        ("filmtrust_ratings.txt", {"kind": 3}),
    ):
        if (path := next(folder.rglob(file), None) if folder else None) is None:
            row(file, "skipped: give --data a folder that holds it")
            continue
        network = read_network(path, **options)
        model, parties = WSBMF().fit(network), [name[0] for name in network.names[0]]
        score = nmi(parties, model.labels_[: len(parties)]) if file == "cvr.csv" else ""
        row(file, options, model.n_communities_, model.verdict_, score)


if __name__ == "__main__":
    folder = parser_with_data(__doc__).parse_args().data
    warnings.simplefilter("ignore")
    planted()
    real(folder)
