"""The tables that explain the communities, as the workbook has them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import pandas as pd

from wsbmf_core.analysis.description.label_tables import are_codes, label_frame, labels_in
from wsbmf_core.analysis.description.markers import marker_frame
from wsbmf_core.analysis.description.relations import bridge_frame, relation_frame
from wsbmf_core.analysis.description.sizes import community_frame, outlier_frame
from wsbmf_core.analysis.trust.unsure import community_stability
from wsbmf_core.project.work import Project
from wsbmf_core.result import Result
from wsbmf_core.writing.tables import each_period, stability_of

_MARKERS, _BRIDGES = 10, 100


def explaining_sheets(project: Project, part: int) -> dict[str, pd.DataFrame]:
    """A sheet for each table about the nodes of `part` that has any rows."""
    tables: dict[str, Callable[[Result], pd.DataFrame]] = {
        "Sizes": partial(_sizes, project, part),
        "Markers": lambda result: marker_frame(result, _MARKERS, part),
        "Categories": partial(_labels, part=part, column="value"),
        "Numbers": partial(_labels, part=part, column="median"),
        "Relations": _relations,
        "Bridges": lambda result: bridge_frame(result, _BRIDGES, part),
        "Outliers": lambda result: outlier_frame(result, part).iloc[:, :3],
    }
    sheets = {title: each_period(project, table) for title, table in tables.items()}
    return {title: sheet for title, sheet in sheets.items() if len(sheet)}


def _sizes(project: Project, part: int, result: Result) -> pd.DataFrame:
    table = community_frame(result, part).reset_index()
    if found := stability_of(project, result):
        table = table.join(community_stability(result, part, found).reset_index(drop=True))
    return table


def _labels(result: Result, part: int, column: str) -> pd.DataFrame:
    """Those tables of known labels that have this column, one below the other."""
    found = []
    for title in labels_in(result.network, part):
        table = label_frame(result, title, part, are_codes(result.network.attributes[title]))
        if column in table:
            found.append(table.assign(label=title)[["label", *table]])
    return pd.concat(found) if found else pd.DataFrame()


def _relations(result: Result) -> pd.DataFrame:
    names = result.network.part_names
    tables = (
        relation_frame(result, p).assign(a_part=names[p], b_part=names[p + 1])
        for p in range(len(names) - 1)
    )
    return pd.concat(tables)
