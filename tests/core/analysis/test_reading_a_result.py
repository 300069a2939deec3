"""Suggested pairs, stability, known labels, and which nodes moved."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import block_diag

from wsbmf_core import WSBMF, generators, nmi
from wsbmf_core.analysis.agreement.matching import moved_nodes
from wsbmf_core.analysis.description.labels import core_members, label_agreement


def test_suggestions_are_new_and_answering_them_helps():
    planted = generators.non_overlapping(7.5)
    model = WSBMF(4).fit(planted.network)
    before, asked = nmi(planted.labels, model.labels_), []
    for _ in range(6):
        asked += model.suggest_pairs(5)
        model.fit(planted.network, [planted.answer(*pair) for pair in asked])
    assert len({frozenset(pair) for pair in asked}) == 30
    assert nmi(planted.labels, model.labels_) > before + 0.04


def test_a_node_that_a_yes_has_placed_is_not_asked_about_again():
    planted = generators.non_overlapping(8)
    model = WSBMF(4).fit(planted.network)
    answers = [planted.answer(*pair) for pair in model.suggest_pairs(12)]
    placed = {answer.a for answer in answers if answer.kind == "existence"}
    again = {node for node, _ in model.fit(planted.network, answers).suggest_pairs(50)}
    assert placed and not placed & again


def test_suggestions_run_out():
    assert len(WSBMF(1).fit(np.ones((2, 2))).suggest_pairs(100)) == 6


def test_misplaced_nodes_are_less_stable():
    planted = generators.non_overlapping(7)
    model = WSBMF(4).fit(planted.network)
    stability, wrong = model.stability(10), moved_nodes(planted.membership, model.membership_)
    assert stability[~wrong].mean() > max(0.9, stability[wrong].mean() + 0.15)


def test_known_labels(women_result):
    labels = {"side": ("a",) * 7 + ("",) * 4 + ("b",) * 7 + ("",) * 14}
    result = replace(women_result, network=replace(women_result.network, attributes=labels))
    assert label_agreement(result, "side") == (14, pytest.approx(1))
    assert label_agreement(result, "side", 1) == (0, 0)


def test_core_members_come_before_overlapping_ones(women_result):
    roles = women_result.roles[core_members(women_result, 0)].tolist()
    assert roles == sorted(roles) and {*roles} == {"member", "overlap"}


def test_renumbering_moves_nobody():
    before = np.eye(2, dtype=bool)[[0, 0, 0, 1, 1]]
    after = before[:, ::-1].copy()
    after[2] = True
    assert np.flatnonzero(moved_nodes(before, after)).tolist() == [2]


def test_a_piece_that_is_cut_off_is_asked_about_last(women):
    model = WSBMF(2).fit(block_diag(women.links[0].toarray(), np.ones((1, 4))))
    cut_off = set(np.flatnonzero(model.labels_ < 0))
    assert len(cut_off) == 5 and not cut_off & {node for node, _ in model.suggest_pairs(10)}
