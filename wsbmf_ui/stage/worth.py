"""The score against the number of answers, and answers that are given from the truth.

A point of the curve is the score of the work with only its first answers. Most are seen as the
user goes. Any other is fitted afterwards, so the curve is the same however the work came about.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import accumulate, islice

from wsbmf_core.constraints import Pair
from wsbmf_core.errors import InputError
from wsbmf_core.experiments.answering import answering
from wsbmf_core.experiments.truth import Truth
from wsbmf_core.parallel import Progress
from wsbmf_core.pins import Pin
from wsbmf_core.project.work import Project
from wsbmf_ui.stage.curve import running_afterwards
from wsbmf_ui.stage.packing import Data
from wsbmf_ui.state import scoring
from wsbmf_ui.state.jobs import Job
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import REFIT_ON_REQUEST_LINKS, Workspace

Answer = Pair | Pin

N_FROM_TRUTH = 10
# Of more answers than this, only every second, fourth or eighth is fitted afterwards.
_MOST_FITTED = 40
_MOST_ORDERED = 1000
_PATIENCE = 0.5


def worth(workspace: Workspace, view: View) -> tuple[Data | None, Job | None]:
    """What the browser shows, and the job that is still adding points to it."""
    truth, titles = scoring.truth_of(workspace), scoring.titles(workspace)
    sent: Data = {"titles": titles, "chosen": scoring.chosen_title(workspace), "points": None}
    if truth is None:
        workspace.stop("worth")
        return sent if titles else None, None
    points, job = _points(workspace, view, truth)
    return sent | {
        "points": points,
        "measure": truth.measure,
        "answers": 0 if scoring.is_hidden(workspace) else N_FROM_TRUTH,
        "answering": "answers" in workspace.jobs,
    }, job


def answer_from_truth(workspace: Workspace) -> None:
    """Start on the next suggested questions. Their answers come as one step of Undo."""
    project, truth = workspace.project, scoring.truth_of(workspace)
    if truth is None or scoring.is_hidden(workspace):
        raise InputError("There is no truth to answer from.")
    if project.outdated or "answers" in workspace.jobs:
        raise InputError("The last answers are still being fitted. Try again in a moment.")

    def work(_: int, progress: Progress) -> list[Pair]:
        answers: list[Pair] = []

        def report(share: float, _: str) -> None:
            n = len(answers)
            progress((n + share) / N_FROM_TRUTH, f"Answering question {n + 1} of {N_FROM_TRUTH}")

        for answered in islice(answering(project, truth, n_jobs=1, progress=report), N_FROM_TRUTH):
            answers.append(answered.pairs[-1])
        if not answers:
            raise InputError("No question is left that the truth can answer.")
        return answers

    workspace.jobs["answers"] = job = Job(work)
    job.wait(_PATIENCE)


def _points(
    workspace: Workspace, view: View, truth: Truth
) -> tuple[list[tuple[int, float]], Job | None]:
    project = workspace.project
    answers = _in_order(workspace)
    # As published, a search for each point would be slow, so all take the k that is shown.
    k = view.result.k if project.method == "paper" else project.k
    settings = hash(replace(project.inputs.settings, k=k))
    # Each key stands for the settings and the first so many answers.
    keys = [*accumulate(answers, lambda key, answer: hash((key, answer)), initial=settings)]
    scores = workspace.remember("scores", truth, dict[int, float])
    is_current = not project.outdated and not view.early
    if is_current and (score := scoring.score_of(workspace, view.result)) is not None:
        scores[keys[-1]] = score
    step = 1
    while len(answers) > _MOST_FITTED * step:
        step *= 2
    missing = [n for n in range(0, len(answers), step) if keys[n] not in scores]
    if project.series or project.network.n_links > REFIT_ON_REQUEST_LINKS:
        # Each refit takes long, so only the start is worth one.
        missing = [n for n in missing if n == 0]

    def fill(progress: Progress) -> None:
        for n in missing:
            earlier = _without(project, answers[n:]).with_settings(k=k)
            scores[keys[n]] = truth.score(earlier.refit(1, progress, split_anyway=True).fitted)

    job = None
    if missing and is_current:
        job = running_afterwards(workspace, "worth", project, fill)
    else:
        workspace.stop("worth")
    points = [(n, round(scores[key], 3)) for n, key in enumerate(keys) if key in scores]
    return points, job if job and (job.running or not job.error) else None


def _in_order(workspace: Workspace) -> list[Answer]:
    """The constraints and pins in the order in which they were given, as far as that was seen."""
    project = workspace.project
    now: dict[str, Answer] = {f"{pair.a}-{pair.b}": pair for pair in project.pairs}
    now |= {str(pin.node): pin for pin in project.pins}
    # As text among the choices, it is saved with the work.
    seen = [key for key in workspace.choices.get("order of answers", "").split() if key in now]
    order = [*dict.fromkeys([*seen, *now])]
    workspace.choices["order of answers"] = " ".join(order[:_MOST_ORDERED])
    return [now[key] for key in order]


def _without(project: Project, answers: list[Answer]) -> Project:
    pairs = [answer for answer in answers if isinstance(answer, Pair)]
    return project.without(pairs, [answer.node for answer in answers if isinstance(answer, Pin)])
