"""``wsbmf track``: ``run``, with the files read as periods."""

from __future__ import annotations

import argparse
from pathlib import Path

from wsbmf_ui.commands import run as run_command
from wsbmf_ui.commands.opening import is_project_file

add_arguments = run_command.add_arguments


def run(args: argparse.Namespace) -> None:
    if args.period is None and not is_project_file(Path(args.files[0])):
        args.period = True
    run_command.run(args)
