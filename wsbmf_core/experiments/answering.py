"""A simulated user, who answers questions about pairs from the truth."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from wsbmf_core.constraints import Constraint
from wsbmf_core.experiments.truth import Truth
from wsbmf_core.method.steering.questions import suggest_pairs
from wsbmf_core.parallel import Progress, no_progress
from wsbmf_core.project.work import Project

WAYS_TO_ASK = ("suggested", "random")


def answering(
    project: Project,
    truth: Truth,
    ask: str = "suggested",
    wrong: float = 0.0,
    n_jobs: int | None = None,
    progress: Progress = no_progress,
) -> Iterator[Project]:
    """A fitted `project` after each further answer, for as long as there is a question.

    The `wrong` answers are evenly spread, so that their share holds for a short run too.
    """
    questions = np.random.default_rng(project.seed)
    owed = np.random.default_rng([project.seed, 1]).random()
    while True:
        if ask == "random":
            pair = _random_pair(project, truth, questions)
        else:
            pair = _suggested_pair(project, truth)
        if pair is None:
            return
        is_wrong, owed = divmod(owed + wrong, 1)
        together = truth.together(*pair) != bool(is_wrong)
        answer = Constraint(*pair, "existence" if together else "absence")
        project = project.with_constraints([answer]).refit(n_jobs, progress)
        yield project


def _suggested_pair(project: Project, truth: Truth) -> tuple[int, int] | None:
    known = truth.known
    # A second opinion may name a node that the user has asked about, and whose class is not known.
    for n in (1, len(project.pairs) + 1):
        for a, b in suggest_pairs(project.fitted, n, None, project.scope.memo, known):
            if known[a] and known[b]:
                return a, b
    return None


def _random_pair(
    project: Project, truth: Truth, rng: np.random.Generator
) -> tuple[int, int] | None:
    """A new pair of the first part that has two known nodes, as the paper draws from one part."""
    known, parts = np.flatnonzero(truth.known), project.network.node_parts
    counts = np.bincount(parts[known])
    if counts.max() > 1:
        known = known[parts[known] == np.argmax(counts > 1)]
    nodes = set(known.tolist())
    asked = {frozenset(pair[:2]) for pair in project.pairs if {pair.a, pair.b} <= nodes}
    while len(asked) < len(nodes) * (len(nodes) - 1) // 2:
        a, b = rng.choice(known, 2, replace=False).tolist()
        if frozenset((a, b)) not in asked:
            return a, b
    return None
