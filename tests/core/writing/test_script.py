import io
import sys
from dataclasses import replace

import numpy as np
import pytest

import wsbmf_core
from tests.projects import holding
from wsbmf_core import Constraint, as_network
from wsbmf_core.project.release import __version__
from wsbmf_core.project.work import Project
from wsbmf_core.result import Identity
from wsbmf_core.writing.export import export_bytes


@pytest.fixture
def run(monkeypatch, capsys):
    """Run a project's script with its output piped, as on a Western Windows."""

    def run(project, version=__version__):
        monkeypatch.setattr(wsbmf_core, "__version__", version, raising=False)
        monkeypatch.setattr(sys, "stdout", piped := io.TextIOWrapper(io.BytesIO(), "cp1252"))
        exec(export_bytes(project, ".py"), names := {})
        piped.flush()
        return piped.buffer.getvalue().decode(), capsys.readouterr().err, names["result"]

    return run


def test_it_prints_the_apps_table_with_pins_numbers_and_names(odd_project, run):
    project = odd_project.with_pins({(1, "007"): '李 "x" {k}'}).refit()
    pinned, other = sorted(project.result.communities, key=lambda c: not c.name)
    identities = [replace(pinned, number=7), Identity(3, "=Ωmega", "#112233")]
    result = replace(project.result, identities=tuple(identities[:: 1 - 2 * pinned.number]))
    project = holding(project, result).refit()
    printed, said, again = run(project)
    assert printed == export_bytes(project, ".csv").decode("utf-8-sig") and "'=1+1" in printed
    assert again.communities == tuple(identities[::-1]) and again.pins == project.pins
    assert other.name == said == ""


def test_it_uses_the_weights_and_prints_any_name(run):
    cells = np.kron(np.eye(2), np.full((5, 5), 40)) + 1
    network = replace(as_network(cells), part_names=("李", "ő"))
    project = Project.new(network, k=2, weighted=True).refit()
    printed, said, again = run(project)
    assert again.weighted and (again.strength == project.result.strength).all()
    assert "李" in printed and not said


def test_it_says_when_the_version_or_the_result_is_another(odd_project, run):
    assert f"wSBMF {__version__} wrote this script, and 9.0 runs it" in run(odd_project, "9.0")[1]
    stored = replace(odd_project.result, membership=np.roll(odd_project.result.membership, 1, 0))
    assert "differ from those saved" in run(holding(odd_project, stored))[1]


@pytest.mark.filterwarnings("ignore:Every pair is linked")
def test_it_repeats_the_merges_the_filters_and_the_look_inside(odd_project, blocks, run):
    odd = odd_project.merged({'"""{x}': ["NA", (0, "007")]}).filtered(drop=["=1+1"], min_links=1)
    for project in (
        odd.refit(),
        Project.new(blocks, k=3).refit().inside(1).with_settings(k=2).refit(),
    ):
        printed, said, again = run(project)
        assert printed == export_bytes(project, ".csv").decode("utf-8-sig") and not said
        assert [step.do for step in again.network.steps] == [s.do for s in project.network.steps]


def test_it_repeats_a_series(years, run):
    project = years.with_pins({"a0": "Air"}).filtered(drop=["b0"]).refit().at_period("2021")
    printed, said, _ = run(project)
    assert printed == export_bytes(project, ".csv").decode("utf-8-sig")
    assert "2022,a0," in printed and not said


def test_names_and_numbers_of_numpy_are_written_as_plain_ones(blocks, run):
    names = tuple(tuple(np.array(part)) for part in blocks.names)
    project = Project.new(replace(blocks, names=names), k=np.int64(3))
    project = project.merged({np.str_("M"): names[0][:2]}).filtered(drop=[names[0][5]])
    project = project.with_constraints([Constraint(2, 3, np.str_("absence"), np.float64(2))])
    project = project.with_pins({4: np.str_("Air")}).refit()
    assert run(project)[:2] == (export_bytes(project, ".csv").decode("utf-8-sig"), "")
