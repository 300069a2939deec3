"""``wsbmf run``: find the communities, and write them out."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from wsbmf_core.errors import InputError
from wsbmf_core.method.pipeline import METHODS, unused_weights
from wsbmf_core.project.account import account_of
from wsbmf_core.project.additions import with_constraints_file, with_pins_file
from wsbmf_core.project.atomic import write_atomically
from wsbmf_core.project.measuring import tested, with_stability
from wsbmf_core.project.set_aside import given_up, set_aside
from wsbmf_core.project.work import Project
from wsbmf_core.settings import check_settings, require_whole
from wsbmf_core.writing import explanations
from wsbmf_core.writing.export import FORMATS, check_format, export_bytes, export_format
from wsbmf_core.writing.tables import memberships
from wsbmf_ui.commands.opening import open_files
from wsbmf_ui.commands.output import check_output, say, show_progress, write_table
from wsbmf_ui.commands.read_flags import add_read_flags
from wsbmf_ui.commands.shape_flags import add_shape_flags, filtered, merged


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-k", type=int, metavar="N", help="the number of communities; chosen if left out")
    add("--method", choices=METHODS, help="refined (the default), or paper for as published")
    add("--constraints", metavar="CSV", help="with the columns a, b, kind and optionally gamma")
    add("--pins", metavar="CSV", help="with the columns node and community")
    add("--weighted", action=argparse.BooleanOptionalAction, help="let the links' weights count")
    add("--seed", type=int, metavar="N", help="of the random starts; 0 if left out")
    add("-o", "--output", metavar="OUT", help=f"a file ending in {', '.join(FORMATS)}")
    add("--part", help="keep the table to one part, by its name or its number from 0")
    add("--jobs", type=int, default=-1, metavar="N", help="workers; every core if left out")
    add("--scheduler", metavar="ADDRESS", help="run the starts on this Dask cluster")
    add(
        "--shuffles",
        type=int,
        metavar="N",
        help="test the result against N shuffles, such as 99; the project and the report keep it",
    )
    add("--stability", action="store_true", help="measure how firmly each node sits, by refits")
    add_shape_flags(parser)
    add_read_flags(parser)


def run(args: argparse.Namespace) -> None:
    suffix = export_format(args.output) if args.output else None
    # A project may replace the one that it was opened from.
    inputs = [] if suffix == ".wsbmf" else [*args.files, args.constraints, args.pins]
    check_output(args.output, filter(None, inputs))
    require_whole("The number of shuffles", args.shuffles, 1)
    project = _project(args)
    with _cluster(args.scheduler) if args.scheduler else nullcontext():
        project = _fitted(project, args.jobs)
        for number in args.inside:
            project = project.inside(number)
            say(project.network.steps[-1].describe())
            project = _fitted(project, args.jobs)
        project = _measured(project, args)
    if suffix:
        write_atomically(args.output, export_bytes(project, suffix, args.part))
    else:
        write_table(memberships(project, args.part), None, "Memberships")


def _project(args: argparse.Namespace) -> Project:
    """What was opened, with the flags laid over its own settings."""
    opened = open_files(args)
    if args.output:
        check_format(opened, args.output)
    if args.inside and opened.series:
        raise InputError("--inside looks into one network, and these are several periods.")
    # A constraint may name a merged node, so the merges come first.
    project = merged(opened, args)
    if args.constraints:
        project = with_constraints_file(project, args.constraints)[0]
    if args.pins:
        project = with_pins_file(project, args.pins)[0]
    project = filtered(project, args)
    check_settings(project.all_nodes, args.k, None, args.seed, args.jobs)
    if args.part is not None:
        project.all_nodes.part_index(args.part)
    say(*opened.all_nodes.notes, f"Read {opened.all_nodes.describe()}.")
    if steps := project.steps[len(opened.steps) :]:
        say(*(f"{step.rule}." for step in steps), f"That left {project.all_nodes.describe()}.")
    if args.k is None:
        say(*given_up(opened, project))
    flags = {name: getattr(args, name) for name in ("method", "k", "seed", "weighted")}
    return project.with_settings(**{name: flag for name, flag in flags.items() if flag is not None})


def _fitted(project: Project, n_jobs: int) -> Project:
    if project.outdated:
        project = project.refit(n_jobs, show_progress)
    if project.series and (fit := project.series.fit):
        events = zip(fit.events["period"], fit.events["description"], strict=True)
        say(fit.summary(), *project.series.notes, *(f"{at}: {what}" for at, what in events))
    else:
        say(*account_of(project).sentences)
    if project.weighted and not project.all_nodes.has_weights:
        say("The links have no weights that differ, so --weighted changes nothing.")
    say(*set_aside(project), *unused_weights(project.fitted, "--weighted"))
    return project


def _measured(project: Project, args: argparse.Namespace) -> Project:
    """Each period is tested by itself. Without --shuffles, an earlier test is quoted."""
    series = project.series
    if args.stability:
        project = with_stability(project, args.jobs, show_progress)
    for label in series.labels if series else [""]:
        project = project.at_period(label) if series else project
        if args.stability:
            say(f"{label}: " * bool(series) + explanations.stability_note(project))
        if args.shuffles:
            project = tested(project, args.shuffles, args.jobs, show_progress)
        if found := project.significance:
            said = [explanations.conclusion(found), *explanations.comparisons(found)]
            say(*([f"{label}: {said[0]}"] if series else said))
    return project.at_period(series.period) if series else project


@contextmanager
def _cluster(address: str) -> Iterator[None]:
    from joblib import parallel_config

    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. Run: pip install "dask[distributed]"') from None
    try:
        client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({error}).") from None
    with client, parallel_config(backend="dask"):
        yield
