"""From lists of links, in whatever format they came, to a Network."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core import limits
from wsbmf_core.building.from_matrix import from_matrix
from wsbmf_core.building.hints import hint
from wsbmf_core.building.links import Links
from wsbmf_core.building.names import factorized, natural_order, numbered
from wsbmf_core.building.questions import Offer, Undecided
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import InputError, NoLinks
from wsbmf_core.network import Network
from wsbmf_core.wording import counted, quoted, some_of

MEANINGS = {"link": 1.0, "no_link": 0.0, "unknown": np.nan}
"""The weight that each option gives to the cells that it lists."""
VOTES = {"link": (1, 2, 3), "no_link": (4, 5, 6), "unknown": (0, 7, 8, 9)}
"""Voteview's cast codes: kinds of yea, kinds of nay, and not a member, present or not voting."""

LOPSIDED = 0.75
"""Where more of the votes than this are yea, most pairs are linked, and the nays tell most."""

# Up to this share of repeated lines are slips, and would switch weights on for nothing.
_STRAY_REPEATS = 0.1
_MOST_CODES, _MOST_KINDS = 10, 100


def network_from_links(
    links: Links,
    rows: Sequence[str],
    columns: Sequence[str],
    reading: Reading,
    part_names: tuple[str, str] = ("rows", "columns"),
) -> Network:
    """Check the links and merge repeated pairs. Kinds and periods go to `reading.tagged`."""
    limits.check_counts(reading.name, nodes=len(rows) + len(columns), links=len(links))
    links = _without_signs(links, rows, columns, reading)
    if not (links.weights > 0).any():
        way_out = "Check that this is the right file, and how its cells are read."
        if reading.settled.get("weight"):
            way_out = f"To count every listed pair as a link, use {hint('weight', False)}."
        raise reading.error(
            f"there are no links: no pair of nodes has a weight above 0. {way_out}",
            kind=NoLinks,
        )
    matrix = links.matrix((len(rows), len(columns)))
    is_link = links.weights > 0
    n_links = int(np.count_nonzero(matrix.data > 0))
    keeps_links = bool(links.tags) or (
        reading.options.unlisted == "unknown" and not reading.states_every_pair
    )
    if keeps_links:
        keys = [links.sources, links.targets, is_link, *(tag.codes for tag in links.tags)]
        is_repeat = is_link & pd.DataFrame(dict(enumerate(keys))).duplicated().to_numpy()
        n_links = int(np.count_nonzero(is_link & ~is_repeat))
    if repeats := int(np.count_nonzero(is_link)) - n_links:
        is_counted = reading.options.weight or reading.options.threshold
        if is_counted or repeats > _STRAY_REPEATS * n_links or (links.weights[is_link] != 1).any():
            reading.note(f"Merged {counted(repeats, 'repeated pair')}, adding up the weights.")
        else:
            reading.settled.setdefault("weight", False)
            way_out = f"To add them up, use {hint('weight', True)}."
            reading.note(
                f"Merged {counted(repeats, 'repeated pair')}: too few to be weights.",
                "weight",
                way_out,
            )
            matrix.data = np.minimum(matrix.data, 1)
            links = links.take(~is_repeat) if keeps_links else links
    if reading.options.weight is True:
        reading.settled.setdefault("weight", True)
    reading.tagged = links if keeps_links else None
    try:
        return from_matrix(matrix, rows, columns, part_names)
    except InputError as error:
        raise reading.error(str(error)) from None


def _without_signs(
    links: Links, rows: Sequence[str], columns: Sequence[str], reading: Reading
) -> Links:
    """A negative weight is a kind of link, or below the threshold, or else a question."""
    weights, options = links.weights, reading.options
    # A table that is read again as a graph has had its signs taken off already.
    if options.signed and reading.tagged is None:
        reading.settle("signed", True)
        links = links.with_kinds((weights < 0).astype(np.int8), ("positive", "negative"))
        links = replace(links, weights=np.abs(weights))
    elif options.threshold is not None and (is_negative := weights < 0).any():
        reading.note(f"Negative weights ({np.count_nonzero(is_negative):,}) are not links.")
        links = replace(links, weights=np.where(is_negative, 0, weights))
    if not (bad := np.flatnonzero((links.weights < 0) | np.isinf(links.weights))).size:
        return links
    first, values = bad[0], pd.unique(weights[bad])
    line = None if links.lines is None else links.lines[first]
    problem = (
        f"the weight of {quoted(rows[links.sources[first]])} and "
        f"{quoted(columns[links.targets[first]])} is {weights[first]:g}"
    )
    offers: list[Offer] = [
        ("only the positive weights as links", {"threshold": 0}),
        ("negative weights as a second kind of link", {"signed": True}),
    ]
    if len(values) <= _MOST_CODES:
        # A few values are scores or votes, unless they lie far below the rest, as -999 does.
        codes = [repr(value).removesuffix(".0") for value in values.tolist()]
        unknown = f"{some_of(codes)} as unknown", {"unknown": [*(options.unknown or ()), *codes]}
        # Votes of 1 and -1 are read as yea and nay are, unless nearly all are 1.
        n_for = np.count_nonzero(weights > 0)
        if np.nanmax(np.abs(weights)) != 1 or n_for > LOPSIDED * (n_for + len(bad)):
            offers.reverse()
        offers.insert(0 if len(values) == 1 and -values[0] > np.nanmax(weights) else 2, unknown)
    if reading.settled.get("weight"):
        offers.append(("every pair as a link", {"weight": False}))
    for option in ("no_link", "unknown"):
        reading.settle(option, ())
    raise Undecided(
        reading, f"{problem}, but weights cannot be negative or infinite.", offers, line
    )


def with_meanings(links: Links, reading: Reading) -> Links:
    """Apply the caller's meanings to the weights of a format that holds only numbers."""
    weights = links.weights.copy()
    for word, meaning in chosen_meanings(reading):
        weights[links.weights == as_number(word)] = meaning
        if word.lower() in ("na", "nan"):
            weights[np.isnan(links.weights)] = meaning
    if reading.options.kind is not True or links.kinds is not None:
        return replace(links, weights=weights)
    codes, numbers = pd.factorize(np.where(weights == 0, np.nan, links.weights), sort=True)
    links = replace(links, weights=np.abs(np.sign(weights)))
    return with_named_kinds(links, codes, [f"{number:.12g}" for number in numbers], reading)


def with_named_kinds(
    links: Links, codes: np.ndarray, texts: Sequence[str], reading: Reading
) -> Links:
    """Give each link the kind `texts[code]`, whatever its case. Others than links have none."""
    reading.settled["kind"] = reading.settled.get("kind") or True
    is_link = np.abs(links.weights) > 0
    used = np.unique(codes[is_link])
    spellings: dict[str, str] = {}
    spelt = [spellings.setdefault(texts[code].casefold(), texts[code]) for code in used.tolist()]
    if len(spellings) > _MOST_KINDS:
        raise reading.error(
            f"{hint('kind')} gives {len(spellings):,} kinds of link, such as {some_of(spelt, 3)}. "
            f"At most {_MOST_KINDS} are read: choose another column, or round the numbers."
        )
    names = sorted(spellings.values(), key=natural_order)
    kind_of = np.full(len(texts), -1)
    kind_of[used] = [names.index(name) for name in spelt]
    return links.with_kinds(np.where(is_link, kind_of[codes], -1), names)


def chosen_meanings(reading: Reading) -> Iterator[tuple[str, float]]:
    """Each cell to which the caller gave a meaning, with its weight. The later ones prevail."""
    if reading.options.votes:
        reading.settle("votes", True)
        yield from ((str(code), MEANINGS[o]) for o, codes in VOTES.items() for code in codes)
    for option, meaning in MEANINGS.items():
        for word in getattr(reading.options, option) or ():
            reading.settle(option, ())
            yield str(word), meaning
    if reading.options.scale:
        yield from reading.settle("scale", None).items()


def network_from_pairs(
    triples: Iterable[tuple[str, str, float]],
    reading: Reading,
    part_names: tuple[str, str],
    known: tuple[Iterable[str], Iterable[str]] = ((), ()),
    kinds: Sequence[str] = (),
) -> Network:
    """From named links with their weights. The `known` nodes come first, linked or not."""
    rows, columns = ({name: i for i, name in enumerate(dict.fromkeys(k))} for k in known)
    found = []
    for row, column, weight in triples:
        ends = rows.setdefault(row, len(rows)), columns.setdefault(column, len(columns))
        found.append((*ends, weight))
        if len(found) > limits.MAX_LINKS:
            limits.check_counts(reading.name, links=len(found))
    links = Links.from_triples(found)
    if kinds and reading.options.kind:
        links = with_named_kinds(links, *factorized(kinds), reading)
    links = with_meanings(links, reading)
    return network_from_links(links, list(rows), list(columns), reading, part_names)


def network_from_cells(
    matrix: Any,
    rows: Sequence[str] | None,
    columns: Sequence[str] | None,
    reading: Reading,
    part_names: tuple[str, str] = ("rows", "columns"),
) -> Network:
    """From a dense or sparse matrix that a file gave, whose size and indices are not trusted."""
    is_sparse = sparse.issparse(matrix)
    reading.states_every_pair = not is_sparse
    n_links = matrix.nnz if is_sparse else np.count_nonzero(matrix)
    limits.check_counts(reading.name, nodes=sum(matrix.shape), links=int(n_links))
    if is_sparse and hasattr(matrix, "check_format"):
        matrix.check_format()
    rows, columns = (
        rows or numbered(matrix.shape[0], "R"),
        columns or numbered(matrix.shape[1], "C"),
    )
    if (len(rows), len(columns)) != matrix.shape:
        raise reading.error("the matrix and its names differ in size. Save it again.")
    links = with_meanings(Links.from_matrix(matrix), reading)
    return network_from_links(links, rows, columns, reading, part_names)


def as_number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return np.nan
