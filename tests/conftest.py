import io
import os
import tempfile

import numpy as np
import pandas as pd
import pytest

from wsbmf_core import WSBMF, Constraint, as_network, load_project, load_sample
from wsbmf_core.project.storage.file import project_bytes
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
    project = Project.new(
        as_network(table.rename_axis(index="<i>", columns="=A1")), "<b>Odd</b>", k=2
    )
    return project.with_constraints(constraints).refit()


@pytest.fixture(scope="session")
def blocks():
    """Three plain communities: the rows a0 to a7 with the columns A0 to A5, and so on."""
    cells = np.kron(np.eye(3), np.ones((8, 6)))
    cells[[2, 10, 18], [7, 13, 1]] = 1
    names = (
        [f"{c}{i}" for c in letters for i in range(n)] for letters, n in (("abc", 8), ("ABC", 6))
    )
    return as_network(pd.DataFrame(cells, *names))


@pytest.fixture(scope="session")
def years(blocks):
    """A fitted project of three periods. The second lacks a0."""
    without = blocks.subnetwork(np.arange(blocks.n_nodes) > 0)
    project = Project.of_periods({2020: blocks, 2021: without, 2022: blocks.with_notes()}, "Years")
    return project.with_settings(method="refined", k=3, seed=0).refit()


@pytest.fixture(scope="session")
def saved_again():
    return lambda project: load_project(io.BytesIO(project_bytes(project)))
