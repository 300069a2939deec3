"""Accuracy against known communities, beside BRIM, Leiden and Infomap."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.common import data_set, header, parser_with_data, row
from benchmarks.peers import PEERS
from wsbmf_core import WSBMF, Network, generators, load_sample, nmi, overlapping_nmi
from wsbmf_core.analysis.agreement.scores import f1
from wsbmf_core.experiments.generators import Planted
from wsbmf_core.parallel import run_tasks

METHODS = {"Refined": "refined", "As published": "paper"}
COLUMNS = (*METHODS, "BRIM", "Leiden", "Infomap")
QUESTIONS = 30

Generate = Callable[..., Planted]
Found = tuple[np.ndarray, np.ndarray]


def fit(name: str, network: Network, k: int | None, seed: int) -> Found:
    """Labels and memberships."""
    if name in METHODS:
        model = WSBMF(k, METHODS[name], seed).fit(network)
        return model.labels_, model.membership_
    labels = PEERS[name](network, k, seed)
    return labels, labels[:, None] == np.unique(labels[labels >= 0])


def planted_scores(generate: Generate, name: str, seed: int) -> dict[str, float]:
    planted = generate(random_state=seed)
    labels, membership = fit(name, planted.network, planted.membership.shape[1], seed)
    truth, found = planted.membership.sum(axis=1), membership.sum(axis=1)
    return {
        "NMI": nmi(planted.labels, labels),
        "wrongly overlapping or outlier": float(np.mean((found != 1) & (truth == 1))),
        "overlapping NMI": overlapping_nmi(planted.membership, membership),
        "F1 of the overlapping nodes": f1(truth > 1, found > 1),
        "F1 of the outliers": f1(truth == 0, found == 0),
    }


def chosen_score(generate: Generate, name: str, seed: int) -> dict[str, float]:
    planted = generate(random_state=seed)
    return {"NMI": nmi(planted.labels, fit(name, planted.network, None, seed)[0])}


def labelled_scores(network: Network, k: int, name: str, seed: int) -> dict[str, float]:
    classes = next(iter(network.attributes.values()))[: network.shape[0]]
    labels = fit(name, network, k, seed)[0]
    return {"NMI": nmi(classes, labels[: len(classes)]), "communities": len({*labels} - {-1})}


def known_pair_scores(name: str, seed: int) -> dict[str, float]:
    planted = generators.non_overlapping(8, random_state=seed)
    known = planted.known_pairs(0.05, random_state=seed)
    model = WSBMF(4, METHODS[name], seed).fit(planted.network, known)
    return {"NMI": nmi(planted.labels, model.labels_), "broken": len(model.result_.broken)}


def question_gains(name: str, seed: int) -> dict[str, float]:
    planted, rng = generators.non_overlapping(8, random_state=seed), np.random.default_rng(seed)
    network, model = planted.network, WSBMF(4, METHODS[name], seed)
    before, answers = nmi(planted.labels, model.fit(network).labels_), []
    for _ in range(QUESTIONS):
        answers.append(planted.answer(*model.suggest_pairs(1)[0]))
        model.fit(network, answers)
    suggested = nmi(planted.labels, model.labels_) - before
    answers = [planted.answer(*rng.choice(network.shape[0], 2, False)) for _ in range(QUESTIONS)]
    at_random = nmi(planted.labels, model.fit(network, answers).labels_) - before
    return {"suggested": suggested, "random": at_random}


def right_k(case: Callable[[int], tuple[Network, int]], name: str, seed: int) -> dict[str, float]:
    network, k = case(seed)
    return {"right": fit(name, network, None, seed)[1].shape[1] == k}


def _planted_case(generate: Generate, seed: int) -> tuple[Network, int]:
    planted = generate(random_state=seed)
    return planted.network, planted.membership.shape[1]


def _power_law_case(seed: int) -> tuple[Network, int]:
    return _planted_case(partial(generators.power_law, n_communities=5 + seed % 8), seed)


def _random_case(seed: int) -> tuple[Network, int]:
    """Even and heavy-tailed degrees by turns; in both, a link is as likely outside as inside."""
    if seed % 2:
        return generators.power_law((500, 500), 5000, 2, 0.5, random_state=seed).network, 1
    return generators.non_overlapping(12, random_state=seed).network, 1


@dataclass
class Table:
    seeds: range
    data: Path | None
    columns: tuple[str, ...] = COLUMNS

    def head(self, title: str, only: Any = COLUMNS) -> None:
        header(title, *(name for name in only if name in self.columns))

    def means(self, score: Callable[..., dict], *case: Any, only: Any = COLUMNS) -> pd.DataFrame:
        """Scores by method, each the mean over the seeds."""
        only = [name for name in only if name in self.columns]
        tasks = [partial(score, *case, name, seed) for name in only for seed in self.seeds]
        rows = pd.DataFrame(run_tasks(tasks, -1, "processes"), np.repeat([*only], len(self.seeds)))
        return rows.astype(float).groupby(level=0).mean()

    def show(self, title: str, values: pd.Series, only: Any = COLUMNS) -> None:
        row(title, *(values.get(name, "") for name in only if name in self.columns))

    def planted(self) -> None:
        self.head("k given")
        for z_out in (6, 7, 8):
            found = self.means(planted_scores, partial(generators.non_overlapping, z_out))
            for score in ("NMI", "wrongly overlapping or outlier"):
                self.show(f"Z_out = {z_out}: {score}", found[score])
        found = self.means(planted_scores, partial(generators.overlapping, 8))
        for score in ("overlapping NMI", "F1 of the overlapping nodes"):
            self.show(f"t = 8: {score}", found[score])
        found = self.means(planted_scores, partial(generators.overlapping, 8, n_outliers=12))
        self.show("t = 8, 12 outliers: F1 of the outliers", found["F1 of the outliers"])
        for n_links in (16_000, 20_000, 24_000):
            generate = partial(generators.power_law, n_links=n_links, outside=0.45)
            self.show(
                f"Power law, {n_links:,} links: NMI", self.means(planted_scores, generate)["NMI"]
            )

    def real(self) -> None:
        self.head("k given")
        for name, k in (("CSTR", 4), ("Zoo", 7)):
            if network := data_set(self.data, name):
                found = self.means(labelled_scores, network, k)
                self.show(f"{name}: NMI of the rows", found["NMI"])
                self.show(f"{name}: communities", found["communities"])

    def constraints(self) -> None:
        self.head("Z_out = 8, k given", METHODS)
        found = self.means(known_pair_scores, only=METHODS)
        self.show("NMI with 5% of the pairs known", found["NMI"], METHODS)
        self.show("Firm constraints broken", found["broken"], METHODS)
        gains = self.means(question_gains, only=METHODS)
        for kind in ("random", "suggested"):
            self.show(f"NMI gained by {QUESTIONS} {kind} pairs", gains[kind], METHODS)

    def k_chosen(self) -> None:
        self.head("k chosen: NMI")
        cases = {f"Z_out = {z}": partial(generators.non_overlapping, z) for z in (7, 8)}
        cases |= {f"Barber, α = {alpha}": partial(generators.barber, alpha) for alpha in (0.2, 0.3)}
        for title, generate in cases.items():
            self.show(title, self.means(chosen_score, generate)["NMI"])

    def choice_of_k(self) -> None:
        self.head("Share with the right k")
        planted = {f"Z_out = {z}": partial(generators.non_overlapping, z) for z in (4, 6, 7)}
        planted["t = 8"] = partial(generators.overlapping, 8)
        planted["t = 8, Z_out = 7"] = partial(generators.overlapping, 8, z_in=9, z_out=7)
        cases: dict[str, Any] = {name: partial(_planted_case, g) for name, g in planted.items()}
        cases["power law, k = 5 to 12"] = _power_law_case
        cases["random graphs, k = 1"] = _random_case
        cases["Southern Women, k = 2"] = lambda _: (load_sample("southern_women"), 2)
        if senate := data_set(self.data, "Senate"):
            cases["Senate, k = 2"] = lambda _: (senate, 2)
        for title, case in cases.items():
            right = self.means(right_k, case)["right"]
            self.show(title, right)


def main() -> None:
    sections = ("planted", "real", "constraints", "k_chosen", "choice_of_k")
    parser = parser_with_data(__doc__)
    parser.add_argument("--graphs", type=int, default=40, help="seeds for each row")
    parser.add_argument("--first-seed", type=int, default=5000)
    parser.add_argument("--only", choices=sections, nargs="+")
    parser.add_argument("--methods", choices=COLUMNS, nargs="+", default=COLUMNS)
    args = parser.parse_args()
    table = Table(
        range(args.first_seed, args.first_seed + args.graphs), args.data, tuple(args.methods)
    )
    for section in args.only or sections:
        getattr(table, section)()


if __name__ == "__main__":
    main()
