"""An import in progress. It lives in the workspace, since widgets forget."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from wsbmf_core.building.hints import worded_as
from wsbmf_core.building.names import unique_names
from wsbmf_core.building.options import Options
from wsbmf_core.building.periods import have_same_sides, pooled
from wsbmf_core.building.questions import CountedOffer, Question
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import InputError, NoLinks
from wsbmf_core.memo import Memo
from wsbmf_core.network import Network
from wsbmf_core.reading.networks import combine, filtered, read_file, sort_files
from wsbmf_core.reading.periods import file_labels, series_of
from wsbmf_core.reading.source import File, unpacked_file
from wsbmf_ui.importing.marking import Choices, for_a_like_file
from wsbmf_ui.importing.wording import form_wording

_PASTED = "Pasted cells"
_MOST_READINGS = 3

Upload = tuple[str, bytes]
"""A file's name and its bytes."""
Outcome = tuple[Network | str | None, dict[str, Network] | None]


@dataclass(frozen=True)
class Attempt:
    """How the reading of one file went: it gave a network or an error.

    Attributes:
        key: Tells the file from the others, whatever is uploaded beside it.
        choices: What it was read with. An answer counts as chosen, so that a change builds on it.
        question: What had to be asked. It stays on offer when the user goes on to mark the table.
        asked_with: The choices that led to it.
        answer: The answer in force, if one is.
        is_empty: The error is that there are no links, which a period may have.
        like: The name of the file whose choices it took, as it has the same titles.
    """

    key: str
    reading: Reading
    choices: Choices = field(default_factory=Choices)
    file: File | None = None
    network: Network | None = None
    error: str | None = None
    question: Question | None = None
    asked_with: Choices = field(default_factory=Choices)
    answer: CountedOffer | None = None
    is_empty: bool = False
    like: str = ""

    @property
    def readings(self) -> list[CountedOffer]:
        """The likeliest few answers to the question. Any other reading can be marked."""
        if not self.question:
            return []
        first, default = list(self.question.answers[:_MOST_READINGS]), self.question.default
        return first if default is None or default in first else [*first[:-1], default]


@dataclass
class Draft:
    """The input, which is either files or text, and the user's choices for it.

    Attributes:
        files: The uploads.
        text: The pasted cells.
        aside: The places of the inputs that hold no links: a project, constraints, pins or labels.
        choices: By the key of each file, what was chosen for it.
        node_table: The upload that lists the nodes, or False for none; None guesses.
        arrangement: The one of `arrangements` that was picked.
        filters: ``threshold`` and ``max_unknown``, which apply to the whole network.
        part_names: What the user calls the parts, by the names that the files gave them.
        generation: Counts the times that the uploader had to be emptied.
    """

    files: tuple[Upload, ...] = ()
    text: str = ""
    aside: frozenset[int] = frozenset()
    choices: dict[str, Choices] = field(default_factory=dict)
    node_table: str | bool | None = None
    arrangement: str | None = None
    filters: dict[str, Any] = field(default_factory=dict)
    part_names: dict[str, str] = field(default_factory=dict)
    generation: int = 0
    _asked: dict[str, tuple[Question, Choices]] = field(default_factory=dict, repr=False)
    _remembered: Memo = field(default_factory=Memo, repr=False)

    @property
    def inputs(self) -> tuple[Upload, ...]:
        pasted = ((_PASTED, self.text.encode("utf-8", "replace")),) if self.text.strip() else ()
        return self.files or pasted

    @property
    def name(self) -> str:
        """What to call the network."""
        return " + ".join(attempt.reading.name for attempt in self.attempts())

    def set_files(self, files: Iterable[Upload]) -> None:
        """As long as one of the files stays, so does all that was chosen."""
        files = tuple(files)
        if not set(files) & set(self.files):
            self.part_names, self._remembered = {}, Memo()
            self.forget_choices()
        if self.node_table not in (False, *(name for name, _ in files)):
            self.node_table = None
        self.files, self.text, self.aside = files, "", frozenset()

    def set_text(self, text: str) -> None:
        self.set_files(())
        self.text = text
        self.generation += 1

    def clear(self) -> None:
        self.set_text("")

    def forget_choices(self) -> None:
        self.choices, self.filters, self.node_table, self.arrangement = {}, {}, None, None
        self._asked = {}

    def choose(self, key: str, choices: Choices) -> None:
        self.choices = self.choices | {key: choices}

    def attempts(self, aside: frozenset[int] | None = None) -> list[Attempt]:
        """One for each file that holds links; or for each that is not among `aside`."""
        aside = self.aside if aside is None else aside
        inputs = tuple(each for place, each in enumerate(self.inputs) if place not in aside)
        if not inputs:
            return []
        try:
            files, side_files = self._remembered(
                ("files", len(inputs)), (inputs, self.node_table), partial(self._sorted, inputs)
            )
        except InputError as error:
            return [Attempt("unread", Reading(inputs[0][0]), error=str(error))]
        attempts = [self._attempt(key, file, side_files) for key, file in files.items()]
        models = [a for a in attempts if a.key in self.choices and a.network]
        return [
            each if each.key in self.choices else self._like(each, models, side_files)
            for each in attempts
        ]

    def arrangements(self) -> list[str]:
        """What several files could be together, the likeliest first."""
        return self._remembered("arrangements", self._key, self._arrangements)

    @property
    def arranged(self) -> str | None:
        """The arrangement in force."""
        if any(attempt.reading.options.period for attempt in self.attempts()):
            return "periods"
        offered = self.arrangements()
        return self.arrangement if self.arrangement in offered else next(iter(offered), None)

    def result(self) -> Network | str | None:
        """The files joined and filtered, or why they cannot be; None if one is unreadable."""
        return self._outcome()[0]

    def periods(self) -> dict[str, Network] | None:
        """The series, if the input is read as one. `result` is then its periods pooled."""
        periods = self._outcome()[1]
        return periods and {label: self.renamed(each) for label, each in periods.items()}

    def renamed(self, network: Network) -> Network:
        """With the parts named as the user likes."""
        names = unique_names([self.part_names.get(read) or read for read in network.part_names])
        return replace(network, part_names=names)

    def _outcome(self) -> Outcome:
        key = self._key, self.arranged, repr(self.filters)
        return self._remembered("outcome", key, self._combine)

    @property
    def _key(self) -> tuple[Any, ...]:
        return self.inputs, self.aside, self.node_table, self.choices

    def _sorted(self, inputs: tuple[Upload, ...]) -> tuple[dict[str, File], list[File]]:
        files, side_files = sort_files([unpacked_file(*each) for each in inputs], self.node_table)
        keys = [f"{zlib.crc32(file.data, zlib.crc32(file.name.encode())):x}" for file in files]
        return dict(zip(unique_names(keys), files, strict=True)), side_files

    def _attempt(self, key: str, file: File, side_files: list[File]) -> Attempt:
        choices = self.choices.get(key, Choices())

        def read(step: str, options: Mapping[str, Any]) -> Attempt:
            given = file, side_files, options
            return self._remembered((key, step), given, partial(_read, key, *given))

        # Trying every answer takes a while, and picking another changes none of them.
        first = replace(read("first", choices.options), choices=choices)
        if choices.lacking:
            first = replace(first, network=None, error=None, question=None, is_empty=False)
        if not first.question:
            question, asked_with = self._asked.get(key, (None, choices))
            return replace(first, question=question, asked_with=asked_with)
        self._asked.setdefault(key, (first.question, choices))
        likeliest = None if first.question.after_failure else first.readings[0]
        first = replace(first, asked_with=choices)
        answer = next((a for a in first.readings if a.options == choices.answer), likeliest)
        if not answer:
            return first
        choices = replace(choices, options={**choices.options, **answer.options})
        answered = read("answered", choices.options)
        return replace(
            answered,
            choices=choices,
            question=first.question,
            asked_with=first.asked_with,
            answer=answer,
        )

    def _like(self, attempt: Attempt, models: list[Attempt], side_files: list[File]) -> Attempt:
        """Read as the first of `models` that has the same titles, if that gives a network."""
        model = next((each for each in models if _has_titles_of(attempt, each)), None)
        if not (model and attempt.file):
            return attempt
        choices = for_a_like_file(model.choices)
        given = attempt.file, side_files, choices.options
        read = self._remembered((attempt.key, "like"), given, partial(_read, attempt.key, *given))
        return replace(read, choices=choices, like=model.reading.name) if read.network else attempt

    def _arrangements(self) -> list[str]:
        attempts = self.attempts()
        if len(attempts) < 2:
            return []
        networks = [attempt.network for attempt in attempts if attempt.network]
        if networks and have_same_sides(networks):
            return ["pooled", "periods", "chain"]
        return ["chain", "pooled", "periods"]

    def _combine(self) -> Outcome:
        attempts, arranged = self.attempts(), self.arranged
        if arranged == "pooled":
            attempts = [attempt for attempt in attempts if not attempt.is_empty]
        networks = [attempt.network for attempt in attempts if attempt.network]
        may_be_empty = arranged == "periods"
        if not networks or not all(a.network or (a.is_empty and may_be_empty) for a in attempts):
            return None, None
        try:
            with worded_as(form_wording(attempts[0].reading)):
                return self._joined(attempts, networks)
        except InputError as error:
            return str(error), None

    def _joined(self, attempts: list[Attempt], networks: list[Network]) -> Outcome:
        if self.arranged == "periods":
            labels = file_labels([attempt.file for attempt in attempts if attempt.file])
            pieces = [(n, a.network, a.reading) for n, a in zip(labels, attempts, strict=True)]
            periods = series_of(pieces, **self.filters)
            return pooled(periods), periods
        names = [attempt.reading.name for attempt in attempts]
        are_unknown = all(attempt.reading.options.unlisted == "unknown" for attempt in attempts)
        pool, unlisted = self.arranged == "pooled", "unknown" if are_unknown else None
        return filtered(combine(networks, names, pool, unlisted), **self.filters), None


def _has_titles_of(attempt: Attempt, model: Attempt) -> bool:
    line = model.reading.table.title_line
    grids = [each.reading.table.grid for each in (attempt, model)]
    if line is None or any(grid is None or line not in grid.lines for grid in grids):
        return False
    own, theirs = (grid.row(int(grid.lines.searchsorted(line))) for grid in grids)
    return bool(own == theirs)


def _read(key: str, file: File, side_files: list[File], options: Mapping[str, Any]) -> Attempt:
    reading = Reading(file.name)
    attempt = Attempt(key, reading, file=file)
    with worded_as(form_wording(reading)):
        try:
            reading.options = Options.checked(**options)
            return replace(attempt, network=read_file(file, side_files, reading))
        except Question as question:
            return replace(attempt, error=question.problem, question=question.with_traceback(None))
        except InputError as error:
            return replace(attempt, error=str(error), is_empty=isinstance(error, NoLinks))
