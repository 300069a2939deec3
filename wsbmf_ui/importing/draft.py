"""An import in progress. It lives in the workspace, since widgets forget."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from wsbmf_core.building.options import Options
from wsbmf_core.building.questions import Answer, Question
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import InputError
from wsbmf_core.memo import Memo
from wsbmf_core.network import Network
from wsbmf_core.reading.networks import combine, read_file, sort_files
from wsbmf_core.reading.source import File, unpacked_file

_PASTED = "Pasted cells"


@dataclass(frozen=True)
class Attempt:
    """How the reading of one file went: it gave a network or an error.

    Attributes:
        question: What had to be asked. The reading is then that of `answer`.
    """

    reading: Reading
    network: Network | None = None
    error: str | None = None
    question: Question | None = None
    answer: Answer | None = None


@dataclass
class Draft:
    """The input, which is either files or text, and the user's choices for it.

    Attributes:
        files: The name and the bytes of each upload.
        text: The pasted cells.
        overrides: Options of ``read_network``, by the file's place among those that hold links.
        answers: By the same place, the options of the answer picked to a file's question.
        node_table: The upload that lists the nodes, or False for none; None guesses.
        filters: ``threshold`` and ``max_unknown``, which apply to the whole network.
        part_names: What the user calls the parts, by the names that the files gave them.
        generation: Counts the times that the uploader had to be emptied.
    """

    files: tuple[tuple[str, bytes], ...] = ()
    text: str = ""
    overrides: dict[int, dict[str, Any]] = field(default_factory=dict)
    answers: dict[int, Mapping[str, Any]] = field(default_factory=dict)
    node_table: str | bool | None = None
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
        return " + ".join(attempt.reading.name for attempt in self.attempts())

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

    def set_node_table(self, name: str | bool) -> None:
        """This moves the other files' places, so their choices go."""
        self.forget_choices()
        self.node_table = name

    def attempts(self) -> list[Attempt]:
        """One for each file that holds links."""
        return self._remembered("attempts", self._key, self._read) if self.inputs else []

    def result(self) -> Network | str | None:
        """The files joined and filtered, or why they cannot be; None if one is unreadable."""
        return self._remembered("result", (self._key, repr(self.filters)), self._combine)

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

    def _combine(self) -> Network | str | None:
        attempts = self.attempts()
        networks = [attempt.network for attempt in attempts if attempt.network]
        if not attempts or len(networks) < len(attempts):
            return None
        try:
            return combine(networks, [attempt.reading.name for attempt in attempts], **self.filters)
        except InputError as error:
            return str(error)


def _attempt(file: File, side_files: list[File], options: dict[str, Any]) -> Attempt:
    reading = Reading(file.name)
    try:
        reading.options = Options.checked(**options)
        return Attempt(reading, read_file(file, side_files, reading))
    except Question as question:
        return Attempt(reading, error=question.problem, question=question.with_traceback(None))
    except InputError as error:
        return Attempt(reading, error=str(error))
