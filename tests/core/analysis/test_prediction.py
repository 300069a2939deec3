import numpy as np
import pytest

from wsbmf_core import WSBMF, InputError, generators
from wsbmf_core.analysis.prediction import links as prediction


def cells(rng, shape):
    B = (rng.random(shape) < 0.5 * rng.random(shape[1])).astype(float)
    B[rng.random(shape) < 0.05] = np.nan
    return B


@pytest.mark.parametrize("shapes", [[(9, 14)], [(14, 9)], [(7, 12), (12, 6)]])
@pytest.mark.parametrize("n", [3, 10_000])
def test_missing_links_are_the_best_of_all_cells(shapes, n, monkeypatch):
    monkeypatch.setattr(prediction, "_CELLS_AT_ONCE", 30)
    blocks = [cells(np.random.default_rng(p), shape) for p, shape in enumerate(shapes)]
    model = WSBMF(2, "paper", n_init=1).fit(blocks if len(blocks) > 1 else blocks[0])
    network, every = model.result_.network, []
    for p, B in enumerate(blocks):
        rows, columns = np.nonzero(B != 1)
        every += [
            *model.link_scores(rows + network.slices[p].start, columns + network.slices[p].stop)
        ]
    table = model.missing_links(n)
    assert table["score"].tolist() == pytest.approx(sorted(every, reverse=True)[:n])
    for a, b, score, cell, a_part, b_part in table.head(40).itertuples(index=False):
        a, b, p = (
            network.position((a_part, a)),
            network.position((b_part, b)),
            network.part_index(a_part),
        )
        value = blocks[p][a - network.slices[p].start, b - network.slices[p].stop]
        assert value != 1 and np.isnan(value) == (cell == "unknown")
        assert model.link_scores(b, a) == pytest.approx(score)


def test_a_score_by_hand():
    # One community, so t = 1. The only path from row 1 to column 1 passes two nodes of degree 2.
    model = WSBMF(1).fit([[1, 1, 0], [1, 0, 0], [0, 0, 1]])
    assert model.link_scores([1], [4]) == pytest.approx([2 * 2 / 4 * (0.3 + (4 / 4 + 1) / 2)])


def test_hidden_links_are_found_as_well_as_the_planted_communities_would():
    planted = generators.non_overlapping(2, random_state=0)
    B = planted.network.links[0].toarray()
    hidden = (B > 0) & (np.random.default_rng(1).random(B.shape) < 0.1)
    rows, columns = np.indices(B.shape)
    columns += len(B)

    def auc(scores):
        return (1 + np.sign(scores[hidden][:, None] - scores[B == 0]).mean()) / 2

    found = WSBMF(4, n_init=1).fit(B * ~hidden).link_scores(rows, columns)
    assert auc(found) > auc(1.0 * (planted.labels[rows] == planted.labels[columns])) - 0.02


@pytest.mark.parametrize(
    ("a", "b", "message"),
    [
        ([0], [1], "not in neighbouring parts"),
        ([0, 1], [2, 3, 4], "as many"),
        ([-1], [3], "no node at position -1"),
        (["x"], [3], "whole numbers"),
    ],
)
def test_bad_positions(a, b, message):
    with pytest.raises(InputError, match=message):
        WSBMF(1).fit([[1, 1, 0], [1, 0, 1]]).link_scores(a, b)
