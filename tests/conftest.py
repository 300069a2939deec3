import os
import tempfile

import numpy as np
import pandas as pd
import pytest

from wsbmf_core import WSBMF, Constraint, as_network, load_sample
from wsbmf_core.project.work import Project

ODD_NAMES = ["<b>x</b>", "</script><script>alert(1)", "**x**", "=1+1", 'say "hi", \\', "007", "NA"]


def pytest_configure(config):
    """Before any test imports the app, so that nothing is saved in the user's own data folder."""
    folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    config.add_cleanup(folder.cleanup)
    os.environ["WSBMF_WORK_DIR"] = folder.name


@pytest.fixture(scope="session")
def women():
    return load_sample("southern_women")


@pytest.fixture(scope="session")
def women_result(women):
    return WSBMF().fit(women).result_


@pytest.fixture(scope="session")
def odd_project():
    """Names that a page, a script or a spreadsheet could take for code; "007" is in both parts."""
    cells = np.zeros((7, 6))
    cells[:4, :3] = cells[4:, 3:] = 2.5
    cells[0, 5] = np.nan
    table = pd.DataFrame(cells, ODD_NAMES, ["007", "Zoë", "@home", "-x", "a&b", "'q"])
    constraints = [
        Constraint("=1+1", "<b>x</b>", "existence"),
        Constraint(ODD_NAMES[1], ODD_NAMES[4], "absence", 2.5),
        Constraint((0, "007"), (1, "007"), "ignore"),
    ]
    project = Project(as_network(table.rename_axis(index="<i>", columns="=A1")), "<b>Odd</b>", k=2)
    return project.with_constraints(constraints).refit()
