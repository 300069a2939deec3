import json
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

from wsbmf_core import WSBMF, as_network, generators, load_sample
from wsbmf_core.figures import community_map, curves, drawing, gallery, matrices, placement, style
from wsbmf_core.project.work import Project


def all_figures(result):
    everyone = np.arange(result.network.n_nodes)
    colours = [style.colour(c) for c in range(result.k)]
    window = matrices.window_of(result.network, result.pairs)
    return [
        drawing.network_figure(result, placement.in_layers(result, everyone), moved=everyone < 2),
        drawing.network_figure(result, community_map.on_map(result, everyone)),
        *matrices.weight_figures(result.network, result.pairs, window),
        matrices.sorted_matrix_figure(result, 0, colours),
        curves.selection_figure(result.selection, result.k),
        curves.entropy_figure(result, 0, colours),
    ]


@pytest.mark.parametrize("sample", ["planted", "research_groups"])
@pytest.mark.parametrize(("method", "k"), [("refined", 3), ("paper", 1)])
def test_plotly_accepts_every_figure(sample, method, k):
    for figure in all_figures(WSBMF(k, method).fit(load_sample(sample)).result_):
        assert go.Figure(figure.to_dict()).data


def test_names_are_escaped(odd_project):
    for figure in all_figures(odd_project.result):
        traces = json.dumps(json.loads(figure.to_json())["data"])
        assert "<b>x" not in traces and "<script" not in traces and "<i>" not in traces


def test_layers_are_sorted_by_community(women_result):
    placed = placement.in_layers(women_result, np.arange(32))
    assert placed.x.tolist() == [0] * 18 + [1] * 14
    assert (np.diff(women_result.labels[placed.positions[:18]]) >= 0).all()


def test_l_shows_each_edit(odd_project):
    L, A = matrices.weight_figures(odd_project.network, odd_project.pairs, np.arange(13))
    z = np.array(L.data[0]["z"])
    assert (z[3, 0], z[1, 4], z[5, 7], z[0, 12], z[0, 1], z[0, 7]) == (1, 2.5, 0, 0, 0, 1)
    assert np.array(A.data[0]["z"])[3, 0] == 1 and len(L.layout.shapes) == 6


def test_a_large_network_is_drawn_as_blocks():
    result = WSBMF(8, n_init=1).fit(generators.power_law().network).result_
    cells = np.array(matrices.sorted_matrix_figure(result, 0, style.PALETTE[:8]).data[0]["z"])
    community = (cells - 1) // 5 - 1
    assert cells.shape == (160, 160) and set(community.diagonal()) >= set(range(8))
    assert "100 of the network's 4,000" in drawing.left_out(
        result, placement.in_layers(result, np.arange(100))
    )


def test_the_map_keeps_communities_apart_with_the_overlap_between(women_result):
    placed = community_map.on_map(women_result, np.arange(32))
    xy, roles = np.column_stack([placed.x, placed.y]), women_result.roles[placed.positions]
    centres = community_map.community_discs(women_result, placed)[:2, :2]
    distances = np.linalg.norm(xy[:, None] - centres, axis=2)
    own = roles == "member"
    assert (distances.argmin(axis=1) == women_result.labels[placed.positions])[own].all()
    assert (distances[~own] < np.linalg.norm(centres[0] - centres[1])).all()
    apart = np.linalg.norm(xy[:, None] - xy, axis=2) + np.eye(32)
    assert (apart > 0.9 * (placed.radii[:, None] + placed.radii)).all()


def test_a_still_figure_names_nodes_and_communities(women_result):
    result = Project.of(women_result, "").renamed(0, "%{x}").result
    figure = drawing.network_figure(result, italic=True).to_dict()
    names = figure["layout"]["annotations"]
    assert {name["text"] for name in names} == set(result.network.node_names)
    assert {name["font"]["style"] for name in names} == {"italic"}
    assert {"&#37;{x}", "women", "events"} <= {trace.get("name") for trace in figure["data"]}


def test_the_printed_matrix_shows_weights_and_unknown_cells():
    network = as_network(np.array([[1, 100, 0, 0], [1, 1, np.nan, 0], [0, 0, 1, 1], [0, 0, 1, 1]]))
    result = WSBMF(2).fit(network).result_
    cells, dashes = matrices.sorted_matrix_figure(result, 0, style.PALETTE[:2], np.arange(8)).data
    assert cells["z"][0][1] - cells["z"][0][0] == 4 and cells["z"][1][2] == 0
    assert dashes["x"][:2].tolist() == [1.75, 2.25] and dashes["y"][0] == 1


@pytest.mark.parametrize("kind", ["layers", "map", "matrix"])
def test_hubs_and_overlapping_nodes_keep_their_names(kind):
    links = np.kron(np.eye(2), np.ones((40, 40))) * (
        np.random.default_rng(0).random((80, 80)) < 0.3
    )
    links[7, :40], links[50, [0, 1, 41, 42]] = 1, 1
    result = WSBMF(2).fit(links).result_
    membership = np.eye(2, dtype=bool)[result.labels]
    membership[50] = True
    figure = gallery.named_figure(
        replace(result, membership=membership), kind, width=400, height=400
    )
    named = figure.layout.yaxis.tickvals or [name.text for name in figure.layout.annotations]
    names = result.network.names[0]
    assert {names[7], names[50]} <= set(named) and not set(names) <= set(named)


@pytest.mark.parametrize("sample", ["animals", "senate109"])
def test_the_printed_map_has_every_disc_in_view_with_its_title_and_a_name(sample):
    result = WSBMF(3).fit(load_sample(sample)).result_
    layout = gallery.named_figure(result, "map").layout
    (left, right), (low, high) = layout.xaxis.range, layout.yaxis.range
    for text in layout.annotations:
        assert left - 1e-9 <= text.x <= right + 1e-9 and low - 1e-9 <= text.y <= high + 1e-9
    colours = set(style.community_colours(result))
    assert colours <= {disc.fillcolor for disc in layout.shapes}
    assert colours <= {text.bordercolor for text in layout.annotations}
    named = np.isin(result.network.node_names, [text.text for text in layout.annotations])
    assert result.membership[named].any(axis=0).all()


def test_a_figure_keeps_the_places_that_it_is_given(women_result):
    placed = placement.as_matrix(women_result, np.arange(32))
    turned = replace(placed, positions=np.r_[placed.positions[17::-1], placed.positions[18:]])
    rows = [
        gallery.named_figure(women_result, "matrix", placement=p).data[0].y
        for p in (placed, turned)
    ]
    assert rows[0] == rows[1][::-1]


def test_no_colour_repeats():
    assert len(set(map(style.colour, range(300)))) == 300
