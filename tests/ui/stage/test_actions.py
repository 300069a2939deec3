import base64
import json
from dataclasses import replace

import numpy as np
import pytest

from tests.projects import changed
from wsbmf_core import InputError, as_network
from wsbmf_core.figures import placement
from wsbmf_core.project import measuring
from wsbmf_core.project.work import Project
from wsbmf_core.writing.cards import cards_html
from wsbmf_ui.stage import scene
from wsbmf_ui.stage.actions import act
from wsbmf_ui.stage.choice import choice
from wsbmf_ui.stage.curve import selection_so_far
from wsbmf_ui.stage.steering import steering
from wsbmf_ui.state.workspace import Workspace


@pytest.fixture
def workspace(women_result):
    workspace = Workspace(Project.of(women_result, "Women"))
    workspace.catch_up()
    return workspace


def unpacked(packed):
    return np.frombuffer(base64.b64decode(packed[1]), packed[0].removesuffix("Array").lower())


def test_soften_remove_and_clear(workspace):
    for b in (1, 2, 3):
        act(workspace, {"do": "pair", "a": 0, "b": b, "kind": "absence"})
    act(workspace, {"do": "pin", "nodes": [4, 5], "name": " Spring "})
    act(workspace, {"do": "soften", "pairs": [[1, 0]], "gamma": 1})
    act(workspace, {"do": "remove", "pairs": [[0, 2]]})
    sent = json.loads(json.dumps(steering(workspace, workspace.view)))
    assert [(p["b"], p["gamma"], p["holds"]) for p in sent["pairs"]] == [
        (1, 1, None),
        (3, None, None),
    ]
    assert [pin["name"] for pin in sent["pins"]] == ["Spring"]
    L = unpacked(sent["window"]["L"]).reshape(32, 32)
    assert (L[4, 5], L[4, 6], L[4, 20]) == (1, 0, 1)
    act(workspace, {"do": "clear"})
    assert not workspace.project.pairs and not workspace.project.pins
    act(workspace, {"do": "undo"})
    assert len(workspace.project.pairs) == len(workspace.project.pins) == 2


def test_questions_keep_to_the_chosen_part_and_can_be_skipped(workspace):
    act(workspace, {"do": "ask", "part": "events"})
    first = steering(workspace, workspace.view)["question"]
    act(workspace, {"do": "skip", "node": first["a"]})
    second = steering(workspace, workspace.view)["question"]
    assert min(first["a"], first["b"], second["a"], second["b"]) >= 18 and first["a"] != second["a"]


def test_a_search_brings_in_a_node_that_is_not_drawn(workspace, monkeypatch):
    monkeypatch.setattr(placement, "MAX_DRAWN_NODES", 12)
    assert "Flora Price" not in scene.graph(workspace.view)["names"]
    act(workspace, {"do": "search", "text": "flora"})
    assert "Flora Price" in scene.graph(workspace.view)["names"]
    assert len(unpacked(scene.found(workspace.view, 0)["arrays"]["counts"])) == 13
    with pytest.raises(InputError, match="No name contains"):
        act(workspace, {"do": "search", "text": "Zed"})


def test_a_chosen_layout_outlasts_leaving_nodes_out(workspace):
    act(workspace, {"do": "arrange", "layout": "map"})
    act(workspace, {"do": "leave out", "nodes": [0, 20]})
    workspace.project = workspace.project.refit()
    workspace.catch_up()
    assert (workspace.view.layout, len(scene.graph(workspace.view)["names"])) == ("map", 30)


def told_of_k(workspace):
    workspace.catch_up()
    assert not workspace.project.outdated
    project = workspace.project
    return choice(
        project,
        workspace.view,
        measuring.full_selection(project),
        False,
        measuring.full_levels(project),
    )


def test_the_line_under_the_curve_says_who_chose_k(workspace):
    chosen = workspace.project.fitted.k
    assert f"chose k = {chosen}" in told_of_k(workspace)["note"]
    act(workspace, {"do": "k", "k": chosen + 1})
    told = told_of_k(workspace)
    assert told["note"].startswith(f"k = {chosen + 1} was set") and told["offers"] == [chosen]
    act(workspace, {"do": "k", "k": chosen})
    assert workspace.project.k is None


def test_the_published_answer_of_one_community_is_split_and_marked():
    links = np.ones((12, 12))
    links[:3, :3] = links[9:, 9:] = 0
    project = Project.new(as_network(links), method="paper").refit(split_anyway=True)
    told = told_of_k(Workspace(project))
    assert told["k"] > 1 and told["offers"] == [1] and told["stamp"] == "Best split only"


def test_the_density_comes_after_the_drawing_and_outlasts_a_constraint(workspace):
    known = workspace.project.search.selection[["evidence"]]
    workspace.project = changed(
        workspace.project, search=replace(workspace.project.search, selection=known)
    )
    selection, job = selection_so_far(workspace, workspace.view)
    assert "density" not in selection
    act(workspace, {"do": "pair", "a": 0, "b": 1, "kind": "existence"})
    workspace.catch_up()
    job.wait(60)
    selection, later = selection_so_far(workspace, workspace.view)
    assert "density" in selection and later is None


def test_known_labels_reach_the_drawing_and_the_cards(workspace):
    workspace.edit(workspace.project.with_labels({"<age>": ("old",) * 5 + ("young",) + ("",) * 26}))
    workspace.catch_up()
    sent = scene.graph(workspace.view)
    (label,), positions = sent["labels"], unpacked(sent["arrays"]["positions"])
    assert [group["title"] for group in label["groups"]] == ["old", "young"]
    assert unpacked(label["codes"])[np.argsort(positions)].tolist() == [1] * 5 + [2] + [0] * 26
    assert "<i>&lt;age&gt;</i>: old 83%, against 0% elsewhere" in cards_html(
        workspace.view.result, 0
    )
