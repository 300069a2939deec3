"""``wsbmf inspect``: say how a file is read."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterator

from wsbmf_core.network import Network
from wsbmf_core.wording import some_of
from wsbmf_ui.commands.read_flags import add_read_flags, read_from_flags
from wsbmf_ui.text import terminal_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_read_flags(parser)
    parser.add_argument("--json", action="store_true", help="print JSON, with every name")


def run(args: argparse.Namespace) -> None:
    network = read_from_flags(args)
    if args.json:
        print(json.dumps(_as_json(network)))
        return
    encoding = sys.stdout.encoding or "utf-8"
    for line in _summary(network):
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


def _summary(network: Network) -> Iterator[str]:
    for part, names in zip(network.part_names, network.names, strict=True):
        yield f"Nodes of {part}: {len(names):,} ({some_of(names, 3)})"
    yield f"Links: {network.n_links:,}"
    yield f"Unknown cells: {network.n_unknown:,}"
    if network.attributes:
        yield f"Labels: {some_of(list(network.attributes))}"
    if network.notes:
        yield "Notes:"
        yield from (f"  {note}" for note in network.notes)
