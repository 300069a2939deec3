"""The time of a fit, beside Louvain, the dense literal form, and a bare sparse product."""

from __future__ import annotations

import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from scipy import sparse

from benchmarks.common import data_set, header, parser_with_data, row, timed, verdict
from benchmarks.peers import louvain
from tests import reference
from wsbmf_core import WSBMF, Constraint, Network, generators, load_sample, nmi
from wsbmf_core.experiments.generators import Planted
from wsbmf_core.parallel import one_blas_thread

K = 10
SEEDS = (5000, 5001, 5002)


def best_of(repeats: int, work: Callable[[], object]) -> float:
    return min(timed(work)[0] for _ in range(repeats))


def large_network(scale: int, seed: int) -> Planted:
    return generators.power_law((50_000 * scale,) * 2, 500_000 * scale, K, 0.3, random_state=seed)


def one_start(B: sparse.csr_array) -> np.ndarray:
    """From the bare matrix, so that the time includes building the network."""
    return WSBMF(K, n_init=1).fit(B).labels_


def side_by_side(scale: int, seed: int) -> tuple[float, ...]:
    """Our time and NMI, Louvain's, and the time of one B·U."""
    planted = large_network(scale, seed)
    B, U = planted.network.links[0], np.ones((planted.network.shape[1], K), np.float32)
    ours = theirs = np.inf
    # By turns, so that both meet the same load.
    for _ in range(1 if scale > 1 else 5):
        seconds, labels = timed(lambda: one_start(B))
        peer_seconds, peer_labels = timed(lambda: louvain(planted.network))
        ours, theirs = min(ours, seconds), min(theirs, peer_seconds)
    product = best_of(5, lambda: B @ U)
    return ours, nmi(planted.labels, labels), theirs, nmi(planted.labels, peer_labels), product


def peak_gigabytes(B: sparse.csr_array) -> float:
    """The most that the whole process has held after one start."""
    one_start(B)
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def against_louvain() -> None:
    header("Links", "One start", "NMI", "Louvain", "NMI", "One B·U", "Target")
    one_start(load_sample("senate109").links[0])
    measured = []
    # Started now, since a child inherits its parent's peak of memory.
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        fresh.submit(int).result()
        for scale in (1, 10):
            runs = np.median([side_by_side(scale, seed) for seed in SEEDS], axis=0)
            ours, our_nmi, theirs, their_nmi, product = runs
            met = verdict("no slower, higher NMI", ours <= theirs and our_nmi > their_nmi)
            times = (
                f"{ours:.2f} s",
                our_nmi,
                f"{theirs:.2f} s",
                their_nmi,
                f"{product * 1e3:.1f} ms",
            )
            row(f"{500_000 * scale:,}", *times, met)
            measured.append(runs)
        peak = fresh.submit(peak_gigabytes, large_network(10, SEEDS[0]).network.links[0]).result()
    growth = measured[1] / measured[0]
    met = verdict("grows no faster than B·U", growth[0] <= growth[4])
    row("Growth", f"× {growth[0]:.1f}", "", f"× {growth[2]:.1f}", "", f"× {growth[4]:.1f}", met)
    row("Peak memory", f"{peak:.2f} GB", "", "", "", "", verdict("under 2 GB", peak < 2))


def against_dense() -> None:
    B = generators.power_law(random_state=SEEDS[0]).network.links[0]
    ours = best_of(5, lambda: WSBMF(8, "paper", n_init=1).fit(B))
    with one_blas_thread():
        dense = timed(lambda: reference.one_start(B.toarray().astype(float), 8))[0]
    header("As published, 2,000 + 2,000 nodes", "Sparse", "Dense and literal", "Ratio", "Target")
    met = verdict("≥ 300", dense >= 300 * ours)
    row("One start, k = 8", f"{ours:.3f} s", f"{dense:.1f} s", f"{dense / ours:.0f}", met)


def searches(data: Path | None) -> None:
    def search(title: str, network: Network, most: float, repeats: int) -> None:
        for method in ("refined", "paper"):
            model = WSBMF(None, method, n_jobs=-1 if network.n_links > 10_000 else None)
            seconds = best_of(repeats, lambda: model.fit(network))  # noqa: B023
            met = verdict(f"{most:g} s", seconds <= most)
            row(title, method, model.n_communities_, f"{seconds:.2f} s", met)

    header("Full search over k", "Method", "k", "Time", "Target")
    women = load_sample("southern_women")
    search("Southern Women", women, 1, 3)
    for name, most, repeats in (("Senate", 5, 3), ("Marvel", 30, 1)):
        if network := data_set(data, name):
            search(name, network, most, repeats)
    apart = [Constraint("Evelyn Jefferson", "Laura Mandeville", "absence")]
    for method in ("refined", "paper"):
        seconds = best_of(3, lambda: WSBMF(2, method).fit(women, apart))  # noqa: B023
        met = verdict("0.5 s", seconds <= 0.5)
        row("Southern Women, refit after a constraint", method, 2, f"{seconds:.2f} s", met)


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--only", choices=("louvain", "dense", "searches"))
    args = parser.parse_args()
    sections: dict[str, Callable[[], None]] = {
        "louvain": against_louvain,
        "dense": against_dense,
        "searches": lambda: searches(args.data),
    }
    for name in [args.only] if args.only else sections:
        sections[name]()


if __name__ == "__main__":
    main()
