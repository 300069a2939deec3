"""Features that are used together lose no work."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.projects import with_labels_file
from wsbmf_core import (
    WSBMF,
    Constraint,
    InputError,
    Project,
    as_network,
    modularity,
    track,
    write_result,
)
from wsbmf_core.project import measuring
from wsbmf_core.project.additions import with_pins_file
from wsbmf_core.project.carry import carry_over
from wsbmf_core.project.set_aside import given_up, set_aside


def described(project):
    return {pair.describe(project.network) for pair in project.pairs}


def number_of(project, node):
    return int(project.result.numbers[project.result.labels[project.network.position(node)]])


def inside(project, node):
    project = project.refit()
    return project.inside(number_of(project, node))


def labels_of(project, title):
    network = project.network
    return dict(zip(network.node_names, network.attributes[title], strict=True))


@pytest.fixture(scope="module")
def whole(blocks):
    return Project.new(blocks, "Blocks").refit()


@pytest.fixture(scope="module")
def worked_inside(whole):
    inner = inside(whole, "a0").with_constraints([Constraint("a0", "a1", "apart")])
    return inner.with_pins({"a0": "Left"}).filtered(drop=["a7"]).refit().back()


@pytest.mark.parametrize(
    "change",
    [
        lambda project: project.filtered(drop=["c3"]),
        lambda project: project.filtered(drop=["a4"]),
        lambda project: project.merged({"a4 and a5": ["a4", "a5"]}),
        lambda project: project.with_settings(k=1).refit().with_settings(k=None),
        lambda project: carry_over(project, Project.new(project.as_read, "Again")).project,
        lambda project: (
            carry_over(
                project,
                Project.new(
                    replace(
                        project.as_read.filtered(drop=["b1"]), shaping=None, part_names=("x", "y")
                    )
                ),
            ).project
        ),
    ],
)
def test_the_work_inside_a_community_outlasts_any_change_around_it(worked_inside, change):
    assert not worked_inside.pairs and not worked_inside.outdated
    again = inside(change(worked_inside), "a0")
    assert described(again) == {"a0 – a1 (absence)"} and again.pins[0].names == ("Left",)
    assert [step.rule for step in again.steps] == ["Left out a7"]


def test_a_constraint_that_is_removed_inside_still_holds_outside(whole):
    inner = inside(whole.with_constraints([Constraint("a0", "a1", "together")]), "a0")
    outer = inner.without(inner.pairs).back()
    assert described(outer) == described(inner) != set() and not inside(outer, "a0").pairs
    softer = inner.softened(inner.pairs, 0.5)
    assert [p.gamma for p in (*softer.pairs, *softer.back().pairs)] == [0.5, None]


def test_a_step_inside_that_would_leave_no_links_waits(whole):
    outer = inside(whole, "a0").filtered(keep=["a1"], part=0).back()
    inner = inside(outer.filtered(drop=["a1"]), "a0")
    assert not inner.steps and set_aside(inner)[0].startswith("1 step set aside")
    assert inside(inner.back().without_step(0), "a0").network.names[0] == ("a1",)


def test_the_work_in_a_community_that_is_gone_is_named(worked_inside):
    named = worked_inside.renamed(number_of(worked_inside, "a0"), "Air")
    without = named.filtered(drop=[n for n in named.network.node_names if n[0] in "aA"]).refit()
    assert 'inside "Air" is set aside while it is gone: 1 constraint' in set_aside(without)[0]


@pytest.mark.parametrize(
    ("narrowed", "widened"),
    [
        (lambda project: inside(project, "a0"), Project.back),
        (lambda project: project.filtered(drop=["b0"]), lambda project: project.without_step(0)),
    ],
)
def test_a_file_of_labels_reaches_the_nodes_that_are_not_shown(whole, narrowed, widened):
    table = io.BytesIO(b"name,team\na0,x\nb0,y\nc0,z\n")
    project = widened(with_labels_file(narrowed(whole), table))
    assert [labels_of(project, "team")[name] for name in ("a0", "b0", "c1")] == ["x", "y", ""]


def test_a_file_may_name_a_merged_node_or_its_nodes(whole):
    merged = whole.merged({"M": ["a0", "a1"], "N": ["b0", "b1"]})
    project, _ = with_pins_file(merged, io.BytesIO(b"node,community\na0,Air\nN,Bee\n"))
    assert [(merged.network.label(p.node), *p.names) for p in project.pins] == [
        ("M", "Air"),
        ("N", "Bee"),
    ]
    project = with_labels_file(project, io.BytesIO(b"name,team\nM,x\nb1,y\n"))
    assert labels_of(project, "team")["N"] == "y"
    assert labels_of(project.without_step(0), "team")["a1"] == "x"


def test_a_filter_by_a_label_follows_its_new_values(whole):
    def teams(project, rows):
        return with_labels_file(project, io.BytesIO(b"name,team\n" + rows))

    project = teams(whole, b"a0,x\na1,y\n").filtered(drop_labels={"team": "x"}).refit()
    assert not teams(project, b"a0,x\na1,z\n").outdated
    other = teams(project, b"a0,y\na1,x\n")
    assert other.outdated and other.network.has_name("a0") and not other.network.has_name("a1")
    with pytest.raises(InputError, match="Take that filter back"):
        teams(project, "".join(f"{name},x\n" for name in whole.network.names[0]).encode())


def test_a_merge_tells_what_it_sets_aside(whole):
    said = [("a0", "a1", "together"), ("a0", "b0", "apart"), ("a1", "b0", "together")]
    project = whole.with_constraints([Constraint(*one) for one in said])
    merged = project.merged({"M": ["a0", "a1"]})
    assert [sentence.rpartition(": ")[2] for sentence in set_aside(merged)] == [
        "a0 – a1.",
        "a0 – b0.",
    ]
    assert merged.without_step(0).pairs == project.pairs and not set_aside(project)


def test_later_steps_name_the_nodes_of_a_merge_that_is_taken_back(whole):
    project = whole.merged({"Rum": ["a0", "a1"]}).merged({"Spirits": ["Rum", "a2"]})
    project = project.filtered(drop=["Spirits"])
    assert project.without_step(0).network.names == project.network.names
    plain = project.without_step(1).without_step(0)
    assert [step.rule for step in plain.steps] == ["Left out a0, a1, a2"]
    assert plain.network.names == project.network.names


def test_a_test_stays_with_its_period_and_stability_covers_all(years, saved_again):
    measured = measuring.with_stability(measuring.tested(years, 2))
    other = saved_again(measured.at_period("2021").renamed(0, "First"))
    assert other.significance is None and other.stability is not None
    again = other.at_period("2020")
    assert again.significance.p == measured.significance.p
    np.testing.assert_array_equal(again.stability.kept, measured.stability.kept)
    np.testing.assert_array_equal(again.stability.otherwise, measured.stability.otherwise)
    assert again.with_settings(k=2).refit().stability is None


def test_a_period_s_test_quotes_the_communities_that_are_shown(blocks):
    noise = pd.DataFrame(np.random.default_rng(1).random(blocks.shape) < 0.25, *blocks.names)
    faint = as_network(noise | (blocks.links[0].toarray() * (np.arange(18) % 6 == 0) > 0))
    project = Project.of_periods({1: blocks, 2: faint, 3: blocks.with_notes()}, "").refit()
    project = measuring.tested(project.at_period("2"), 1)
    assert project.result.k != WSBMF().fit(faint).n_communities_
    assert project.significance.own_modularity == modularity(faint, project.result.labels) > 0


def test_periods_that_are_written_alike_are_refused(blocks, tmp_path):
    with pytest.raises(InputError, match='Two periods are written as "1"'):
        write_result(track({1: blocks, "1": blocks}, WSBMF(3)), tmp_path / "out.csv")


def labelled(project, rows):
    return with_labels_file(project, io.BytesIO(b"name,team\n" + rows))


def test_a_second_file_of_labels_adds_to_the_first_and_both_outlast_the_file_s_own(blocks):
    read = replace(blocks, attributes={"team": ("own",) * blocks.n_nodes})
    project = labelled(labelled(Project.new(read), b"a0,x\na1,x\n"), b"a1,y\nb0,y\n")
    again = carry_over(project, Project.new(read)).project
    assert [labels_of(again, "team")[n] for n in ("a0", "a1", "b0", "c0")] == ["x", "y", "y", "own"]


def test_labels_that_change_a_filter_around_a_community_lead_back_out(whole):
    inner = inside(labelled(whole, b"a0,x\na1,y\n").filtered(drop_labels={"team": "x"}), "a1")
    assert labelled(inner, b"a1,z\na2,z\n").path == inner.path
    outer = labelled(inner, b"a0,y\na1,x\n")
    assert not outer.path and outer.outdated and outer.network.has_name("a0")


def test_an_outer_merge_does_not_widen_an_inner_filter(worked_inside):
    merged = inside(worked_inside.merged({"M": ["a6", "a7"]}), "a0")
    assert merged.network.has_name("M") and "1 step set aside" in set_aside(merged)[0]
    again = inside(merged.back().without_step(0), "a0")
    assert [step.rule for step in again.steps] == ["Left out a7"]


def test_a_merged_node_keeps_its_pin_and_weights_when_the_file_is_read_again(whole, blocks):
    old = (
        whole.merged({"M": ["a0", "a1", "a2"]}).with_pins({"M": "Air"}).with_settings(weighted=True)
    )
    carried = carry_over(old, Project.new(blocks.subnetwork(np.arange(blocks.n_nodes) > 0)))
    new = carried.project
    assert new.uses_weights and new.network.label(new.pins[0].node) == "M"
    assert carried.dropped == ("a0 is gone. What was said of it stays with the merged node M.",)


def test_a_k_or_a_name_that_gives_way_is_told(whole):
    two = whole.with_settings(k=2)
    assert "than k = 2" in given_up(two, two.with_pins({"a0": "x", "b0": "y", "c0": "z"}))[0]
    assert not given_up(two, two.with_settings(k=None))
    named = whole.renamed(number_of(whole, "a0"), "Mine")
    less = named.filtered(drop=[n for n in named.network.node_names if n[0] in "aA"]).refit()
    assert '"Mine" was the name' in given_up(less, less.renamed(number_of(less, "b0"), "Mine"))[0]
