from dataclasses import replace

import numpy as np
import pytest

from wsbmf_core import Constraint, InputError
from wsbmf_core.project.carry import carry_over, entered_in
from wsbmf_core.project.work import Project


def described(project):
    return {pair.describe(project.network) for pair in project.pairs}


def identity_of(project, node):
    return project.result.communities[project.result.labels[project.network.position(node)]]


@pytest.fixture(scope="module")
def work(blocks):
    project = Project.new(blocks, "Blocks", k=3)
    constraints = [Constraint("a0", "a1", "existence"), Constraint("a0", "c0", "absence", 2)]
    project = project.with_constraints(constraints).with_pins({"c1": "Sea"}).refit()
    first = identity_of(project, "a0").number
    return project.renamed(first, "Air").recoloured(first, "#123456")


def test_a_whole_community_goes_and_returns_with_all_that_it_had(work, saved_again):
    names = [name for name in work.network.node_names if name[0] in "aA"]
    less = work.with_settings(k=2).filtered(drop=names).refit()
    assert not less.pairs and identity_of(less, "c0") == identity_of(work, "c0")
    less = less.with_constraints([Constraint("b0", "b1", "ignore")])
    less = less.renamed(identity_of(less, "c0").number, "Ocean")
    again = saved_again(less).without_step(0).with_settings(k=3).refit()
    assert described(again) == described(work) | {"b0 – b1 (ignore)"}
    assert identity_of(again, "a3") == identity_of(work, "a3") and again.pins[0].names == ("Ocean",)


def test_a_pin_that_is_away_follows_a_new_name_and_a_removed_constraint_stays_away(work):
    less = work.filtered(drop=["c1"]).refit()
    less = less.renamed(identity_of(less, "c0").number, "Ocean").without(less.pairs[:1])
    again = less.without_step(0)
    assert again.pins[0].names == ("Ocean",) and described(again) == {"a0 – c0 (absence)"}


def test_a_merged_node_has_what_its_nodes_had_and_gives_it_back(work):
    merged = work.merged({"aa": ["a1", "a0"], "cc": ["c1", "c2"]})
    assert described(merged) == {"aa – c0 (absence)"}
    assert merged.network.label(merged.pins[0].node) == "cc"
    again = merged.with_constraints([Constraint("aa", "b0", "ignore")]).without_step(0)
    assert described(again) == described(work) | {"a1 – b0 (ignore)"} and again.pins == work.pins


def test_labels_outlast_a_step(work):
    less = work.filtered(drop=["b0"])
    less = less.with_labels({"letter": tuple(name[0] for name in less.network.node_names)})
    network = less.without_step(0).network
    assert [network.attributes["letter"][network.position(n)] for n in ("b0", "b1")] == ["", "b"]


def test_inside_and_back_and_inside_again(work, saved_again):
    air, sea = (identity_of(work, node).number for node in ("a0", "c0"))
    inner = work.inside(air)
    assert {name[0] for name in inner.network.node_names} == {"a", "A"}
    assert inner.trail == ("Blocks", "Air") and inner.k is None and not inner.steps
    assert described(inner) == {"a0 – a1 (existence)"} and not work.inside(sea).pins
    inner = inner.filtered(drop=["a5"]).with_settings(k=2).refit()
    outer = saved_again(inner.inside(0)).back(0)
    assert outer.result.to_frame().equals(work.result.to_frame()) and not outer.outdated
    again = saved_again(outer).inside(air)
    assert again.result.to_frame().equals(inner.result.to_frame()) and not again.outdated
    assert again.without_step(0).network.has_name("a5")
    with pytest.raises(InputError, match="no community 7"):
        work.inside(7)


def test_another_reading_is_shaped_alike(work, blocks):
    old = work.merged({"aa": ["a2", "a3"]}).filtered(drop=["a0"], part=0).refit()
    assert entered_in([old.scope]) == "2 constraints, 1 pin, 2 community names, 1 filter, 1 merge"
    new = carry_over(
        old, Project.new(replace(blocks, part_names=("x", "y")), "New")
    ).project.refit()
    assert new.network.names == old.network.names
    assert identity_of(new, "aa") == identity_of(old, "aa")
    assert described(new.without_step(1)) == described(work)


def test_what_is_said_in_one_period_holds_in_all_that_have_its_nodes(years):
    project = years.with_constraints([Constraint("a0", "a1", "existence")]).at_period("2021")
    assert project.outdated and not project.pairs
    project = project.with_pins({"c1": "Sea"}).refit()
    assert [len(result.pairs) for result in project.series.results.values()] == [1, 0, 1]
    project = project.renamed(identity_of(project, "c1").number, "Ocean").at_period("2022")
    assert identity_of(project, "c0").name == "Ocean" == project.pins[0].names[0]
    assert not project.outdated and project.without(project.pairs).at_period("2021").outdated
    with pytest.raises(InputError, match="2020, 2021, 2022"):
        project.at_period("1999")


def test_a_filter_reaches_every_period_and_may_empty_one(years, saved_again):
    project = years.renamed(identity_of(years, "b0").number, "Bees")
    less = saved_again(project.filtered(drop=["a0", "b1"])).refit()
    assert not any(network.has_name("b1") for network in less.series.networks.values())
    assert identity_of(less.at_period("2021"), "b0").name == "Bees"
    only = years.at_period("2021").filtered(keep=["a0"], part=0)
    assert only.series.labels == ("2020", "2022") and "2021" in only.series.notes[0]
    assert saved_again(only).without_step(0).series.labels == years.series.labels


def test_work_is_carried_from_one_network_to_its_periods(work, years):
    project = carry_over(work, Project.of_periods(years.series.networks, "Years")).project.refit()
    assert described(project) == described(work)
    assert identity_of(project.at_period("2021"), "a3") == identity_of(work, "a3")
    assert np.array_equal(project.result.numbers, work.result.numbers)
