"""Follow a plan: make the links that it describes. Nothing here is guessed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wsbmf_core import limits
from wsbmf_core.building.from_links import network_from_links, with_named_kinds
from wsbmf_core.building.hints import wording
from wsbmf_core.building.links import Links
from wsbmf_core.building.names import factorized
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.tables.members import Members
from wsbmf_core.reading.tables.plan import Listing, Matrix, Plan
from wsbmf_core.reading.text.values import Values
from wsbmf_core.shaping.merging import plain_name
from wsbmf_core.wording import counted, quoted

_MOST_NAMES_TO_COMPARE = 30_000


def follow(plan: Plan, reading: Reading) -> Network:
    """The network of the table. `reading` is told how many rows gave no link, and why."""
    if isinstance(plan.shape, Matrix):
        first, second, rows, links = _from_matrix(plan, plan.shape, reading)
    else:
        first, second, rows, links = _from_listing(plan, plan.shape, reading)
    if plan.kinds is not None and plan.kind_weights is not None:
        codes = plan.kinds[rows]
        links = replace(links, weights=links.weights * plan.kind_weights[codes])
        links = _with_kinds(links, codes, plan.values, reading)
    if plan.periods is not None:
        links = replace(links, periods=plan.periods[rows])
    _count_unlinked(plan, rows, links, reading)
    if links.periods is not None:
        links = links.take(links.periods.codes >= 0)

    network = network_from_links(links, first.names, second.names, reading, plan.part_names)
    attributes = {
        title: _labels(plan, column, (first, second)[side], network, side)
        for title, (column, side) in plan.labels.items()
    }
    if isinstance(plan.shape, Listing):
        for names in network.names:
            _note_lookalikes(names, reading)
    return replace(network, attributes=attributes)


def _from_listing(
    plan: Plan, listing: Listing, reading: Reading
) -> tuple[Members, Members, np.ndarray, Links]:
    """The nodes of both sides, the row that each link stands on, and the links."""
    body = plan.body
    first = listing.first.members(body, reading.name, listing.missing)
    second = listing.second.members(body, reading.name, listing.missing)
    rows, sources, targets = first.paired_with(second, reading.name)
    if listing.weight is None or plan.weights is None:
        weights = np.ones(len(rows))
    else:
        weights = plan.weights[body.codes[rows, listing.weight]]
    return first, second, rows, Links(sources, targets, weights, body.lines[rows])


def _from_matrix(
    plan: Plan, matrix: Matrix, reading: Reading
) -> tuple[Members, Members, np.ndarray, Links]:
    assert plan.weights is not None
    cells = plan.body.codes[:, matrix.cells]
    stored = (plan.weights != 0)[cells]
    limits.check_counts(reading.name, links=int(np.count_nonzero(stored)))
    rows, columns = np.nonzero(stored)
    codes = cells[rows, columns]
    nodes, names = np.arange(len(cells)), matrix.row_names
    if plan.periods is not None:
        # A node has a row in each period.
        nodes, names = factorized(names)
    links = Links(nodes[rows], columns, plan.weights[codes], plan.body.lines[rows])
    if matrix.has_kinds:
        links = _with_kinds(links, codes, plan.values, reading)
    reading.states_every_pair = True
    first_rows = np.unique(nodes, return_index=True)[1]
    first = Members(first_rows, nodes[first_rows], names)
    return first, Members(rows, columns, matrix.column_names), rows, links


def _with_kinds(links: Links, codes: np.ndarray, values: Values, reading: Reading) -> Links:
    """`codes` has each link's cell. A number is one kind however it is written."""

    def name(code: int) -> str:
        if reading.options.votes:
            return "yea" if values.weights[code] == 1 else "nay"
        if values.is_number[code] and not reading.options.link:
            return f"{values.weights[code]:.12g}"
        return values.texts[code] or "other"

    used, codes = np.unique(codes, return_inverse=True)
    return with_named_kinds(links, codes, [name(code) for code in used.tolist()], reading)


def _count_unlinked(plan: Plan, rows: np.ndarray, links: Links, reading: Reading) -> None:
    """Give each row without a link the first of the reasons that holds for it."""
    is_link = np.abs(links.weights) > 0 if reading.options.signed else links.weights > 0
    if isinstance(plan.shape, Matrix):
        passing = {"no cell that is a link": is_link}
    else:
        is_known = ~np.isnan(links.weights)
        passing = {
            "no node on one side": np.ones(len(rows), dtype=bool),
            "a cell that means unknown": is_known,
            "a cell that means no link": is_known & (links.weights != 0),
            "a negative weight": is_link,
        }
    if links.periods is not None:
        passing["no period"] = is_link & (links.periods.codes >= 0)
    left = np.ones(len(plan.body), dtype=bool)
    for reason, passes in passing.items():
        passed = np.zeros(len(left), dtype=bool)
        passed[rows[passes]] = True
        lost, left = np.flatnonzero(left & ~passed), passed
        if not len(lost):
            continue
        text = (
            f"No link came from {counted(len(lost), 'row')} with {reason}, "
            f"from {reading.row_word} {plan.body.lines[lost[0]]}."
        )
        reading.table.unlinked.append(text)
        if isinstance(plan.shape, Listing) and reason != "no period":
            reading.note(text)


def _labels(
    plan: Plan, column: int, members: Members, network: Network, side: int
) -> tuple[str, ...]:
    codes, cells = np.zeros(network.n_nodes, dtype=np.int32), plan.body.codes[members.rows, column]
    codes[network.slices[side]][members.nodes[cells > 0]] = cells[cells > 0]
    return tuple(plan.body.texts[codes])


def _note_lookalikes(names: tuple[str, ...], reading: Reading) -> None:
    """Names are typed anew on every row, so a slip makes a second node."""
    if len(names) > _MOST_NAMES_TO_COMPARE:
        return
    seen: dict[str, str] = {}
    for name in names:
        plain = plain_name(name)
        if seen.setdefault(plain, name) != name:
            reading.note(
                f"Names that differ only slightly, as {quoted(seen[plain])} and {quoted(name)} do, "
                f"are different nodes. If they are one, merge them {wording().merging}."
            )
            return
