import contextlib
import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from wsbmf_core import InputError, load_project
from wsbmf_core.constraints import Pair
from wsbmf_core.project.file import project_bytes

VERSION_1 = Path(__file__).parents[2] / "fixtures" / "version1.wsbmf"


def rewritten(change):
    """The fixture, after `change` has edited its document and its other entries."""
    with zipfile.ZipFile(VERSION_1) as archive:
        entries = {name: archive.read(name) for name in archive.namelist()}
    document = json.loads(entries["project.json"])
    change(document, entries)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in (entries | {"project.json": json.dumps(document)}).items():
            archive.writestr(name, data)
    return io.BytesIO(buffer.getvalue())


def test_a_round_trip(odd_project):
    again = load_project(io.BytesIO(project_bytes(odd_project)))
    assert (again.title, again.pairs, again.k) == (odd_project.title, odd_project.pairs, 2)
    assert not again.outdated and again.network.n_unknown == 1
    for project in (again, again.refit()):
        pd.testing.assert_frame_equal(project.result.to_frame(), odd_project.result.to_frame())


def test_unfinished_work_is_saved_as_it_is(odd_project):
    for project in (replace(odd_project, result=None), replace(odd_project, pairs=())):
        again = load_project(io.BytesIO(project_bytes(project)))
        assert again.outdated and again.pairs == project.pairs


def test_version_1_opens_whole():
    project = load_project(VERSION_1)
    network, result = project.network, project.result
    assert (project.title, project.method, project.k, project.seed) == (
        "Fixture",
        "refined",
        None,
        3,
    )
    assert (network.shape, network.n_links, network.n_unknown) == ((18, 14), 88, 1)
    assert (network.threshold, network.weights[0].max(), network.notes) == (1, 2.5, ("A note.",))
    assert network.attributes["side"] == ("w",) * 18 + ("e",) * 14
    assert project.pairs == (
        Pair(8, 9, "existence"),
        Pair(0, 1, "absence", 0.5),
        Pair(2, 20, "ignore"),
    )
    assert not project.outdated and (project.choice.k, project.choice.pairs) == (2, ())
    assert result.broken == (project.pairs[1],) and result.gammas.tolist() == [1, 0.5, 0]
    assert result.strength.shape == (32, 2) and result.certainty.shape == (32,)
    assert project.selection["evidence"].round().tolist() == [0, 32, 31, 35, 29, 25]


def pickled(document, entries):
    buffer = io.BytesIO()
    np.save(buffer, np.array([{}], dtype=object))
    entries["result/strength.npy"] = buffer.getvalue()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda document, _: document.update(version=2), "a newer wSBMF"),
        (lambda document, _: document.update(k=99), "damaged"),
        (lambda document, _: document.update(pairs=[[0, 99, "absence", None]]), "damaged"),
        (lambda document, _: document["network"]["names"][0].pop(), "damaged"),
        (lambda _, entries: entries.pop("weights/0/indices.npy"), "damaged"),
        (lambda _, entries: entries.update(bomb=bytes(210 * 2**20)), "above the limit"),
        (pickled, "does not hold numbers"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(InputError, match=message):
        load_project(rewritten(change))


def test_damage_is_refused_or_harmless():
    data, rng = VERSION_1.read_bytes(), np.random.default_rng(0)
    right = load_project(VERSION_1).result.to_frame()
    for place in rng.integers(len(data), size=150):
        flipped = data[:place] + bytes([data[place] ^ 0x5A]) + data[place + 1 :]
        for damaged in (flipped, data[:place]):
            with contextlib.suppress(InputError):
                assert load_project(io.BytesIO(damaged)).result.to_frame().equals(right)
