from dataclasses import replace

import numpy as np
import pytest

from wsbmf_core import Constraint, as_network
from wsbmf_core.analysis.agreement.matching import new_positions
from wsbmf_core.project.carry import carry_over, entered_in
from wsbmf_core.project.work import Project


@pytest.fixture(scope="module")
def work(women_result):
    project = Project.of(women_result, "Women").with_labels({"side": ("w",) * 18 + ("e",) * 14})
    project = project.renamed(0, "First").renamed(1, "Second").recoloured(1, "#123456")
    constraints = [Constraint("E1", "E2", "existence"), Constraint("E13", "E3", "absence", 2)]
    second = project.result.communities[project.result.labels[-1]].name
    return project.with_constraints(constraints).with_pins({"E13": second, "E14": second})


def test_renaming_a_part_keeps_everything(work, women):
    carried = carry_over(work, Project.new(replace(women, part_names=("guests", "parties")), "New"))
    project = carried.project
    assert (project.pairs, project.pins, carried.dropped) == (work.pairs, work.pins, ())
    assert project.result.membership is work.result.membership
    assert project.result.network.part_names == ("guests", "parties")
    assert entered_in([project.scope]) == "2 constraints, 2 pins, 2 community names, 1 label"


def test_another_reading_keeps_what_it_can_and_names_the_rest(work, women):
    fewer = women.subnetwork(np.array(women.node_names) != "E13")
    turned = replace(
        fewer,
        names=fewer.names[::-1],
        weights=(fewer.weights[0].T.tocsr(),),
        unknown=(fewer.unknown[0].T.tocsr(),),
    )
    carried = carry_over(work, Project.new(turned, "Women"))
    assert carried.dropped == (
        "1 constraint dropped, for nodes that are gone: E13 – E3 (absence).",
        "1 pin dropped, for nodes that are gone: E13.",
    )
    project = carried.project.with_settings(k=2).refit()
    assert [pair.describe(turned) for pair in project.pairs] == ["E1 – E2 (existence)"]
    assert project.network.attributes["side"] == ("e",) * 13 + ("w",) * 18
    for node in ("E1", "E14"):
        was, now = (p.result.labels[p.network.position(node)] for p in (work, project))
        assert work.result.communities[was] == project.result.communities[now]


def test_parts_that_share_their_names_are_told_apart():
    wide, square = as_network(np.ones((2, 3))), as_network(np.ones((2, 2)))
    wide, square = (
        replace(n, names=tuple(tuple("123"[:size]) for size in n.shape)) for n in (wide, square)
    )
    tall = replace(as_network(np.ones((3, 2))), names=wide.names[::-1])
    assert new_positions(wide, tall).tolist() == [3, 4, 0, 1, 2]
    assert new_positions(square, square).tolist() == [0, 1, 2, 3]
    swapped = replace(square, part_names=square.part_names[::-1])
    assert new_positions(square, swapped).tolist() == [2, 3, 0, 1]


def test_a_column_that_is_set_aside_is_not_carried_over_as_a_label():
    bare = as_network([("Ann", "pub"), ("Bob", "pub"), ("Bob", "inn")], layout="edges")
    old = Project.new(replace(bare, attributes={"town": ("Ely", "Rye", "", "")}))
    assert "town" in carry_over(old, Project.new(bare)).project.as_read.attributes
    assert not carry_over(old, Project.new(bare), {"town"}).project.as_read.attributes
