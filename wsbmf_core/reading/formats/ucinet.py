"""UCINET's DL files: full and half matrices, edge lists and node lists, of one or two modes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from wsbmf_core import limits
from wsbmf_core.building.from_graph import network_from_graph
from wsbmf_core.building.from_links import network_from_links, with_meanings
from wsbmf_core.building.hints import hint
from wsbmf_core.building.links import Links
from wsbmf_core.building.names import numbered, tidy
from wsbmf_core.building.record import Reading
from wsbmf_core.building.unsplit_graph import UnsplitGraph
from wsbmf_core.network import Network
from wsbmf_core.reading.formats import tokens
from wsbmf_core.reading.source import File
from wsbmf_core.reading.text.decoding import decode
from wsbmf_core.wording import quoted

_FLAGS = re.IGNORECASE
_DATA = re.compile(r'"[^"\n]*"|(\bdata[ \t]*:)', _FLAGS)
_QUOTED = re.compile(r'"[^"\n]*"')
_LABELS = re.compile(
    r"\b(?:(row|col|matrix|level)(?:umn)?[ \t]+)?labels[ \t]*(:|embedded:?)", _FLAGS
)
_SETTING = re.compile(r"\b(n|nr|nc|nm|format|diagonal)(?:[ \t]*=[ \t]*|[ \t]+)(\w+)", _FLAGS)
_KEYWORD_LINE = re.compile(r"^[ \t]*(format|diagonal|n[rcm]?)[ \t]*=.*", _FLAGS | re.MULTILINE)
_SHORT_FORMATS = {
    "fm": "fullmatrix",
    "el1": "edgelist1",
    "el2": "edgelist2",
    "nl1": "nodelist1",
    "nl1b": "nodelist1b",
    "nl2": "nodelist2",
    "uh": "upperhalf",
    "lh": "lowerhalf",
}

Row = tuple[int, list[str]]
Triple = tuple[int, int, float]


@dataclass
class _Mode:
    """The rows or the columns, whose labels may only turn up among the data."""

    size: int
    labels: list[str]
    embedded: bool
    _found: dict[str, int] = field(init=False)

    def __post_init__(self) -> None:
        self._found = {label.casefold(): i for i, label in enumerate(self.labels)}

    def position(self, word: str, line: int, reading: Reading) -> int:
        if not self.embedded:
            return tokens.position(word, self.size, line, reading)
        if word.casefold() not in self._found:
            if len(self.labels) == self.size:
                raise reading.error(
                    f"{quoted(word)} is one node more than the {self.size} that the header "
                    "declares. Mend one or the other.",
                    line,
                )
            self._found[word.casefold()] = len(self.labels)
            self.labels.append(word)
        return self._found[word.casefold()]

    def names(self, prefix: str) -> list[str]:
        return [*map(tidy, self.labels), *numbered(self.size, prefix)[len(self.labels) :]]


def read(file: File, reading: Reading) -> Network:
    text = decode(file.data, reading)
    if not (start := next((found for found in _DATA.finditer(text) if found[1]), None)):
        raise reading.error('there is no line "DATA:". Put one between the header and the data.')
    settings, labels, embedded = _header(text[: start.start()])
    form = _SHORT_FORMATS.get(form := settings.get("format", "fullmatrix"), form)
    two_modes = "nr" in settings or "nc" in settings or form.endswith("2")
    rows, columns = _modes(settings, labels, embedded, two_modes, reading)
    lines = enumerate(text[start.end() :].split("\n"), text.count("\n", 0, start.end()) + 1)
    data = [(number, words) for number, line in lines if (words := tokens.words(line))]
    index, n_matrices = _choose_matrix(settings, labels, reading)
    if form == "nodelist1b":
        triples = _counted(_nth_list(data, index), rows, columns, reading)
    elif form.startswith(("edgelist", "nodelist")):
        triples = _listed(_nth_list(data, index), form.startswith("edge"), rows, columns, reading)
    else:
        cells = _Cells(form, settings.get("diagonal") != "absent", rows, columns)
        triples = cells.read(data, index, n_matrices, reading)
    reading.states_every_pair = "list" not in form
    links = Links.from_triples(list(triples))
    if not two_modes:
        return network_from_graph(UnsplitGraph(rows.names(""), links), reading)
    return network_from_links(
        with_meanings(links, reading), rows.names("R"), columns.names("C"), reading
    )


def _header(text: str) -> tuple[dict[str, str], dict[str, list[str]], set[str]]:
    """The settings, the lists of labels, and the modes whose labels are among the data."""
    # Quoted labels are set aside, so that no keyword is found in them.
    aside = iter(_QUOTED.findall(text))
    plain, *parts = _LABELS.split(_QUOTED.sub('""', text))
    plain = _QUOTED.sub(lambda _: next(aside), plain)
    parts[2::3] = [_QUOTED.sub(lambda _: next(aside), body) for body in parts[2::3]]
    labels, embedded = {}, set()
    for mode, how, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        mode = (mode or "all").lower().replace("level", "matrix")
        if how != ":" or body.split() == ["embedded"]:
            embedded.add(mode)
            plain += f" {body}"
            continue
        plain += "".join(f" {line[0]}" for line in _KEYWORD_LINE.finditer(body))
        labels[mode] = tokens.words(_KEYWORD_LINE.sub("", body))
    return {key.lower(): value.lower() for key, value in _SETTING.findall(plain)}, labels, embedded


def _modes(
    settings: dict[str, str],
    labels: dict[str, list[str]],
    embedded: set[str],
    two_modes: bool,
    reading: Reading,
) -> tuple[_Mode, _Mode]:
    given = [settings.get(key) or settings.get("n") for key in ("nr", "nc")]
    if None in given:
        raise reading.error("the header gives no size. Add NR= and NC=, or N= for one mode.")
    sizes = [tokens.count(str(size), 1, reading) for size in given]
    limits.check_counts(reading.name, nodes=sum(sizes) if two_modes else sizes[0])
    shared = labels.get("all", [])
    together = two_modes and len(shared) == sum(sizes)
    halves = (shared[: sizes[0]], shared[sizes[0] :]) if together else (shared, shared)
    modes = []
    for key, size, half in zip(("row", "col"), sizes, halves, strict=True):
        mode = _Mode(size, list(labels.get(key, half)), bool({key, "all"} & embedded))
        if len(mode.labels) not in (0, size):
            raise reading.error(
                f"the header declares {size} nodes but lists {len(mode.labels)} labels for them. "
                "Put labels that contain spaces in quotes."
            )
        modes.append(mode)
    return modes[0], modes[1 if two_modes else 0]


def _choose_matrix(
    settings: dict[str, str], labels: dict[str, list[str]], reading: Reading
) -> tuple[int, int]:
    n = tokens.count(settings.get("nm", "1"), 1, reading)
    if n <= 1:
        return 0, 1
    limits.check_counts(reading.name, nodes=n)
    titles = reading.choices["sheet"] = (labels.get("matrix") or numbered(n, "matrix "))[:n]
    index = reading.pick("sheet", reading.settle("sheet", titles[0]), titles, "matrix")
    text = f"Of {n} matrices, {quoted(titles[index])} was read."
    reading.note(text, "sheet", f"For another, use {hint('sheet')}.")
    return index, n


def _nth_list(data: list[Row], index: int) -> Iterator[Row]:
    """The lists of several matrices are separated by lines with an exclamation mark."""
    for row in data:
        if row[1] in (["!"], ["|"]):
            index -= 1
        elif index == 0:
            yield row


def _listed(
    data: Iterator[Row], as_edges: bool, rows: _Mode, columns: _Mode, reading: Reading
) -> Iterator[Triple]:
    for line, (first, *rest) in data:
        source = rows.position(first, line, reading)
        weight = tokens.number(rest[1], line, reading) if as_edges and len(rest) > 1 else 1
        for word in rest[:1] if as_edges else rest:
            yield source, columns.position(word, line, reading), weight


def _counted(
    data: Iterator[Row], rows: _Mode, columns: _Mode, reading: Reading
) -> Iterator[Triple]:
    """NODELIST1B: for each row in turn, how many links it has and then where they go."""
    words = ((word, line) for line, row in data for word in row)
    for row, (word, line) in enumerate(words):
        count = tokens.count(word, line, reading)
        targets = list(islice(words, min(count, limits.MAX_LINKS)))
        if row >= rows.size or len(targets) < count:
            raise reading.error(
                f"the counts do not fit the lists, or the {rows.size} rows of the header. "
                "Begin each row's list with its length.",
                line,
            )
        yield from ((row, columns.position(*target, reading), 1) for target in targets)


@dataclass
class _Cells:
    """The order in which a matrix's cells are written, whatever the line breaks."""

    form: str
    diagonal: bool
    rows: _Mode
    columns: _Mode

    def read(self, data: list[Row], index: int, n: int, reading: Reading) -> Iterator[Triple]:
        if self.form not in ("fullmatrix", "upperhalf", "lowerhalf"):
            raise reading.error(
                f"the format {quoted(self.form)} is not read. Save it as FULLMATRIX."
            )
        found, size = sum(len(words) for _, words in data), self._size()
        if found != size * n:
            raise reading.error(
                f"the header calls for {size * n:,} entries after DATA:, but there are {found:,}. "
                "Check its sizes, and that the file is complete."
            )
        words = ((word, line) for line, row in data for word in row)
        for _ in range(size * index):
            next(words)
        if self.columns.embedded:
            self.columns.labels[:] = [next(words)[0] for _ in range(self.columns.size)]
        row_labels = []
        for row in range(self.rows.size):
            if self.rows.embedded:
                row_labels.append(next(words)[0])
            for column in self._columns_of(row):
                if weight := self._weight(*next(words), reading):
                    yield row, column, weight
        self.rows.labels[:] = row_labels or self.rows.labels

    def _columns_of(self, row: int) -> Iterator[int]:
        start = row if self.form == "upperhalf" else 0
        stop = min(row + 1, self.columns.size) if self.form == "lowerhalf" else self.columns.size
        return (column for column in range(start, stop) if self.diagonal or column != row)

    def _size(self) -> int:
        rows, columns = self.rows.size, self.columns.size
        short = min(rows, columns)
        longer = {"upperhalf": columns, "lowerhalf": rows}.get(self.form)
        cells = rows * columns if longer is None else short * longer - short * (short - 1) // 2
        labels = rows * self.rows.embedded + columns * self.columns.embedded
        return cells - short * (not self.diagonal) + labels

    @staticmethod
    def _weight(word: str, line: int, reading: Reading) -> float:
        """UCINET marks a missing value with a dot, or with a number of about 1e38."""
        weight = float("nan") if word.lower() in (".", "na") else tokens.number(word, line, reading)
        return float("nan") if weight >= 1e37 else weight
