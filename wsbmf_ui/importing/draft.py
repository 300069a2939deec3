"""An import in progress. It lives in the workspace, since widgets forget."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from wsbmf_core.building.names import unique_names
from wsbmf_core.building.options import Options
from wsbmf_core.building.periods import have_same_sides, pooled
from wsbmf_core.building.questions import CountedOffer, Question
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import InputError, NoLinks
from wsbmf_core.memo import Memo
from wsbmf_core.network import Network
from wsbmf_core.reading.labels import holds_labels, read_labels
from wsbmf_core.reading.networks import combine, filtered, read_file, sort_files
from wsbmf_core.reading.periods import file_labels, series_of
from wsbmf_core.reading.source import File, unpacked_file
from wsbmf_core.wording import some_of
from wsbmf_ui.importing.wording import in_form_words

_PASTED = "Pasted cells"

Outcome = tuple[Network | str | None, dict[str, Network] | None]


@dataclass(frozen=True)
class Attempt:
    """How the reading of one file went: it gave a network or an error.

    Attributes:
        question: What had to be asked. The reading is then that of `answer`.
        is_empty: The error is that there are no links, which a period may have.
    """

    reading: Reading
    file: File | None = None
    network: Network | None = None
    error: str | None = None
    question: Question | None = None
    answer: CountedOffer | None = None
    is_empty: bool = False

    @property
    def period_column(self) -> str | None:
        """The column that was taken for periods, or that seems to hold them."""
        likely = self.reading.choices.get("likely periods", [None])
        return self.reading.settled.get("period") or likely[0]


@dataclass
class Draft:
    """The input, which is either files or text, and the user's choices for it.

    Attributes:
        files: The name and the bytes of each upload.
        text: The pasted cells.
        overrides: Options of ``read_network``, by the file's place among those that hold links.
        answers: By the same place, the options of the answer picked to a file's question.
        node_table: The upload that lists the nodes, or False for none; None guesses.
        arrangement: The one of `arrangements` that was picked.
        filters: ``threshold`` and ``max_unknown``, which apply to the whole network.
        part_names: What the user calls the parts, by the names that the files gave them.
        generation: Counts the times that the uploader had to be emptied.
    """

    files: tuple[tuple[str, bytes], ...] = ()
    text: str = ""
    overrides: dict[int, dict[str, Any]] = field(default_factory=dict)
    answers: dict[int, Mapping[str, Any]] = field(default_factory=dict)
    node_table: str | bool | None = None
    arrangement: str | None = None
    filters: dict[str, Any] = field(default_factory=dict)
    part_names: dict[str, str] = field(default_factory=dict)
    generation: int = 0
    _remembered: Memo = field(default_factory=Memo, repr=False)

    @property
    def inputs(self) -> tuple[tuple[str, bytes], ...]:
        pasted = ((_PASTED, self.text.encode("utf-8", "replace")),) if self.text.strip() else ()
        return self.files or pasted

    @property
    def name(self) -> str:
        """What to call the network."""
        return " + ".join(attempt.reading.name for attempt in self.linked().values())

    def set_files(self, files: Iterable[tuple[str, bytes]]) -> None:
        self.files, self.text = tuple(files), ""
        self.part_names = {}
        self.forget_choices()

    def set_text(self, text: str) -> None:
        self.set_files(())
        self.text = text
        self.generation += 1

    def clear(self) -> None:
        self.set_text("")
        self._remembered = Memo()

    def forget_choices(self) -> None:
        self.overrides, self.answers, self.filters, self.node_table = {}, {}, {}, None
        self.arrangement = None

    def set_node_table(self, name: str | bool) -> None:
        """This moves the other files' places, so their choices go."""
        self.forget_choices()
        self.node_table = name

    def attempts(self) -> list[Attempt]:
        """One for each file that holds links."""
        return self._remembered("attempts", self._key, self._read) if self.inputs else []

    def arrangements(self) -> list[str]:
        """What the input as a whole could be, the likeliest first; empty if there is no doubt."""
        return self._remembered("arrangements", self._key, self._arrangements)

    @property
    def arranged(self) -> str | None:
        """The arrangement in force."""
        offered = self.arrangements()
        if any(attempt.reading.options.period for attempt in self.attempts()):
            return "periods"
        return self.arrangement if self.arrangement in offered else next(iter(offered), None)

    def arrange(self, arrangement: str) -> None:
        self.arrangement = arrangement
        if len(attempts := self.attempts()) == 1:
            chosen = {n: v for n, v in self.chosen(0).items() if n not in ("period", "every")}
            if arrangement == "periods":
                chosen["period"] = attempts[0].period_column
            self.overrides = self.overrides | {0: chosen}

    def chosen(self, index: int) -> dict[str, Any]:
        """A file's options. An answer counts as chosen, so that a change builds on it."""
        answer = self.attempts()[index].answer
        return {**self.overrides.get(index, {}), **(answer.options if answer else {})}

    def linked(self) -> dict[int, Attempt]:
        """The attempts by their place, less those whose files are taken as labels."""
        labels = self._label_files() if self.arranged == "labels" else {}
        return {i: attempt for i, attempt in enumerate(self.attempts()) if i not in labels}

    def result(self) -> Network | str | None:
        """The files joined and filtered, or why they cannot be; None if one is unreadable."""
        return self._outcome()[0]

    def periods(self) -> dict[str, Network] | None:
        """The series, if the input is read as one. `result` is then its periods pooled."""
        periods = self._outcome()[1]
        return periods and {
            label: replace(self.renamed(each), notes=tuple(map(in_form_words, each.notes)))
            for label, each in periods.items()
        }

    def renamed(self, network: Network) -> Network:
        """With the parts named as the user likes."""
        names = unique_names([self.part_names.get(read) or read for read in network.part_names])
        return replace(network, part_names=names)

    def _outcome(self) -> Outcome:
        key = self._key, self.arranged, repr(self.filters)
        return self._remembered("outcome", key, self._combine)

    @property
    def _key(self) -> tuple[Any, ...]:
        return self.inputs, self.node_table, repr(self.overrides), repr(self.answers)

    def _read(self) -> list[Attempt]:
        try:
            uploads = [unpacked_file(*upload) for upload in self.inputs]
            files, side_files = sort_files(uploads, self.node_table)
        except InputError as error:
            return [Attempt(Reading(self.inputs[0][0]), error=str(error))]
        return [self._answered(index, file, side_files) for index, file in enumerate(files)]

    def _answered(self, index: int, file: File, side_files: list[File]) -> Attempt:
        options = self.overrides.get(index, {})
        # Trying every answer takes a while, and picking another changes none of them.
        key = self.inputs, self.node_table, repr(options)
        first = self._remembered(index, key, lambda: _attempt(file, side_files, options))
        if not (question := first.question):
            return first
        picked = (a for a in question.answers if a.options == self.answers.get(index))
        if not (answer := next(picked, None if question.after_failure else question.answers[0])):
            return first
        attempt = _attempt(file, side_files, {**options, **answer.options})
        return replace(attempt, question=question, answer=answer)

    def _label_files(self) -> dict[int, File]:
        def find() -> dict[int, File]:
            attempts = self.attempts()
            networks = [attempt.network for attempt in attempts if attempt.network]
            if len(attempts) < 2 or not networks:
                return {}
            main = max(networks, key=lambda network: network.n_links)
            return {
                i: a.file
                for i, a in enumerate(attempts)
                if a.file and a.network is not main and holds_labels(a.file, main)
            }

        return self._remembered("labels", self._key, find)

    def _arrangements(self) -> list[str]:
        attempts = self.attempts()
        if len(attempts) == 1:
            return ["pooled", "periods"] * bool(attempts[0].period_column)
        networks = [attempt.network for attempt in attempts if attempt.network]
        if have_same_sides(networks):
            return ["pooled", "periods", "chain"]
        return ["labels", "chain"] if self._label_files() else ["chain", "pooled", "periods"]

    def _combine(self) -> Outcome:
        attempts, arranged = list(self.linked().values()), self.arranged
        if len(attempts) > 1 and arranged == "pooled":
            attempts = [attempt for attempt in attempts if not attempt.is_empty]
        networks = [attempt.network for attempt in attempts if attempt.network]
        n_empty = sum(attempt.is_empty for attempt in attempts) * (arranged == "periods")
        if not networks or len(networks) + n_empty < len(attempts):
            return None, None
        try:
            if arranged == "periods":
                labels = file_labels([attempt.file for attempt in attempts if attempt.file])
                pieces = [(n, a.network, a.reading) for n, a in zip(labels, attempts, strict=True)]
                periods = series_of(pieces, **self.filters)
                return pooled(periods), periods
            names = [attempt.reading.name for attempt in attempts]
            network = combine(networks, names, pool=arranged == "pooled")
            for file in self._label_files().values() if arranged == "labels" else ():
                known = read_labels(file, network)
                network = replace(network, attributes={**network.attributes, **known}).with_notes(
                    f"{file.name} gives labels: {some_of(list(known))}."
                )
            return filtered(network, **self.filters), None
        except InputError as error:
            return str(error), None


def _attempt(file: File, side_files: list[File], options: dict[str, Any]) -> Attempt:
    reading = Reading(file.name)
    try:
        reading.options = Options.checked(**options)
        return Attempt(reading, file, read_file(file, side_files, reading))
    except Question as question:
        return Attempt(reading, file, None, question.problem, question.with_traceback(None))
    except InputError as error:
        return Attempt(reading, file, error=str(error), is_empty=isinstance(error, NoLinks))
