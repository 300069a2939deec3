import io
import os
import zipfile
from dataclasses import replace

import pytest

from wsbmf_core import Constraint, InputError, Project, load_sample
from wsbmf_core.writing.export import FORMATS, export_bytes
from wsbmf_ui.stage.actions import act
from wsbmf_ui.stage.worth import worth
from wsbmf_ui.state import scoring
from wsbmf_ui.state.shares import Shares
from wsbmf_ui.state.workspace import Workspace


@pytest.fixture(scope="module")
def lesson():
    network = load_sample("southern_women")
    labels = {"clique": ("Xanadu",) * 9 + ("Ylem",) * 9 + ("",) * 14}
    network = replace(network, attributes=labels, notes=('"clique" is Xanadu or Ylem.',))
    return Project.new(network, "Lesson").refit()


def settled(workspace):
    """The points of the curve, once all that runs has ended."""
    while True:
        workspace.catch_up()
        sent, job = worth(workspace, workspace.view)
        if not job and not {"fit", "answers"} & workspace.jobs.keys():
            return sent["points"]
        for job in workspace.jobs.values():
            job.wait(10)


def test_a_hidden_label_is_in_no_file_but_scores_every_view(lesson, tmp_path):
    pinned = lesson.with_pins({0: "Xanadu", 17: "Ylem"}).refit()
    teacher = Workspace(pinned)
    teacher.keep_for_comparison()
    teacher.edit(lesson.inside(0).refit().back())
    handout = Shares(tmp_path).add(teacher.project, "teacher", "Find <it>", "clique", hide=True)
    share = Shares(tmp_path).find(handout.token)
    assert share.handout.task == "Find <it>" and not share.project.kept
    for suffix in FORMATS:
        data = export_bytes(share.project, suffix)
        if data.startswith(b"PK"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            data = b"".join(map(archive.read, archive.namelist()))
        assert b"Xanadu" not in data and b"Ylem" not in data, suffix

    student = Workspace(share.project, share=share)
    teacher.choices["truth"] = "clique"
    assert settled(student) == settled(teacher) and scoring.titles(student) == []
    with pytest.raises(InputError, match="no truth to answer from"):
        act(student, {"do": "answer"})
    merged = (
        share.project.merged({"A": [0, 1], "B": [2, 17]}).filtered(drop=["Ruth DeSand"]).network
    )
    labels = dict(zip(merged.node_names, share.truth_on(merged).labels, strict=True))
    assert (labels["A"], labels["B"], labels["Nora Fayette"]) == ("Xanadu", "", "Ylem")


def test_a_filter_by_the_label_would_give_it_away(lesson):
    filtered = lesson.filtered(drop_labels={"clique": "Ylem"})
    with pytest.raises(InputError, match="would give it away"):
        Shares(None).add(filtered, "teacher", "", "clique", hide=True)


@pytest.mark.parametrize("on_disk", [True, False])
def test_copies_are_listed_to_their_owner_and_withdrawn(lesson, tmp_path, on_disk):
    shares = Shares(tmp_path if on_disk else None)
    first, second = shares.add(lesson, "teacher"), shares.add(lesson, "teacher")
    assert shares.listed("teacher") == [second, first] and shares.listed("student") == []
    (Shares(tmp_path) if on_disk else shares).withdraw(first)
    assert shares.find(first.token) is None and shares.listed("teacher") == [second]


def test_only_a_copy_that_is_long_out_of_use_is_cleared(lesson, tmp_path):
    shares = Shares(tmp_path)
    used, unused = shares.add(lesson, "teacher"), shares.add(lesson, "teacher")
    for folder in tmp_path.iterdir():
        os.utime(folder, (0, 0))
    shares.find(used.token)
    shares.tidy()
    assert shares.find(used.token) and not shares.find(unused.token)


def test_the_curve_follows_undo_and_is_the_same_after_a_restart(lesson):
    workspace = Workspace(lesson, choices={"truth": "clique"})
    start = settled(workspace)
    workspace.constrain([Constraint("Ruth DeSand", "Verne Sanderson", "together")])
    one = settled(workspace)
    assert one[0] == start[0] and one[1][1] < one[0][1]
    act(workspace, {"do": "answer"})
    eleven = settled(workspace)
    assert [n for n, _ in eleven] == [*range(12)] and eleven[:2] == one
    assert settled(Workspace(workspace.project, choices={"truth": "clique"})) == eleven
    workspace.undo()
    assert settled(workspace) == one
