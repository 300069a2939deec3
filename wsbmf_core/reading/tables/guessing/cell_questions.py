"""Ask what a matrix's cells mean, where they are words, codes or gaps."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from wsbmf_core.building.hints import hint
from wsbmf_core.building.questions import Offer, Undecided
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.cell_range import column_letters
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.reading.text.values import Values
from wsbmf_core.wording import quoted, some_of

VOTE_WORDS = "Voteview's codes (1 to 3 yea, 4 to 6 nay, the rest unknown)"
YES = re.compile(
    r"(paired |announced )?(yea|yes|aye)|y|for|in favou?r|agree|pour|ja|oui|true|\+?1", re.I
)
NO = re.compile(r"(paired |announced )?(nay|no)|n|against|disagree|contre|nein|non|false|-1", re.I)
_NEVER = re.compile(r"never.*|none|not .*|no .*|absent|nie|jamais|nunca", re.I)
_SAMPLE_ROWS, _MOST_WORDS, _MOST_CELLS_TO_SEARCH = 2000, 12, 200_000


def ask_about_cells(cells: Grid, values: Values, reading: Reading) -> None:
    """Vote codes look like weights, and NA is often written for no link."""
    options = reading.options
    if options.votes is not None:
        reading.settle("votes", False)
    _ask_about_words(cells, values, reading)
    if options.votes is not None or options.has_meanings:
        return
    sample = cells.codes[:: 1 + len(cells) // _SAMPLE_ROWS]
    weights = values.weights[sample]
    offers: list[Offer]
    if sample.size >= 30 and are_cast_codes(weights[values.is_number[sample]]):
        offers = [(VOTE_WORDS, {"votes": True}), ("the numbers as weights", {"votes": False})]
        raise Undecided(reading, "the cells may be codes for votes.", offers)
    is_unknown = np.isnan(weights) & values.is_clear[sample]
    has_gaps = ((weights == 0) & ((sample > 0) | (options.blank in (None, "zero")))).any()
    if is_unknown.mean() >= 0.2 and is_unknown.sum() >= 3 and not has_gaps:
        marks = sorted(set(values.texts[np.unique(sample[is_unknown])]))
        offers = [("no link", {"no_link": marks}), ("unknown", {"unknown": marks})]
        problem = f"every cell without a link holds {quoted(marks[0])}. What does it mean?"
        raise Undecided(reading, problem, offers)


def are_cast_codes(numbers: np.ndarray) -> bool:
    """Whether these are digits among which 1 and 6, Voteview's yea and nay, stand out."""
    if not numbers.size or not np.isin(numbers, range(10)).all():
        return False
    share = np.bincount(numbers.astype(int), minlength=10) / numbers.size
    return bool(share[1] >= 0.01 and share[6] >= 0.05 and share[2:6].sum() < share[6] / 2)


def meaning_offer(
    reading: Reading, link: Sequence[str], no_link: Sequence[str], unknown: Sequence[str] = ()
) -> Offer:
    """An offer to give these words these meanings, beside those that the caller has given."""
    said, options = [], {}
    for option, meaning, words in (
        ("link", "a link", link),
        ("no_link", "no link", no_link),
        ("unknown", "unknown", unknown),
    ):
        if words:
            said.append(f"{some_of(list(map(quoted, words)), 3)} as {meaning}")
            options[option] = [*(getattr(reading.options, option) or ()), *words]
    return ", ".join(said), options


def _ask_about_words(cells: Grid, values: Values, reading: Reading) -> None:
    """In a matrix of p, n and z, one of the words must mean a link, and another none."""
    counts = np.bincount(cells.codes.ravel(), minlength=len(values.texts))
    used = np.flatnonzero(counts)
    unclear = used[~values.is_clear[used]]
    if not len(unclear):
        return
    has_links, has_gaps = (values.weights[used] > 0).any(), (values.weights[used] == 0).any()
    row, column = np.argwhere(~values.is_clear[cells.codes])[0]
    problem = f"{quoted(cells.row(row)[column])} is not a number"
    if len(unclear) > _MOST_WORDS:
        if reading.options.cells is None and (offer := _block_of_counts(cells, values)):
            problem += (
                f", so more than the table seems to be here. Choose its range with {hint('cells')}."
            )
            raise Undecided(reading, problem, [offer], cells.lines[row])
        return
    # Among numbers, a word is a slip, and its error says what to do.
    if (values.weights[used[values.is_number[used]]] > 0).any() and (has_gaps or len(unclear) == 1):
        return
    words = values.texts[unclear[np.argsort(-counts[unclear], kind="stable")]].tolist()
    offers = _word_offers(words, bool(has_links), bool(has_gaps), reading)
    raise Undecided(reading, f"{problem}. What do the words mean?", offers, cells.lines[row])


def _word_offers(
    words: list[str], has_links: bool, has_gaps: bool, reading: Reading
) -> list[Offer]:
    """`words` come with the commonest first. Other cells may be links or gaps already."""

    def without(*some: str) -> list[str]:
        return [word for word in words if word not in some]

    noes = [word for word in words if NO.fullmatch(word) or _NEVER.fullmatch(word)]
    likely = sorted(words, key=lambda word: (word in noes, not YES.fullmatch(word)))
    one_link: list[Offer] = []
    links: list[list[str]] = [[word] for word in likely[:3]]
    for link in [[], *links] if has_links else links:
        rest = without(*link)
        # The commonest of the rest means no link, unless something else does.
        none = [] if has_gaps else sorted(rest, key=lambda word: word not in noes)[:1]
        one_link.append(meaning_offer(reading, link, none, without(*link, *none)))
        one_link.append(meaning_offer(reading, link, rest))
    # On a scale such as never, monthly and weekly, all but the lowest word are links.
    scales = [meaning_offer(reading, without(*noes), noes)]
    scales += [meaning_offer(reading, without(word), [word]) for word in words[:5]]
    kinds: list[Offer] = [("each word as a kind of link", {"kind": True})]
    if unknown := one_link[0][1].get("unknown"):
        text = f"{some_of(list(map(quoted, unknown)), 3)} as unknown, and the others as kinds"
        kinds.append((text, {"kind": True, "unknown": unknown}))
    is_scale = noes and not has_links and not any(map(YES.fullmatch, words))
    if is_scale and not any(word.lower() in ("present", "absent") for word in words):
        return [scales[0], *kinds[:1], *one_link[:2], *scales[1:], *one_link[2:]]
    return [*one_link[:2], *kinds[:1], *one_link[3::2], *scales, *kinds[1:], *one_link[2::2]]


def _block_of_counts(cells: Grid, values: Values) -> Offer | None:
    """The largest rectangle that is full of counts, if it holds many of them."""
    if cells.codes.size > _MOST_CELLS_TO_SEARCH:
        return None
    is_count = (values.is_number & (values.weights % 1 == 0))[cells.codes]
    largest, found, heights = is_count.sum() / 4, None, np.zeros(cells.width, dtype=int)
    for bottom, row in enumerate(is_count):
        heights = np.where(row, heights + 1, 0)
        for height in np.unique(heights[heights > 2]).tolist():
            runs = np.flatnonzero(np.diff(np.r_[0, heights >= height, 0])).reshape(-1, 2)
            left, right = runs[np.argmax(runs[:, 1] - runs[:, 0])]
            block = cells.codes[bottom - height + 1 : bottom + 1, left:right]
            # Counts of links have many zeros, and calculations beside them have few.
            if block.size > largest and np.mean(values.weights[block] == 0) >= 0.25:
                largest = block.size
                first, last = (column_letters(int(cells.columns[c])) for c in (left, right - 1))
                span = f"{first}{cells.lines[bottom - height + 1]}:{last}{cells.lines[bottom]}"
                has_ids_on_top = len(set(block[0].tolist())) == len(block[0])
                options = {"cells": span, "layout": "matrix", "header": has_ids_on_top}
                found = f"the largest block of counts, {span}", options
    return found
