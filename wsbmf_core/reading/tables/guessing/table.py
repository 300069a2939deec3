"""A table, with what can be told about its columns before its layout is known."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from wsbmf_core.building.hints import hint
from wsbmf_core.building.options import Column
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import NoLinks
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.reading.text.values import Values
from wsbmf_core.wording import quoted, some_of

_SAMPLE_CELLS = 200_000


@dataclass(frozen=True)
class Table:
    """The rows of the table proper, of which the first may or may not be a header.

    Attributes:
        comment_header: The cells of a comment line above the table that could be its header.
        has_header: Whether the first row is a header, where the format says so.
        tags: By option, the column of kinds and that of periods, which are no longer in `grid`.
    """

    grid: Grid
    values: Values
    comment_header: list[str] | None = None
    has_header: bool | None = None
    tags: Mapping[str, Grid] = field(default_factory=dict)

    @cached_property
    def first(self) -> list[str]:
        return self.grid.row(0)

    @cached_property
    def sample(self) -> np.ndarray:
        """The codes of rows from all over the table, but not of the first unless it is alone."""
        codes = self.grid.codes[1:] if len(self.grid) > 1 else self.grid.codes
        return codes[:: min(1 + codes.size // _SAMPLE_CELLS, 1 + len(codes) // 50)]

    @cached_property
    def holds_values(self) -> np.ndarray:
        """For each column, whether it holds weights or other numbers rather than names."""
        names = (~self.values.is_value[self.sample]).sum(axis=0)
        holds = names * 2 <= (self.sample > 0).sum(axis=0) - (names > 0) * (len(self.sample) > 2)
        # Nodes called x, y and z are not marks, unless other columns have marks too.
        later = self.sample[:, 2:]
        if self.values.is_number[later[later > 0]].all():
            for column in range(min(2, self.grid.width)):
                cells = {text.lower() for text in self.grid.texts[self.sample[:50, column]]}
                letters = all(len(cell) == 1 and cell.isalpha() for cell in cells)
                holds[column] &= not letters or cells in ({"y", "n"}, {"t", "f"})
        # Nor is the F of M and F, if no other column has either.
        own = self.known_sample[:, 0]
        if later.size and own.all() and not self.values.is_number[own].any():
            holds[0] &= self.values.is_value[own].all() or np.isin(own, later).any()
        return holds

    @cached_property
    def known_sample(self) -> np.ndarray:
        """The sample, with blanks for NA and its like."""
        is_unknown = self.values.is_clear & np.isnan(self.values.weights)
        return np.where(is_unknown[self.sample], 0, self.sample)

    @cached_property
    def is_filled(self) -> np.ndarray:
        """For each column, whether any cell below the first row is known."""
        is_known = ~(self.values.is_clear & np.isnan(self.values.weights))
        is_known[0], found = False, self.known_sample.max(axis=0) > 0
        found[~found] = is_known[self.grid.codes[1:, ~found]].any(axis=0)
        return found

    @cached_property
    def holds_names(self) -> np.ndarray:
        """For each column, whether it holds names, however many of its cells are NA."""
        n_names = (~self.values.is_value[self.known_sample]).sum(axis=0)
        return ~self.holds_values | (n_names > 0.9 * (self.known_sample > 0).sum(axis=0))

    @cached_property
    def has_numbered_titles(self) -> bool:
        """Whether the first row has such cells as Item 1, Item 2, and no row below has those."""
        stems = [re.sub(r"\d+", "0", title) for title in self.first]
        stem = Counter(s for s in stems if "0" in s).most_common(1)
        alike = self.grid.codes[0, [bool(stem) and s == stem[0][0] for s in stems]]
        in_turn = np.diff([int(re.findall(r"\d{1,9}", t)[-1]) for t in self.grid.texts[alike]]) == 1
        is_unseen = len(self.grid) > 1 and not np.isin(alike, self.sample).any()
        return bool(self.grid.width > 2 and len(alike) > 1 and in_turn.all() and is_unseen)

    @cached_property
    def missing_titles(self) -> int:
        """By how many cells the first row is shorter than the others, as R writes its header."""
        if len(self.grid) < 2:
            return 0
        missing = int((self.grid.columns > self.grid.widths[0]).sum())
        others_are_full = np.median(self.grid.widths[1:1000]) >= self.grid.columns[-1]
        return missing if others_are_full else 0

    def tag_cells(self, option: str, lines: np.ndarray) -> Grid:
        return self.tags[option].take_rows(np.searchsorted(self.tags[option].lines, lines))

    def first_texts(self, column: int) -> list[str]:
        cells = self.known_sample[:, column]
        return self.grid.texts[cells[cells > 0][:20]].tolist()

    def holds_integers(self, column: int) -> bool:
        codes = self.sample[:, column]
        integers = self.values.is_number[codes] & (self.values.weights[codes] % 1 == 0)
        return bool(integers.mean() >= 0.9)

    def holds_ids(self, column: int) -> bool:
        """Whether whole numbers are spread as names are. Counts crowd at their low end."""
        codes = self.known_sample[:, column]
        if (
            not self.holds_integers(column)
            or self.values.is_amount[codes].any()
            or (numbers := self.values.weights[codes[codes > 0]]).max() <= 10
        ):
            return False
        distinct = np.unique(numbers[numbers >= 0])
        if len(distinct) < 3:
            return False
        return bool(
            np.mean(numbers < np.quantile(distinct, 0.25)) < (0.45 if distinct[0] < 100 else 0.7)
        )

    def distinct_share(self, column: int) -> float:
        codes = self.grid.codes[:, column]
        return np.count_nonzero(np.bincount(codes)) / len(codes)

    def counts_rows(self, column: int) -> bool:
        """Whether the column runs 0, 1, 2, ... or 1, 2, 3, ... below the first row."""
        numbers = self.values.weights[self.grid.codes[1:, column]]
        return len(numbers) > 1 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())

    def has_words_over_values(self) -> bool:
        """Whether the first row has text where the others have numbers or marks."""
        top, values = self.grid.codes[0], self.values
        filled = self.holds_values & (top > 0) & self.sample.any(axis=0)
        words = filled & ~values.is_value[top]
        # Columns may be called x and y, which are marks only if the cells are marks too.
        if values.is_number[self.sample[:, self.holds_values]].any():
            marks = filled & ~values.is_number[top] & ~np.isin(top, self.sample)
            words |= marks & (marks.sum() == filled.sum()) & (filled.sum() > 1)
        distinct = len(set(top[filled].tolist())) == filled.sum()
        return len(self.grid) > 1 and words.any() and (distinct or words.sum() * 2 > filled.sum())

    def settle_header(self, guess: bool, reading: Reading) -> bool:
        header = reading.settle(
            "header", bool(guess) if self.has_header is None else self.has_header
        )
        cells = some_of([quoted(cell, 20) for cell in self.first], 3)
        reading.note(
            f"{reading.row_word.capitalize()} {self.grid.lines[0]} ({cells}) is "
            + ("the header." if header else "data, not a header.")
            + (
                " The comment above names the columns."
                if self.comment_header and not header
                else ""
            ),
            "header",
            f"If it is {'data' if header else 'a header'}, use {hint('header', not header)}.",
        )
        if header and len(self.grid) == 1:
            raise reading.error(
                "there are no links, only a header. Add rows below it, "
                f"or use {hint('header', False)} if it is data.",
                kind=NoLinks,
            )
        return header

    def find_column(self, option: str, wanted: Column, titles: list[str], reading: Reading) -> int:
        """The column with the title `wanted`, or with that number in the file."""
        by_number = dict(zip(self.grid.columns.tolist(), self.shown(titles), strict=True))
        names = [by_number.get(number, "empty") for number in range(1, max(by_number) + 1)]
        number = reading.pick(option, wanted, names, "column") + 1
        if number not in by_number:
            raise reading.error(f"column {number} is empty. Choose another for {hint(option)}.")
        return list(by_number).index(number)

    def option_for(self, column: int, titles: list[str]) -> Column:
        """How to give a column in an option: by its title if that is easy to paste."""
        title = self.shown(titles)[column]
        is_plain = len(title) <= 40 and title.isprintable() and title[0].isalpha()
        is_distinct = [other.casefold() for other in titles].count(title.casefold()) == 1
        return title if is_plain and is_distinct else int(self.grid.columns[column])

    def shown(self, titles: list[str]) -> list[str]:
        """A distinct name for each column: its title, or else its number."""
        seen: set[str] = set()
        names = []
        for title, number in zip(titles, self.grid.columns, strict=True):
            names.append(title if title and title not in seen else f"column {number}")
            seen.add(title)
        return names
