from dataclasses import replace

import numpy as np
import pytest

from tests.projects import cleared
from wsbmf_core import Constraint, InputError, as_network
from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.project.account import account_of
from wsbmf_core.project.work import Project

APART = Constraint(0, 1, "absence")


def test_an_edit_outdates_the_result_and_a_refit_keeps_the_chosen_k(women_result):
    project = Project.of(women_result, "Women")
    edited = project.with_constraints([APART])
    assert edited.outdated and not project.outdated
    refitted = edited.refit()
    assert not refitted.outdated and refitted.search is project.search
    assert refitted.result.k == 2 and refitted.result.broken == ()


def test_a_given_k_ends_as_the_search_does(women, women_result):
    given = Project.new(women, k=2).refit().result
    np.testing.assert_array_equal(given.strength, women_result.strength)


def test_constraints_can_call_for_more_communities():
    project = Project.new(as_network(np.ones((5, 5)))).refit()
    assert project.result.k == 1
    assert project.with_constraints([APART]).refit().result.broken == ()


def test_another_method_searches_again_and_another_k_does_not(women_result):
    project = Project.of(women_result, "Women")
    assert project.with_settings(method="paper", k=None, seed=0).search is None
    given = account_of(project.with_settings(k=3).refit())
    assert given.why_k == "k = 3 was set by hand. When last left open, it was 2."


def test_k_is_chosen_anew_when_its_constraints_go(women):
    triangle = [Constraint(a, b, "absence") for a, b in ((0, 1), (1, 2), (0, 2))]
    project = Project.new(women, method="paper").with_constraints(triangle).refit()
    again = cleared(project).refit()
    assert again.search is not project.search and again.result.k == 2


def test_a_community_keeps_its_identity_when_the_columns_swap(women_result):
    project = Project.of(women_result, "Women").renamed(1, "Newcomers").recoloured(1, "#AA0000")
    swapped = replace(
        women_result,
        membership=women_result.membership[:, ::-1],
        strength=women_result.strength[:, ::-1],
    )
    result = project.with_result(swapped).result
    assert result.communities == project.result.communities and not project.outdated
    assert (result.communities[1].name, result.communities[1].colour) == ("Newcomers", "#aa0000")
    assert result.to_frame().equals(women_result.to_frame())


def test_names_come_back_with_their_k():
    project = Project.new(as_network(np.kron(np.eye(4), np.ones((5, 5)))), k=4).refit()
    for number, name in enumerate("abcd"):
        project = project.renamed(number, name)
    again = project.with_settings(k=2).refit().with_settings(k=4).refit()
    assert again.result.communities == project.result.communities
    np.testing.assert_array_equal(again.result.membership, project.result.membership)


def test_renaming_follows_into_the_pins(women_result):
    pins = {"Evelyn Jefferson": "Old guard", "Nora Fayette": "Newcomers"}
    project = Project.of(women_result, "Women").with_pins(pins).refit()
    number = project.result.numbers[project.result.labels[0]]
    renamed = project.renamed(number, "Founders")
    assert renamed.pins[0].names == ("Founders",) and not renamed.outdated
    assert renamed.refit().result.communities == renamed.result.communities
    for name, message in (("Newcomers", "Another community"), (" ", "needs a name")):
        with pytest.raises(InputError, match=message):
            project.renamed(number, name)
    with pytest.raises(InputError, match="not a colour"):
        project.recoloured(number, "red;")


def test_a_click_does_not_change_what_the_communities_go_by(women_result):
    together = Constraint("Ruth DeSand", "Verne Sanderson", "together")
    result = Project.of(women_result, "Women").with_constraints([together]).refit().result
    assert (result.membership != women_result.membership).any()
    assert community_titles(result) == community_titles(women_result)
