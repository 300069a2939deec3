"""What answers are worth: the match with a truth, against the number of answers."""

from __future__ import annotations

from itertools import islice
from numbers import Real
from typing import Any

import pandas as pd

from wsbmf_core.errors import InputError
from wsbmf_core.estimator import WSBMF
from wsbmf_core.experiments.answering import WAYS_TO_ASK, answering
from wsbmf_core.experiments.truth import as_truth
from wsbmf_core.parallel import Progress
from wsbmf_core.project.work import Project
from wsbmf_core.reading.inputs import as_network
from wsbmf_core.settings import require_count
from wsbmf_core.writing.notebook import progress_shown


def learning_curve(
    network: Any,
    truth: Any,
    n_answers: int = 60,
    *,
    ask: str = "suggested",
    wrong: float = 0.0,
    model: WSBMF | None = None,
    progress: Progress | bool = False,
) -> pd.DataFrame:
    """How the match with a known truth grows as a user answers questions about pairs.

    Each answer is a firm constraint, and is followed by a refit, as in the app.

    Args:
        network: Anything that ``as_network`` accepts.
        truth: A known label's title; or a class for each node of the first part or of all, in
            order or by name; or a boolean table of those nodes × classes. Nodes without a class
            are neither asked about nor scored.
        n_answers: How many questions are answered.
        ask: "suggested" for the questions of ``suggest_pairs``, or "random" for pairs by lot.
        wrong: The share of the answers that are the opposite of the truth, evenly spread.
        model: A ``WSBMF`` whose settings are used; it is not changed. Its seed also draws the
            random questions and the wrong answers.
        progress: As in ``fit``.

    Returns:
        A row for each number of `answers` from 0, with the `score`: the NMI of the truth and the
        main communities, or the overlapping NMI if the truth overlaps. It ends early if no pair is
        left to ask about.

    >>> from wsbmf_core import generators
    >>> learning_curve(generators.barber(0.1).network, "planted", 2)["answers"].tolist()
    [0, 1, 2]
    """
    network = as_network(network)
    known = as_truth(network, truth)
    require_count("The number of answers", n_answers, 0)
    if ask not in WAYS_TO_ASK:
        raise InputError(f'ask is {ask!r}. Use "suggested" or "random".')
    if not isinstance(wrong, Real) or not 0 <= float(wrong) <= 1:
        raise InputError(f"wrong is {wrong!r}. Give a share from 0 to 1.")
    if not isinstance(model, WSBMF | None):
        raise InputError(f"{model!r} takes no answers. Give a model such as WSBMF().")
    model = model or WSBMF()
    project = Project.new(network, **vars(model._settings_for(network))).refit(model.n_jobs)
    scores = [known.score(project.fitted)]
    with progress_shown(progress) as report:
        for answered in islice(answering(project, known, ask, wrong, model.n_jobs), int(n_answers)):
            scores.append(known.score(answered.fitted))
            report((len(scores) - 1) / n_answers, f"Answer {len(scores) - 1} of {n_answers}")
    return pd.DataFrame({"answers": range(len(scores)), "score": scores})
