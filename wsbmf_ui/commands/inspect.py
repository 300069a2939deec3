"""``wsbmf inspect``: say how a file is read."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterator

from wsbmf_core.building.periods import pooled
from wsbmf_core.network import Network
from wsbmf_core.wording import some_of
from wsbmf_ui.commands.read_flags import (
    add_read_flags,
    periods_from_flags,
    read_from_flags,
    wants_periods,
)
from wsbmf_ui.text import terminal_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_read_flags(parser)
    parser.add_argument("--json", action="store_true", help="print JSON, with every name")


def run(args: argparse.Namespace) -> None:
    periods = periods_from_flags(args) if wants_periods(args) else {}
    network = pooled(periods) if periods else read_from_flags(args)
    if args.json:
        counts = {label: {"shape": n.shape, "links": n.n_links} for label, n in periods.items()}
        print(json.dumps(_as_json(network) | ({"periods": counts} if periods else {})))
        return
    encoding = sys.stdout.encoding or "utf-8"
    for line in _summary(network, periods):
        print(terminal_text(line).encode(encoding, "backslashreplace").decode(encoding))


def _as_json(network: Network) -> dict[str, object]:
    return {
        "shape": network.shape,
        "links": network.n_links,
        "unknown": network.n_unknown,
        "parts": network.part_names,
        "names": network.names,
        "labels": list(network.attributes),
        "notes": network.notes,
    }


def _summary(network: Network, periods: dict[str, Network]) -> Iterator[str]:
    for part, names in zip(network.part_names, network.names, strict=True):
        yield f"Nodes of {part}: {len(names):,} ({some_of(names, 3)})"
    yield f"Links: {network.n_links:,}"
    yield f"Unknown cells: {network.n_unknown:,}"
    if network.attributes:
        yield f"Labels: {some_of(list(network.attributes))}"
    if periods:
        yield "Periods:"
        yield from (f"  {label}: {each.describe()}" for label, each in periods.items())
    if network.notes:
        yield "Notes:"
        yield from (f"  {note}" for note in network.notes)
