"""Guess which part of a network is being studied, and which has names that a person can read."""

from __future__ import annotations

import re
from collections.abc import Sequence

from wsbmf_core.kinds import KIND_OF_LINK
from wsbmf_core.network import Network

_SAMPLED_NAMES = 1000
# A part of numbered nodes is the one studied only if it has more than this many.
_FEW = 100
# A word has letters only, so "u1234" and "3fa9c" hold none.
_WORD = re.compile(r"\b[^\W\d_]{2,}\b")
# Beside a word, a single letter tells names apart too: "Vitamin A".
_LETTERS = re.compile(r"\b[^\W\d_]+\b")


def studied_part(network: Network) -> int:
    """The first part with known labels; else the first of ids beside one of words; else the first.

    Where links have kinds, it is never the part that has a copy for each.
    """
    titles = [title for title in network.attributes if title != KIND_OF_LINK]
    if KIND_OF_LINK in network.attributes:
        kinds = network.attributes[KIND_OF_LINK]
        return next((p for p, nodes in enumerate(network.slices) if not any(kinds[nodes])), 0)
    for part, nodes in enumerate(network.slices):
        if any(any(network.attributes[title][nodes]) for title in titles):
            return part
    if len(network.shape) == 2 and _are_ids(network.names[1]) and are_words(network.names[0]):
        # Products × customers' numbers, but not people × the few events E1 to E14.
        return int(network.shape[1] > _FEW)
    return 0


def naming_part(network: Network) -> int:
    """The part whose nodes the communities are named after.

    It lies beside the studied part, unless only other parts have words for names.
    """
    studied = studied_part(network)
    beside = [p for p in (studied + 1, studied - 1) if 0 <= p < len(network.shape)]
    parts = [*beside, studied, *range(len(network.shape))]
    return next((part for part in parts if are_words(network.names[part])), parts[0])


def _are_ids(names: Sequence[str]) -> bool:
    return not any(map(_WORD.search, names[:: 1 + len(names) // _SAMPLED_NAMES]))


def part_with_words(network: Network) -> int:
    """The first part whose names are words and not ids or numbers; if none is, the first part."""
    return next((part for part, names in enumerate(network.names) if are_words(names)), 0)


def are_words(names: Sequence[str]) -> bool:
    """Whether it is the words in these names that tell most of them apart.

    >>> are_words(["Toy Story (1995)", "Heat (1995)", "1984"])
    True
    >>> are_words(["Vote 1", "Vote 2", "Vote 3"])
    False
    """
    sample = names[:: 1 + len(names) // _SAMPLED_NAMES]
    spaced = (name.replace("_", " ") for name in sample)
    different = {tuple(_LETTERS.findall(name)) for name in spaced if _WORD.search(name)}
    return 2 * len(different) > len(sample)
