"""Placing new nodes, and following communities through planted and real periods."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy import sparse

from benchmarks.common import header, indexed, labelled, parser_with_data, row
from tests.planted_periods import EVENTS, drawn, drifting, with_event
from wsbmf_core import WSBMF, compare, generators, nmi, read_periods, track
from wsbmf_core.analysis.agreement.matching import match_communities
from wsbmf_core.analysis.agreement.scores import f1
from wsbmf_core.result import Result

SEEDS = range(5)
REAL = {"portal_rodents": ("year", "captures"), "un_issue_votes": ("period", "votes")}


def cpu_time(work: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def held_out(folder: Path | None) -> None:
    """The NMI of a fifth of the rows: in a fit of everything, and placed in a fit of the rest."""
    header("Held out", "Refined: fitted", "placed", "As published: fitted", "placed")
    table = []
    for entry, path in indexed(folder, "labelled"):
        B, classes = labelled(path)
        if classes.ndim > 1:
            continue
        scores: list[float] = []
        for method in ("refined", "paper"):
            model = WSBMF(len(np.unique(classes)), method, weighted=True)
            whole, splits = model.fit(B).labels_, []
            for seed in SEEDS:
                is_out = np.random.default_rng(seed).random(len(classes)) < 0.2
                out, rest = np.flatnonzero(is_out), np.flatnonzero(~is_out)
                found = whole[out], model.fit(B[rest]).predict(B[out])
                splits.append([nmi(classes[out], labels) for labels in found])
            scores += [*np.mean(splits, axis=0)]
        table.append(scores)
        row(entry.name, *scores)
    if table:
        row("mean", *np.mean(table, axis=0))


def placed_roles(n_networks: int = 40) -> None:
    """Overlap and outliers among placed rows: the fit's own, and a fifth that it has not seen."""
    scores = []
    for seed in range(5000, 5000 + n_networks):
        planted = generators.overlapping(8, n_outliers=12, random_state=seed)
        B = planted.network.links[0]
        n, model = B.shape[0], WSBMF().fit(B)
        same = np.mean(model.place(B)["role"] == model.result_.roles[:n])
        folds, roles = np.random.default_rng(seed).permutation(n) % 5, np.empty(n, object)
        for out in (folds == fold for fold in range(5)):
            roles[out] = model.fit(B[~out]).place(B[out])["role"]
        sizes = planted.membership[:n].sum(axis=1)
        scores.append([same, f1(sizes > 1, roles == "overlap"), f1(sizes == 0, roles == "outlier")])
    header("Own rows that keep their role", "Held out: F1 of overlap", "F1 of outliers")
    row(*np.mean(scores, axis=0))


def placing_time() -> None:
    """Clear groups are the hard case, since they are fitted so quickly."""
    header("Network", "Rows fitted", "k", "Fit (s)", "place / fit", "place (s)")
    rng = np.random.default_rng(0)
    for n_rows in (10_000, 40_000):
        n = n_rows + 10_000
        skewed = generators.power_law((n, 3_000), 20 * n, 8).network.links[0][rng.permutation(n)]
        clear = drawn(rng.integers(8, size=n), np.arange(500) % 8, 0.25, 0.01, rng)
        for title, B in (("power law", skewed), ("clear groups", sparse.csr_array(clear))):
            for k in (8, None):
                fit = cpu_time((model := WSBMF(k)).fit, B[:n_rows])
                place = cpu_time(model.place, B[n_rows:])
                row(title, f"{n_rows:,}", k or "chosen", fit, place / fit, place)


def matched_afterwards(periods: list[np.ndarray], k: int | None) -> np.ndarray:
    """The peer: a fit for each period, whose communities are matched with those of the last."""
    labels: list[np.ndarray] = []
    last, numbers = None, np.empty(0, dtype=int)
    for B in periods:
        model = WSBMF(k).fit(B)
        own = np.arange(model.n_communities_) + 1000 * len(labels)
        if last is not None:
            match = match_communities(last, model.membership_)
            own = np.where(match >= 0, numbers[match], own)
        last, numbers = model.membership_, own
        labels.append(np.r_[numbers, -1][model.labels_[: len(B)]])
    return np.concatenate(labels)


def drift() -> None:
    """The NMI over all (row, period) pairs. Nothing splits or merges, so any event is false."""
    header("Inside, outside", "k", "track", "Separate fits, matched", "False events")
    for inside, outside in ((0.45, 0.06), (0.3, 0.06), (0.2, 0.05), (0.15, 0.04), (0.1, 0.02)):
        for k in (None, 4):
            scores = []
            for seed in SEEDS:
                periods, truth = drifting(inside, outside, seed=seed)
                series = track(periods, WSBMF(k))
                tracked = series.to_frame().query("part == 'rows'")["community"].to_numpy()
                found = tracked, matched_afterwards(periods, k)
                scores.append([*(nmi(truth, labels) for labels in found), len(series.events)])
            row(f"{inside}, {outside}", k or "chosen", *np.mean(scores, axis=0))


def events() -> None:
    header("Planted event", "Inside, outside", "Reported alone, in its period")
    for kind in EVENTS:
        for inside, outside in ((0.45, 0.06), (0.3, 0.05)):
            right = 0
            for seed in SEEDS:
                found = track(with_event(kind, 1 + seed, inside, outside, seed)).events
                right += found[["period", "event"]].to_numpy().tolist() == [[1 + seed, kind]]
            row(kind, f"{inside}, {outside}", f"{right} of {len(SEEDS)}")


def tracking_time() -> None:
    header("Periods", "track (s)", "Each (s)", "Separate fits, each (s)")
    for n in (6, 12, 24, 48):
        periods = drifting(n_periods=n)[0]
        seconds = cpu_time(track, periods)
        row(n, seconds, seconds / n, cpu_time(matched_afterwards, periods, None) / n)


def real(folder: Path | None) -> None:
    """Events, and the share of nodes that move from a period to the next."""
    header("Series", "Periods", "Communities", "Events", "Nodes that move", "In separate fits")
    for name, (period, weight) in REAL.items():
        if (path := next(folder.rglob(f"{name}.csv"), None) if folder else None) is None:
            row(name, f"skipped: give --data a folder that holds {name}.csv")
            continue
        periods, model = read_periods(path, period, weight=weight), WSBMF(weighted=True)
        series = track(periods, model)
        separate = [model.fit(network).result_ for network in periods.values()]
        moving = moving_share([*series.results.values()]), moving_share(separate)
        row(name, len(periods), len(series.communities), len(series.events), *moving)


def moving_share(results: list[Result]) -> float:
    steps = [compare(before, after) for before, after in pairwise(results)]
    return float(np.mean([len(step.moves) / step.table.to_numpy().sum() for step in steps]))


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument(
        "only", nargs="*", help="placing, roles, drift, events, placing-time, tracking-time, real"
    )
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    parts: dict[str, Callable[[], None]] = {
        "placing": lambda: held_out(args.data),
        "roles": placed_roles,
        "drift": drift,
        "events": events,
        "placing-time": placing_time,
        "tracking-time": tracking_time,
        "real": lambda: real(args.data),
    }
    for name in args.only or parts:
        parts[name]()


if __name__ == "__main__":
    main()
