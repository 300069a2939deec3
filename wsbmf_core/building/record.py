"""The record of how one file is read: what was asked for, and what was guessed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from wsbmf_core.building.copies import with_copies
from wsbmf_core.building.hints import hint
from wsbmf_core.building.links import Links
from wsbmf_core.building.options import OPTION_NAMES, Options
from wsbmf_core.building.unlisted import with_unlisted_unknown
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.wording import quoted, some_of


@dataclass(frozen=True)
class Code:
    """A text that stands in cells, in how many, and what it was taken to mean.

    Attributes:
        meaning: "link", "no_link", "unknown", "weight" or "kind"; None if nobody has said.
    """

    text: str
    count: int
    meaning: str | None
    weight: float
    is_number: bool


@dataclass
class TableRecord:
    """What was made of a table's rows, columns and cells, as far as the reader got.

    Attributes:
        grid: The ``Grid`` of all its cells, as they stand in the file. None if it is no table.
        roles: By its number in the file, what each column that was used is: "first", "second",
            "cells", "list", "weight", "kind", "period" or "label".
        titles: By the same numbers, the cells of the table's first row.
        title_line: The line with the titles.
        lines: The lines of data.
        codes: The few words or codes in the cells, the commonest first.
        unlinked: A sentence for each reason why some lines of data gave no link.
    """

    grid: Any = None
    roles: dict[int, str] = field(default_factory=dict)
    titles: dict[int, str] = field(default_factory=dict)
    title_line: int | None = None
    lines: np.ndarray | None = None
    codes: list[Code] = field(default_factory=list)
    unlinked: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Note:
    """What was done, the option that overrides it, and how to use that option.

    Attributes:
        is_warning: Whether a program is warned of it too, since it may not look at the notes.
    """

    fact: str
    option: str | None = None
    way_out: str = ""
    is_warning: bool = False

    @property
    def text(self) -> str:
        return f"{self.fact} {self.way_out}".rstrip()


@dataclass
class Reading:
    """Filled in as a reader goes, so that a form can offer the way out of a failure too.

    Attributes:
        name: The file's name, for messages.
        options: The caller's choices.
        settled: The value in force, chosen or guessed, of each option that applies to this file.
        choices: For options that pick from the file (sheets, columns), what there is to pick.
        notes: Everything that was guessed, merged or dropped.
        table: If the file is a table, what was made of it.
        row_word: What a row is called in this kind of file.
        tagged: The links of the network that was built last, where they say more than it does:
            their kinds, their periods, or which pairs were listed.
        states_every_pair: Whether the file has a cell for each pair, so that none is unlisted.
        collected: If this is a list, the file's tables are put into it, and not read as networks.
            Each comes after the name of its sheet, or "".
        stored: For each label of a value in a Stata or SPSS file, the number that it stands for.
    """

    name: str
    options: Options = field(default_factory=Options)
    settled: dict[str, Any] = field(default_factory=dict)
    choices: dict[str, Sequence[str]] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    table: TableRecord = field(default_factory=TableRecord)
    row_word: str = "line"
    tagged: Links | None = None
    states_every_pair: bool = False
    collected: list[tuple[str, Any]] | None = None
    stored: dict[str, float] = field(default_factory=dict)

    def settle(self, option: str, guess: Any) -> Any:
        """The caller's choice for `option` if there is one, and otherwise `guess`."""
        chosen = getattr(self.options, option)
        self.settled[option] = guess if chosen is None else chosen
        return self.settled[option]

    def offer(self, option: str, choices: Sequence[str]) -> None:
        """Let a form offer an option that is off unless it was chosen."""
        self.choices.setdefault(option, choices)
        self.settled.setdefault(option, False)

    def note(self, text: str, option: str | None = None, otherwise: str = "") -> None:
        """Record what was done. `otherwise` is the way out, left off once the caller has chosen."""
        guessed = option is None or getattr(self.options, option) is None
        self.notes.append(Note(text, option, otherwise if guessed else ""))

    def warn(self, text: str, option: str) -> None:
        """Record a guess that loses something."""
        self.notes.append(Note(text, option, is_warning=True))

    def error(
        self, problem: str, line: Any = None, kind: type[InputError] = InputError
    ) -> InputError:
        place = self.name if line is None else f"{self.name}, {self.row_word} {line}"
        return kind(f"{place}: {problem}")

    def pick(self, option: str, wanted: str | int, names: Sequence[str], kind: str) -> int:
        """The index of the sheet, column or attribute that `wanted` names, or numbers from 1."""
        if isinstance(wanted, str):
            for fold in (str.strip, lambda name: name.strip().casefold()):
                if fold(wanted) in (folded := [fold(name) for name in names]):
                    return folded.index(fold(wanted))
        if str(wanted).isdecimal() and 1 <= int(wanted) <= len(names):
            return int(wanted) - 1
        listed = some_of([f"{i} ({name})" for i, name in enumerate(names, 1)], 12) or "none"
        raise self.error(f'there is no {kind} "{wanted}" for {hint(option)}. There are: {listed}.')

    def finish(self, network: Network) -> Network:
        """`network` with a copy of a node for each kind of link, and every note of this reading."""
        if not self.states_every_pair and "unlisted" not in self.settled:
            network = self._with_unlisted(network)
        if self.tagged is not None and self.tagged.kinds is not None:
            network, self.tagged = with_copies(network, self.tagged)
        for note in network.notes:
            self.note(note)
        for name in OPTION_NAMES:
            idle = name not in (*self.settled, "node_table", "pool", "threshold", "max_unknown")
            if idle and getattr(self.options, name) is not None:
                self.note(f"{hint(name)} has no effect on this file.")
        return replace(network, notes=tuple(dict.fromkeys(note.text for note in self.notes)))

    def _with_unlisted(self, network: Network) -> Network:
        if self.settle("unlisted", "zero") == "zero" or self.tagged is None:
            return network
        if len(network.shape) > 2:
            raise self.error(
                f"{hint('unlisted', 'unknown')} needs two sides, and this graph has "
                f"{len(network.shape)} parts. Make two sides of them with {hint('first_side')}."
            )
        self.tagged = with_unlisted_unknown(self.tagged, network.shape, self.name)
        self.note("A pair that the file does not list is unknown.", "unlisted")
        unknown = self.tagged.matrix(network.shape)
        unknown.data = np.isnan(unknown.data)
        unknown.eliminate_zeros()
        return replace(network, unknown=(unknown,))

    @contextmanager
    def library_errors(self, kind: str) -> Iterator[None]:
        """Report whatever another library raises on a damaged file as an InputError."""
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            raise self.error(
                f"this {kind} is damaged or of an unknown kind ({quoted(str(error), 100)}). "
                f"Save it again, or name its format with {hint('format')}."
            ) from error
