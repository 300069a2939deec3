import time

import pytest

from wsbmf_core import Constraint, InputError, load_sample
from wsbmf_core.project.work import Project
from wsbmf_ui.state import workspace as workspace_module
from wsbmf_ui.state.workspace import Workspace

APART = Constraint(0, 1, "absence")


def settled(workspace):
    workspace.catch_up()
    if job := workspace.jobs.get("fit"):
        job.wait(60)
        workspace.catch_up()
    return workspace


@pytest.fixture
def workspace(women_result):
    return settled(Workspace(Project.of(women_result, "Women"), "teacher"))


def test_undo_and_redo_bring_back_results(workspace):
    first, placement = workspace.view.result, workspace.view.placement
    workspace.constrain([APART])
    second = settled(workspace).view.result
    assert workspace.view.moved[:2].any() and workspace.view.placement is placement
    workspace.undo()
    assert settled(workspace).view.result is first
    workspace.redo()
    assert settled(workspace).view.result is second


def test_replacing_the_network_can_be_undone(workspace):
    workspace.constrain([APART])
    workspace.edit(Project.new(load_sample("people_and_events")))
    settled(workspace).undo()
    assert settled(workspace).view.result.pairs == (tuple(vars(APART).values()),)


def test_bad_input_changes_nothing(workspace):
    before = workspace.project
    with pytest.raises(InputError):
        workspace.constrain([APART, Constraint(2, 2, "absence")])
    assert workspace.project is before and not workspace.past


def test_a_slow_refit_waits_to_be_asked_for(workspace, monkeypatch):
    monkeypatch.setattr(workspace_module, "REFIT_ON_REQUEST_LINKS", 10)
    workspace.constrain([APART])
    assert settled(workspace).project.outdated
    workspace.paused = False
    assert not settled(workspace).project.outdated


def test_an_early_result_is_shown_and_cancel_keeps_it(women, women_result, monkeypatch):
    def endless(self, n_jobs, progress, preview, split_anyway):
        preview(women_result)
        while True:
            progress(0.5, "Searching")
            time.sleep(0.01)

    monkeypatch.setattr(Project, "refit", endless)
    monkeypatch.setattr(workspace_module, "_PATIENCE", 0.05)
    workspace = Workspace(Project.new(women))
    while workspace.view is None:
        workspace.catch_up()
    assert workspace.view.early and workspace.project.result is None
    workspace.jobs["fit"].cancel()
    workspace.catch_up()
    assert not workspace.view.early and not workspace.project.outdated
    assert "stopped early" in workspace.project.result.notes[0]


def settle(workspace):
    while workspace.project.outdated:
        workspace.catch_up()
        assert not workspace.error


def test_undo_takes_back_a_filter_and_a_look_inside_and_the_kept_result_stays(years):
    workspace = Workspace(years)
    workspace.keep_for_comparison()
    kept = workspace.project.put_by
    workspace.leave_out([0])
    workspace.catch_up()
    workspace.show_period("2022")
    settle(workspace)
    outer = workspace.project.result
    assert workspace.project.series.period == "2022" and not outer.network.has_name("a0")
    workspace.look_inside(0)
    settle(workspace)
    assert workspace.project.put_by is kept and "2020" in kept.title
    workspace.forget_comparison()
    workspace.go_back()
    assert workspace.project.result is outer and workspace.project.kept is None
    for _ in range(4):
        workspace.undo()
    assert workspace.project.result is years.result and workspace.project.put_by is kept


def test_a_chosen_layout_outlasts_a_refit_that_takes_a_while(workspace):
    workspace.view = workspace.view.arranged("matrix")
    workspace.leave_out([0])
    workspace.paused = True
    workspace.catch_up()
    assert workspace.view is None
    workspace.paused = False
    assert settled(workspace).view.layout == "matrix"
