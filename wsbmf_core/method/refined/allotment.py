"""How many communities each connected component gets. Each is searched as if it were alone."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from wsbmf_core.method.structure.chance import BEYOND_CHANCE, FAR_BEYOND_CHANCE
from wsbmf_core.method.structure.components import Component, Components
from wsbmf_core.parallel import Progress

# A piece is worth shuffles with this share of all links. A smaller one splits only if it is plain,
# which takes at least this many.
_WORTH_SHUFFLES, _LEAST_PLAIN = 0.02, 100
# The table of nodes × k may have this many cells before small pieces go without a community.
_MOST_CELLS = 2**26


def splitting(
    components: Components,
    proven: Callable[[Component], bool],
    progress: Progress,
    first_bar: float = BEYOND_CHANCE,
) -> list[int]:
    """The components that have communities within them.

    The largest needs a z of `first_bar`, and the others, being many, need clear communities.
    """
    links, sizes = components.links, components.sizes
    full = (links == sizes.prod(axis=1)) & (not components.whole.weighted)
    large = links >= _WORTH_SHUFFLES * links.sum()
    possible = (
        components.worthy & ~full & (sizes.min(axis=1) > 1) & (large | (links >= _LEAST_PLAIN))
    )

    def splits(p: int) -> bool:
        if p and not large[p]:
            return components[p].is_plain()
        bar = FAR_BEYOND_CHANCE if p else first_bar
        return proven(components[p]) or components[p].z(progress) >= bar

    return [p for p in np.flatnonzero(possible).tolist() if splits(p)]


def one_each(components: Components) -> np.ndarray:
    """1 for each piece that is worth a community."""
    room = max(_MOST_CELLS // max(components.whole.n_nodes, 1), 1)
    return (components.worthy & (np.cumsum(components.worthy) <= room)).astype(int)


def allotted(components: Components, k: int, wanted: np.ndarray) -> np.ndarray:
    """Up to k: one for the largest piece, then those that are wanted, each by what it gains."""
    if wanted.sum() == k:
        return wanted
    most = np.maximum(components.sizes.min(axis=1), wanted)
    component, first = np.repeat(np.arange(len(most)), most), np.cumsum(most) - most
    number, gain = np.arange(len(component)) - first[component], np.zeros(len(component))
    links = components.links
    gain[first] = np.where(wanted > 0, links * np.log(links.sum() / links), 1e-9)
    gain[0] = np.inf
    for p in {0, *np.flatnonzero(wanted > 1).tolist()}:
        steps = np.diff(components[p].trees()[0].gain)[: most[p] - 1]
        gain[first[p] + 1 :][: len(steps)] = np.minimum.accumulate(np.maximum(steps, 0))
        gain[first[p]] = gain[first[p] :][:2].max()
    taken = np.lexsort((number, -gain, number >= wanted[component], np.arange(len(component)) > 0))[
        :k
    ]
    return np.bincount(component[taken], minlength=len(most))
