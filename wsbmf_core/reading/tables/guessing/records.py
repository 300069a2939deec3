"""Choose the two sides of a table of records, or ask where another pair would do as well."""

from __future__ import annotations

import hashlib
import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from math import inf
from typing import Any

import numpy as np
import pandas as pd

from wsbmf_core.building.hints import hint, hints
from wsbmf_core.building.options import SEPARATORS, Column
from wsbmf_core.building.questions import Offer, Undecided
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.guessing import words
from wsbmf_core.reading.tables.guessing.edge_columns import (
    determines,
    guess_node_columns,
    holds_times,
    may_hold_nodes,
    period_columns,
)
from wsbmf_core.reading.tables.guessing.layout import has_row_numbers
from wsbmf_core.reading.tables.guessing.shapes import list_separator, numbered_ids, shared_columns
from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.tables.members import SideSpec
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.wording import quoted, some_of

Pair = tuple[SideSpec, SideSpec]

EACH_ROW = "0"
"""In place of a node column: each row is a node."""
_FEWEST_ROWS, _SAMPLE_ROWS = 8, 1000
_MOST_COLUMNS, _MOST_CANDIDATES, _MOST_RIVALS, _MOST_OFFERS = 120, 8, 4, 11


def choose_sides(table: Table, body: Grid, titles: list[str], reading: Reading) -> Pair:
    records, options = Records(table, body, titles, reading), reading.options
    sides = records.chosen()
    shown = reading.choices["columns"]
    reading.settled["nodes"] = tuple(shown[s.columns[0]] if s.columns else EACH_ROW for s in sides)
    reading.settle("split", False)
    if body.width > 2:
        reading.settled["spread"] = tuple(shown[c] for c in sides[1].columns[1:])
    if (options.nodes, options.spread, options.split) == (None, None, None):
        if rivals := records.rivals(sides):
            offers = records.offers(sides, rivals)
            default = records.offer(sides) if records.is_sound(sides, rivals) else None
            problem = "there is more than one way to find the two sides."
            raise Undecided(reading, problem, offers, default=default)
        for pair in (records.owner_pairs(sides) or records.joining_pairs(sides))[:1]:
            text, other = records.offer(pair)
            reading.warn(f"The sides could also be {text}. For that, use {hints(other)}.", "nodes")
    elif options.split is None and (lists := records.with_lists(sides)) != sides:
        offers = [records.offer(lists), records.offer(sides)]
        raise Undecided(
            reading,
            "some cells seem to list several names.",
            offers,
            default=offers[1] if records.has_few_lists(lists) else None,
        )
    used = (*sides[0].columns, *sides[1].columns)
    if body.width > 2 or options.split:
        others = some_of([quoted(s) for c, s in enumerate(shown) if c not in used])
        reading.note(
            f"The nodes are {sides[0].words(shown)} and {sides[1].words(shown)}"
            + (f", not {others}." if others else "."),
            "nodes",
            f"To choose others, use {hint('nodes')}.",
        )
    return sides


@dataclass(frozen=True)
class Records:
    """The rows below the header, and what their columns could be."""

    table: Table
    body: Grid
    titles: list[str]
    reading: Reading

    def chosen(self) -> Pair:
        """The sides that the options give, with the likeliest for what they leave open."""
        options = self.reading.options
        spread = [self._find("spread", column) for column in options.spread or ()]
        a: tuple[int, ...]
        b: tuple[int, ...]
        if options.nodes is not None:
            a, b = (() if self._is_row(c) else (self._find("nodes", c),) for c in options.nodes)
        elif spread:
            a, b = self._owners(spread)[0].columns, ()
        elif options.split and self.body.width > 2:
            b = (max(range(self.body.width), key=self._n_split),)
            a = self._owners(b)[0].columns
        else:
            a, b = ((c,) for c in guess_node_columns(self.table, self.body, self.titles))
        b = tuple(dict.fromkeys((*b, *spread)))
        if a == b or set(a) & set(b):
            raise self.reading.error(
                f"{hint('nodes')} names one column twice. Choose one for each side."
            )
        if not isinstance(options.split, str):
            return SideSpec(a), SideSpec(b)
        # A title may hold the separator too, but less often than the column of lists.
        most = max((a, b), key=lambda columns: sum(map(self._n_split, columns)))
        first, second = (
            SideSpec(c, options.split * (c == most or self._separator(c) == options.split))
            for c in (a, b)
        )
        return first, second

    def with_lists(self, pair: Pair) -> Pair:
        """`pair`, with a side that seems to hold lists split into their names."""
        separator = self._separator(pair[1].columns) or self._separator(pair[0].columns)
        a, b = (
            replace(side, separator=separator * (self._separator(side.columns) == separator))
            for side in pair
        )
        return a, b

    def rivals(self, guess: Pair) -> list[Pair]:
        """The likeliest pairs, if `guess` is not plainly the one that the table is about."""
        ends = guess[0].columns[0], guess[1].columns[0]
        wide = [side for side in self._wide_sides if side.columns != tuple(sorted(ends))]
        if len(self.body) >= _FEWEST_ROWS:
            # A class may have the name of a node, and still only describe the other side.
            wide = [
                side
                for side in wide
                if side.separator
                or not all(c in ends or self._describes(c, ends) for c in side.columns)
            ]
        at_ends = [side for side in wide if set(side.columns) & set(ends)]
        if self.body.width == 2:
            return self._two_column_rivals(guess, at_ends[-1]) if at_ends else []
        is_told = all(words.names_end(self.titles[c]) for c in ends)
        if not at_ends and (is_told or len(self.body) < _FEWEST_ROWS):
            return []
        if not wide and len(self._plain_columns(ends, True)) <= 2:
            return []
        score, n_links = self._richness(guess)
        # Any column of whole numbers may hold ids, if the guess is a poor one.
        is_dense = n_links * 2 > np.prod([self._n_distinct(end) for end in ends], dtype=float)
        if not at_ends and n_links < 0.9 * len(self.body) and self._recurs_by_tag(ends):
            return []
        columns = self._plain_columns(ends, is_dense and n_links * 2 < len(self.body))
        is_key = score > 0 and n_links >= 0.9 * len(self.body)
        pairs = [(SideSpec((a,)), SideSpec((b,))) for a, b in combinations(columns, 2)]
        for side in at_ends if is_key else wide:
            pairs.append((self._owners(side.columns)[0], side))
        scores = {pair: self._score(pair) for pair in pairs}
        own = score * self._fitness(guess, trusted=is_key)

        def is_rival(pair: Pair) -> bool:
            if pair[1] in at_ends:
                return True
            if scores[pair] and self._has_time(guess) and not self._has_time(pair):
                return True
            is_apart = not is_key and not {*pair[0].columns, *pair[1].columns} & set(ends)
            return set(pair) != set(guess) and scores[pair] > own * (0.5 if is_apart else 0.9)

        # Lists that the guess ran into come first, as the file has them.
        found = sorted(
            filter(is_rival, pairs), key=lambda p: -inf if p[1] in at_ends else -scores[p]
        )
        if not found:
            return []
        if not found[0][1].is_plain:
            found[:1] = [(owner, found[0][1]) for owner in self._owners(found[0][1].columns)]
        elif own >= scores[found[0]]:
            found.insert(0, guess)
        return found[:_MOST_RIVALS]

    def offers(self, guess: Pair, rivals: list[Pair]) -> list[Offer]:
        """The likeliest pairs, then every list, the guess, and any two columns that link."""
        lists = [(self._owners(side.columns)[0], side) for side in self._name_lists]
        distinct: dict[frozenset[SideSpec], Pair] = {}
        owned = self.owner_pairs(rivals[0] if rivals else guess)
        for pair in (*owned, *rivals, *lists, guess, *self._plausible_pairs()):
            # The guess may be the default, so no synonym stands in for it.
            key = frozenset(map(self._as_synonym, pair))
            distinct[key] = pair if pair == guess else distinct.get(key, pair)
        pairs = list(distinct.values())
        # Measurements and dates may link more richly than names do, and are still seldom meant.
        if self._has_time(pairs[0]) or any(
            self.table.holds_values[c] and not words.mentions_nodes(self.titles[c])
            for side in pairs[0]
            for c in side.columns
        ):
            pairs.sort(key=lambda pair: not self._is_titled(pair))
        return [self.offer(pair) for pair in pairs[:_MOST_OFFERS]]

    def owner_pairs(self, guess: Pair) -> list[Pair]:
        """`guess` with an end replaced by those whom its nodes belong to: orders by buyers."""
        found: list[Pair] = []
        if not all(side.is_plain for side in guess) or self._has_time(guess):
            return found
        for end, other in (guess, guess[::-1]):
            key = end.columns[0]
            is_order = words.names_orders(self.titles[key])
            owners = [
                c
                for c in range(min(self.body.width, _MOST_COLUMNS))
                if (words.names_owners(self.titles[c]) or (is_order and c in self._text_columns))
                and c not in (key, *other.columns)
                and _FEWEST_ROWS <= self._n_distinct(c) <= 0.8 * self._n_distinct(key)
                and determines(*self.body.codes[:, [key, c]].T)
            ]
            owners.sort(
                key=lambda c: (not words.names_owners(self.titles[c]), -self._n_distinct(c))
            )
            found += [(SideSpec((column,)), other) for column in owners[:1]]
        return found

    def joining_pairs(self, guess: Pair) -> list[Pair]:
        """If an end of `guess` only numbers the rows, the pairs that link its other end."""
        if not all(side.is_plain for side in guess) or len(self.body) < _FEWEST_ROWS:
            return []
        others = [side for side in guess if not self.table.counts_rows(side.columns[0])]
        if len(others) != 1:
            return []
        return [p for p in self._plausible_pairs() if others[0] in p and not self._has_time(p)]

    def _is_titled(self, pair: Pair) -> bool:
        """Whether both sides are columns whose titles name a kind of node, and not a time."""
        titles = [self.titles[side.columns[0]] for side in pair if side.is_plain]
        return len(titles) == 2 and all(map(words.names_nodes, titles)) and not self._has_time(pair)

    def _plausible_pairs(self) -> list[Pair]:
        """Every two columns whose cells recur, whatever they hold, the richest first."""
        table = self.table
        columns = [
            c
            for c in range(min(self.body.width, _MOST_COLUMNS))
            if (table.holds_names[c] or table.holds_integers(c))
            and may_hold_nodes(table, self.titles[c], c)
            and 2 <= self._n_distinct(c) <= 0.9 * len(self.body)
            and c not in self._separators
            and self._synonyms[c] == c
        ]
        likely = {
            c
            for c in columns
            if (table.holds_names[c] or table.holds_ids(c) or words.mentions_nodes(self.titles[c]))
            and not holds_times(table, self.titles[c], c)
        }
        columns.sort(key=lambda c: (c not in likely, not words.mentions_nodes(self.titles[c])))
        chosen = sorted(columns[:_MOST_CANDIDATES])
        pairs = [(SideSpec((a,)), SideSpec((b,))) for a, b in combinations(chosen, 2)]
        scores = {pair: self._score(pair) for pair in pairs}
        return sorted(
            filter(scores.__getitem__, pairs),
            key=lambda p: (sum(s.columns[0] not in likely for s in p), -scores[p]),
        )

    @cached_property
    def _synonyms(self) -> list[int]:
        """For each column, the one that stands for all that differ from it only in wording."""
        columns = range(min(self.body.width, _MOST_COLUMNS))
        found = list(range(self.body.width))
        by_pattern: dict[bytes, int] = {}
        for c in sorted(columns, key=lambda c: not self.table.holds_names[c]):
            pattern = hashlib.sha256(pd.factorize(self.body.codes[:, c])[0]).digest()
            found[c] = by_pattern.setdefault(pattern, c)
        return found

    def _as_synonym(self, side: SideSpec) -> SideSpec:
        return SideSpec((self._synonyms[side.columns[0]],)) if side.is_plain else side

    @cached_property
    def _name_lists(self) -> list[SideSpec]:
        """The columns with lists in their cells, even if no name recurs; most names first."""
        found = dict(self._separators)
        for column in (c for c in self._text_columns if c not in found):
            cells = self._cells((column,))
            for separator in ";|":
                if sum(separator in cell for cell in cells) * 3 >= len(cells):
                    found[column] = separator
        sides = [SideSpec((column,), separator) for column, separator in found.items()]
        sides.sort(key=lambda side: -len(side.members(self.body, self.reading.name).names))
        return sides[:_MOST_RIVALS]

    def is_sound(self, guess: Pair, rivals: list[Pair]) -> bool:
        """Whether `guess` is the first two columns, and no rival is plainly better."""
        ends = [side.columns[0] for side in guess]
        if ends[1] != ends[0] + 1 or ends[0] > has_row_numbers(self.table):
            return False
        wide = [pair for pair in rivals if not (pair[0].is_plain and pair[1].is_plain)]
        if wide:
            return all(map(self.has_few_lists, wide))
        # In a narrow table with both sides titled as such, the rest is said about each link.
        is_told = self.body.width <= 4 and all(words.names_nodes(self.titles[c]) for c in ends)
        margin = 0.9 if self._has_time(guess) else 4 if is_told else 1.5
        best = max(self._score(pair) for pair in rivals if pair != guess)
        return best < margin * self._score(guess)

    def has_few_lists(self, pair: Pair) -> bool:
        """Whether the separator is in so few different cells that it may be part of their names."""
        sides = [side for side in pair if side.separator]
        cells = [(side.separator in cell) for side in sides for cell in self._cells(side.columns)]
        distinct = {
            cell for side in sides for cell in self._cells(side.columns) if side.separator in cell
        }
        return bool(sides) and (len(distinct) == 1 or sum(cells) * 10 < len(cells))

    def offer(self, pair: Pair) -> Offer:
        def given(column: int) -> Column:
            return self.table.option_for(column, self.titles)

        options: dict[str, Any] = {"nodes": [given(s.columns[0]) if s.columns else 0 for s in pair]}
        if len(pair[1].columns) > 1:
            options["spread"] = [given(column) for column in pair[1].columns[1:]]
        if separator := pair[0].separator or pair[1].separator:
            options["split"] = "newline" if separator == SEPARATORS["newline"] else separator
        elif self.with_lists(pair) != pair:
            options["split"] = False
        shown = self.table.shown(self.titles)
        return f"{pair[0].words(shown)} with {pair[1].words(shown)}", options

    def _two_column_rivals(self, guess: Pair, lists: SideSpec) -> list[Pair]:
        """The other column names whom each list belongs to, unless it only has a few classes."""
        other = 1 - lists.columns[0]
        is_class = self._n_distinct(other) * 4 <= len(self.body)
        by_row = is_class and not words.names_nodes(self.titles[other])
        return [(SideSpec(()), lists)] * by_row + [self.with_lists(guess)]

    def _has_time(self, pair: Pair) -> bool:
        return any(holds_times(self.table, self.titles[c], c) for s in pair for c in s.columns)

    def _find(self, option: str, column: Column) -> int:
        return self.table.find_column(option, column, self.titles, self.reading)

    def _is_row(self, column: Column) -> bool:
        return column == 0 or (column == EACH_ROW and EACH_ROW not in self.titles)

    @cached_property
    def _sample(self) -> np.ndarray:
        codes, values = self.body.codes[:: 1 + len(self.body) // _SAMPLE_ROWS], self.table.values
        return np.where(values.is_clear[codes] & np.isnan(values.weights[codes]), 0, codes)

    def _cells(self, columns: tuple[int, ...]) -> list[str]:
        return self.body.texts[self._sample[:, list(columns)].ravel()].tolist()

    def _n_split(self, column: int) -> int:
        return sum(str(self.reading.options.split) in cell for cell in self._cells((column,)))

    def _n_distinct(self, column: int) -> int:
        return int(np.count_nonzero(np.bincount(self.body.codes[:, column])[1:]))

    def _separator(self, columns: tuple[int, ...]) -> str:
        return self._separators.get(columns[0], "") if columns else ""

    @cached_property
    def _text_columns(self) -> list[int]:
        return [
            c
            for c in range(min(self.body.width, _MOST_COLUMNS))
            if self.table.holds_names[c] and not holds_times(self.table, self.titles[c], c)
        ]

    @cached_property
    def _separators(self) -> dict[int, str]:
        return {
            c: found for c in self._text_columns if (found := list_separator(self._cells((c,))))
        }

    @cached_property
    def _wide_sides(self) -> list[SideSpec]:
        """Those with several nodes in a row."""
        single = [c for c in self._text_columns if c not in self._separators]
        groups = shared_columns(self._sample, single, self.titles) + numbered_ids(self.table)
        return [
            *map(SideSpec, groups),
            *(SideSpec((c,), s) for c, s in self._separators.items()),
        ]

    def _owners(self, taken: Any) -> list[SideSpec]:
        """What a row's several nodes could belong to: a column that names rows, or the row."""
        spare = [c for c in range(min(self.body.width, _MOST_COLUMNS)) if c not in taken]
        spare = [c for c in spare if c not in self._separators]
        shares = {c: self._n_distinct(c) / len(self.body) for c in spare}
        spare = [
            c
            for c in spare
            if (shares[c] >= 0.8 and (c == 0 or c in self._text_columns))
            or (words.names_nodes(self.titles[c]) and not words.names_times(self.titles[c]))
        ]
        spare.sort(
            key=lambda c: (
                shares[c] < 0.8,
                c not in self._text_columns,
                not words.names_nodes(self.titles[c]),
            )
        )
        # Two papers may share a title, so what tells all rows apart comes first.
        exact = next((SideSpec((c,)) for c in spare if shares[c] == 1), SideSpec(()))
        named = [SideSpec((c,)) for c in spare[:1]]
        in_order = [exact, *named] if spare and shares[spare[0]] >= 0.8 else [*named, exact]
        return list(dict.fromkeys(in_order))

    def _plain_columns(self, ends: tuple[int, int], any_numbers: bool) -> list[int]:
        """The guessed ends, and the columns of recurring names that say something else."""
        table = self.table
        are_codes = any_numbers or any(
            holds_times(table, self.titles[c], c)
            or (table.holds_values[c] and not words.names_nodes(self.titles[c]))
            for c in ends
        )

        def is_candidate(c: int) -> bool:
            title = self.titles[c]
            if c in self._text_columns:
                amounts = [bool(re.match(r"[\d/.,½¼¾-]+\s", cell)) for cell in self._cells((c,))]
                holds_names = c not in self._separators and sum(amounts) * 2 < len(amounts)
            else:
                is_id = (
                    words.names_nodes(title)
                    or title.endswith("id")
                    or (are_codes and any(self.titles) and table.holds_ids(c))
                )
                holds_names = is_id and table.holds_integers(c) and not words.names_times(title)
            if not holds_names or not may_hold_nodes(table, title, c):
                return False
            return 3 <= self._n_distinct(c) <= 0.9 * len(self.body) and not self._describes(c, ends)

        found = [c for c in range(min(len(self.titles), _MOST_COLUMNS)) if c not in ends]
        found = list(filter(is_candidate, found))
        found.sort(
            key=lambda c: (
                -self._fitness((SideSpec((c,)), SideSpec(()))),
                -self._n_distinct(c),
            )
        )
        return sorted([*ends, *found[:_MOST_CANDIDATES]])

    def _describes(self, column: int, ends: tuple[int, int]) -> bool:
        """Whether `column` gives a class or another name to the recurring nodes of an end."""
        cells = self.body.codes[:, column]
        for end in ends:
            keys, n_keys = self.body.codes[:, end], self._n_distinct(end)
            if end == column or n_keys > 0.8 * len(keys) or np.mean(cells > 0) < 0.5:
                continue
            is_as_fine = self._n_distinct(column) <= 1.1 * n_keys
            if determines(keys, cells) or (is_as_fine and determines(cells, keys)):
                return True
        return False

    def _recurs_by_tag(self, ends: tuple[int, int]) -> bool:
        """Whether a pair has at most one row for each period and kind, as in a table of totals."""
        periods = period_columns(self.table, self.body, self.titles, ends)[:1]
        tags = [self.table.tag_cells(tag, self.body.lines).codes for tag in self.table.tags]
        keys = np.hstack([self.body.codes[:, [*ends, *periods]], *tags])
        n_tags = len(pd.DataFrame(keys[:, 2:]).drop_duplicates()) if keys.shape[1] > 2 else 1
        return 1 < n_tags < len(keys) / 10 and pd.DataFrame(keys).duplicated().mean() < 0.01

    def _score(self, pair: Pair) -> float:
        return self._richness(pair)[0] * self._fitness(pair)

    def _richness(self, pair: Pair) -> tuple[float, int]:
        """About how much the links of a pair tell, and how many there are.

        A link counts if both its ends have others, and for more where links are rare.
        """
        first, second = (side.members(self.body, self.reading.name) for side in pair)
        _, sources, targets = first.paired_with(second, self.reading.name)
        width = max(len(second.names), 1)
        ends = np.divmod(pd.unique(sources.astype(np.int64) * width + targets), width)
        degrees = [np.bincount(nodes) for nodes in ends]
        n_joining = np.count_nonzero((degrees[0][ends[0]] > 1) & (degrees[1][ends[1]] > 1))
        n_cells = np.prod([np.count_nonzero(each > 1) for each in degrees], dtype=float)
        return float(n_joining * np.log1p(n_cells / max(n_joining, 1))), len(ends[0])

    def _fitness(self, pair: Pair, trusted: bool = False) -> float:
        """What the titles say: more for a kind of node, and less for the setting of a record."""
        fitness = 1.0
        for title in (self.titles[side.columns[0]] for side in pair if side.columns):
            if words.names_setting(title):
                fitness *= 0.25
            elif trusted or words.mentions_nodes(title):
                fitness *= 1.5
        return fitness
