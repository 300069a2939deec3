"""``wsbmf compare``: what differs between two projects, or between the fits of two files."""

from __future__ import annotations

import argparse
from pathlib import Path

from wsbmf_core.errors import InputError
from wsbmf_core.following import compare
from wsbmf_core.project.atomic import write_atomically
from wsbmf_core.project.storage.file import load_project
from wsbmf_core.project.work import Project
from wsbmf_ui.commands.opening import is_project_file, open_files
from wsbmf_ui.commands.output import TABLES, check_output, say, show_progress, write_table
from wsbmf_ui.commands.read_flags import add_read_flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = "Give two FILEs: projects, or networks to fit with the default settings."
    parser.add_argument(
        "-o", "--output", metavar="OUT", help=f"{' or '.join(TABLES)}, or .html for the diagram"
    )
    add_read_flags(parser)


def run(args: argparse.Namespace) -> None:
    if len(args.files) != 2:
        raise InputError(f"Give two projects or networks to compare, not {len(args.files)}.")
    check_output(args.output, args.files, (*TABLES, ".html"))
    found = compare(*(_fitted(args, file) for file in args.files))
    say(found.summary(), *found.table.to_string().splitlines())
    if args.output and args.output.lower().endswith(".html"):
        write_atomically(args.output, found.plot().to_html().encode(errors="replace"))
    else:
        write_table(found.to_frame(), args.output, "Changes")


def _fitted(args: argparse.Namespace, file: str) -> Project:
    """The reading flags are for the networks among the files."""
    if is_project_file(Path(file)):
        project = load_project(file)
    else:
        project = open_files(argparse.Namespace(**{**vars(args), "files": [file]}))
    if project.series:
        say(f"Of {file}, the period {project.series.period} is compared.")
    return project.refit(-1, show_progress) if project.outdated else project
