"""The time of a fit, with the defaults, beside Louvain and the dense literal form."""

from __future__ import annotations

import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from scipy import sparse

from benchmarks.common import data_set, header, parser_with_data, row, timed
from benchmarks.peers import louvain
from tests import reference
from wsbmf_core import WSBMF, Network, generators, nmi
from wsbmf_core.parallel import one_blas_thread

SEED = 5000
# Each side's nodes, the links, k, and the share of links outside the communities.
PLANTED = ((6_000, 60_000, 120, 0.2), (50_000, 500_000, 10, 0.3), (500_000, 5_000_000, 10, 0.3))


def best_of(repeats: int, work: Callable[[], object]) -> float:
    return min(timed(work)[0] for _ in range(repeats))


def default_fit(B: sparse.csr_array) -> WSBMF:
    """From the bare matrix, so that the time includes building the network."""
    return WSBMF(n_jobs=1).fit(B)


def side_by_side(title: str, network: Network, truth: np.ndarray | None) -> None:
    ours = theirs = np.inf
    # By turns, so that both meet the same load.
    for _ in range(3 if network.n_links < 1e6 else 1):
        seconds, model = timed(lambda: default_fit(network.links[0]))
        peer_seconds, peer_labels = timed(lambda: louvain(network))
        ours, theirs = min(ours, seconds), min(theirs, peer_seconds)
    scores = ["" if truth is None else nmi(truth, found) for found in (model.labels_, peer_labels)]
    times = f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.1f}"
    row(title, model.n_communities_, *times, *scores)


def peak_gigabytes(B: sparse.csr_array) -> float:
    """The most that the whole process has held after one fit."""
    default_fit(B)
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def against_louvain(data: Path | None, sizes: int) -> None:
    header("Network", "k found", "wSBMF", "Louvain", "Ratio", "NMI", "Louvain's")
    # Started now, since a child inherits its parent's peak of memory.
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        fresh.submit(int).result()
        if marvel := data_set(data, "Marvel"):
            side_by_side("Marvel", marvel, None)
        for n, links, k, outside in PLANTED[:sizes]:
            planted = generators.power_law((n, n), links, k, outside, random_state=SEED)
            side_by_side(f"{links:,} links, k = {k}", planted.network, planted.labels)
        peak = fresh.submit(peak_gigabytes, planted.network.links[0]).result()
    print(f"\nThe last fit held at most {peak:.2f} GB.")


def against_dense() -> None:
    B = generators.power_law(random_state=SEED).network.links[0]
    ours = best_of(5, lambda: WSBMF(8, "paper", n_init=1).fit(B))
    with one_blas_thread():
        dense = timed(lambda: reference.one_start(B.toarray().astype(float), 8))[0]
    header("As published, 2,000 + 2,000 nodes", "Sparse", "Dense and literal", "Ratio")
    row("One start, k = 8", f"{ours:.3f} s", f"{dense:.1f} s", f"{dense / ours:.0f}")


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--only", choices=("louvain", "dense"))
    parser.add_argument("--quick", action="store_true", help="leave out the largest network")
    args = parser.parse_args()
    if args.only != "dense":
        against_louvain(args.data, len(PLANTED) - args.quick)
    if args.only != "louvain":
        against_dense()


if __name__ == "__main__":
    main()
