from dataclasses import replace

import numpy as np
import pytest

from wsbmf_core import WSBMF
from wsbmf_core.analysis.description.roles import node_roles
from wsbmf_core.result import Identity


def roles(B, labels, numbers=None):
    k = max(labels) + 1
    membership = np.array(labels)[:, None] == np.arange(k)
    identities = tuple(map(Identity, numbers or range(k)))
    result = WSBMF(1).fit(B).result_
    return node_roles(
        replace(result, membership=membership, strength=membership * 1.0, identities=identities)
    )


def test_c_and_z_by_hand():
    B = [[1, 1, 1, 1, 0], [1, 1, 0, 0, 0], [1, 0, 0, 0, 0], [0, 0, 9, 1, 1], [0, 0, 0, 0, 0]]
    table = roles(B, [0, 0, 0, 1, -1, 0, 0, 0, 1, 1], numbers=[7, 3])
    # Row 0 has 3 + 1 links, so c = 1 − (9 + 1)/16. Row 3 has 1 + 2, so c = 1 − (1 + 4)/9.
    assert table["c"].tolist() == pytest.approx([3 / 8, 0, 0, 4 / 9, 0, 0, 0, 1 / 2, 1 / 2, 0])
    # Rows and columns of the first community both have 3, 2 and 1 links in it: mean 2, SD 1.
    assert table["z"].tolist() == pytest.approx([1, 0, -1, 0, 0, 1, 0, -1, 0, 0])
    assert table["community"].tolist() == [7, 7, 7, 3, -1, 7, 7, 7, 3, 3]
    assert table["role"].tolist() == ["peripheral"] * 4 + ["outlier"] + ["peripheral"] * 5


def test_the_cut_offs():
    B = np.zeros((11, 8))
    B[:9, 0] = B[9, 4:6] = B[10, 6:] = B[1, [4, 6]] = B[0, :2] = 1
    labels = [0] * 9 + [1, 2] + [0] * 4 + [1, 1, 2, 2]
    table = roles(B, labels)
    # One of nine with a link more than the rest is (8/9) / (1/3) SDs out. 1 + 1 + 1 gives c = 2/3.
    assert table.loc[0, ["z", "role"]].tolist() == [pytest.approx(8 / 3), "module hub"]
    assert table.loc[1, ["c", "role"]].tolist() == [pytest.approx(2 / 3), "connector"]
    B[0, 4:] = 1
    assert roles(B, labels).loc[0, "role"] == "network hub"
