"""What FILE on the command line stands for: a network to read, or a saved project."""

from __future__ import annotations

import argparse
from pathlib import Path

from wsbmf_core.building.options import OPTION_NAMES
from wsbmf_core.errors import InputError
from wsbmf_core.project.storage.file import is_project, load_project
from wsbmf_core.project.work import Project
from wsbmf_ui.commands.read_flags import periods_from_flags, read_from_flags, wants_periods


def open_files(args: argparse.Namespace) -> Project:
    paths = [Path(file) for file in args.files]
    if not any(map(is_project_file, paths)):
        title = " + ".join(path.name for path in paths)
        if wants_periods(args):
            return Project.of_periods(periods_from_flags(args), title)
        return Project.new(read_from_flags(args), title)
    if len(paths) > 1 or any(getattr(args, name) is not None for name in OPTION_NAMES):
        raise InputError(
            "A project holds its network as it was read. Give it alone, without reading flags."
        )
    return load_project(paths[0])


def is_project_file(path: Path) -> bool:
    try:
        # A pipe can be read only once, so it is not looked into.
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return is_project(path.name, file.read(64))
    except OSError:
        return False
