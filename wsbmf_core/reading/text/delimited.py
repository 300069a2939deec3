"""From delimited text to cells, finding the delimiter."""

from __future__ import annotations

import re
from collections import Counter

from wsbmf_core.building.hints import hint
from wsbmf_core.building.options import DELIMITERS, Options
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.source import File
from wsbmf_core.reading.text.decoding import decode
from wsbmf_core.reading.text.grid import Grid, split_text

_EXCEL_DECLARATION = re.compile(r'"?sep=([\t -~])"?[,;\t]*\n', re.IGNORECASE)
_QUOTED_CELL = re.compile(r'(?<![^\s,;|])"(?:[^"]++|"")*+"(?![^\s,;|])')
_COMMENT = re.compile(r"[#%](?: |#|%|$)")
_SPACED_NUMBERS = re.compile(r"\s*-?\d+(,\d+)?(\s+-?\d+(,\d+)?)+\s*")
_GAP = re.compile(r"(?<=\S) {2,}+(?=\S)")
_SAMPLE_CHARACTERS, _SAMPLE_LINES = 2**19, 400


def read_rows(
    file: File, *, encoding: str | None = None, delimiter: str | None = None
) -> dict[int, list[str]]:
    r"""The trimmed cells of each row that has any, by line number; all rows are equally long.

    For small tables, such as constraints and labels. Get `file` from ``load_file``.

    >>> read_rows(File("labels.csv", b"name;class\r\n\r\nNA;007"))
    {1: ['name', 'class'], 3: ['NA', '007']}
    """
    grid = text_grid(file, encoding=encoding, delimiter=delimiter)
    return {int(line): grid.row(index) for index, line in enumerate(grid.lines)}


def text_grid(file: File, **options: str | None) -> Grid:
    """The cells of a file that goes with a network, whose guesses are not reported."""
    reading = Reading(file.name, Options.checked(**options))
    return split_cells(decode(file.data, reading), reading)


def split_cells(text: str, reading: Reading) -> Grid:
    if reading.options.delimiter == "::" or (not reading.options.delimiter and _has_colons(text)):
        reading.settle("delimiter", "::")
        reading.note(
            'Cells are separated by "::".', "delimiter", f"If not, use {hint('delimiter')}."
        )
        return split_text(text.replace("::", "\x1f"), "\x1f", reading.name)
    if declared := _EXCEL_DECLARATION.match(text):
        text = text[declared.end() - 1 :]
    elif reading.options.delimiter is None and _is_aligned(text):
        reading.note("Two or more spaces separate cells, and count as a tab.", "delimiter")
        text = _GAP.sub("\t", text)
    delimiter = reading.settle("delimiter", declared[1] if declared else _guess(text, reading.name))
    word = next((f"{w}s" for w, d in DELIMITERS.items() if d == delimiter), f'"{delimiter}"')
    if delimiter != ",":
        reading.note(
            f"Cells are separated by {word}.", "delimiter", f"If not, use {hint('delimiter')}."
        )
    return split_text(text, delimiter, reading.name)


def _has_colons(text: str) -> bool:
    """Whether ``::`` splits every line alike, as in MovieLens, rather than being part of names."""
    lines = [line for line in text[:4096].split("\n")[:-1] if line]
    counts = {line.count("::") for line in lines}
    if len(lines) < 2 or len(counts) > 1 or counts == {0}:
        return False
    has_other = any(all(d in line for line in lines) for d in ",;\t ")
    return not has_other or all(re.match(r"\d+::", line) for line in lines[1:])


def _is_aligned(text: str) -> bool:
    """Whether wide gaps set off even columns, and names have single spaces within them."""
    sample = text[:_SAMPLE_CHARACTERS]
    if re.search('[\t;,|"]', sample):
        return False
    lines = [line for line in sample.split("\n")[1:_SAMPLE_LINES] if line.strip()]
    gaps = {len(_GAP.findall(line)) for line in lines}
    return len(gaps) == 1 and gaps != {0} and any(re.search(r"\w [^\W\d]", line) for line in lines)


def _guess(text: str, name: str) -> str:
    sample = _QUOTED_CELL.sub("0", text[:_SAMPLE_CHARACTERS]).split("\n")[:_SAMPLE_LINES]
    lines = [line for line in sample if line.strip() and not _COMMENT.match(line)]
    # Titles and prose come first, so the later lines show best what the table uses.
    later = lines[len(lines) // 2 :]
    found = [d for d in "\t;,|" if later and sum(d in line for line in later) * 2 >= len(later)]
    decimal_commas = found == [","] and all(map(_SPACED_NUMBERS.fullmatch, later))
    if found and not decimal_commas:
        return max(found, key=lambda delimiter: _regularity(lines, delimiter))
    # Without numbers, "Ann Lee" in a .csv or among longer names is one name and not two nodes.
    widths = Counter(len(line.split()) for line in later)
    uneven = max(widths.values(), default=0) < 0.75 * len(later)
    has_numbers = re.search(r"\d", "".join(later))
    whole_names = not has_numbers and (uneven or name.lower().endswith((".csv", ".tsv")))
    if max(widths, default=0) > 1 and not whole_names:
        return " "
    return max(",\t;|", key=lambda delimiter: sum(delimiter in line for line in lines))


def _regularity(lines: list[str], delimiter: str) -> int:
    """High where many lines have the delimiter, and have it equally often."""
    counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
    return counts.total() + max(counts.values())
