"""Ask where input can be read in several ways, with every answer tried beforehand."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from wsbmf_core.building.doubts import doubts
from wsbmf_core.building.options import Options, hints
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network

Reader = Callable[[Reading], Network]
Offer = tuple[str, Mapping[str, Any]]
"""A way to read the input, in plain words, and the options that choose it."""

_MOST_ANSWERS = 8


@dataclass(frozen=True)
class Answer:
    """An offer that works, with the counts that it gives, and whether their shape is in doubt."""

    words: str
    options: Mapping[str, Any]
    counts: str
    doubtful: bool


class Question(InputError):
    """The input can be read in several ways.

    Attributes:
        answers: Those ways, the likeliest first.
        after_failure: The obvious way failed, as `problem` says, and may still be the one meant.
    """

    def __init__(
        self, problem: str, answers: Sequence[Answer] = (), after_failure: bool = False
    ) -> None:
        super().__init__(problem, tuple(answers), after_failure)
        self.problem, self.answers, self.after_failure = problem, tuple(answers), after_failure

    def __str__(self) -> str:
        lead = "Or choose another:" if self.after_failure else "Choose one, the likeliest first:"
        lines = (f"  {hints(a.options)} for {a.words}: {a.counts}" for a in self.answers)
        return "\n".join([f"{self.problem} {lead}", *lines])


class Undecided(InputError):
    """Raised inside a reader. `asking` tries the offers, and makes a Question of it."""

    def __init__(self, reading: Reading, problem: str, offers: Iterable[Offer]) -> None:
        super().__init__(str(reading.error(problem)))
        self.offers: list[Offer] = []
        for offer in offers:
            if all(offer[1] != options for _, options in self.offers):
                self.offers.append(offer)


def asking(read: Reader, reading: Reading) -> Network:
    """Read, or raise a Question whose answers are known to work."""
    try:
        return read(reading)
    except Undecided as undecided:
        problem, offers = str(undecided), undecided.offers
    tried = [outcome(lambda trial: asking(read, trial), reading, offer) for offer in offers]
    working = [each for each in tried if not isinstance(each, InputError)]
    answers = [a for i, each in enumerate(working) for a in each[: 1 if i else 5]]
    if not answers:
        raise InputError(str(tried[0]))
    raise Question(problem, ranked(answers))


def outcome(read: Reader, reading: Reading, offer: Offer) -> list[Answer] | InputError:
    """What comes of an offer: itself, the answers to the question that follows it, or an error."""
    words, options = offer
    checked = Options.checked(**options)
    chosen = replace(reading.options, **{name: getattr(checked, name) for name in options})
    trial = Reading(reading.name, chosen, dict(reading.settled), row_word=reading.row_word)
    try:
        network = read(trial)
    except Question as question:
        return [
            replace(a, words=f"{words}, {a.words}".lstrip(", "), options={**options, **a.options})
            for a in question.answers
        ]
    except InputError as error:
        return error
    doubtful = bool(doubts(network, fewest_links=1))
    unknown = f", {network.n_unknown:,} unknown" if network.n_unknown else ""
    return [Answer(words, options, network.describe() + unknown, doubtful)]


def ranked(answers: Sequence[Answer]) -> list[Answer]:
    """In their order, but with the doubtful ones last."""
    return sorted(answers, key=lambda answer: answer.doubtful)[:_MOST_ANSWERS]
