"""The pins that Merge and Split make. `blocks` has the communities a, b and c."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.projects import holding
from wsbmf_core import Constraint, InputError, as_network
from wsbmf_core.project.regrouping import (
    find_halves,
    half_names,
    merge_communities,
    moved_outside,
    split_community,
)
from wsbmf_core.project.work import Project


@pytest.fixture(scope="module")
def three(blocks):
    return Project.new(blocks).refit()


@pytest.fixture(scope="module")
def nested():
    """As `blocks`, but at k = 2 a and b are one community."""
    cells = np.kron(np.eye(3), np.ones((8, 6)))
    cells[[0, 1, 2, 8, 9, 10, 18], [6, 7, 8, 0, 1, 2, 1]] = 1
    rows = [f"{c}{i}" for c in "abc" for i in range(8)]
    columns = [f"{c}{i}" for c in "ABC" for i in range(6)]
    return Project.new(as_network(pd.DataFrame(cells, rows, columns)), k=2).refit()


def number_of(project, name):
    return int(project.fitted.numbers[project.fitted.labels[project.network.position(name)]])


def pinned(project):
    """For each name, the nodes that are pinned to it, shown or not."""
    found = {}
    for (_, node), names in project.scope.annotations.pins.items():
        for name in names:
            found.setdefault(name, set()).add(node)
    return found


def letters(nodes):
    return "".join(sorted(node[0].lower() for node in nodes))


def merged(project, one="a1", other="b1"):
    return merge_communities(project, number_of(project, one), number_of(project, other))


def split(project, node="a1"):
    return split_community(project, find_halves(project, number_of(project, node)))


def test_merge_pins_a_few_of_each_to_the_name_of_one(three):
    after = merged(three)
    ((name, nodes),) = pinned(after).items()
    assert letters(nodes) == "aaaabbbb" and after.k is None and after.outdated
    assert {c.number: c.name for c in after.fitted.communities}[number_of(three, "a1")] == name
    assert [*pinned(merged(three.renamed(number_of(three, "b1"), "<b>"))).keys()] == ["<b>"]


def test_merge_renames_pins_even_on_hidden_nodes_and_removes_only_the_dividing_pairs(three):
    kept = [Constraint("a1", "c1", "apart"), Constraint("a1", "a2", "together")]
    project = three.with_pins({"a7": "A", "b6": "B", "b7": "B", "c7": "C"})
    project = project.with_constraints([*kept, Constraint("a3", "b3", "apart")])
    project = project.with_settings(k=3).filtered(drop=["b7"]).refit()
    after = merged(project)
    assert pinned(after).keys() == {"A", "C"} and pinned(after)["A"] >= {"a7", "b6", "b7"}
    assert after.pairs == project.pairs[:2] and after.k == 2


def test_a_node_in_a_third_community_is_not_pinned_out_of_it(three):
    membership = three.fitted.membership.copy()
    membership[[*range(7), *range(24, 30)], three.fitted.labels[16]] = True
    project = holding(three, replace(three.fitted, membership=membership))
    ((_, nodes),) = pinned(merged(project, "a7")).items()
    assert letters(nodes) == "abbbb"


def test_split_pins_a_few_of_each_half_to_its_own_name(nested):
    halves = find_halves(nested, number_of(nested, "a1"))
    names = np.array(nested.network.node_names)
    assert sorted(letters(names[half]) for half in halves.members) == ["a" * 14, "b" * 14]
    after = split_community(nested, halves)
    assert pinned(after).keys() == set(half_names(nested, halves)) and after.k == 3
    assert sorted(map(letters, pinned(after).values())) == ["aaaa", "bbbb"]


def test_split_shares_out_the_pins_and_the_name_goes_with_most_of_them(nested):
    project = nested.with_pins({"a6": "AB", "a7": "AB", "b5": "AB", "b6": "AB", "b7": "AB"})
    project = project.with_pins({"c0": "C", "a5": ["AB", "C"], "b4": "AB"})
    after = pinned(split(project.filtered(drop=["a7", "b7"]).refit()))
    (new,) = after.keys() - {"AB", "C"}
    assert set(letters(after["AB"])) == {"b"} and after["AB"] >= {"b5", "b6", "b7"}
    assert after[new] >= {"a5", "a6", "a7"} and after["C"] == {"a5", "c0"}


def test_a_half_does_not_take_the_name_of_another_community(nested):
    halves = find_halves(nested, number_of(nested, "a1"))
    wanted = half_names(nested, halves)[1]
    project = nested.renamed(number_of(nested, "c1"), wanted)
    assert half_names(project, halves)[1] == f"{wanted} (2)"


def test_an_open_k_stays_open_but_for_the_published_method(blocks, women_result):
    assert split(Project.of(women_result, "Women"), "E1").k is None
    paper = Project.new(blocks, method="paper").refit()
    assert (paper.k, paper.fitted.k, merged(paper).k) == (None, 3, 2)


def communities(project):
    """The letters in each community."""
    result, names = project.refit().fitted, np.array(project.network.node_names)
    return sorted("".join(sorted({*letters(names[result.labels == c])})) for c in range(result.k))


@pytest.mark.parametrize("k", [None, 3])
def test_merge_leaves_the_other_community_as_it_was(blocks, k):
    project = Project.new(blocks, k=k).refit()
    after = merged(project).refit()
    assert communities(after) == ["ab", "c"]
    numbers = [number_of(project, name) for name in ("a1", "b1")]
    assert moved_outside(project.fitted, after.fitted, numbers) == 0


def test_split_gives_its_halves(nested):
    assert communities(nested) == ["ab", "c"] and communities(split(nested)) == ["a", "b", "c"]


def test_a_merge_holds_in_every_period(years):
    after = merged(years.at_period("2021")).refit()
    assert communities(after) == communities(after.at_period("2020")) == ["ab", "c"]


def test_periods_share_the_pins(years):
    after = merged(years.at_period("2021"))
    assert after.k == 2 and after.outdated
    assert len(after.at_period("2020").pins) == len(after.pins) == 8


def test_inside_a_community_the_outer_work_stays(nested):
    inner = nested.inside(number_of(nested, "a1")).refit()
    after = merged(inner)
    assert len(after.pins) == 8 and not after.back().pins


def test_what_cannot_be_done_is_refused(three):
    with pytest.raises(InputError, match="itself"):
        merge_communities(three, 0, 0)
    with pytest.raises(InputError, match="gone"):
        find_halves(three, 9)
    with pytest.raises(InputError, match="before your last change"):
        merge_communities(three.with_pins({0: "x"}), 0, 1)
    stars = Project.new(as_network(np.kron(np.eye(3), np.ones((4, 1)))), k=3).refit()
    with pytest.raises(InputError, match="too small"):
        find_halves(stars, 0)
