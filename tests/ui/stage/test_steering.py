"""What the page is told about questions, conflicts, Merge and Split, and who moved."""

import json
from dataclasses import replace

import numpy as np
import pytest

from tests.projects import changed as with_values
from wsbmf_core import Constraint, InputError, as_network
from wsbmf_core.constraints import Pair
from wsbmf_core.project import measuring
from wsbmf_core.project.work import Project
from wsbmf_core.writing.methods import methods_paragraph
from wsbmf_ui.panels.headline import _change
from wsbmf_ui.stage import steering as steering_module
from wsbmf_ui.stage.actions import act
from wsbmf_ui.stage.choice import choice
from wsbmf_ui.stage.proposal import proposal
from wsbmf_ui.stage.steering import steering
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace


@pytest.fixture
def workspace(women_result):
    workspace = Workspace(Project.of(women_result, "Women"))
    workspace.catch_up()
    return workspace


def after(workspace, *events):
    """What the browser gets once these events are done and fitted."""
    for event in events:
        act(workspace, event)
    workspace.catch_up()
    while "fit" in workspace.jobs:
        workspace.jobs["fit"].wait(60)
        workspace.catch_up()
    return json.loads(json.dumps(steering(workspace, workspace.view)))


def pair(a, b, kind="existence"):
    return {"do": "pair", "a": a, "b": b, "kind": kind}


def pin(node, name):
    return {"do": "pin", "nodes": [node], "name": name}


def test_a_question_is_about_the_side_with_words_and_says_what_its_nodes_are(workspace, women):
    sent = after(workspace)
    asked = sent["question"]
    assert sent["askAbout"] == 0 and max(asked["a"], asked["b"]) < 18
    for node, telling in zip((asked["a"], asked["b"]), asked["neighbours"], strict=True):
        assert telling and all(women.adjacency[node, women.position(name)] for name in telling)
    assert after(workspace, {"do": "ask", "part": ""})["askAbout"] is None
    assert after(workspace, {"do": "k", "k": 1})["question"]


def test_neither_an_unknown_node_nor_an_unknown_example_comes_back(workspace, monkeypatch):
    in_turn = [(node, example) for node in (7, 8, 9) for example in (0, 13)]
    monkeypatch.setattr(steering_module, "suggest_pairs", lambda result, n, *_: in_turn[:n])
    asked = after(workspace, {"do": "skip", "node": 7})["question"]
    assert (asked["a"], asked["b"]) == (8, 0)
    asked = after(workspace, {"do": "skip", "node": 0})["question"]
    assert asked["a"] == 8 and 0 < asked["b"] < 7
    sent = after(workspace, {"do": "skip", "node": 8}, {"do": "skip", "node": 9})
    assert sent["question"] is None and sent["skipped"] == 4
    assert after(workspace, {"do": "unskip"})["question"]["a"] == 7


def test_an_answer_that_the_rest_contradict_is_marked_and_reversed(workspace):
    sent = after(workspace, pair(0, 1), pair(0, 2, "absence"), pair(1, 2))
    assert [row["disputed"] for row in sent["pairs"]] == [False, True, False]
    sent = after(workspace, {"do": "reverse", "pairs": [[0, 2]]})
    assert {(row["kind"], row["disputed"]) for row in sent["pairs"]} == {("existence", False)}


def test_a_conflict_of_pins_offers_only_their_removal(workspace):
    conflict = after(workspace, pin(0, "a"), pin(13, "b"), pair(0, 13))["conflict"]
    assert (conflict["unpin"], conflict["k"], conflict["soften"]) == (True, None, [])
    sent = after(workspace, {"do": "unpin", "nodes": [each["node"] for each in conflict["pins"]]})
    assert sent["conflict"] is None and sent["pairs"][0]["holds"]


def test_no_k_below_the_pinned_groups_is_offered(workspace):
    after(workspace, pin(0, "a"), pin(13, "b"), pin(16, "c"))
    project = workspace.project
    project = with_values(project, search=replace(project.search, levels=(2, 3)))
    selection = measuring.selection(project).assign(density=1.0)
    selection.loc[2, "density"] = 2.0
    told = choice(project, workspace.view, selection.fillna(0), False)
    assert (told["offers"], told["coarser"], told["least"]) == ([], None, 3)
    with pytest.raises(InputError, match="pins name 3"):
        act(workspace, {"do": "k", "k": 2})


def test_a_preview_changes_nothing_and_its_pins_are_one_step(workspace):
    before = workspace.project
    for other, n_names in ((None, 2), (1, 1)):
        act(workspace, {"do": "propose", "number": 0, "other": other})
        workspace.jobs["proposal"].wait(60)
        shown = json.loads(json.dumps(proposal(workspace, workspace.view)))
        assert workspace.project is before and len(shown["groups"]) == n_names
        act(workspace, {"do": "confirm", "number": 0, "other": other})
        names = {name for pin in workspace.project.pins for name in pin.names}
        assert names == {group["title"] for group in shown["groups"]}
        act(workspace, {"do": "undo"})
        assert workspace.project is before


def test_a_preview_does_not_outlast_its_result(workspace):
    act(workspace, {"do": "propose", "number": 0, "other": 1})
    act(workspace, pair(0, 1))
    assert proposal(workspace, workspace.view) is None
    with pytest.raises(InputError, match="have changed"):
        act(workspace, {"do": "confirm", "number": 0, "other": 1})


def test_a_preview_says_why_a_community_cannot_be_split():
    stars = as_network(np.kron(np.eye(3), np.ones((4, 1))))
    workspace = Workspace(Project.new(stars, k=3).refit())
    after(workspace, {"do": "propose", "number": 0, "other": None})
    workspace.jobs["proposal"].wait(60)
    assert "too small to split" in proposal(workspace, workspace.view)["error"]


def answered(result, movers, k=2):
    """The view after a Together of nodes 0 and 1 that sent `movers` to the last community."""
    membership, strength = (
        np.pad(t, ((0, 0), (0, k - 2))) for t in (result.membership, result.strength)
    )
    membership[movers] = np.arange(k) == k - 1
    pairs = (Pair(0, 1, "existence"),)
    new = replace(result, membership=membership, strength=strength, pairs=pairs, identities=())
    return View.of(result).following(new)


@pytest.mark.parametrize(
    ("movers", "k", "said"),
    [
        ([], 2, "No node moved."),
        ([0, 1], 2, "Evelyn Jefferson, Laura Mandeville. No other node moved."),
        ([2], 2, "</b> 1 other node: Theresa Anderson, now in"),
        ([0, 2, 3], 2, "Evelyn Jefferson, and 2 other nodes: Theresa Anderson, Brenda Rogers."),
        ([0, 2, 3], 3, "From 2 communities to 3. <b>Moved:</b> Evelyn Jefferson, and 2 other"),
    ],
)
def test_the_status_counts_the_other_nodes_that_moved(women_result, movers, k, said):
    assert said in _change(answered(women_result, movers, k))


def test_the_page_says_why_k_changed(women_result):
    view, why = answered(women_result, [0], 3), "The answers call for <one> more community."
    changed = replace(view.result, k_changes=(why,), unsteered=women_result.strength)
    view = replace(view, result=changed)
    assert "to 3. The answers call for &lt;one&gt; more community." in _change(view)
    project = Project.of(view.result, "Women")
    note = choice(project, view, measuring.selection(project), False)["note"]
    assert note == f"The links alone give k = 2, and the constraints and pins make it 3. {why}"


def test_evidence_is_not_credited_with_a_k_that_the_answers_chose(women):
    triangle = [Constraint(a, b, "apart") for a, b in ((0, 1), (0, 13), (1, 13))]
    project = Project.new(women).refit().with_constraints(triangle).refit()
    assert "alone give k = 2, and the constraints and pins make it 3" in methods_paragraph(project)
    coarser = project.with_settings(method="refined", k=2, seed=0).refit()
    note = choice(coarser, answered(coarser.fitted, [], 2), measuring.selection(coarser), False)[
        "note"
    ]
    assert note == "k = 2 was set by hand. When last left open, it was 3."
