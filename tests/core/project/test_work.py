from dataclasses import replace

import numpy as np

from wsbmf_core import Constraint, as_network
from wsbmf_core.project.work import Project

APART = Constraint(0, 1, "absence")


def test_an_edit_outdates_the_result_and_a_refit_keeps_the_chosen_k(women_result):
    project = Project.of(women_result, "Women")
    edited = project.with_constraints([APART])
    assert edited.outdated and not project.outdated
    refitted = edited.refit()
    assert not refitted.outdated and refitted.choice is project.choice
    assert refitted.result.k == 2 and refitted.result.broken == ()


def test_a_given_k_ends_as_the_search_does(women, women_result):
    given = Project(women, k=2).refit().result
    np.testing.assert_array_equal(given.strength, women_result.strength)


def test_constraints_can_call_for_more_communities():
    project = Project(as_network(np.ones((5, 5)))).refit()
    assert project.result.k == 1
    assert project.with_constraints([APART]).refit().result.broken == ()


def test_another_method_searches_again_and_another_k_does_not(women_result):
    project = Project.of(women_result, "Women")
    assert project.with_settings("paper", None, 0).choice is None
    assert project.with_settings("refined", 3, 0).reason == "k = 3 was given; the search chose 2."


def test_k_is_chosen_anew_when_its_constraints_go(women):
    triangle = [Constraint(a, b, "absence") for a, b in ((0, 1), (1, 2), (0, 2))]
    project = Project(women, method="paper").with_constraints(triangle).refit()
    cleared = replace(project, pairs=()).refit()
    assert cleared.choice is not project.choice and cleared.result.k == 2
