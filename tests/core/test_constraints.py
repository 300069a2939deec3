from functools import partial

import numpy as np
import pytest

from wsbmf_core import WSBMF, BrokenConstraintsWarning, Constraint, InputError, generators, nmi
from wsbmf_core.constraints import Pair, resolve
from wsbmf_core.memo import Memo
from wsbmf_core.method.pipeline import find_communities
from wsbmf_core.project.work import Project
from wsbmf_core.settings import Settings

METHODS = pytest.mark.parametrize("method", ["refined", "paper"])


@METHODS
def test_200_firm_constraints_that_contradict_the_result_hold(women, method):
    fit = partial(find_communities, women, Settings(method, k=2, n_init=2), judge=False)
    fit = partial(fit, memo=Memo())
    before, rng = fit(()).membership, np.random.default_rng(0)
    for _ in range(200):
        a, b = rng.choice(women.n_nodes, 2, replace=False)
        shared = (before[a] & before[b]).any()
        constraint = Constraint(a, b, "absence" if shared else "existence")
        after = fit(Project.new(women).with_constraints([constraint]).pairs).membership
        assert (after[a] & after[b]).any() != shared, constraint


@METHODS
def test_many_true_constraints_hold_and_help(method):
    planted = generators.non_overlapping(8)
    plain = WSBMF(4, method).fit(planted.network)
    helped = WSBMF(4, method).fit(planted.network, planted.known_pairs(0.05))
    assert helped.result_.broken == ()
    assert nmi(planted.labels, helped.labels_) > nmi(planted.labels, plain.labels_) + 0.1


@METHODS
def test_the_links_outvote_a_light_soft_constraint(women, method):
    def holds(gamma):
        apart = Constraint("Evelyn Jefferson", "Laura Mandeville", "absence", gamma)
        result = WSBMF(2, method).fit(women, [apart]).result_
        assert result.gammas.tolist() == [gamma]
        return not result.broken

    assert (holds(0.1), holds(100)) == (False, True)


@METHODS
def test_a_set_that_cannot_be_met_names_the_broken_pair(women, method):
    constraints = [Constraint(0, 1, "existence"), Constraint(1, 2, "existence")]
    with pytest.warns(BrokenConstraintsWarning, match="Broken: .* – .*") as caught:
        result = WSBMF(1, method).fit(women, [*constraints, Constraint(0, 2, "absence")]).result_
    assert len(result.broken) == 1
    assert result.broken[0].describe(women) in str(caught[0].message)


@METHODS
def test_overlap_lets_constraints_be_intransitive(women, method):
    constraints = [Constraint(0, 8, "existence"), Constraint(8, 13, "existence")]
    model = WSBMF(2, method).fit(women, [*constraints, Constraint(0, 13, "absence")])
    assert model.result_.broken == () and model.membership_[8].all()


@METHODS
def test_ignore_is_an_unknown_cell(women, method):
    B = women.links[0].toarray()
    ignored = WSBMF(2, method).fit(B, [Constraint(0, 18, "ignore")])
    B[0, 0] = np.nan
    np.testing.assert_allclose(ignored.strength_, WSBMF(2, method).fit(B).strength_, atol=1e-4)


def test_nodes_by_name_position_or_part_and_the_later_one_wins(women):
    first, later = (
        Constraint(0, "E1", "absence"),
        Constraint((1, "E1"), women.names[0][0], "ignore"),
    )
    assert resolve(women, [first, later]) == (Pair(18, 0, "ignore"),)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("Evelyn Jeferson", 1, "absence"), 'Did you mean "Evelyn Jefferson"'),
        ((0, "Evelyn Jefferson", "absence"), "paired with itself"),
        ((0, 32, "absence"), "no node at position 32"),
        ((0, ("men", "E1"), "absence"), 'no part "men"'),
        ((0, 1, "friends"), "not a kind"),
        ((0, 1, "absence", -1), "negative"),
        ((0, 1, "absence", float("nan")), "finite"),
    ],
)
def test_bad_constraints(women, arguments, message):
    with pytest.raises(InputError, match=message):
        WSBMF(2).fit(women, [Constraint(*arguments)])


def test_a_name_in_two_parts_is_ambiguous(odd_project):
    with pytest.raises(InputError, match="ambiguous"):
        odd_project.with_constraints([Constraint("007", "NA", "absence")])
