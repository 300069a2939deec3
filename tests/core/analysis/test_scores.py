import numpy as np
import pandas as pd
import pytest

from wsbmf_core import InputError, modularity, nmi, overlapping_nmi


def cover(n, *spans):
    return np.array([[low <= i <= high for low, high in spans] for i in range(1, n + 1)])


@pytest.mark.parametrize(
    ("first", "second", "lancichinetti", "mcdaid"),
    [
        (cover(10, (1, 6), (5, 10)), cover(10, (1, 5), (6, 10)), 0.619111, 0.609987),
        (cover(18, (1, 9), (9, 18)), cover(18, (1, 9), (10, 18)), 0.871388, 0.869723),
        (cover(6, (1, 4), (3, 6)), cover(6, (3, 6), (1, 4)), 1, 1),
        (cover(6, (1, 3), (4, 6)), cover(6, (1, 6)), 0, 0),
    ],
)
def test_overlapping_nmi(first, second, lancichinetti, mcdaid):
    for a, b in ((first, second), (second, first)):
        assert overlapping_nmi(a, b) == pytest.approx(lancichinetti, abs=1e-6)
        assert overlapping_nmi(a, b, "mcdaid") == pytest.approx(mcdaid, abs=1e-6)


def test_nmi_by_hand():
    assert nmi([0, 0, 1, 1], [0, 1, 0, 1]) == pytest.approx(0)
    # I = H₁ = log 2, and H₂ = log 4.
    assert nmi([0, 0, 1, 1], [0, 1, 2, 3]) == pytest.approx(0.5**0.5)


def test_modularity_by_hand():
    B = [[1, 1], [0, 1]]
    assert modularity(B, [0, 1, 0, 1]) == pytest.approx((2 - 2 / 3 - 2 / 3) / 3)
    assert modularity(B, [0, -1, 0, -1]) == pytest.approx((1 - 2 / 3) / 3)


def test_lengths_must_agree():
    with pytest.raises(InputError, match="same nodes"):
        nmi([0, 1], [0])


def test_weighted_modularity_by_hand():
    # 9 of the 10 are inside, where chance puts 5·4/10 + 5·6/10.
    B = np.array([[4, 1], [0, 5]])
    for unit in (1, 1e-3):
        assert modularity(B * unit, [0, 1, 0, 1], weighted=True) == pytest.approx(0.4)
    assert modularity(B, [0, 1, 0, 1]) == modularity(B > 0, [0, 1, 0, 1], weighted=True)


def test_scores_align_by_name(women, women_result):
    table = women_result.to_frame()
    shuffled = table.sample(frac=1, random_state=0)
    named, other = (frame.set_index("node")["community"] for frame in (table, shuffled))
    Q = modularity(women, women_result.labels)
    for labels in (other, other.to_dict(), other.to_frame(), shuffled):
        assert nmi(named, labels) == pytest.approx(1)
    assert nmi(table["community"], shuffled["community"]) == pytest.approx(1)
    assert nmi(named, table["community"]) == pytest.approx(1)
    by_part = shuffled.set_index(["part", "node"])["community"]
    for labels in (other, by_part, shuffled["community"], shuffled):
        assert modularity(women, labels) == pytest.approx(Q)
    members = pd.DataFrame(women_result.membership, named.index)
    assert overlapping_nmi(members, members.loc[other.index]) == pytest.approx(1)
    for score in (lambda s: nmi(named, s), lambda s: modularity(women, s)):
        with pytest.raises(InputError, match="only one side has E1, Gala"):
            score(other.rename({"E1": "Gala"}))


@pytest.mark.parametrize("lists", [[[0, 1], [2, 3]], [{0, 1}, {2, 3}], [["a"], ["b", "c", "d"]]])
def test_lists_of_members_are_refused(lists):
    for score in (nmi, overlapping_nmi, lambda _, labels: modularity([[1]], labels)):
        with pytest.raises(InputError, match="lists of members"):
            score(lists, lists)
