import os
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from wsbmf_core import Constraint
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
    workspace.jobs["fit"] = Job(lambda *_: replace(workspace.project, title="Fitted"))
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
