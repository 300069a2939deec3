"""The flags that merge nodes, filter them, and look inside a community."""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from wsbmf_core.errors import InputError
from wsbmf_core.project.work import Project


def add_shape_flags(parser: argparse.ArgumentParser) -> None:
    about = (
        "Nodes are merged first, and then filtered. A flag that names something can be repeated."
    )
    add = parser.add_argument_group("shaping the network", about).add_argument

    def repeated(flag: str, metavar: str | tuple[str, str], purpose: str, **more: Any) -> None:
        add(flag, action="append", default=[], metavar=metavar, help=purpose, **more)

    repeated("--merge", ("NEW", "OLD"), "make the OLD nodes one, called NEW", nargs="+")
    add("--merge-alike", action="store_true", help="merge names that differ in case or spacing")
    repeated("--drop", "NAME", "leave this node out")
    repeated("--keep", "NAME", "leave out all but these nodes")
    repeated("--drop-label", "TITLE=VALUE", "leave out the nodes with this known label")
    repeated("--keep-label", "TITLE=VALUE", "keep only the nodes with this known label")
    add(
        "--max-share",
        type=float,
        metavar="S",
        help="leave out nodes linked to more of the other side, such as 0.9",
    )
    add(
        "--min-links",
        type=int,
        metavar="N",
        help="leave out nodes with fewer links, until none is left",
    )
    add("--filter-part", metavar="P", help="merge and filter in this part only")
    repeated("--inside", "N", "after the fit, fit community N as a network of its own", type=int)


def merged(project: Project, args: argparse.Namespace) -> Project:
    groups: dict[str, list[str]] = {}
    for new, *old in args.merge:
        groups.setdefault(new, []).extend(old)
    with _part_advised():
        project = project.merged(groups, args.filter_part)
    return project.merged_alike(args.filter_part) if args.merge_alike else project


def filtered(project: Project, args: argparse.Namespace) -> Project:
    with _part_advised():
        return project.filtered(
            min_links=args.min_links,
            max_share=args.max_share,
            drop=args.drop,
            keep=args.keep or None,
            drop_labels=_labels(args.drop_label),
            keep_labels=_labels(args.keep_label),
            part=args.filter_part,
        )


def _labels(given: Sequence[str]) -> dict[str, list[str]]:
    labels: dict[str, list[str]] = {}
    for text in given:
        title, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"Give a label as TITLE=VALUE, such as party=D, not {text}.")
        labels.setdefault(title, []).append(value)
    return labels


@contextmanager
def _part_advised() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        needs_part = "is ambiguous" in str(error) or "name that part" in str(error)
        raise InputError(f"{error}{' Here, use --filter-part.' * needs_part}") from None
