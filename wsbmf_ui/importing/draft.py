"""An import in progress. It lives in the workspace, since widgets forget."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from wsbmf_core.building.options import Options
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import InputError
from wsbmf_core.memo import Memo
from wsbmf_core.network import Network
from wsbmf_core.reading.networks import combine, read_file, sort_files
from wsbmf_core.reading.source import unpacked_file

_PASTED = "Pasted cells"


@dataclass(frozen=True)
class Attempt:
    """How the reading of one file went: it gave a network or an error."""

    reading: Reading
    network: Network | None = None
    error: str | None = None


@dataclass
class Draft:
    """The input, which is either files or text, and the user's choices for it.

    Attributes:
        files: The name and the bytes of each upload.
        text: The pasted cells.
        overrides: Options of ``read_network``, by the file's place among those that hold links.
        filters: ``threshold`` and ``max_unknown``, which apply to the whole network.
        part_names: What the user calls the parts, by the names that the files gave them.
        generation: Counts the times that the uploader had to be emptied.
    """

    files: tuple[tuple[str, bytes], ...] = ()
    text: str = ""
    overrides: dict[int, dict[str, Any]] = field(default_factory=dict)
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
        self.overrides, self.filters = {}, {}

    def attempts(self) -> list[Attempt]:
        """One for each file that holds links."""
        key = self.inputs, repr(self.overrides)
        return self._remembered("attempts", key, self._read) if self.inputs else []

    def result(self) -> Network | str | None:
        """The files joined and filtered, or why they cannot be; None if one is unreadable."""
        key = self.inputs, repr(self.overrides), repr(self.filters)
        return self._remembered("result", key, self._combine)

    def _read(self) -> list[Attempt]:
        try:
            files, side_files = sort_files([unpacked_file(*upload) for upload in self.inputs])
        except InputError as error:
            return [Attempt(Reading(self.inputs[0][0]), error=str(error))]
        attempts = []
        for index, file in enumerate(files):
            reading = Reading(file.name)
            try:
                reading.options = Options.checked(**self.overrides.get(index, {}))
                attempts.append(Attempt(reading, read_file(file, side_files, reading)))
            except InputError as error:
                attempts.append(Attempt(reading, error=str(error)))
        return attempts

    def _combine(self) -> Network | str | None:
        attempts = self.attempts()
        networks = [attempt.network for attempt in attempts if attempt.network]
        if not attempts or len(networks) < len(attempts):
            return None
        try:
            return combine(networks, [attempt.reading.name for attempt in attempts], **self.filters)
        except InputError as error:
            return str(error)
