"""The time of a fit, with the defaults, beside Louvain and the dense literal form."""

from __future__ import annotations

import resource
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import sparse

from benchmarks.common import data_set, header, parser_with_data, row, timed
from benchmarks.peers import louvain
from tests import reference
from wsbmf_core import WSBMF, Network, as_network, generators, nmi
from wsbmf_core.experiments.generators import Planted
from wsbmf_core.parallel import one_blas_thread

SEED = 5000
COLUMNS = ("k found", "wSBMF", "Louvain", "Ratio", "NMI", "Louvain's")
LINKS = (5_000, 10_000, 15_000, 25_000, 50_000, 100_000, 200_000, 500_000, 1_500_000, 5_000_000)
# For each k, the share of links outside the communities. A node has up to ten links on average.
OUTSIDE = {8: 0.3, 40: 0.3, 120: 0.2}
LEAST_NODES = 25


def best_of(repeats: int, work: Callable[[], object]) -> float:
    return min(timed(work)[0] for _ in range(repeats))


def default_fit(B: sparse.csr_array, **settings: Any) -> WSBMF:
    """From the bare matrix, so that the time includes building the network."""
    return WSBMF(n_jobs=1, **settings).fit(B)


def side_by_side(
    title: str, network: Network, truth: np.ndarray | None = None, **settings: Any
) -> tuple[float, float]:
    ours = theirs = np.inf
    # By turns, so that both meet the same load.
    for _ in range(5 if network.n_links < 1e5 else 3 if network.n_links < 1e6 else 1):
        seconds, model = timed(lambda: default_fit(network.links[0], **settings))
        peer_seconds, peer_labels = timed(lambda: louvain(network))
        ours, theirs = min(ours, seconds), min(theirs, peer_seconds)
    linked, both = network.degrees > 0, (model.labels_, peer_labels)
    scores = ["" if truth is None else nmi(truth[linked], found[linked]) for found in both]
    times = f"{ours:.2f} s", f"{theirs:.3f} s", f"{ours / theirs:.1f}"
    row(title, model.n_communities_, *times, *scores)
    return ours, theirs


def planted(links: int, k: int) -> Planted:
    shape = (n := max(links // 10, int(np.sqrt(4 * k * links)) + 1), n)
    return generators.power_law(shape, links, k, OUTSIDE.get(k, 0.3), random_state=SEED)


def peak_gigabytes(B: sparse.csr_array) -> float:
    """The most that the whole process has held after one fit."""
    default_fit(B)
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def single_cases(data: Path | None, sizes: Sequence[int]) -> None:
    header("Network", *COLUMNS)
    # Started now, since a child inherits its parent's peak of memory.
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        fresh.submit(int).result()
        if marvel := data_set(data, "Marvel"):
            side_by_side("Marvel", marvel)
        blocks = sparse.kron(sparse.eye_array(3000), np.ones((3, 3)))
        side_by_side("3,000 separate blocks of 3 × 3", as_network(blocks))
        for links in sorted({500_000, sizes[-1]}):
            case = planted(links, 10)
            side_by_side(title := f"{links:,} links, k = 10", case.network, case.labels)
            if links == 500_000:
                title += " given, `n_init=1`"
                side_by_side(title, case.network, case.labels, n_communities=10, n_init=1)
        peak = fresh.submit(peak_gigabytes, case.network.links[0]).result()
    print(f"\nThe last fit held at most {peak:.2f} GB.")


def sweep(sizes: Sequence[int], picture: Path | None) -> None:
    header("Planted", *COLUMNS)
    axes = (figure := Figure((6.4, 4), layout="constrained")).subplots()
    for k, colour in zip(OUTSIDE, ("#0072b2", "#d55e00", "#009e73"), strict=True):
        own, times = [links for links in sizes if links // 10 >= LEAST_NODES * k], []
        for links in own:
            case = planted(links, k)
            times.append(side_by_side(f"{links:,} links, k = {k}", case.network, case.labels))
        ours, theirs = np.transpose(times)
        axes.loglog(own, ours, "o-", color=colour, label=f"wSBMF, k = {k}", markersize=4)
        axes.loglog(own, theirs, ":", color=colour, label=f"Louvain, k = {k}")
    axes.set(xlabel="Links", ylabel="Seconds")
    axes.legend(frameon=False)
    if picture:
        figure.savefig(picture, dpi=110)


def against_dense() -> None:
    B = generators.power_law(random_state=SEED).network.links[0]
    ours = best_of(5, lambda: WSBMF(8, "paper", n_init=1).fit(B))
    with one_blas_thread():
        dense = timed(lambda: reference.one_start(B.toarray().astype(float), 8))[0]
    header("As published, 2,000 + 2,000 nodes", "Sparse", "Dense and literal", "Ratio")
    row("One start, k = 8", f"{ours:.3f} s", f"{dense:.1f} s", f"{dense / ours:.0f}")


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--only", choices=("cases", "sweep", "dense"))
    parser.add_argument("--quick", action="store_true", help="stop at 500,000 links")
    parser.add_argument("--picture", type=Path, help="where to draw the sweep")
    args = parser.parse_args()
    sizes = [links for links in LINKS if links <= 500_000 or not args.quick]
    if args.only in (None, "cases"):
        single_cases(args.data, sizes)
    if args.only in (None, "sweep"):
        sweep(sizes, args.picture)
    if args.only in (None, "dense"):
        against_dense()


if __name__ == "__main__":
    main()
