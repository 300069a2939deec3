"""A Python script that repeats a fit."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from pprint import pformat
from textwrap import indent
from typing import Any

import numpy as np

from wsbmf_core.project.release import __version__
from wsbmf_core.project.storage.file import project_bytes
from wsbmf_core.project.work import Project
from wsbmf_core.shaping.step import Step

# Later releases must run it, so it uses only names that docs/reference.md promises.
_TEMPLATE = '''\
"""Repeat a wSBMF fit, and print its memberships as CSV, in UTF-8."""

import base64
import io
import sys
import tempfile
from pathlib import Path

import wsbmf_core
from wsbmf_core import WSBMF, Constraint, load_project, {track}write_result

WRITTEN_BY = {version!r}


def shape(network):
    """The filters and merges, in the order in which they were made."""
{steps}    return network


def fit({subject}):
    constraints = [{constraints}]
    pins = {{{pins}}}
    model = WSBMF(
        n_communities={k},
        method={method!r},
        random_state={seed},
        weighted={weighted},
        n_init={n_init},
    )
    return {call}, constraints, pins=pins)


# The network exactly as it was read, and the communities with their numbers and names, packed so
# that this script needs no other file. To start from a file instead, use wsbmf_core.read_network.
PACKED = """
{packed}
"""

running = getattr(wsbmf_core, "__version__", "1.0.0")
if running != WRITTEN_BY:
    print(
        f"wSBMF {{WRITTEN_BY}} wrote this script, and {{running}} runs it. The result may differ.",
        file=sys.stderr,
    )

saved = load_project(io.BytesIO(base64.b64decode(PACKED)))
{run}
if hasattr(sys.stdout, "reconfigure"):
    sys.stdout.reconfigure(encoding="utf-8")  # A Windows code page cannot hold every name.
with tempfile.TemporaryDirectory() as folder:
    table = Path(folder, "memberships.csv")
    write_result(result, table)
    print(table.read_bytes().decode("utf-8-sig"), end="")
'''
_ONE_NETWORK = """\
network = saved.network.original
model = fit(shape(network))
result = model.result_
if network is saved.network.original:
    # A fit numbers its communities by size. This gives them their saved numbers and names.
    if result.network.names == saved.network.names:
        result = saved.with_result(result).result
    if result.membership.tolist() != saved.result.membership.tolist():
        print("These communities differ from those saved with the script.", file=sys.stderr)
"""
_PERIODS = """\
periods = {label: saved.series.originals[label] for label in saved.series.labels}
result = fit({label: shape(network) for label, network in periods.items()})
# This gives the communities their saved numbers and names.
result = result.continuing(saved.series.fit)
if not result.to_frame()["communities"].equals(saved.series.fit.to_frame()["communities"]):
    print("These communities differ from those saved with the script.", file=sys.stderr)
"""


def script_text(project: Project) -> str:
    """Names reach the script only through ``repr``, so none of them can become code."""
    result, network, series = project.fitted, project.all_nodes, project.series
    if series and series.fit:
        settings, pairs, pinned = project.inputs
        settings = replace(settings, n_init=result.n_init)
        packed = Project.of_series(series.fit, project.name)
    else:
        # The very call that gave the result: a k that was held, or a best split's, is given.
        settings, pairs, pinned = result.settings, result.pairs, result.pins
        packed = Project.of(result, "Network")

    def node(position: int) -> str:
        name = network.node_names[position]
        plain = network.label(position) == name
        return repr(_plain(name if plain else (network.node_parts[position], name)))

    constraints = (
        f"Constraint({node(a)}, {node(b)}, {_plain(kind)!r}"
        + (")" if gamma is None else f", gamma={_plain(gamma)!r})")
        for a, b, kind, gamma in pairs
    )
    pins = (
        f"{node(position)}: {_plain(names[0] if len(names) == 1 else list(names))!r}"
        for position, names in pinned
    )
    return _TEMPLATE.format(
        version=__version__,
        track="track, " if series else "",
        subject="periods" if series else "network",
        call="track(periods, model" if series else "model.fit(network",
        run=_PERIODS if series else _ONE_NETWORK,
        steps="".join(map(_call, network.steps)),
        constraints=_one_to_a_line(constraints),
        pins=_one_to_a_line(pins),
        **_plain(asdict(settings)),
        packed=base64.encodebytes(project_bytes(packed)).decode().strip(),
    )


def _call(step: Step) -> str:
    arguments = _plain(step.arguments)
    if arguments.keys() - {"min_links", "max_share", "part", "threshold"}:
        # A period, or another file, need not have every node that is named.
        arguments["errors"] = "ignore"
    lines = (
        f"{name}={pformat(value, compact=True, sort_dicts=False)},\n"
        for name, value in arguments.items()
    )
    return f"    network = network.{step.do}(\n{indent(''.join(lines), ' ' * 8)}    )\n"


def _plain(value: Any) -> Any:
    """With Python's own strings and numbers for NumPy's, whose ``repr`` needs NumPy to be read."""
    if isinstance(value, Mapping):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        items = [_plain(item) for item in value]
        return items if isinstance(value, list) else tuple(items)
    return value.item() if isinstance(value, np.generic) else value


def _one_to_a_line(items: Iterable[str]) -> str:
    lines = "".join(f"\n        {item}," for item in items)
    return lines and f"{lines}\n    "
