"""Kinds of link: each node of the second side becomes a copy for each kind that reaches it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from wsbmf_core.building.from_matrix import from_matrix
from wsbmf_core.building.links import Links
from wsbmf_core.kinds import KIND_OF_LINK, copy_name
from wsbmf_core.network import Network
from wsbmf_core.wording import quoted, some_of


def with_copies(network: Network, links: Links) -> tuple[Network, Links]:
    """The network of `links`, which have kinds, and those links as they run to the copies.

    A node without links stays as it is, and an unknown pair is unknown for every copy.
    """
    assert links.kinds is not None
    kinds, (n_rows, n_columns) = ["", *links.kinds.categories], network.shape
    is_link = links.weights > 0
    keys = links.targets.astype(np.int64) * len(kinds) + links.kinds.codes + 1
    unlinked = np.setdiff1d(np.arange(n_columns), links.targets[is_link])
    copies = np.union1d(keys[is_link], unlinked * len(kinds))
    originals, own_kinds = np.divmod(copies, len(kinds))

    unknown = np.flatnonzero(np.isnan(links.weights))
    copies_of = sparse.csr_array((np.ones(len(copies)), (originals, np.arange(len(copies)))))
    at, to = copies_of[links.targets[unknown]].nonzero()
    targets = np.r_[np.searchsorted(copies, keys[is_link]), to]
    links = replace(
        links.take(np.r_[np.flatnonzero(is_link), unknown[at]]), targets=targets, kinds=None
    )

    labels = [kinds[kind] for kind in own_kinds.tolist()]
    names = [
        copy_name(network.names[1][node], kind) if kind else network.names[1][node]
        for node, kind in zip(originals.tolist(), labels, strict=True)
    ]
    first, second = network.part_names
    copied = from_matrix(
        links.matrix((n_rows, len(names))), network.names[0], names, (first, second)
    )
    positions = np.r_[:n_rows, n_rows + originals].tolist()
    attributes = {t: tuple(each[p] for p in positions) for t, each in network.attributes.items()}
    found = some_of([kinds[kind] for kind in np.unique(own_kinds) if kind], 10)
    note = (
        f"Each node of {second} has a copy for each kind of link that it has ({found}), "
        f"such as {quoted(names[np.argmax(own_kinds > 0)])}."
    )
    return replace(
        copied,
        attributes={**attributes, KIND_OF_LINK: ("",) * n_rows + tuple(labels)},
        notes=(*network.notes, *copied.notes, note),
    ), links
