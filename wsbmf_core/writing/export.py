"""Every way to take a result away, by the ending of the file's name."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

import pandas as pd

from wsbmf_core.errors import InputError
from wsbmf_core.method.pipeline import METHODS
from wsbmf_core.project.atomic import write_atomically
from wsbmf_core.project.file import SUFFIX, project_bytes
from wsbmf_core.project.work import Project
from wsbmf_core.result import Result
from wsbmf_core.writing.script import script_text
from wsbmf_core.writing.spreadsheets import csv_bytes, excel_bytes, xml_text

if TYPE_CHECKING:
    import networkx as nx


class Fitted(Protocol):
    """Any fitted estimator."""

    @property
    def result_(self) -> Result: ...


def write_result(
    result: Result | Fitted, path: str | os.PathLike[str], *, part: int | str | None = None
) -> None:
    """Write a fitted model or a result as .csv, .xlsx, .graphml, .gexf, .html, .py or .wsbmf.

    `part` keeps a table to the nodes of one part.
    """
    result, suffix = result if isinstance(result, Result) else result.result_, export_format(path)
    if result.method not in METHODS and suffix in (".html", ".py", SUFFIX):
        raise InputError(f"{path}: only WSBMF writes {suffix}. Use .csv, .xlsx, .graphml or .gexf.")
    write_atomically(path, export_bytes(Project.of(result, Path(path).stem), suffix, part))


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


def export_bytes(project: Project, suffix: str, part: int | str | None = None) -> bytes:
    """The file of one of FORMATS."""
    if suffix == ".csv":
        return csv_bytes(memberships(project.fitted, part))
    if suffix == ".xlsx":
        result = project.fitted
        about = pd.DataFrame({"about": [result.summary(), project.reason, *result.notes]})
        return excel_bytes({"Memberships": memberships(result, part), "About": about})
    return _WHOLE_NETWORK[suffix](project)


def memberships(result: Result, part: int | str | None = None) -> pd.DataFrame:
    table, network = result.to_frame(), result.network
    return table if part is None else table.iloc[network.slices[network.part_index(part)]]


def _graph(result: Result) -> nx.Graph:
    """Ids are positions, since two parts may share a name; the names are in `label`."""
    import networkx as nx

    network = result.network
    table = result.to_frame().rename(columns={"node": "label"}).assign(bipartite=network.node_parts)
    for column in ("label", "part"):
        table[column] = table[column].map(xml_text)
    graph = nx.Graph(name=result.summary())
    graph.add_nodes_from(enumerate(table.to_dict("records")))
    for p, (weights, links) in enumerate(zip(network.weights, network.links, strict=True)):
        cells = weights.multiply(links).tocoo()
        rows, columns = cells.row + network.slices[p].start, cells.col + network.slices[p + 1].start
        graph.add_weighted_edges_from(
            zip(rows.tolist(), columns.tolist(), cells.data.tolist(), strict=True)
        )
    return graph


def _graph_bytes(project: Project, writer: str) -> bytes:
    import networkx as nx

    buffer = io.BytesIO()
    getattr(nx, writer)(_graph(project.fitted), buffer)
    return buffer.getvalue()


def _report_bytes(project: Project) -> bytes:
    from wsbmf_core.writing.report import report_html  # loads Plotly

    return report_html(project).encode(errors="replace")


_WHOLE_NETWORK: dict[str, Callable[[Project], bytes]] = {
    ".graphml": lambda project: _graph_bytes(project, "write_graphml"),
    ".gexf": lambda project: _graph_bytes(project, "write_gexf"),
    ".html": _report_bytes,
    ".py": lambda project: script_text(project.fitted).encode(),
    SUFFIX: project_bytes,
}
FORMATS = (".csv", ".xlsx", *_WHOLE_NETWORK)
