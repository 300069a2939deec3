"""The `wsbmf` command."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence

from wsbmf_core.errors import InputError
from wsbmf_ui.commands import app, compare, inspect, place, run, track
from wsbmf_ui.text import terminal_text

_COMMANDS = {
    "app": (app, "start the app in a browser"),
    "run": (run, "find the communities of a network"),
    "track": (track, "follow the communities through periods"),
    "place": (place, "put new nodes into a project's communities"),
    "compare": (compare, "say what differs between two results"),
    "inspect": (inspect, "say how a file is read"),
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status: 2 for bad input."""
    parser = argparse.ArgumentParser(
        prog="wsbmf", description="Overlapping communities in bipartite networks."
    )
    commands = parser.add_subparsers(dest="command", required=True)
    for name, (module, purpose) in _COMMANDS.items():
        # An abbreviated flag would stop working as soon as a similar one is added.
        module.add_arguments(commands.add_parser(name, help=purpose, allow_abbrev=False))
    args = parser.parse_args(arguments)
    try:
        _COMMANDS[args.command][0].run(args)
        sys.stdout.flush()
    except InputError as error:
        # A question has a line for each answer.
        lines = map(terminal_text, str(error).split("\n"))
        print("wsbmf:", "\n".join(lines), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has seen enough, as `head` does; keep Python from flushing again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
