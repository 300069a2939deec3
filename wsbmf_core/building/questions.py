"""Ask where input can be read in several ways, with every answer tried beforehand."""

from __future__ import annotations

import inspect
import math
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from wsbmf_core.building.doubts import doubts
from wsbmf_core.building.hints import hint, hints, wording
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import AmbiguousInputWarning, InputError, NoLinks
from wsbmf_core.network import Network
from wsbmf_core.wording import quoted, some_of

Reader = Callable[[Reading], Network]
Offer = tuple[str, Mapping[str, Any]]
"""A way to read the input, in plain words, and the options that choose it."""

_MOST_ANSWERS, _MOST_COLUMNS = 12, 60


@dataclass(frozen=True)
class CountedOffer:
    """An offer that works, with the counts that it gives, and whether their shape is in doubt."""

    words: str
    options: Mapping[str, Any]
    counts: str
    doubtful: bool
    n_links: int

    def __str__(self) -> str:
        return f"{hints(self.options)} for {self.words}: {self.counts}"


class Question(InputError):
    """The input can be read in several ways.

    Attributes:
        answers: Those ways, the likeliest first.
        after_failure: The obvious way failed, as `problem` says, and may still be the one meant.
        default: The plain reading, if it is sound and no other is plainly better. The library
            takes it with a warning, where the app asks.
        otherwise: For a table, its columns and how to name any two of them.
    """

    def __init__(
        self,
        problem: str,
        answers: Sequence[CountedOffer] = (),
        after_failure: bool = False,
        default: CountedOffer | None = None,
        otherwise: str = "",
    ) -> None:
        super().__init__(problem, tuple(answers), after_failure, default, otherwise)
        self.default, self.otherwise = default, otherwise
        self.problem, self.answers, self.after_failure = problem, tuple(answers), after_failure
        lead = "Or choose another:" if after_failure else "Choose one, the likeliest first:"
        # Written now, while the caller's wording is in force.
        self._text = "\n  ".join([f"{problem} {lead}", *map(str, answers)]) + f"\n{otherwise}"

    def __str__(self) -> str:
        return self._text.rstrip()


class NoLinksQuestion(Question, NoLinks):
    """The plain reading gives no links. Among periods, that is only a note."""


class Undecided(InputError):
    """Raised inside a reader. `asking` tries the offers, and makes a Question of it."""

    def __init__(
        self,
        reading: Reading,
        problem: str,
        offers: Iterable[Offer],
        line: Any = None,
        default: Offer | None = None,
        kind: type[Question] = Question,
    ) -> None:
        super().__init__(str(reading.error(problem, line)))
        self.default, self.kind = default, kind
        self.offers: list[Offer] = []
        for offer in offers:
            if all(offer[1] != options for _, options in self.offers):
                self.offers.append(offer)


def asking(read: Reader, reading: Reading) -> Network:
    """Read, or raise a Question whose answers are known to work."""
    try:
        return read(reading)
    except Undecided as undecided:
        problem, offers, plain = str(undecided), undecided.offers, undecided.default
        kind = undecided.kind
    tried = [outcome(lambda trial: asking(read, trial), reading, offer) for offer in offers]
    working = [each for each in tried if not isinstance(each, InputError)]
    # The likeliest offer may lead to a second question, whose answers fill what room is left.
    room = max(3, _MOST_ANSWERS + 1 - len(working))
    answers = [a for i, each in enumerate(working) for a in each[: 1 if i else room]]
    answers = [a for i, a in enumerate(answers) if all(a.options != b.options for b in answers[:i])]
    if not answers:
        raise InputError(f"{tried[0]} {columns_of(reading)}".rstrip())
    default = next((a for a in answers if plain and a.options == plain[1]), None)
    # A doubtful shape counts against it, unless the others differ from it only by a link or two.
    if default and default.doubtful:
        gap = max(abs(answer.n_links - default.n_links) for answer in answers)
        default = default if gap <= 2 else None
    # An offer that was put first since it keeps every pair stays there, however dense it is.
    n_fixed = int(offers[0][1] == answers[0].options == {"weight": False})
    answers = [*answers[:n_fixed], *ranked(answers[n_fixed:])][:_MOST_ANSWERS]
    raise kind(problem, answers, default=default, otherwise=columns_of(reading))


def columns_of(reading: Reading) -> str:
    """A table's columns, and how to take any two as the sides. No question is then a dead end."""
    titles = reading.table.titles
    if len(titles) < 3 or not wording().lists_columns:
        return ""
    listed = [f"{number} {quoted(title)}" for number, title in titles.items()]
    return (
        f"The columns are {some_of(listed, _MOST_COLUMNS)}. For any two as the sides, name or "
        f"number them as in {hint('nodes', list(titles)[:2])}; 0 makes each row a node."
    )


def read_or_default(read: Reader, reading: Reading) -> tuple[Network, Reading]:
    """Read for a program, which is warned rather than asked where a question has a default."""
    try:
        network = read(reading)
    except Question as question:
        if not (default := question.default):
            raise
        others = "; ".join(str(answer) for answer in question.answers if answer is not default)
        text = f"{question.problem} It was read with {default}. Or use {others}."
    else:
        for note in reading.notes:
            if note.is_warning:
                warn_of_ambiguity(f"{reading.name}: {note.text}")
        return network, reading
    warn_of_ambiguity(text)
    network, reading = read_or_default(
        read, Reading(reading.name, reading.options.with_choices(default.options))
    )
    return network.with_notes(text), reading


def warn_of_ambiguity(text: str) -> None:
    """Warn in the name of the first caller outside the library."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("wsbmf_core."):
        level, frame = level + 1, frame.f_back
    warnings.warn(text, AmbiguousInputWarning, stacklevel=level)


def outcome(read: Reader, reading: Reading, offer: Offer) -> list[CountedOffer] | InputError:
    """What comes of an offer: itself, the answers to the question that follows it, or an error."""
    words, options = offer
    trial = Reading(
        reading.name,
        reading.options.with_choices(options),
        {name: value for name, value in reading.settled.items() if name != "unlisted"},
        row_word=reading.row_word,
        collected=reading.collected,
    )
    try:
        network = trial.finish(read(trial))
    except Question as question:
        return [
            replace(a, words=f"{words}, {a.words}".lstrip(", "), options={**options, **a.options})
            for a in question.answers
        ]
    except InputError as error:
        return error
    # Records that repeat their pairs still tell much where few pairs are missing.
    are_counts = isinstance(trial.settled.get("weight"), bool)
    has_gaps = network.n_links < math.prod(network.shape)
    weighted = "scale" in options or (are_counts and has_gaps)
    doubtful = bool(doubts(network, weighted, fewest_links=1))
    # Ratings with gaps have no pair without a link, and their scale is still the likely reading.
    doubtful &= not ("scale" in options and network.n_unknown)
    unknown = f", {network.n_unknown:,} unknown" if network.n_unknown else ""
    return [CountedOffer(words, options, network.describe() + unknown, doubtful, network.n_links)]


def ranked(answers: Sequence[CountedOffer]) -> list[CountedOffer]:
    """In their order, but with the doubtful ones last."""
    return sorted(answers, key=lambda answer: answer.doubtful)[:_MOST_ANSWERS]
