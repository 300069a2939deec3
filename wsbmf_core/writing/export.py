"""Every way to take a result away, by the ending of the file's name."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Protocol

import pandas as pd

from wsbmf_core.analysis.labels import community_titles
from wsbmf_core.analysis.roles import node_roles
from wsbmf_core.analysis.significance import Significance
from wsbmf_core.errors import InputError
from wsbmf_core.method.pipeline import METHODS
from wsbmf_core.project.atomic import write_atomically
from wsbmf_core.project.file import SUFFIX, project_bytes
from wsbmf_core.project.work import Project
from wsbmf_core.result import Result
from wsbmf_core.writing.methods import methods_paragraph
from wsbmf_core.writing.script import script_text
from wsbmf_core.writing.spreadsheets import csv_bytes, excel_bytes


class Fitted(Protocol):
    """Any fitted estimator."""

    @property
    def result_(self) -> Result: ...


def write_result(
    result: Result | Fitted | Project,
    path: str | os.PathLike[str],
    *,
    part: int | str | None = None,
) -> None:
    """Write a model, a result or a project as .csv, .xlsx, .graphml, .gexf, .html, .py or .wsbmf.

    `part` keeps a table to the nodes of one part.
    """
    suffix, significance = export_format(path), getattr(result, "significance_", None)
    if isinstance(result, Project):
        project = result
    else:
        project = Project.of(
            result if isinstance(result, Result) else result.result_, Path(path).stem
        )
    if project.method not in METHODS and suffix in (".html", ".py", SUFFIX):
        raise InputError(f"{path}: only WSBMF writes {suffix}. Use .csv, .xlsx, .graphml or .gexf.")
    write_atomically(path, export_bytes(project, suffix, part, significance))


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
    return re.sub(r"\W+", "-", without_endings).strip("-")[:60] or "network"


def export_bytes(
    project: Project,
    suffix: str,
    part: int | str | None = None,
    significance: Significance | None = None,
) -> bytes:
    """The file of one of FORMATS. The report and the workbook quote `significance`."""
    if suffix == ".csv":
        return csv_bytes(memberships(project.fitted, part))
    if suffix == ".xlsx":
        return excel_bytes(_sheets(project, part, significance))
    if suffix == ".html":
        from wsbmf_core.writing.report import report_html  # loads Plotly

        return report_html(project, significance).encode(errors="replace")
    return _WHOLE_NETWORK[suffix](project)


def memberships(result: Result, part: int | str | None = None) -> pd.DataFrame:
    """The table of nodes; once a community has been named, with the names in a last column."""
    table, network = result.to_frame(), result.network
    if any(community.name for community in result.communities):
        table["community_name"] = pd.Series([*community_titles(result), ""]).to_numpy()[
            result.labels
        ]
    return table if part is None else table.iloc[network.slices[network.part_index(part)]]


def _sheets(
    project: Project, part: int | str | None, significance: Significance | None
) -> dict[str, pd.DataFrame]:
    from wsbmf_core.writing.cards import community_table  # loads Plotly

    result = project.fitted
    nodes, about = memberships(result, part), [result.summary(), project.reason, *result.notes]
    more = {}
    if result.network.weights:
        about += methods_paragraph(project, significance).splitlines()
        more = {
            "Communities": community_table(result),
            "Roles": node_roles(result).loc[nodes.index],
        }
    return {"Memberships": nodes, "About": pd.DataFrame({"about": about})} | more


def _graph_bytes(project: Project, gexf: bool) -> bytes:
    from wsbmf_core.writing.graphs import gexf_bytes, graphml_bytes  # loads Plotly

    return (gexf_bytes if gexf else graphml_bytes)(project.fitted)


_WHOLE_NETWORK: dict[str, Callable[[Project], bytes]] = {
    ".graphml": partial(_graph_bytes, gexf=False),
    ".gexf": partial(_graph_bytes, gexf=True),
    ".py": lambda project: script_text(project.fitted).encode(),
    SUFFIX: project_bytes,
}
FORMATS = (".csv", ".xlsx", ".html", *_WHOLE_NETWORK)
