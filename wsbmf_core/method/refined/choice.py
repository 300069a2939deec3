"""The search over k, and the k that it ends with."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
import pandas as pd

from wsbmf_core.method.outline import Outline
from wsbmf_core.method.refined.curve import Glance, climb, ladder
from wsbmf_core.method.refined.levels import knee
from wsbmf_core.method.refined.survey import Survey
from wsbmf_core.parallel import Progress

# Above this many links, a tree's own evidence is sure enough to choose by.
_TREES_SUFFICE = 50_000
# The set model's bound falls short of the true evidence where structure is faint, and more so at
# a larger k. Once shuffles have shown structure, each node gets back this share of log k.
_FAINT_CREDIT = 0.07


@dataclass(frozen=True, eq=False)
class Curve:
    """The evidence for the large pieces by k from 2, and whether each k's communities differ."""

    evidence: dict[int, float]
    distinct: dict[int, bool]
    credit: float = 0.0

    @property
    def supported(self) -> dict[int, float]:
        return {k: value for k, value in self.evidence.items() if self.distinct[k]}

    def best(self, least: int = 2) -> int:
        """The knee among the values from `least`."""
        among = self.supported or self.evidence
        credited = {k: e + self.credit * np.log(k) for k, e in among.items() if k >= least}
        return knee(credited) if credited else least

    def table(self, shift: int) -> pd.DataFrame:
        """With k = 1 first, and the others raised by the `shift` that small pieces add."""
        columns = {
            "evidence": [0.0, *self.evidence.values()],
            "distinct": [True, *self.distinct.values()],
        }
        return pd.DataFrame(columns, pd.Index([1, *(k + shift for k in self.evidence)], name="k"))


def search(
    outline: Outline,
    survey: Survey,
    n_jobs: int | None,
    progress: Progress,
    show: Callable[[np.ndarray, int], object],
) -> Curve:
    """`show` is given the labels and the k of each new leader."""
    chain = survey.chain
    if survey.items is None and outline.is_plain and chain.n_links > _TREES_SUFFICE:
        return _from_trees(survey)
    credit = _FAINT_CREDIT * chain.n_nodes * (survey.items is None)
    leaders = set()

    def curve_of(found: dict[int, Glance]) -> Curve:
        evidence = {k: each.evidence for k, each in sorted(found.items())}
        return Curve(evidence, {k: found[k].distinct for k in evidence}, credit)

    def seen(found: dict[int, Glance]) -> None:
        k = curve_of(found).best()
        if k in found and k < max(found) and k not in leaders:
            leaders.add(k)
            show(found[k].labels, k)

    return curve_of(climb(survey, n_jobs, progress, seen))


def _from_trees(survey: Survey) -> Curve:
    top = min(max(tree.size for tree in survey.trees), survey.chain.most_communities)
    best = np.full(top, -np.inf)
    for tree in survey.trees:
        best[: tree.size] = np.maximum(best[: tree.size], tree.evidence[:top])
    peak = int(best.argmax()) + 1
    chosen = knee(dict(enumerate(best[1:peak], 2))) if peak > 1 else 2
    ks = {*takewhile(lambda k: k <= min(1.5 * peak, top), ladder(0)), chosen, peak} - {1}
    return Curve({k: float(best[k - 1]) for k in sorted(ks)}, dict.fromkeys(sorted(ks), True))
