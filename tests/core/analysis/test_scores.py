import numpy as np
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
