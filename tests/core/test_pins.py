import io
from itertools import combinations

import numpy as np
import pytest

from wsbmf_core import (
    WSBMF,
    BrokenConstraintsWarning,
    Constraint,
    InputError,
    generators,
    load_sample,
    nmi,
    read_pins,
)
from wsbmf_core.method.matrices import build_matrices
from wsbmf_core.method.steering.conflicts import conflicting_set, contradicted
from wsbmf_core.pins import Pin, resolve_pins
from wsbmf_core.writing.constraints import pins_bytes

METHODS = pytest.mark.parametrize("method", ["refined", "paper"])


@METHODS
@pytest.mark.parametrize("k", [None, 3])
def test_pins_hold_and_name_their_communities(women, method, k):
    pins = {
        "Ruth DeSand": "Old guard",
        "Nora Fayette": ["Old guard", "Newcomers"],
        "E1": "Newcomers",
    }
    model = WSBMF(k, method).fit(women, pins=pins)
    names = np.array(model.community_names_)
    assert sorted(names) == [""] * (len(names) - 2) + ["Newcomers", "Old guard"]
    for node, wanted in pins.items():
        assert set(names[model.membership_[women.position(node)]]) == set(np.atleast_1d(wanted))


@METHODS
def test_more_names_raise_k_or_are_refused(women, method):
    pins = {node: f"group {node}" for node in range(8)}
    assert WSBMF(None, method, n_init=2).fit(women, pins=pins).n_communities_ >= 8
    with pytest.raises(InputError, match="name 8 communities"):
        WSBMF(2, method).fit(women, pins=pins)


@pytest.mark.parametrize("pins", [{"Nobody": "x"}, {0: ""}, {0: []}, {0: None}, "Ruth", [3]])
def test_bad_pins(women, pins):
    with pytest.raises(InputError):
        WSBMF(2).fit(women, pins=pins)


@pytest.mark.parametrize("as_pairs", [False, True])
def test_a_few_examples_turn_the_result_to_a_weaker_split(as_pairs):
    rng = np.random.default_rng(0)
    strong, weaker = rng.integers(3, size=(2, 150))
    chances = [
        np.where(c[:, None] == np.arange(90) % 3, p, 0.03)
        for c, p in ((strong, 0.6), (weaker, 0.4))
    ]
    B = rng.random((150, 180)) < np.hstack(chances)
    known = [int(i) for c in range(3) for i in np.flatnonzero(weaker == c)[:5]]
    kinds = {True: "together", False: "apart"}
    pairs = [Constraint(a, b, kinds[weaker[a] == weaker[b]]) for a, b in combinations(known, 2)]
    given = {"constraints": pairs} if as_pairs else {"pins": {i: int(weaker[i]) for i in known}}
    assert nmi(weaker, WSBMF(3).fit(B).labels_[:150]) < 0.1
    assert nmi(weaker, WSBMF(3).fit(B, **given).labels_[:150]) > 0.9


def test_the_animals_turn_from_kinship_to_habitat():
    animals, pins = (
        load_sample("animals"),
        {"Otter": "Water", "Penguin": "Water", "Horse": "Land", "Ostrich": "Land"},
    )
    assert nmi(np.arange(24) // 12, WSBMF(2).fit(animals).labels_[:24]) == pytest.approx(1)
    assert nmi(
        np.arange(24) // 6 % 2, WSBMF(2).fit(animals, pins=pins).labels_[:24]
    ) == pytest.approx(1)


def test_many_pins_show_in_full_but_are_not_held_as_all_their_pairs():
    planted = generators.power_law((1000, 1000), 5000, 2)
    pins = resolve_pins(planted.network, dict(enumerate(planted.labels[:1000].tolist())))
    matrices = build_matrices(planted.network, (), pins)
    A, L = matrices.window(np.arange(40))
    others = ~np.eye(40, dtype=bool)
    assert len(matrices.row) < 100_000 and (others == L).all()
    assert (others & (planted.labels[:40, None] == planted.labels[:40]) == A).all()


def test_pins_go_through_their_file(odd_project):
    network = odd_project.network
    pins = tuple(Pin(node, ("=1+1", "007")[: 1 + node % 2]) for node in range(network.n_nodes))
    assert resolve_pins(network, read_pins(io.BytesIO(pins_bytes(network, pins)), network)) == pins
    with pytest.raises(InputError, match="line 2: No node is named"):
        read_pins(io.StringIO("node,community\nNobody,x\n"), network)


def test_a_wrong_pair_holds_harms_no_other_and_is_listed_first():
    planted = generators.non_overlapping(3)
    wrong = Constraint(0, 127, "together")
    result = (
        WSBMF(4).fit(planted.network, [planted.answer(1, 2), wrong, planted.answer(3, 99)]).result_
    )
    assert result.broken == ()
    assert nmi(planted.labels[1:127], result.labels[1:127]) == pytest.approx(1)
    assert [pair[:2] for pair, _ in contradicted(result)] == [(0, 127)]


def test_many_wrong_pairs_do_not_spread():
    planted = generators.non_overlapping(5)
    pairs, other = planted.known_pairs(0.11), {"existence": "apart", "absence": "together"}
    pairs[::20] = [Constraint(c.a, c.b, other[c.kind]) for c in pairs[::20]]
    with pytest.warns(BrokenConstraintsWarning):
        model = WSBMF(4).fit(planted.network, pairs)
    assert nmi(planted.labels, model.labels_) > 0.93


def test_a_small_conflicting_set_is_named(women):
    clash = [Constraint(0, 1, "together"), Constraint(0, 2, "apart")]
    fine = [Constraint(3, 0, "together"), Constraint(3, 4, "together")]
    with pytest.warns(BrokenConstraintsWarning):
        result = WSBMF(2).fit(women, clash + fine, pins={1: "a", 2: "a"}).result_
    assert {pair[:2] for pair in conflicting_set(result)} == {(0, 1), (0, 2)}


def test_questions_can_keep_to_one_part(women):
    pairs = WSBMF(2).fit(women).suggest_pairs(10, part="events")
    assert len(pairs) == 10 and np.min(pairs) >= 18
