"""Shapes of network that are rarely what was meant, however they were read."""

from __future__ import annotations

import warnings
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from wsbmf_core.errors import DoubtfulNetworkWarning
from wsbmf_core.network import Network
from wsbmf_core.wording import quoted

_NEARLY_ALL = 0.95


def doubts(network: Network, weighted: bool = False, fewest_links: int = 6) -> list[str]:
    """A sentence or two on each sign of a misreading. Most networks have none.

    With `weighted`, a link between every pair is no such sign if the weights differ. Fewer
    than `fewest_links` take any shape by chance, as in a worked example.
    """
    found: list[str] = []
    for p, block in enumerate(network.link_weights):
        if block.nnz >= fewest_links:
            found += _gapless(block, network.unknown[p].nnz, weighted)
            found += _outsize(block, network.names[p])
            found += _outsize(block.T, network.names[p + 1])
    # In a chain, single links are an ordinary way to hang classes on a part.
    if len(network.shape) == 2 and network.n_links >= fewest_links:
        found += _unconnected(network)
    return found


def warn_of_doubts(network: Network, weighted: bool = False) -> None:
    """Give each doubt as a warning, in the name of whoever called the caller."""
    for doubt in doubts(network, weighted):
        warnings.warn(doubt, DoubtfulNetworkWarning, stacklevel=3)


def _gapless(block: sparse.csr_array, n_unknown: int, weighted: bool) -> Iterator[str]:
    n_cells, differ = block.shape[0] * block.shape[1], block.data.min() < block.data.max()
    if n_unknown and block.nnz + n_unknown == n_cells:
        yield (
            "No pair is known to have no link: every gap is unknown, so the links set no nodes "
            "apart. If the gaps mean no link, read them so, or fill them with 0."
        )
    elif block.nnz >= _NEARLY_ALL * n_cells and not (weighted and differ):
        yield (
            f"{'Every' if block.nnz == n_cells else 'Nearly every'} pair is linked. "
            + (
                "If the numbers are ids, codes or measurements, check how the table was read; "
                "if they are weights, let them count in the fit, or set a threshold."
                if differ
                else "If a column says which pairs are links, name it as the weight."
            )
        )


def _outsize(block: sparse.csr_array | sparse.csc_array, names: tuple[str, ...]) -> Iterator[str]:
    """A row that outweighs all the others together nearly everywhere, as a total would."""
    degrees, width = block.count_nonzero(axis=1), block.shape[1]
    full = np.flatnonzero(degrees >= _NEARLY_ALL * width)
    if width < 5 or len(degrees) < 3 or not 0 < len(full) <= len(degrees) / 3:
        return
    row = full[np.argmax(block[full].sum(axis=1))]
    own = block[[row]].toarray()[0]
    others = block.sum(axis=0) - own
    typical = others.sum() / max(block.nnz - degrees[row], 1)
    if np.mean(own >= others) >= 0.8 and np.median(own) >= 3 * typical:
        yield (
            f"{quoted(names[row])} is linked to everything, with far larger weights than the "
            "others. If it holds totals, ids or sampling effort, leave it out."
        )


def _unconnected(network: Network) -> Iterator[str]:
    links = network.links[0].tocoo()
    single = [np.bincount(ends)[ends] == 1 for ends in links.coords]
    way_out = "Check which columns hold the nodes, and whether a cell lists several names."
    if np.mean(single[0] & single[1]) >= 0.9:
        yield f"The links only pair the nodes off, one to one, so they form no groups. {way_out}"
    elif lone := [p for p in (0, 1) if single[p].all()]:
        part = quoted(network.part_names[lone[0]])
        yield f"No node of {part} has more than one link, so nothing joins the others. {way_out}"
