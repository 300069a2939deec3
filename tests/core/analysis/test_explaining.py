import html
import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from wsbmf_core import (
    WSBMF,
    InputError,
    Project,
    as_network,
    generators,
    load_project,
    load_sample,
    write_result,
)
from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.analysis.description.subject import naming_part, studied_part
from wsbmf_core.figures.gallery import named_figure
from wsbmf_core.figures.names import text_width
from wsbmf_core.figures.overview import drawn_ties
from wsbmf_core.writing.export import export_bytes

FRUIT = ["apple", "pear", "plum", "fig", "lime", "kiwi"]
TOOLS = ["saw", "drill", "axe", "file", "vice", "rasp"]


@pytest.fixture(scope="module")
def shop():
    """Forty buy fruit and thirty tools; all buy bags, two saffron, one everything, one nothing."""
    rng = np.random.default_rng(0)
    cells = np.zeros((72, 14))
    cells[:40, :6], cells[40:70, 6:12] = rng.random((40, 6)) < 0.8, rng.random((30, 6)) < 0.8
    cells[:70, 12] = cells[:2, 13] = cells[70, :12] = 1
    table = pd.DataFrame(
        cells, [f"{n}.0" for n in range(100, 172)], [*FRUIT, *TOOLS, "bag", "saffron"]
    )
    labels = {
        "town": ("Ely",) * 36 + ("Rye",) * 36 + ("",) * 14,
        "spend": tuple(map(str, range(72))) + ("",) * 14,
    }
    return WSBMF(2).fit(replace(as_network(table), attributes=labels))


@pytest.fixture(scope="module", params=["refined", "paper"])
def planted(request):
    network = generators.overlapping(4, n_outliers=6, random_state=3).network
    return WSBMF(4, request.param, n_init=2).fit(network)


@pytest.mark.parametrize("part", [0, 1])
def test_the_tables_match_plain_counts(planted, part):
    network = planted.result_.network
    B = network.links[0].toarray()
    own, other = (planted.row_labels_, planted.column_labels_)[:: 1 - 2 * part]
    B, names = (B.T if part else B), network.names[1 - part]
    for c, row in planted.community_frame(part).iterrows():
        assert (row["size"], row["links"]) == ((own == c).sum(), B[own == c].sum())
        assert row["inside_share"] == pytest.approx(B[own == c][:, other == c].sum() / row["links"])
        assert row["weight_share"] == pytest.approx(row["links"] / B.sum())
    markers = planted.markers(3, part)
    assert markers["community"].tolist() == np.repeat(range(4), 3).tolist()
    for row in markers.itertuples():
        column = B[:, names.index(row.node)]
        expected = column[own == row.community].mean(), column[own != row.community].mean()
        assert (row.share, row.share_elsewhere) == pytest.approx(expected)
    bridges = planted.bridges(8, part)
    assert len(bridges) == 8 and bridges["links"].is_monotonic_decreasing
    for row in bridges.itertuples():
        links = B[network.names[part].index(row.node)]
        assert row.links == min(links[other == row.a].sum(), links[other == row.b].sum())


def test_relations_match_plain_counts(planted):
    B, table = planted.result_.network.links[0].toarray(), planted.relations()
    assert len(table) == 16
    for row in table.itertuples():
        rows, columns = planted.row_labels_ == row.a, planted.column_labels_ == row.b
        assert row.links == B[rows][:, columns].sum()
        assert row.expected == pytest.approx(B[rows].sum() * B[:, columns].sum() / B.sum())
        assert row.shared == planted.membership_[:, [row.a, row.b]].all(axis=1).sum()
    between = planted.bridges(between=(2, 1))
    assert len(between) and {*between["a"], *between["b"]} == {1, 2}


def test_neither_a_popular_node_nor_a_rare_one_is_a_top_marker(shop):
    markers = shop.markers(6).groupby("community")["node"].agg(set)
    assert markers.tolist() == [set(FRUIT), set(TOOLS)]


def test_communities_are_named_after_their_markers_and_not_after_ids(shop):
    best = shop.markers(2).groupby("community")["node"].agg(" · ".join)
    assert community_titles(shop.result_) == best.tolist()
    network = shop.result_.network
    assert (studied_part(network), naming_part(network)) == (0, 1)
    senate = load_sample("senate109")
    assert (studied_part(senate), naming_part(senate)) == (0, 0)


def test_a_full_table_s_markers_go_by_the_weights():
    cells = np.random.default_rng(0).uniform(9, 11, (30, 8))
    cells[:15, :2] *= 3
    cells[15:, 6:] *= 3
    model = WSBMF(2, weighted=True).fit(cells)
    markers, names = model.markers(2), model.result_.network.names[1]
    first = markers[markers["community"] == model.labels_[0]]
    assert set(first["node"]) == set(names[:2]) and (markers["share_elsewhere"] == 1).all()
    assert first["weight"].between(27, 33).all() and first["weight_elsewhere"].between(9, 11).all()


def test_categories_are_shares_and_numbers_are_sums(shop):
    own, towns, spend = shop.row_labels_, shop.label_frame("town"), shop.label_frame("spend")
    ely = np.arange(72) < 36
    assert towns.iloc[0].tolist() == [0, "Ely", (ely & (own == 0)).sum(), ely[own == 0].mean(), 0]
    assert towns.groupby("community")["value"].first().tolist() == ["Ely", "Rye"]
    members = np.flatnonzero(own == 1)
    expected = [1, len(members), members.sum(), members.mean(), np.median(members)]
    assert spend.iloc[1, :5].tolist() == pytest.approx(expected)
    assert len(shop.label_frame("spend", categories=True)) == (own >= 0).sum()
    assert shop.label_frame("town", part=1).empty


def test_why_a_node_is_in_none(shop):
    membership = shop.membership_.copy()
    membership[[70, 71, 50]] = False
    few = int(np.argmax(shop.result_.network.degrees < 5))
    membership[few] = False
    model = WSBMF()
    model._result = replace(shop.result_, membership=membership)
    why = model.outliers().set_index("node")["why"]
    assert [why[f"{100 + row}.0"] for row in (70, 71, few)] == [
        "generalist",
        "no links",
        "too few links",
    ]
    assert why["150.0"] == "on its own"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model: model.label_frame("age"), 'no known label "age". Labels: town, spend'),
        (lambda model: model.markers(part="shops"), 'no part "shops"'),
        (lambda model: model.markers(-1), "whole number"),
        (lambda model: model.bridges(between=(0, 7)), "no community 7"),
        (lambda model: model.bridges(between=1), "two communities"),
        (lambda model: model.relations(1), "No part follows"),
    ],
)
def test_what_is_unknown_is_named(shop, call, message):
    with pytest.raises(InputError, match=message):
        call(shop)


@pytest.mark.parametrize(("sample", "k"), [("research_groups", 3), ("southern_women", 1)])
def test_every_table_and_figure_of_any_part(sample, k):
    model = WSBMF(k).fit(load_sample(sample))
    for part, size in enumerate(model.result_.network.shape):
        assert model.community_frame(part)["size"].sum() + len(model.outliers(part)) == size
        assert model.markers(part=part).empty == (k == 1) and len(model.bridges(part=part)) <= 20
        assert len(model.plot("overview", part=part).layout.annotations) == k
        assert bool(len(model.plot("markers", part=part).data[0].x)) == (k > 1)


def test_the_workbook_and_the_report_explain(shop):
    project = Project.of(shop.result_, "Shop").renamed(0, "<b>=Fruit")
    sheets = pd.read_excel(io.BytesIO(export_bytes(project, ".xlsx")), sheet_name=None)
    assert sheets["Markers"]["node"].tolist() == shop.markers()["node"].tolist()
    assert (
        set(sheets["Numbers"]["label"]) == {"spend"} and sheets["Sizes"]["name"][0] == "<b>=Fruit"
    )
    report = export_bytes(project, ".html").decode().partition("<script>")[0]
    assert "% of these, " in report and "of the sum" in report and "<b>=Fruit" not in report
    assert (
        report.index("What sets each apart")
        < report.index("How they relate")
        < report.index("Methods")
    )


def test_ids_are_shown_without_their_decimal_and_found_either_way(shop):
    network = shop.result_.network
    assert (network.node_names[70], network.shown_names[70]) == ("170.0", "170")
    assert network.position("170") == network.position("170.0") == 70
    report = export_bytes(Project.of(shop.result_, "Shop"), ".html").decode().split("<script>")[0]
    assert "<td>170</td>" in report and "<td>170.0</td>" not in report
    mixed = as_network(pd.DataFrame(np.eye(2), ["5.0", "6.0"], ["5", "5.5"]))
    assert mixed.position("5") == 2 and mixed.label(0, shown=True) == "5 (rows)"


def test_a_generalist_is_drawn_with_a_star(shop):
    membership = shop.membership_.copy()
    membership[[70, 71]] = False
    figure = named_figure(replace(shop.result_, membership=membership), "map")
    stars = [t for t in figure.data if t.marker.symbol == "asterisk-open" and not t.name]
    assert len(stars[0].x) == 1 and "generalist" in [trace.name for trace in figure.data]


def test_stability_says_where_a_node_goes_and_reaches_the_files(tmp_path):
    model = WSBMF().fit(load_sample("southern_women"))
    columns = list(model.to_frame())
    model.stability(4, by_k=True)
    table = model.stability_frame()
    assert list(model.to_frame()) == columns
    assert ((table["stability"] == 1) == (table["otherwise"] == "")).all()
    assert (table["otherwise"] != table["communities"]).all() and table["otherwise"].any()
    by_k = model.selection_["stability"]
    assert by_k[2] == pytest.approx(table["stability"].mean()) and by_k[2] > by_k[4]
    assert "in 4 refits" in model.methods_paragraph()
    write_result(model, tmp_path / "women.wsbmf")
    sheets = io.BytesIO(export_bytes(load_project(tmp_path / "women.wsbmf"), ".xlsx"))
    sheets = pd.read_excel(sheets, None)
    assert sheets["Memberships"]["stability"].tolist() == table["stability"].tolist()
    assert "stability" in sheets["Sizes"] and sheets["By k"]["stability"].count() == by_k.count()
    assert model.fit(load_sample("animals")).stability_ is None


def test_the_printed_map_has_no_name_on_a_node_or_another_name():
    figure = WSBMF().fit(load_sample("writers")).plot("map", width=640, height=450, font_size=11)
    layout, nodes = figure.layout, next(trace for trace in figure.data if trace.hovertext)
    scale = (640 - layout.margin.l - layout.margin.r) / np.ptp(layout.xaxis.range)
    middles = scale * np.column_stack([nodes.x, nodes.y])
    halves = np.array(nodes.marker.size)[:, None] / [2, 2]
    names = [name for name in layout.annotations if name.text]
    assert len(names) > 12
    for name in names:
        half = np.array([text_width(html.unescape(name.text), name.font.size), name.font.size]) / 2
        way = [
            {"left": 1, "bottom": 1, "right": -1, "top": -1}.get(anchor, 0)
            for anchor in (name.xanchor, name.yanchor)
        ]
        middle = scale * np.array([name.x, name.y]) + [name.xshift, name.yshift] + way * half
        assert not (np.abs(middles - middle) < halves + half - 0.01).all(axis=1).any(), name.text
        middles, halves = np.vstack([middles, middle]), np.vstack([halves, half])


def test_a_full_table_is_judged_by_its_weights():
    rng, rows, columns = np.random.default_rng(0), np.arange(45) // 15, np.arange(18) // 6
    means = np.where(rows[:, None] == columns, 30, 20)
    means[0, 6:12] = 30
    model = WSBMF(3, weighted=True).fit(rng.poisson(4 * means))
    assert model.bridges(1)["node"].tolist() == ["R1"]
    assert model.stability(3).mean() > 0.9


def test_noise_between_many_communities_is_no_tie():
    blocks = np.kron(np.eye(30), np.ones((8, 8)))
    cells = np.maximum(blocks, np.random.default_rng(0).random(blocks.shape) < 0.01)
    cells[:8, 8:12] = np.tri(8, 4)
    planted = np.tile(np.repeat(np.eye(30), 8, axis=0), (2, 1))
    result = replace(WSBMF(30).fit(cells).result_, membership=planted > 0, strength=planted)
    assert (drawn_ties(result, np.arange(30))["kind"] == "more links than usual").sum() == 1


def test_new_labels_rename_no_community():
    project = Project.new(load_sample("animals"), "Animals").refit()
    labelled = project.with_labels({"sort": ("",) * (project.network.n_nodes - 1) + ("x",)})
    assert labelled.studied_part != project.studied_part
    assert community_titles(labelled.fitted) == community_titles(project.fitted)


@pytest.mark.parametrize("is_full", [False, True])
def test_markers_go_by_who_liked_an_item_and_not_by_who_saw_it(is_full):
    groups = np.arange(40) // 20
    cells = np.where(groups[:, None] == np.arange(12) // 6, 5.0, float(is_full))
    # All who saw the last item liked it, but nearly all of those are in the first group.
    cells = np.c_[cells, np.where(np.arange(40) < 22, 5.0, np.nan)]
    cells[:15, 0] = np.nan
    markers = WSBMF(2, weighted=is_full).fit(cells).markers(13)
    names = as_network(cells).names[1]
    assert {*markers["node"]} == {*names[:12]}
    assert (markers["share"] == 1).all() and (markers["weight"] == 5).all()


def test_a_letter_beside_a_word_tells_names_apart():
    products = [f"{word} {letter}" for word in ("Tea", "Paint") for letter in "ABCDEF"]
    assert naming_part(as_network(pd.DataFrame(1, ["Ann", "Bob"], products))) == 1
