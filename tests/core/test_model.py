import numpy as np
import pytest

from wsbmf_core import BRIM, WSBMF, InputError, ProjectionSBMF
from wsbmf_core.figures.gallery import KINDS

B = np.kron(np.eye(2), np.ones((3, 3)))


@pytest.mark.parametrize(
    "model", [WSBMF(2, "paper", 3, weighted=True), BRIM(2, weighted=True), ProjectionSBMF(2, 1)]
)
def test_a_model_can_be_cloned_from_its_settings(model):
    twin = type(model)(**model.get_params(deep=False))
    assert vars(twin).keys() == vars(model).keys() and repr(twin) == repr(model)
    assert {name for name in vars(model) if name[0] != "_"} == set(model.get_params())
    assert "Not fitted" in twin._repr_html_()
    assert twin.fit_predict(B).tolist() == model.fit(B).labels_.tolist()
    assert "2 communities" in twin._repr_html_()
    assert twin.set_params(n_communities=1).fit(B).n_communities_ == 1
    with pytest.raises(InputError, match='"k" is not a setting'):
        twin.set_params(k=2)


def test_a_notebook_runs_no_name(odd_project):
    shown = WSBMF(2).fit(odd_project.network)._repr_html_()
    assert "size: &lt;i&gt;" in shown and "<script" not in shown and "<i>" not in shown


def test_a_progress_bar_only_on_request(capsys):
    model = WSBMF(2).fit(B)
    model.missing_links()
    assert capsys.readouterr().err == ""
    model.missing_links(progress=True)
    assert "100% Done" in capsys.readouterr().err


def test_the_methods_paragraph_follows_the_settings():
    plain = WSBMF(2, "paper", 7).fit(B).methods_paragraph()
    assert "seed 7" in plain and "as published" in plain and "without weights" in plain
    assert "set by hand" in plain and "arXiv:1502.04428" in plain and "Strona" not in plain
    steered = WSBMF(weighted=True).fit(B * np.arange(1, 7), pins={0: "A"}).methods_paragraph()
    assert (
        "weights were used" in steered
        and "1 pinned node" in steered
        and "2 separate pieces" in steered
    )


def test_every_plot():
    model = WSBMF(2, n_init=1).fit(B, pins={0: "Spring"})
    with pytest.raises(InputError, match="Call significance"):
        model.plot("significance")
    with pytest.raises(InputError, match="not a figure"):
        model.plot("pie")
    model.significance(1)
    for kind in KINDS:
        figure = model.plot(kind, width=500, font_size=9)
        assert figure.data and (figure.layout.width, figure.layout.font.size) == (500, 9)
    roles, table = model.plot("roles"), model.node_roles().query("role != 'outlier'")
    assert sorted(zip(roles.data[0].x, roles.data[0].y, strict=True)) == sorted(
        zip(table["c"], table["z"], strict=True)
    )
    assert "Spring" in [trace.name for trace in roles.data]


def test_a_projection_has_no_links_to_analyse():
    with pytest.raises(InputError, match="no links"):
        ProjectionSBMF(2).fit(B).node_roles()
