from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from wsbmf_core import WSBMF, BrokenConstraintsWarning
from wsbmf_core.constraints import Pair
from wsbmf_core.method.pipeline import find_communities
from wsbmf_core.method.steering.conflicts import (
    conflicting_set,
    diagnose,
    disputed,
    enough_to_soften,
    unmet_constraints,
)
from wsbmf_core.pins import Pin
from wsbmf_core.settings import Settings

TWO_GROUPS = (Pin(0, ("Spring",)), Pin(13, ("Fall",)))


def together(a, b):
    return Pair(a, b, "existence")


def apart(a, b):
    return Pair(a, b, "absence")


def triangle(a, b, c):
    return [together(a, b), together(b, c), apart(a, c)]


@pytest.fixture
def fit(women):
    def fit(k, pairs, pins=()):
        return find_communities(women, Settings(k=k), tuple(pairs), pins, judge=False)

    return fit


@pytest.mark.parametrize("method", ["refined", "paper"])
def test_the_warning_blames_the_pins_and_not_k(women, method):
    with pytest.warns(BrokenConstraintsWarning) as caught:
        WSBMF(2, method).fit(women, [together(0, 13)], pins=TWO_GROUPS)
    assert str(caught[0].message) == (
        "Not all firm constraints could be met. Broken: Evelyn Jefferson – Nora Fayette "
        '(existence). Pins are in the way: Evelyn Jefferson in "Spring", Nora Fayette in "Fall". '
        "Remove the broken constraint, or remove those pins."
    )


def test_a_pin_one_step_away_is_blamed_and_a_bystander_is_not(fit):
    pins, pairs = (Pin(1, ("a",)), Pin(2, ("a",)), Pin(13, ("b",))), [together(0, 1), apart(0, 2)]
    found = diagnose(fit(2, [*pairs, together(13, 12)], pins))
    assert found.pins and set(found.pins) <= set(pins[:2])
    assert found.unpinning_works and found.larger_k is None
    assert not fit(2, pairs, tuple(pin for pin in pins if pin not in found.pins)).broken


def test_the_k_that_is_advised_works(fit):
    pairs = [together(0, 1), together(2, 3), together(4, 5), apart(0, 2), apart(2, 4), apart(0, 4)]
    assert unmet_constraints(fit(1, pairs)).endswith("or raise k to 3.")
    assert fit(2, pairs).broken and unmet_constraints(fit(3, pairs)) == ""


def test_no_remedy_is_advised_that_mends_only_one_of_two_conflicts(fit):
    crowd = [together(2, 3), together(4, 5), together(6, 7), apart(2, 4), apart(4, 6), apart(2, 6)]
    result = fit(2, [together(0, 13), *crowd], TWO_GROUPS)
    said = unmet_constraints(result)
    assert "Pins are in the way" in said and said.endswith("Remove the broken constraints.")
    assert enough_to_soften(result, [together(0, 13)]) == ()
    conflict = crowd
    softened = enough_to_soften(result, conflict)
    assert set(softened) == {*crowd, together(0, 13)}
    assert not fit(2, [p for p in result.pairs if p not in softened], TWO_GROUPS).broken


def test_one_conflict_is_enough_to_soften(fit):
    result = fit(1, [*triangle(0, 1, 2), together(5, 6)])
    assert set(enough_to_soften(result, conflicting_set(result))) == set(triangle(0, 1, 2))


STARS = [together(0, 1), together(0, 2), together(0, 3), together(13, 11), together(13, 12)]
DIVIDE = [apart(0, 13), apart(1, 13), apart(2, 11)]


@pytest.mark.parametrize(
    ("others", "pins", "wrong"),
    [
        (STARS + DIVIDE, (), []),
        ([apart(0, 1), apart(1, 2), apart(0, 2)], (), []),
        (STARS + DIVIDE, (), [apart(1, 3)]),
        (STARS + DIVIDE, (), [together(3, 12)]),
        ([*STARS, *DIVIDE, apart(3, 11)], (), [together(3, 12), together(1, 11)]),
        (STARS, TWO_GROUPS, [together(3, 12)]),
        ([], TWO_GROUPS, [together(0, 13)]),
        ([together(1, 2)], (Pin(0, ("a",)), Pin(1, ("a",))), [apart(0, 2)]),
        (triangle(0, 8, 13), (Pin(8, ("a", "b")),), []),
        ([*STARS, Pair(1, 3, "ignore"), Pair(1, 2, "absence", 0.0)], (), []),
    ],
)
def test_the_answer_that_the_rest_contradict(women_result, others, pins, wrong):
    for pairs in (others + wrong, wrong + others):
        assert set(disputed(replace(women_result, pairs=tuple(pairs), pins=pins))) == set(wrong)


def test_among_many_answers_just_the_wrong_ones_are_disputed(women_result):
    # The groups go against the links, so that only the answers can tell.
    pairs = [(together if a % 3 == b % 3 else apart)(a, b) for a, b in combinations(range(30), 2)]
    wrong = np.random.default_rng(0).choice(len(pairs), 25, replace=False)
    for i in wrong:
        pairs[i] = (apart if pairs[i].pulls else together)(*pairs[i][:2])
    assert set(disputed(replace(women_result, pairs=tuple(pairs)))) == {pairs[i] for i in wrong}
