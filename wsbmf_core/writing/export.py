"""Every way to take a result away, by the ending of the file's name."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Protocol

import pandas as pd

from wsbmf_core.analysis.change.series import Series
from wsbmf_core.analysis.description.roles import node_roles
from wsbmf_core.errors import InputError
from wsbmf_core.method.pipeline import METHODS
from wsbmf_core.project.account import account_of
from wsbmf_core.project.atomic import write_atomically
from wsbmf_core.project.measuring import (
    full_selection,
    selection,
    table_by_k,
    with_known_stability,
    with_test,
)
from wsbmf_core.project.set_aside import set_aside
from wsbmf_core.project.storage.file import SUFFIX, project_bytes
from wsbmf_core.project.work import Project
from wsbmf_core.result import Result
from wsbmf_core.writing.explained import explaining_sheets
from wsbmf_core.writing.explanations import titled_selection
from wsbmf_core.writing.methods import methods_paragraph
from wsbmf_core.writing.script import script_text
from wsbmf_core.writing.spreadsheets import check_fits_excel, csv_bytes, excel_bytes
from wsbmf_core.writing.tables import each_period, memberships, of_part, period_table, subject

# Those of the table of nodes that are neither strengths nor labels, at their most.
_PLAIN_COLUMNS = 10


class Fitted(Protocol):
    """Any fitted estimator."""

    @property
    def result_(self) -> Result: ...


def write_result(
    result: Result | Series | Fitted | Project,
    path: str | os.PathLike[str],
    *,
    part: int | str | None = None,
) -> None:
    """Write a fit to a file, replacing any that is there. It returns nothing.

    The table of nodes is that of ``to_frame``. It goes on with `community_name`, once a community
    has a name, and `stability` and `otherwise`, once they are measured. It ends with the known
    labels.

    Args:
        result: A fitted model, a result, a project, or what ``track`` gives. A baseline can be
            written only as a table or a graph file, and periods as anything but a graph file.
        path: Its ending chooses the format: .csv for the table of nodes, as for .txt or no ending;
            .xlsx for a workbook with further tables; .graphml or .gexf for a graph; .html for a
            report; .py for a script that repeats the fit; .wsbmf for ``load_project``.
        part: Keeps a table to the nodes of one part, given by its name or its number from 0. It is
            also the one that a workbook or a report explains.

    >>> from tempfile import TemporaryDirectory
    >>> from wsbmf_core import WSBMF, load_sample
    >>> model = WSBMF(2).fit(load_sample("southern_women"))
    >>> with TemporaryDirectory() as folder:
    ...     write_result(model, f"{folder}/women.csv", part="women")
    ...     len(pd.read_csv(f"{folder}/women.csv"))
    18
    """
    suffix, title = export_format(path), Path(path).stem
    if isinstance(result, Project):
        project = result
    elif isinstance(result, Series):
        project = Project.of_series(result, title)
    else:
        project = Project.of(result if isinstance(result, Result) else result.result_, title)
        project = with_test(project, getattr(result, "significance_", None))
        project = with_known_stability(project, getattr(result, "stability_", None))
    check_format(project, path)
    write_atomically(path, export_bytes(project, suffix, part))


def check_format(project: Project, path: str | os.PathLike[str]) -> None:
    suffix = export_format(path)
    if project.method not in METHODS and suffix in (".html", ".py", SUFFIX):
        raise InputError(f"{path}: only WSBMF writes {suffix}. Use .csv, .xlsx, .graphml or .gexf.")
    if project.series and suffix in (".graphml", ".gexf"):
        raise InputError(
            f"{path}: a graph file holds one network, and these are several periods. "
            "Write the result of one period, or use .csv or .xlsx."
        )


def export_format(path: str | os.PathLike[str]) -> str:
    suffix = Path(path).suffix.lower()
    suffix = ".csv" if suffix in ("", ".txt") else suffix
    if suffix not in FORMATS:
        raise InputError(f"{path}: cannot write {suffix} files. Use {', '.join(FORMATS)}.")
    return suffix


def file_stem(title: str) -> str:
    """A project's title as the start of a file name.

    >>> file_stem("Visits 2020/21.csv")
    'visits-2020-21'
    """
    without_endings = re.sub(r"(\.[a-z]{2,7})+\b", "", title.lower())
    stem = re.sub(r"\W+", "-", without_endings).strip("-")
    # The end tells a period's or a community's files from the others.
    return (stem if len(stem) <= 80 else f"{stem[:40]}-{stem[-40:]}") or "network"


def export_bytes(project: Project, suffix: str, part: int | str | None = None) -> bytes:
    """The file of one of FORMATS. A graph file holds only the period that is shown.

    `part` keeps the tables of nodes to one part, which is then also the one that is studied.
    """
    studied = project.studied_part if part is None else project.network.part_index(part)
    if suffix == ".csv":
        return csv_bytes(memberships(project, part))
    if suffix == ".xlsx":
        return excel_bytes(_sheets(project, part, studied))
    if suffix == ".html":
        from wsbmf_core.writing.report import report_html  # loads Plotly

        return report_html(project, studied).encode(errors="replace")
    return _WHOLE_NETWORK[suffix](project)


def check_workbook(project: Project, part: int | None = None) -> None:
    """Raise the error that the table of nodes would give in a workbook, without making it."""
    rows = longest = 0
    for network in project.scope.networks.values():
        rows += network.n_nodes if part is None else network.shape[part]
        for texts in (*network.names, *network.attributes.values()):
            longest = max(longest, max(map(len, texts), default=0))
    k = len(project.scope.fit.series.communities) if project.scope.fit else 0
    columns = _PLAIN_COLUMNS + k + len(project.all_nodes.attributes)
    check_fits_excel("Memberships", rows, columns, longest)


def _sheets(project: Project, part: int | str | None, studied: int) -> dict[str, pd.DataFrame]:
    from wsbmf_core.writing.cards import community_table  # loads Plotly

    result, series = project.fitted, project.series
    about = account_of(project).sentences
    more = {}
    if series and series.fit:
        about = [series.fit.summary(), *series.notes, f"Period {series.period}:", *about]
        more = {"Periods": period_table(project), "Events": series.fit.events}
    about = [subject(project), *about, *set_aside(project)]
    if result.network.weights:
        about += [*methods_paragraph(project).splitlines(), _how_counted(result, studied)]
        more["Communities"] = each_period(project, community_table)
        more |= explaining_sheets(project, studied)
        if len(selection(project)) > 1 and result.method in METHODS and not series:
            more["By k"] = titled_selection(
                table_by_k(project, full_selection(project))
            ).reset_index()
        more["Roles"] = of_part(each_period(project, node_roles), project, part)
    nodes = memberships(project, part)
    return {"Memberships": nodes, "About": pd.DataFrame({"about": about})} | more


def _how_counted(result: Result, studied: int) -> str:
    return (
        "The sheet Communities counts a node in each of its communities. The sheets from Sizes to "
        f"Outliers count it in its main one, and are about: {result.network.part_names[studied]}."
    )


def _graph_bytes(project: Project, gexf: bool) -> bytes:
    from wsbmf_core.writing.graphs import gexf_bytes, graphml_bytes  # loads Plotly

    write = gexf_bytes if gexf else graphml_bytes
    return write(project.fitted, subject(project, one_period=True), account_of(project))


_WHOLE_NETWORK: dict[str, Callable[[Project], bytes]] = {
    ".graphml": partial(_graph_bytes, gexf=False),
    ".gexf": partial(_graph_bytes, gexf=True),
    ".py": lambda project: script_text(project).encode(),
    SUFFIX: project_bytes,
}
FORMATS = (".csv", ".xlsx", ".html", *_WHOLE_NETWORK)
