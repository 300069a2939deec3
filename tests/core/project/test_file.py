import contextlib
import io
import json
import zipfile
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from tests.projects import changed, cleared, gone, holding
from wsbmf_core import Constraint, InputError, load_project
from wsbmf_core.constraints import Pair
from wsbmf_core.project import measuring
from wsbmf_core.project.state import PutBy
from wsbmf_core.project.storage.contents import contents_of
from wsbmf_core.project.storage.file import pack, project_bytes
from wsbmf_core.result import WEAK, Identity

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


def assert_same(saved, opened):
    """Field by field, so that one which is added and not saved is noticed."""
    if is_dataclass(saved):
        for name in {field.name for field in fields(saved)} - {"memo"}:
            assert_same(getattr(saved, name), getattr(opened, name))
    elif isinstance(saved, pd.DataFrame):
        pd.testing.assert_frame_equal(saved, opened)
    elif isinstance(saved, np.ndarray):
        np.testing.assert_array_equal(saved, opened, strict=True)
    elif sparse.issparse(saved):
        assert_same(saved.toarray(), opened.toarray())
    elif isinstance(saved, dict):
        assert_same((*saved.items(),), (*opened.items(),))
    elif isinstance(saved, tuple | list):
        for pair in zip(saved, opened, strict=True):
            assert_same(*pair)
    else:
        assert saved == opened


@pytest.mark.parametrize("density", [False, True])
def test_every_field_is_saved(odd_project, density):
    project = odd_project.with_settings(k=None, seed=2, weighted=True)
    project = project.with_pins({"=1+1": "Zoë's", "NA": ["Zoë's", "<b>"]}).refit()
    selection = (
        measuring.full_selection(project) if density else project.search.selection[["evidence"]]
    )
    found = {"levels": (2, 3), "selection": selection}
    identities = [Identity(2 * c + 1, f"={c}", "#0a0B0c", ("NA",)) for c in range(project.result.k)]
    result = replace(
        project.result,
        identities=tuple(identities),
        verdict=WEAK,
        k_to_try=np.int64(3),
        rivals=("Another.",),
        **found,
    )
    project = changed(holding(project, result), search=replace(project.search, **found))
    members = {None: (project.network, sparse.csr_array(np.eye(project.network.n_nodes, 1)))}
    communities = project.scope.annotations.communities.with_members(
        {8: Identity(8, "Gone")}, members
    )
    communities = replace(communities, gone=frozenset({8}))
    project = project.with_annotations(replace(project.scope.annotations, communities=communities))
    again = load_project(io.BytesIO(project_bytes(project)))
    assert_same(project, again)
    assert not again.outdated


def test_all_that_a_project_holds_is_saved(years, odd_project, saved_again):
    shaped = years.with_pins({"a0": "Air"}).merged({"aa": ["a0", "a1"]}).filtered(drop=["b0"])
    outer = shaped.with_constraints([Constraint("c0", "c1", "together")]).refit()
    outer = measuring.with_stability(measuring.tested(outer.at_period("2021"), 1)).at_period("2022")
    inner = outer.inside(int(outer.result.labels[outer.network.position("c0")]))
    outer = inner.without(inner.pairs).refit().back()
    outer = replace(outer, put_by=PutBy("Odd", measuring.tested(odd_project, 1).scope))
    project = outer.inside(0).filtered(min_links=2).refit()
    again = saved_again(project)
    assert_same(project, again)
    assert not any(replace(again, path=path).outdated for path in again.scopes)
    assert again.network.original is again.back().series.originals["2022"]
    assert len(again.kept.significance.modularities) == 1


def test_unfinished_work_is_saved_as_it_is(odd_project):
    for project in (changed(odd_project, fit=None), cleared(odd_project)):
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
    assert not project.outdated and (project.search.k, project.search.pairs) == (2, ())
    assert result.broken == (project.pairs[1],) and result.gammas.tolist() == [1, 0.5, 0]
    assert result.strength.shape == (32, 2) and result.certainty.shape == (32,)
    assert project.search.selection["evidence"].round().tolist() == [0, 32, 31, 35, 29, 25]
    assert network.has_weights and not project.weighted and not result.weighted
    assert not project.pins and result.numbers.tolist() == [0, 1]


def test_version_2_opens_whole():
    project, first = load_project(VERSION_1.with_stem("version2")), load_project(VERSION_1)
    result, choice = project.result, project.search
    assert_same(first.network, project.network)
    assert (project.title, project.pairs, project.k, project.seed) == ("Fixture", first.pairs, 2, 3)
    assert project.pins == ((0, ("Old guard",)), (25, ("Old guard", "Zoë’s"))) == choice.pins
    assert project.weighted and result.weighted and not project.outdated
    assert result.communities == (Identity(0, "Old guard", "#123456"), Identity(1, "Zoë’s"))
    assert result.communities[1].namesakes == ("E12",)
    assert gone(project) == [(Identity(2, "Gone"), 12)]
    assert (result.verdict, choice.k, choice.levels) == ("well supported", 2, (2,))
    assert result.membership.sum(axis=0).tolist() == [18, 18] and result.certainty.shape == (32,)
    assert project.search.selection["evidence"].round().tolist() == [0, 16, 6, -1, -6, -10, -16]
    assert "density" not in project.search.selection


def test_version_3_opens_whole():
    inner = load_project(VERSION_1.with_stem("version3"))
    assert inner.trail == ("Years", "Bees") and inner.network.shape == (7, 6) and not inner.outdated
    assert (inner.kept.title, inner.kept.significance.n_shuffles) == ("Women", 3)
    project = inner.back()
    assert (project.series.period, [*project.series.results]) == ("2021", ["2020", "2021", "2022"])
    assert [step.do for step in project.steps] == ["merged", "filtered"] and not project.outdated
    assert Identity(inner.path[0].number, "Bees", "#123456") in project.result.communities
    whole = project.without_step(1).without_step(0).at_period("2020")
    assert whole.network.shape == (24, 18) and whole.pins == ((8, ("Bees",)),)
    assert whole.pairs == (Pair(0, 16, "absence", 0.5),)


def test_version_4_opens_whole():
    project = load_project(VERSION_1.with_stem("version4"))
    assert project.network.shape == (18, 13) and project.studied_part == 1 and not project.outdated
    assert (project.pairs, project.pins) == (
        (Pair(8, 9, "existence", 2.0),),
        ((0, ("Old guard",)),),
    )
    assert project.result.membership.sum(axis=0).tolist() == [17, 16]
    assert project.network.attributes["label"][18] == "spring"
    stability = project.stability
    assert [*stability.by_k] == [2, 3, 4] and stability.kept.sum() == pytest.approx(29.25)
    assert set(stability.otherwise) == {"", "0", "1", "0;1", "none"}
    assert project.inside(0).result.network.shape == (10, 7)


def test_a_step_cannot_bring_code_into_the_script(odd_project):
    contents = contents_of(odd_project.filtered(min_links=1))
    contents.document["network"]["steps"][0]["arguments"]["x=print(1), part"] = 0
    with pytest.raises(InputError, match="unknown argument"):
        load_project(io.BytesIO(pack(contents)))


def named(*identities):
    listed = [{"number": n, "name": "", "colour": colour} for n, colour in identities]
    return lambda document, _: document["result"].update(identities=listed)


def pickled(document, entries):
    buffer = io.BytesIO()
    np.save(buffer, np.array([{}], dtype=object))
    entries["result/strength.npy"] = buffer.getvalue()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda document, _: document.update(version=5), "a newer wSBMF"),
        (lambda document, _: document.update(k=99), "damaged"),
        (lambda document, _: document.update(pairs=[[0, 99, "absence", None]]), "damaged"),
        (lambda document, _: document["network"]["names"][0].pop(), "damaged"),
        (lambda _, entries: entries.pop("weights/0/indices.npy"), "damaged"),
        (lambda _, entries: entries.update(bomb=bytes(210 * 2**20)), "above the limit"),
        (lambda document, _: document.update(pins=[[99, ["x"]]]), "damaged"),
        (named((0, "")), "does not fit"),
        (named((1, ""), (1, "")), "numbers are invalid"),
        (named((0, "red;"), (1, "")), "#rrggbb"),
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
