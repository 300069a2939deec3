from dataclasses import replace

import numpy as np
import pytest

from wsbmf_core import InputError, as_network, generators
from wsbmf_core.experiments.truth import as_truth, giving_away


def inside_and_outside(planted):
    rows, columns = planted.network.adjacency.nonzero()
    inside = (planted.membership[rows] & planted.membership[columns]).any(axis=1)
    return inside.sum() / 2, (~inside).sum() / 2


def test_barber():
    planted = generators.barber(0.2, 0.9)
    assert planted.network.shape == (60, 40)
    assert inside_and_outside(planted) == pytest.approx((0.9 * 480, 0.18 * 1920), rel=0.12)


def test_non_overlapping():
    planted = generators.non_overlapping(6)
    assert planted.membership.sum(axis=0).tolist() == [64] * 4
    assert inside_and_outside(planted) == pytest.approx((128 * 10, 128 * 6), rel=0.08)


def test_overlapping_with_unequal_sizes_and_outliers():
    planted = generators.overlapping(3, sizes=[(30, 20), (10, 40), (5, 5)], n_outliers=4)
    assert planted.network.shape == (45 + 6 + 2, 65 + 2)
    assert np.bincount(planted.membership.sum(axis=1)).tolist() == [4, 110, 6]
    carried = as_truth(planted.network, "planted")
    assert carried.labels.tolist() == as_truth(planted.network, planted.membership).labels.tolist()


def test_power_law():
    planted = generators.power_law(outside=0.45)
    assert inside_and_outside(planted) == (13_200, 10_800)
    assert planted.network.degrees.max() > 10 * np.median(planted.network.degrees)


def test_known_pairs_are_true_distinct_and_on_the_first_side():
    planted = generators.non_overlapping()
    known = planted.known_pairs(0.05)
    assert len({(pair.a, pair.b) for pair in known}) == round(0.05 * 128 * 127 / 2)
    for pair in known:
        assert 0 <= pair.a < pair.b < 128
        assert (pair.kind == "existence") == (pair.a // 32 == pair.b // 32)


def test_impossible_settings():
    with pytest.raises(InputError, match="probabilities"):
        generators.non_overlapping(17)


def test_a_finer_or_recoded_label_gives_the_truth_away_but_an_id_does_not():
    network = as_network(np.ones((12, 2)))
    labels = {
        "region": "NNNNNNSSSSSS",
        "town": "aaabbbcccddd",
        "sex": "fmfmfmfmfmfm",
        "id": "abcdefghijkl",
    }
    known = {title: (*own, "", "") for title, own in labels.items()}
    assert giving_away(replace(network, attributes=known), "region") == ["town"]
