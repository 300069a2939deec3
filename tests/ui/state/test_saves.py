import errno
import multiprocessing
import os
import shutil
import time
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
import pytest

from tests.projects import changed, cleared, gone
from wsbmf_core import InputError
from wsbmf_core.project.work import Project
from wsbmf_ui.state.quota import MAX_UNUSED_DAYS, Quota
from wsbmf_ui.state.saves import Saves, Snapshot


@pytest.fixture
def saves(tmp_path):
    return Saves(tmp_path / "work")


@pytest.fixture
def work(odd_project):
    return Snapshot("address", "owner", odd_project, True, {"tool": "absence"})


def piece(saves, kind):
    (path,) = saves.root.glob(f"*/{kind}*")
    return path


def test_a_save_opens_whole_and_only_for_its_owner(saves, work):
    saves.write(work)
    again = Saves(saves.root).read("address")
    assert replace(again, project=work.project) == work and not again.project.outdated
    assert again.project.result.to_frame().equals(work.project.result.to_frame())
    assert [recent.title for recent in saves.recent("owner")] == ["<b>Odd</b>"]
    assert not saves.recent("other") and not any(map(saves.read, ["*", "", "../work", "\ud800"]))
    for path in [saves.root, *saves.root.rglob("*")]:
        assert path.stat().st_mode & 0o077 == 0 and "address" not in path.name


def test_the_network_is_written_once_for_all_clicks_copies_and_restarts(saves, work):
    saves.write(work)
    first = [piece(saves, kind).stat().st_ino for kind in ("network", "communities")]
    restarted = Saves(saves.root)
    project = cleared(restarted.read("address").project)
    restarted.write(replace(work, project=project))
    assert [piece(saves, kind).stat().st_ino for kind in ("network", "communities")] == first
    restarted.write(Snapshot("copy", "student", project))
    assert [path.stat().st_ino for path in saves.root.glob("*/network*")] == [first[0]] * 2


def test_a_kill_in_the_middle_of_a_save_leaves_the_last_state_or_the_one_before(
    saves, women_result
):
    def state(n):
        """Each has new communities, and every other one a new network."""
        network = replace(women_result.network, notes=(str(n // 2),))
        result = replace(women_result, network=network, strength=women_result.strength + n)
        return Snapshot("address", "owner", Project.of(result, str(n)))

    def keep_saving(start):
        restarted = Saves(saves.root)
        for n in count(start):
            restarted.write(state(n))
            finished.value = n

    fork, rng = multiprocessing.get_context("fork"), np.random.default_rng(0)
    finished, found, half_done = fork.RawValue("q"), 0, 0
    for _ in range(40):
        saver = fork.Process(target=keep_saving, args=(found + 1,))
        saver.start()
        while finished.value <= found:
            assert saver.is_alive()
            time.sleep(0.001)
        time.sleep(rng.uniform(0, 0.01))
        saver.kill()
        saver.join()
        project = Saves(saves.root).read("address").project
        found = int(project.title)
        assert found - finished.value in (0, 1) and project.network.notes == (str(found // 2),)
        assert (project.result.strength == women_result.strength + found).all()
        half_done += len([*saves.root.glob("*/*")]) > 5
    saves.write(state(0))
    assert half_done and len([*saves.root.glob("*/*")]) == 5


def test_a_full_disk_leaves_the_last_save(saves, work, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    saves.write(work)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        saves.write(replace(work, project=changed(cleared(work.project), fit=None)))
    assert saves.read("address").project.pairs == work.project.pairs


@pytest.mark.parametrize("kind", ["state", "network"])
def test_damage_is_named_and_mended_by_the_next_save(saves, work, kind):
    saves.write(work)
    piece(saves, kind).write_bytes(piece(saves, kind).read_bytes()[:200])
    with pytest.raises(InputError, match="damaged"):
        saves.read("address")
    assert [bool(recent.token) for recent in saves.recent("owner")] == [kind != "state"]
    saves.write(work)
    assert saves.read("address").project.pairs == work.project.pairs


def test_the_constraints_outlive_a_damaged_result(saves, work):
    saves.write(work)
    piece(saves, "communities").unlink()
    again = saves.read("address")
    assert again.project.pairs == work.project.pairs and again.project.result is None
    assert "damaged" in again.loss and not again.paused


def test_no_damage_to_the_end_of_a_result_costs_more_than_that_result(saves, work):
    saves.write(work)
    path, lost = piece(saves, "communities"), 0
    data = path.read_bytes()
    for place in range(len(data) - 300, len(data), 2):
        path.write_bytes(data[:place] + bytes([data[place] ^ 0x5A]) + data[place + 1 :])
        again = saves.read("address")
        assert again.project.pairs == work.project.pairs
        assert again.loss or again.project.result.to_frame().equals(work.project.result.to_frame())
        lost += bool(again.loss)
    path.write_bytes(data.replace(b"membership.npy", b"membershiq.npy"))
    assert lost and saves.read("address").loss
    saves.write(work)
    assert not saves.read("address").loss


def test_another_period_or_step_writes_no_network_again(saves, years):
    def pieces(project):
        saves.write(Snapshot("address", "owner", project))
        return {(path.name, path.stat().st_ino) for path in saves.root.glob("*/*-*.zip")}

    first = pieces(years)
    assert pieces(years.at_period("2021")) == first
    assert saves.read("address").project.series.period == "2021"
    assert len(first - pieces(years.filtered(drop=["b0"]))) == 1
    assert saves.read("address").project.without_step(0).network.has_name("b0")


def test_the_work_that_release_1_1_saved_opens_whole(saves):
    shutil.copytree(Path(__file__).parents[2] / "fixtures" / "saved_work_1.1", saves.root)
    titles = {recent.title for recent in saves.recent("0123456789abcdef" * 2)}
    assert titles == {"Women", "Unfinished"}
    for _ in ("as it was", "saved again"):
        fitted, paused = saves.read("fitted"), saves.read("paused")
        project = fitted.project
        assert project.pairs == ((8, 9, "existence", None), (0, 1, "absence", 0.5))
        assert project.pins == ((13, ("Zoë’s",)),) and not project.outdated and not fitted.loss
        looks = [(c.name, c.colour) for c in project.result.communities]
        assert looks == [("", "#123456"), ("Zoë’s", "")] and fitted.choices == {"export_part": 1}
        assert [(identity.name, size) for identity, size in gone(project)] == [("Gone", 11)]
        assert paused.paused and paused.project.method == "paper" and not paused.loss
        saves.write(fitted, over={fitted.revision})


@pytest.mark.parametrize("bound", ["number", "bytes"])
def test_unedited_work_goes_first_and_then_the_oldest(saves, work, bound):
    for n in range(5):
        saves.write(replace(work, token=str(n)), edited=n != 3)
    sizes = {path.stat().st_ino: path.stat().st_size for path in saves.root.glob("*/*")}
    # The five share all but their states. A tidy leaves a tenth free, so these bounds hold three.
    room = sum(sizes.values()) - 1.5 * next(saves.root.glob("*/state*")).stat().st_size
    quota = Quota(most=4) if bound == "number" else Quota(most_bytes=int(room / 0.9))
    for n, folder in enumerate(sorted(saves.root.iterdir(), key=lambda f: f.stat().st_mtime_ns)):
        os.utime(folder, (time.time() - 100 + n,) * 2)
    saves.touch("0", "owner")
    Saves(saves.root, quota).tidy()
    assert [n for n in range(5) if saves.read(str(n))] == [0, 2, 4]


def test_saving_keeps_the_bounds_and_age_spares_other_files(saves, work):
    bounded = Saves(saves.root, Quota(most=3))
    for n in range(8):
        bounded.write(replace(work, token=str(n)))
        assert len([*saves.root.iterdir()]) <= 3 and bounded.read(str(n))
    (mine := saves.root / "work-in-progress").mkdir()
    for folder in saves.root.iterdir():
        os.utime(folder, (time.time() - (MAX_UNUSED_DAYS + 1) * 86400,) * 2)
    saves.tidy()
    assert [*saves.root.iterdir()] == [mine]
