from dataclasses import replace

import numpy as np
import pytest

from wsbmf_core import BRIM, WSBMF, InputError, as_network, modularity
from wsbmf_core.analysis.trust import most_modular, significance
from wsbmf_core.analysis.trust.significance import ShuffleTest
from wsbmf_core.method.pipeline import find_communities
from wsbmf_core.settings import Settings
from wsbmf_core.writing.explanations import conclusion

BLOCKS = np.kron(np.eye(2), np.ones((7, 6)))


@pytest.fixture(autouse=True)
def little_effort(monkeypatch):
    monkeypatch.setattr(most_modular, "_MOST_STARTS", 20)


def test_p_and_z_by_hand():
    found = ShuffleTest("density", 3.0, np.array([1.0, 2.0, 3.0]))
    assert (found.p, found.z) == (2 / 4, 1.0)
    same = ShuffleTest("density", 0.0, np.zeros(9))
    assert (same.p, same.z) == (1.0, 0.0)
    assert "no z" in ShuffleTest("density", 1.0, np.zeros(9)).summary()


@pytest.mark.parametrize("model", [WSBMF(2, n_init=1), WSBMF(2, "paper", n_init=1), BRIM(2)])
def test_two_blocks_beat_every_shuffle(model):
    found = model.fit(BLOCKS).significance(4)
    assert found.p == found.modularity.p == 1 / 5 and found.z > 3
    assert [found.modularity.observed, found.own_modularity] == pytest.approx([0.5, 0.5])
    assert "p = 0.2" in model.methods_paragraph() and "Strona G" in model.methods_paragraph()
    assert model.fit(BLOCKS).significance_ is None


def test_a_network_that_no_shuffle_can_change_is_not_significant():
    found = WSBMF(2, n_init=1).fit(np.tri(6)).significance(2)
    assert (found.p, found.z) == (1, 0)


@pytest.mark.parametrize("k", [None, 2])
def test_shuffles_are_fitted_as_the_result_was(k, monkeypatch):
    model = WSBMF(k, weighted=True, n_init=1).fit(BLOCKS * np.arange(1, 13), pins={0: "A"})
    result, calls = model.result_, []

    def spy(network, **settings):
        calls.append((network, settings))
        return find_communities(network, **settings)

    monkeypatch.setattr(significance, "find_communities", spy)
    found = model.significance(1)
    assert "dealt to the links" in found.null_model
    assert found.binary_modularity.observed == pytest.approx(0.5) != found.modularity.observed
    network, settings = calls[0]
    assert settings["settings"] == Settings(k=k, weighted=True, n_init=1)
    assert settings["pins"] == result.pins and network is not result.network
    assert network.degrees.tolist() == result.network.degrees.tolist()


def test_a_k_that_was_chosen_has_the_statistic_of_that_k_given(women):
    chosen, given = (WSBMF(k).fit(women).significance(1) for k in (None, 2))
    assert chosen.observed == given.observed


def test_one_evidence_and_a_sentence_for_tests_that_disagree(women):
    model = WSBMF().fit(women)
    found = model.significance(19)
    assert found.observed == model.selection_.loc[2, "evidence"]
    assert "disagree" not in conclusion(found)
    heavy = ShuffleTest("weighted modularity", 0.3, np.linspace(0.2, 0.4, 19))
    assert "the heaviest links do not keep" in conclusion(replace(found, modularity=heavy))


def test_the_number_of_shuffles_is_checked():
    for n in (0, None, 2.5):
        with pytest.raises(InputError, match="number of shuffles"):
            WSBMF(1).fit(BLOCKS).significance(n)


@pytest.mark.parametrize("shapes", [[(4, 4)], [(3, 3), (3, 2)]])
def test_the_highest_modularity_is_that_of_trying_every_split(shapes):
    rng = np.random.default_rng(1)
    blocks = [rng.integers(1, 30, shape) * (rng.random(shape) < 0.7) for shape in shapes]
    network = as_network(blocks if len(blocks) > 1 else blocks[0])
    splits = np.indices([3] * 8).reshape(8, -1)
    gain = sum(
        np.einsum(
            "ij,ijs->s", B - np.outer(B.sum(1), B.sum(0)) / B.sum(), splits[a, None] == splits[b]
        )
        for B, a, b in zip(blocks, network.slices, network.slices[1:], strict=False)
    )
    best, labels = most_modular.highest_modularity(network, rng, 20, weighted=True, most=3)
    assert best == pytest.approx(gain.max() / sum(B.sum() for B in blocks))
    assert best == pytest.approx(modularity(network, labels, weighted=True))
