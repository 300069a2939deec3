import csv
import html
import io
import os
import subprocess
import sys
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

from wsbmf_core import (
    BRIM,
    WSBMF,
    InputError,
    ProjectionSBMF,
    load_project,
    read_constraints,
    read_network,
    write_result,
)
from wsbmf_core.constraints import resolve
from wsbmf_core.reading.labels import read_labels
from wsbmf_core.writing import graphs
from wsbmf_core.writing.constraints import constraints_bytes
from wsbmf_core.writing.export import export_bytes
from wsbmf_core.writing.spreadsheets import check_fits_excel, csv_text, excel_bytes


def test_csv_guards_formulas(odd_project):
    rows = list(csv.reader(io.StringIO(export_bytes(odd_project, ".csv").decode("utf-8-sig"))))
    assert len(rows) == 14 and rows[4][:2] == ["'=1+1", "<i>"]
    assert not any(cell.startswith(("=", "@", "-x")) for row in rows for cell in row)


def test_excel_holds_one_part_as_text(odd_project):
    sheet = openpyxl.load_workbook(io.BytesIO(export_bytes(odd_project, ".xlsx", 0))).active
    assert tuple(cell.value for cell in sheet["A"][1:]) == odd_project.network.names[0]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}


@pytest.mark.parametrize(
    ("suffix", "read"), [(".graphml", nx.read_graphml), (".gexf", nx.read_gexf)]
)
def test_graphs_read_back(odd_project, tmp_path, suffix, read):
    path, network = tmp_path / f"out{suffix}", odd_project.network
    write_result(odd_project.result, path)
    communities = [community for _, community in read(path).nodes(data="community")]
    assert communities == odd_project.result.labels.tolist()
    again = read_network(path)
    assert again.names == network.names and (again.weights[0] != network.weights[0]).nnz == 0


def test_graphs_carry_names_colours_places_and_known_labels(odd_project, tmp_path):
    known = {"Name": ("<a>",) * 6 + ("b\n&",) * 7, "team": ("x", "y") * 6 + ("",)}
    project = odd_project.with_labels(known).renamed(1, '"A" & <B>').recoloured(1, "#0a141e")
    inside = project.result.labels == 1
    for suffix, read in ((".graphml", nx.read_graphml), (".gexf", nx.read_gexf)):
        write_result(project, tmp_path / f"out{suffix}")
        graph = read(tmp_path / f"out{suffix}")
        nodes = pd.DataFrame(data for _, data in graph.nodes(data=True))
        assert set(nodes["community_name"][inside]) == {'"A" & <B>'}
        assert tuple(nodes["team"].fillna("")) == known["team"]
        if suffix == ".graphml":
            assert graph.name == project.result.summary()
            assert nodes["type"].tolist() == [False] * 7 + [True] * 6 and nodes["name"].is_unique
            assert tuple(nodes["Name (known)"]) == known["Name"]
            assert set(nodes["color"][inside]) == {"#0a141e"}
        else:
            viz = pd.json_normalize(nodes["viz"].tolist())
            assert viz[inside].filter(regex="color.[rgb]").drop_duplicates().values.tolist() == [
                [10, 20, 30]
            ]
            assert not viz.filter(like="position").duplicated().any() and viz["size"].min() > 0


def test_a_large_graph_leaves_its_zeros_to_the_default(odd_project, monkeypatch):
    monkeypatch.setattr(graphs, "_ALL_STRENGTHS_UP_TO", 1)
    graph = nx.read_graphml(io.BytesIO(export_bytes(odd_project, ".graphml")))
    default = graph.graph["node_default"]["strength_1"]
    strengths = [value for _, value in graph.nodes(data="strength_1", default=default)]
    assert strengths == pytest.approx(odd_project.result.strength[:, 1], abs=1e-4)


def test_tables_have_the_names_once_there_are_any(odd_project):
    assert b"community_name" not in export_bytes(odd_project, ".csv")
    named = odd_project.renamed(0, "=Old guard")
    assert b",'=Old guard\n" in export_bytes(named, ".csv")
    book = openpyxl.load_workbook(io.BytesIO(export_bytes(named, ".xlsx")))
    assert [cell.value for cell in book["Communities"][2][:2]] == [0, "=Old guard"]


def test_the_report_has_each_community_and_the_analyses(women, tmp_path):
    model = WSBMF(2, n_init=1).fit(women, pins={"Ruth DeSand": "Old guard"})
    found = model.significance(2)
    write_result(model, tmp_path / "out.html")
    text = html.unescape((tmp_path / "out.html").read_text("utf-8").split("<script>")[0])
    assert "<h5>Old guard</h5>" in text and "without weights" in text
    assert found.summary() in text and found.modularity.summary() in text
    assert "<td>{}</td><td>{}</td>".format(*model.missing_links(1).iloc[0]) in text
    assert all(f"<td>{name}</td>" in text for name in women.node_names)


def test_the_report_needs_no_network_and_runs_no_name(odd_project):
    body = export_bytes(odd_project, ".html").decode().split("<script>")[0]
    assert "&lt;/script&gt;&lt;script&gt;alert(1)" in body and "</html>" not in body
    assert "<b>x" not in body and "<b>Odd" not in body and "<i>" not in body
    assert "src=" not in body and "href=" not in body


def test_the_script_repeats_the_result(odd_project, tmp_path):
    write_result(odd_project.result, tmp_path / "again.py")
    environment = os.environ | {"PYTHONUTF8": "1"}
    printed = subprocess.check_output([sys.executable, tmp_path / "again.py"], env=environment)
    assert printed.decode() == export_bytes(odd_project, ".csv").decode("utf-8-sig")


def test_constraints_read_back(odd_project):
    network = odd_project.network
    written = constraints_bytes(network, odd_project.pairs)
    assert b'"=' not in written
    assert resolve(network, read_constraints(io.BytesIO(written), network)) == odd_project.pairs


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\nE1,E2", "columns a, b and kind"),
        ("a,b,kind\nE1,E2,existence\nE1,Bob,absence", 'line 3: No node is named "Bob"'),
        ("a;b;kind;gamma\nE1;E2;absence;-1,5", "line 2: .*negative"),
        ("a,b,kind,gamma\nE1,E2,absence,much", '"much" is not a number'),
    ],
)
def test_bad_constraint_files(women, text, message):
    with pytest.raises(InputError, match=message):
        read_constraints(io.StringIO(text), women)


def test_labels_are_matched_by_name(women):
    labels = read_labels(io.StringIO("kind,name\nball,E2\ntea,E1\nother,nobody"), women)
    assert labels["kind"][17:21] == ("", "tea", "ball", "")


def test_a_failed_write_leaves_the_earlier_file(women_result, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "work.wsbmf"
    path.write_text("earlier")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_result(women_result, path)
    assert [*tmp_path.iterdir()] == [path] and path.read_text() == "earlier"


@pytest.mark.parametrize("baseline", [BRIM(), ProjectionSBMF(2)])
def test_a_baseline_writes_tables_and_graphs_only(women, baseline, tmp_path):
    baseline.fit(women)
    for suffix in (".csv", ".xlsx", ".graphml", ".gexf"):
        write_result(baseline, tmp_path / f"out{suffix}")
    with pytest.raises(InputError, match="only WSBMF"):
        write_result(baseline, tmp_path / "out.wsbmf")
    assert len([*tmp_path.iterdir()]) == 4


def test_numpy_settings_are_saved(women, tmp_path):
    model = WSBMF(np.int64(2), random_state=np.int64(1), n_init=np.int64(2)).fit(women)
    write_result(model, tmp_path / "out.wsbmf")
    assert load_project(tmp_path / "out.wsbmf").result.n_init == 2


def test_known_labels_come_last_and_replace_no_column(odd_project):
    labels = {"role": ("=x",) * 13, "side": ("left",) * 7 + ("",) * 6}
    project = odd_project.with_labels(labels).renamed(0, "First")
    header, first = export_bytes(project, ".csv").decode("utf-8-sig").splitlines()[:2]
    assert header.endswith(",community_name,role (label),side") and first.endswith(",'=x,left")


def test_the_methods_paragraph_repeats_the_steps(women):
    text = WSBMF(2).fit(women.merged({"E": ["E1", "E2"]}).filtered(drop="E8")).methods_paragraph()
    assert "89 links. We merged E1, E2 into E, and then left out E8. That left" in text


def test_tables_report_and_project_hold_a_series(years, tmp_path):
    fit = years.with_labels({"letter": ("x",) * 41}, years.series.networks["2021"]).series.fit
    for suffix in (".csv", ".xlsx", ".html", ".wsbmf"):
        write_result(fit, tmp_path / f"years{suffix}", part=0)
    table = pd.read_csv(tmp_path / "years.csv")
    assert table.groupby("period")["letter"].agg(["size", "count"]).values.tolist() == [
        [24, 23],
        [23, 23],
        [24, 23],
    ]
    sheets = pd.read_excel(tmp_path / "years.xlsx", sheet_name=None)
    assert len(sheets["Roles"]) == 71 and len(sheets["Periods"]) == 3 and "Events" in sheets
    report = (tmp_path / "years.html").read_text("utf-8")
    assert fit.summary() in report and "3 periods, from 2020 to 2022" in report
    again = load_project(tmp_path / "years.wsbmf")
    assert again.series.fit.to_frame().equals(fit.to_frame()) and again.k == 3
    with pytest.raises(InputError, match="several periods"):
        write_result(fit, tmp_path / "years.gexf")


@pytest.mark.parametrize("name", ["a\r=1+1", "a\r\n=1+1", 'a"\r\n"b', "\r=1"])
def test_a_line_break_in_a_name_stays_in_its_cell(name):
    text = csv_text(pd.DataFrame({"node": [name, "b"], "x": [1, 2]}))
    rows = list(csv.reader(io.StringIO(text, newline="")))
    assert [row[0].lstrip("'") for row in rows] == ["node", name, "b"] and text.endswith("b,2\n")


@pytest.mark.parametrize(
    ("table", "what"),
    [
        (pd.DataFrame({"a": np.zeros(1_048_576)}), "rows"),
        (pd.DataFrame(np.zeros((1, 16_385))), "columns"),
        (pd.DataFrame({"a": ["x" * 32_768]}), "characters in one cell"),
    ],
)
def test_what_excel_cannot_hold_is_refused(table, what):
    with pytest.raises(InputError, match=f"{what}, and Excel holds at most"):
        excel_bytes({"Sheet": table})
    check_fits_excel("Sheet", 1_048_575, 16_384, 32_767)


def test_a_period_s_graph_names_it_and_gexf_keeps_to_its_schema(years):
    project = years.at_period("2021")
    assert "Years, 2021" in export_bytes(project, ".graphml").decode()
    meta, graph = ElementTree.fromstring(export_bytes(project, ".gexf"))
    assert meta[1].text.startswith("Years, 2021: 3 communities")
    assert set(graph.attrib) == {"defaultedgetype", "mode"}
