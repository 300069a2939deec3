"""What a workspace's result is scored against: a label that the user chose, or a hidden one."""

from __future__ import annotations

from wsbmf_core.experiments.generators import PLANTED
from wsbmf_core.experiments.truth import Truth, possible_truths
from wsbmf_core.result import Result
from wsbmf_ui.state.workspace import Workspace


def is_hidden(workspace: Workspace) -> bool:
    """Whether the work is an exercise whose truth the user may not see."""
    return workspace.share is not None and bool(workspace.share.handout.hidden)


def titles(workspace: Workspace) -> list[str]:
    """The known labels that the user can choose as the truth."""
    if is_hidden(workspace):
        return []
    network = workspace.project.network
    return workspace.remember("truths", network, lambda: possible_truths(network))


def chosen_title(workspace: Workspace) -> str:
    """The one of `titles` that the user chose, and until then a planted one; or ""."""
    title = workspace.choices.get("truth", PLANTED)
    return title if title in titles(workspace) else ""


def truth_of(workspace: Workspace) -> Truth | None:
    network, share, title = workspace.project.network, workspace.share, chosen_title(workspace)

    def find() -> Truth | None:
        if share and share.handout.hidden:
            found = share.truth_on(network)
            return found if found.known.sum() > 1 else None
        return Truth.of_label(title, network.attributes[title]) if title else None

    return workspace.remember("truth", (network, share, title), find)


def truth_in_words(workspace: Workspace) -> str:
    if is_hidden(workspace):
        return "the hidden truth"
    title = chosen_title(workspace)
    return "the planted truth" if title == PLANTED else f"“{title}”"


def score_of(workspace: Workspace, result: Result) -> float | None:
    """None without a truth, or while `result` is still that of other nodes."""
    truth = truth_of(workspace)
    if truth is None or result.network.names != workspace.project.network.names:
        return None
    return workspace.remember("score", (result, truth), lambda: truth.score(result))
