import numpy as np
import pytest

from wsbmf_core import BRIM, WSBMF, InputError, ProjectionSBMF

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
    assert "set by the user" in plain and "arXiv:1502.04428" in plain and "Strona" not in plain
    steered = WSBMF(weighted=True).fit(B * np.arange(1, 7), pins={0: "A"}).methods_paragraph()
    assert "weights were used" in steered and "1 pinned node" in steered and "chosen" in steered


def test_a_projection_has_no_links_to_analyse():
    with pytest.raises(InputError, match="no links"):
        ProjectionSBMF(2).fit(B).node_roles()
