"""``wsbmf place``: put new nodes into the communities of a saved project."""

from __future__ import annotations

import argparse

from wsbmf_core.analysis.prediction.placing import named_frame, placed
from wsbmf_core.project.storage.file import load_project
from wsbmf_ui.commands.output import TABLES, check_output, say, show_progress, write_table
from wsbmf_ui.commands.read_flags import add_read_flags, read_from_flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("project", metavar="PROJECT", help="a .wsbmf file, as `wsbmf run -o` and the app save it")
    add("--part", default="0", help="the new nodes' part, by name or number; the first if left out")
    add("-o", "--output", metavar="OUT", help=f"a file ending in {', '.join(TABLES)}")
    add_read_flags(parser)


def run(args: argparse.Namespace) -> None:
    check_output(args.output, [args.project, *args.files], TABLES)
    project, new = load_project(args.project), read_from_flags(args)
    if project.outdated:
        project = project.refit(-1, show_progress)
    if project.series:
        project = project.at_period(last := project.series.labels[-1])
        say(f"The communities are those of the last period, {last}.")
    found = placed(project.fitted, new, args.part)
    say(*new.notes, *found.notes, found.reason)
    write_table(named_frame(found, project.fitted), args.output, "Placed")
