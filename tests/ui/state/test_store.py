import os
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from wsbmf_core import Constraint
from wsbmf_core.project import measuring
from wsbmf_core.project.work import Project
from wsbmf_ui.state.autosave import Autosave
from wsbmf_ui.state.jobs import Job
from wsbmf_ui.state.saves import Saves
from wsbmf_ui.state.store import MAX_IDLE_SECONDS, Store
from wsbmf_ui.state.workspace import Workspace

APART = Constraint(0, 1, "absence")


@pytest.fixture
def workspace(women_result):
    return Workspace(Project.of(women_result, "Women"), "teacher")


@pytest.fixture
def autosave(tmp_path):
    yield (autosave := Autosave(Saves(tmp_path / "work")))
    autosave.close()


def test_thirty_copies_at_once_stay_apart(workspace, autosave):
    shared = Store(autosave=autosave)
    shared.keep(workspace)

    def student(number):
        own = shared.open(workspace.token, f"student {number}")
        own.constrain([Constraint(0, number + 1, "absence")])
        shared.keep(own)
        return own.token

    with ThreadPoolExecutor(30) as pool:
        tokens = list(pool.map(student, range(30)))
    autosave.flush()
    for number, token in enumerate(tokens):
        assert [pair.b for pair in autosave.saves.read(token).project.pairs] == [number + 1]
    assert [recent.token for recent in shared.recent("student 7")] == [tokens[7]]
    assert shared.open(workspace.token, "teacher") is workspace and not workspace.project.pairs


@pytest.mark.parametrize("bound", ["number", "bytes", "age"])
def test_memory_is_bounded(workspace, bound):
    now = [0]
    limits = {"number": {"most": 2}, "bytes": {"most_bytes": 2 * workspace.size()}, "age": {}}
    bounded = Store(clock=lambda: now[0], **limits[bound])
    copies = [workspace.copy_for("") for _ in range(3)]
    for copy in copies:
        now[0] += MAX_IDLE_SECONDS * 0.6 * (bound == "age")
        bounded.keep(copy)
    assert [bounded.open(copy.token, "") for copy in copies] == [None, *copies[1:]]


def test_a_copy_counts_as_use(workspace, autosave):
    for store in (Store(most=2), Store(most=2, autosave=autosave)):
        store.keep(workspace)
        for number in range(4):
            store.keep(store.open(workspace.token, f"student {number}"))
    autosave.flush()
    for folder in autosave.saves.root.iterdir():
        os.utime(folder, (0, 0))
    store.open(workspace.token, "late student")
    autosave.flush()
    autosave.saves.tidy()
    assert len([*autosave.saves.root.iterdir()]) == 1 and autosave.saves.read(workspace.token)


def test_work_that_left_memory_comes_back(workspace, autosave):
    store, own = Store(most=1, autosave=autosave), workspace.copy_for("analyst")
    own.constrain([APART])
    own.choices |= {"tool": "absence", "not plain": object()}
    store.keep(own)
    store.keep(workspace)
    assert store.open(own.token, "analyst") is own, "a tab holds it, so there must be no second"
    store.keep(workspace)
    autosave.flush()
    token, pairs, gone = own.token, own.project.pairs, weakref.ref(own)
    del own
    again = store.open(token, "analyst")
    assert not gone() and (again.project.pairs, again.choices) == (pairs, {"tool": "absence"})


def test_a_fit_that_ends_after_its_tab_is_saved_unasked(workspace, autosave):
    Store(autosave=autosave).keep(workspace)
    autosave.flush()
    workspace.jobs["fit"] = Job(lambda *_: replace(workspace.project, name="Fitted"))
    workspace.past.append(workspace.project)
    deadline = time.monotonic() + 30
    while [recent.title for recent in autosave.saves.recent("teacher")] != ["Fitted"]:
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_a_click_does_not_wait_for_the_disk(workspace, autosave, monkeypatch):
    stuck, free = threading.Event(), threading.Event()
    monkeypatch.setattr(os, "fsync", lambda _: (stuck.set(), free.wait(30)))
    store = Store(autosave=autosave)
    store.keep(workspace)
    assert stuck.wait(30)
    workspace.constrain([APART])
    store.keep(workspace)
    assert not store.problem(workspace) and not autosave.saves.read(workspace.token)
    free.set()
    autosave.flush()
    assert len(autosave.saves.read(workspace.token).project.pairs) == 1


def test_a_failed_save_is_reported_and_tried_again(workspace, autosave):
    store = Store(autosave=autosave)
    autosave.saves.root.write_text("in the way")
    store.keep(workspace)
    autosave.flush()
    assert store.problem(workspace) == "File exists"
    autosave.saves.root.unlink()
    autosave.close()
    assert not store.problem(workspace) and autosave.saves.read(workspace.token)


def test_deleted_work_stays_deleted_though_a_tab_has_it(workspace, autosave):
    store = Store(autosave=autosave)
    workspace.constrain([APART])
    store.keep(workspace)
    autosave.flush()
    store.delete(*store.recent("teacher"))
    workspace.undo()
    store.keep(workspace)
    autosave.flush()
    assert store.was_deleted(workspace) and not store.open(workspace.token, "teacher")
    assert not [*autosave.saves.root.iterdir()]


@pytest.fixture
def two_servers(workspace, autosave):
    """Each as its store, its autosave and its own copy in memory of one piece of work."""
    first, second = (
        Store(autosave=autosave),
        Store(autosave=(other := Autosave(Saves(autosave.saves.root)))),
    )
    first.keep(workspace)
    autosave.flush()
    yield (first, autosave, workspace), (second, other, second.open(workspace.token, "teacher"))
    other.close()


def edit_on(server, node, page_is_drawn=True):
    store, autosave, workspace = server
    workspace.constrain([Constraint(0, node, "absence")])
    if page_is_drawn:
        store.keep(workspace)
    autosave.flush()


@pytest.mark.parametrize("page_is_drawn", [True, False])
def test_two_servers_that_edit_one_piece_of_work_keep_both(two_servers, page_is_drawn):
    first, second = two_servers
    (store, autosave, workspace), address = first, second[2].token
    edit_on(second, 1)
    edit_on(first, 2, page_is_drawn)
    assert "both versions are kept" in workspace.error and workspace.token != address
    edit_on(second, 3)
    edit_on(first, 4)
    saved = {r.token: autosave.saves.read(r.token).project for r in store.recent("teacher")}
    nodes = {token: [pair.b for pair in project.pairs] for token, project in saved.items()}
    assert nodes == {address: [1, 3], workspace.token: [2, 4]} and not second[2].error
    assert store.open(address, "teacher").project.pairs == second[2].project.pairs


def test_a_server_without_edits_of_its_own_takes_up_the_others(two_servers):
    first, second = two_servers
    store, autosave, workspace = first
    edit_on(second, 1)
    workspace.choices["tool"] = "absence"
    autosave.flush()
    store.keep(workspace)
    assert "newer version" in workspace.error and len(workspace.project.pairs) == 1
    edit_on(first, 2)
    second[0].keep(second[2])
    assert [pair.b for pair in second[2].project.pairs] == [1, 2]
    assert workspace.token == second[2].token and len(store.recent("teacher")) == 1


def test_a_test_against_chance_is_saved_even_if_no_page_sees_it_end(workspace, autosave):
    autosave.note(workspace)
    tested = measuring.tested(workspace.project, 1)
    found = tested.significance
    workspace.jobs["significance"] = job = Job(lambda *_: tested)
    job.wait(10)
    autosave.flush()
    assert autosave.saves.read(workspace.token).project.significance.p == found.p
    workspace.catch_up()
    assert workspace.project.significance is found
