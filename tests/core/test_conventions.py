"""What scikit-learn's users expect of an estimator."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.utils.estimator_checks import check_estimator

from wsbmf_core import (
    BRIM,
    WSBMF,
    AmbiguousInputWarning,
    Constraint,
    Project,
    ProjectionSBMF,
    Result,
    load_project,
    write_result,
)

B = np.kron(np.eye(2), np.ones((20, 3)))


@pytest.mark.filterwarnings("ignore")
def test_scikit_learns_checks_pass_but_for_those_that_the_manual_lists():
    manual = (Path(__file__).parents[2] / "docs" / "reference.md").read_text(encoding="utf-8")
    listed = {word for word in manual.split("`") if word.startswith("check_") and word.islower()}
    checks = check_estimator(WSBMF(), on_fail=None)
    failed = {check["check_name"] for check in checks if check["status"] == "failed"}
    assert failed <= listed and len(checks) > 5 * len(failed)


def test_row_and_column_labels():
    for model in (WSBMF(2).fit(B), BRIM(2).fit(B), WSBMF(2).fit([B, B.T])):
        assert model.row_labels_.tolist() == model.labels_[:40].tolist()
        assert model.column_labels_.tolist() == model.labels_[40:46].tolist()
    projected = ProjectionSBMF(2, part=1).fit(B)
    assert (len(projected.row_labels_), len(projected.column_labels_)) == (0, 6)
    assert not hasattr(WSBMF(), "row_labels_")


def test_a_number_that_is_also_a_name_is_a_position_with_a_warning():
    table = pd.DataFrame(B, range(40, 0, -1), [*"abcdef"])
    with pytest.warns(AmbiguousInputWarning, match='3 is taken as a position.*"37"') as caught:
        model = WSBMF(2).fit(table, iter([Constraint(3, 38, "together")]))
    assert model.result_.pairs[0][:2] == (3, 38) and caught[0].filename == __file__
    with pytest.warns(AmbiguousInputWarning):
        WSBMF(2).fit(table, pins={3: "A"})
    with warnings.catch_warnings(action="error"):
        WSBMF(2).fit(table, [Constraint("3", "38", "together"), *model.result_.pairs])
        WSBMF(2).fit(pd.DataFrame(B), [Constraint(3, 38, "together")])


def test_result_and_project_are_public(tmp_path):
    write_result(model := WSBMF(2).fit(B), tmp_path / "work.wsbmf")
    assert isinstance(model.result_, Result)
    assert isinstance(load_project(tmp_path / "work.wsbmf"), Project)
