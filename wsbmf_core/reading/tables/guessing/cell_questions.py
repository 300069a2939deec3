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
_STRONG = r"(strongly|very|completely|totally|extremely|definitely|fully|highly) "
_WEAK = r"(somewhat|slightly|mostly|fairly|rather|partly|probably|tend to) "
_DEGREE = f"({_STRONG}|{_WEAK})?"
YES = re.compile(
    r"(paired |announced )?(yea|yes|aye)|y|for|in favou?r|pour|ja|oui|true|\+?1|thumbs up|upvote"
    rf"|{_DEGREE}(agree|liked?|love|satisfied|approve|support|likely|good|excellent|positive)",
    re.I,
)
NO = re.compile(
    r"(paired |announced )?(nay|no)|n|against|contre|nein|non|false|-1|thumbs down|downvote"
    rf"|{_DEGREE}(dis(agree|liked?|satisfied|approve)|hate|oppose|unlikely|bad|poor|negative)"
    r"|neutral|neither .*",
    re.I,
)
_NEVER = re.compile(r".*\b(never|not?|non)\b.*|none|absent|nie|jamais|nunca", re.I)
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


def graded_offers(words: Sequence[str], reading: Reading) -> list[Offer]:
    """Offers to weigh the words: by the numbers that the file stores, or by how firm a yes is."""
    offers: list[Offer] = []
    stored = {word: reading.stored[word] for word in words if word in reading.stored}
    # The options of a survey may each be stored as 1.
    if stored and len(set(stored.values())) == len(stored):
        # Surveys keep numbers below 0 for answers such as "Refused".
        options = meaning_offer(reading, [], [], [w for w, n in stored.items() if n < 0])[1]
        scale = {word: n for word, n in sorted(stored.items(), key=lambda e: e[1]) if n >= 0}
        offers.append(("the stored numbers as weights", {"scale": scale, **options}))
    yes, no = ([word for word in words if side.fullmatch(word)] for side in (YES, NO))
    degrees = sorted(set(map(_degree, yes)))
    if len(degrees) > 1:
        scale = {word: degrees.index(_degree(word)) + 1 for word in sorted(yes, key=_degree)}
        text, options = meaning_offer(reading, [], no, [w for w in words if w not in yes + no])
        text = f"a scale from {quoted(min(yes, key=_degree))} up, {text}".rstrip(", ")
        offers.append((text, {"scale": scale, **options}))
    return offers


def alike(word: str, words: Sequence[str]) -> list[str]:
    """Those of `words` that say what `word` does, in any degree. No offer parts them.

    >>> alike("Agree", ["Strongly agree", "Agree", "Disagree"])
    ['Strongly agree', 'Agree']
    """
    if YES.fullmatch(word):
        return [other for other in words if YES.fullmatch(other)]
    stems = [re.sub(f"^{_DEGREE}", "", each.lower()) for each in (word, *words)]
    return [other for other, stem in zip(words, stems[1:], strict=True) if stem == stems[0]]


def _degree(word: str) -> int:
    if re.match(_STRONG, word, re.I):
        return 1
    return -1 if re.match(_WEAK, word, re.I) else 0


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
    words = values.texts[unclear[np.argsort(-counts[unclear], kind="stable")]].tolist()
    # Among numbers, a word is a slip, and its error says what to do.
    has_numbers = (values.weights[used[values.is_number[used]]] > 0).any()
    if has_numbers and (has_gaps or len(unclear) == 1) and words[0] not in reading.stored:
        return
    offers = _word_offers(words, bool(has_links), bool(has_gaps), reading)
    place = 0 if has_numbers else 1
    offers[place:place] = graded_offers(words, reading)
    raise Undecided(reading, f"{problem}. What do the words mean?", offers, cells.lines[row])


def _word_offers(
    words: list[str], has_links: bool, has_gaps: bool, reading: Reading
) -> list[Offer]:
    """`words` come with the commonest first. Other cells may be links or gaps already."""

    def without(*some: str) -> list[str]:
        return [word for word in words if word not in some]

    noes = [word for word in words if NO.fullmatch(word) or _NEVER.fullmatch(word)]
    if not (noes or has_gaps):
        noes = _presumed_noes(words, reading)
    likely = sorted(words, key=lambda word: (word in noes, not YES.fullmatch(word)))
    one_link: list[Offer] = []
    links: list[list[str]] = [alike(word, words) for word in likely[:3]]
    for link in [[], *links] if has_links else links:
        rest = without(*link)
        # The commonest of the rest means no link, unless something else does.
        commonest = sorted(rest, key=lambda word: word not in noes)[:1]
        none = [word for word in rest if NO.fullmatch(word)]
        if not none and commonest and not has_gaps:
            none = alike(commonest[0], rest)
        one_link.append(meaning_offer(reading, link, none, without(*link, *none)))
        one_link.append(meaning_offer(reading, link, rest))
    # On a scale such as never, monthly and weekly, all but the lowest word are links.
    scales = [meaning_offer(reading, without(*noes), noes)]
    lowest = [alike(word, words) for word in words[:5]]
    scales += [meaning_offer(reading, without(*some), some) for some in lowest]
    kinds: list[Offer] = [("each word as a kind of link", {"kind": True})]
    if unknown := one_link[0][1].get("unknown"):
        text = f"{some_of(list(map(quoted, unknown)), 3)} as unknown, and the others as kinds"
        kinds.append((text, {"kind": True, "unknown": unknown}))
    is_scale = noes and not has_links and not any(map(YES.fullmatch, words))
    if is_scale and not any(word.lower() in ("present", "absent") for word in words):
        return [scales[0], *kinds[:1], *one_link[:2], *scales[1:], *one_link[2:]]
    return [*one_link[:2], *kinds[:1], *one_link[3::2], *scales, *kinds[1:], *one_link[2::2]]


def _presumed_noes(words: list[str], reading: Reading) -> list[str]:
    """The word that the file stores as 0; or of two, the commoner, as links are mostly few."""
    unclear = [word for word in words if not YES.fullmatch(word)]
    zeros = [word for word in unclear if reading.stored.get(word) == 0]
    return zeros or (unclear[:1] if len(words) == 2 else [])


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
