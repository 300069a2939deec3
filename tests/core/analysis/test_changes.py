from dataclasses import replace

import numpy as np

from wsbmf_core.analysis.change.moves import flows, moved, origins
from wsbmf_core.result import Identity


def named(result, sets, *identities):
    membership = np.array([[identity.name in own for identity in identities] for own in sets])
    return replace(result, membership=membership, strength=membership * 1.0, identities=identities)


def test_who_went_from_where_to_where(women_result):
    a, b, c = Identity(0, "a"), Identity(3, "b"), Identity(5, "c")
    before = named(women_result, ["a"] * 16 + ["b"] * 16, a, b)
    after = named(women_result, ["ab"] + ["a"] * 14 + [""] + ["b"] * 12 + ["c"] * 4, a, b, c)
    assert np.flatnonzero(moved(before, after)).tolist() == [0, 15, 28, 29, 30, 31]
    assert origins(before, after).tolist() == [0, 1, 1]
    assert flows(before, after).iloc[:, :3].to_numpy().tolist() == [
        ["b", "c", 4],
        ["a", "a + b", 1],
        ["a", "no community", 1],
    ]
