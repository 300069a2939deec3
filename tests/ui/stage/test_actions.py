import base64
import json

import numpy as np
import pytest

from wsbmf_core import InputError
from wsbmf_core.figures import placement
from wsbmf_core.project.work import Project
from wsbmf_ui.stage import scene
from wsbmf_ui.stage.actions import act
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
    assert len(unpacked(scene.found(workspace.view)["arrays"]["counts"])) == 13
    with pytest.raises(InputError, match="No name contains"):
        act(workspace, {"do": "search", "text": "Zed"})
