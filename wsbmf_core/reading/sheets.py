"""Choose among the sheets of a workbook, the objects of a data file or the files of an archive."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from itertools import islice

from wsbmf_core.building.hints import hint
from wsbmf_core.building.questions import CountedOffer, Question, outcome, ranked
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.reading.tables import read_table
from wsbmf_core.reading.tables.node_table import NodeTable
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.wording import quoted, some_of

_MOST_TO_TRY = 12
_FOR_ONE_SHEET = ("cells", "nodes", "row_names", "spread")


def read_sheets(
    titles: Sequence[str], visible: Sequence[bool], load: Callable[[int], Grid], reading: Reading
) -> Network:
    """Read a workbook, in which one sheet may list the nodes of another's links."""
    reading.row_word = "row"
    grid = cache(load)
    chosen, wanted = reading.options.sheet, reading.options.node_table
    shown = [i for i in range(len(titles)) if visible[i]]
    # A sheet of remarks has only one cell on each row.
    tables = (i for i in shown if ((grid(i).codes[:200] > 0).sum(axis=1) > 1).any())
    usable = list(islice(tables, _MOST_TO_TRY))

    @cache
    def node_sheet(index: int) -> int | None:
        if wanted is not None:
            return reading.pick("node_table", wanted, titles, "sheet") if wanted else None
        others = (i for i in usable if i != index)
        return next(
            (i for i in others if NodeTable(titles[i], grid(i)).describes(grid(index))), None
        )

    def read(index: int, trial: Reading) -> Network:
        if len(titles) > 1:
            trial.choices["node_table"] = titles
            trial.settle("node_table", False)
        nodes = node_sheet(index)
        node_table = None if nodes is None else NodeTable(titles[nodes], grid(nodes))
        return read_table(grid(index), trial, node_table)

    of_nodes = set(map(node_sheet, usable)) if chosen is None else set()
    return read_one_of(titles, [i for i in usable if i not in of_nodes] or usable, read, reading)


def read_one_of(
    titles: Sequence[str],
    usable: Sequence[int],
    read: Callable[[int, Reading], Network],
    reading: Reading,
    kind: str = "sheet",
    option: str = "sheet",
) -> Network:
    """Read the chosen one, or the first of `usable` unless another holds a network too."""
    reading.choices[option] = titles
    first = usable[0] if usable else 0

    def read_chosen(trial: Reading) -> Network:
        return read(trial.pick(option, trial.settle(option, titles[first]), titles, kind), trial)

    index = reading.pick(option, reading.settle(option, titles[first]), titles, kind)
    if getattr(reading.options, option) is None and len(usable) > 1:
        offers = [(f"the {kind} {quoted(titles[i])}", {option: titles[i]}) for i in usable]
        own = outcome(read_chosen, reading, offers[0])
        # Whoever names cells or columns that the first one has, has looked at it.
        is_meant = not isinstance(own, InputError) and any(
            getattr(reading.options, name) is not None for name in _FOR_ONE_SHEET
        )
        if not is_meant:
            others = [outcome(read_chosen, reading, offer) for offer in offers[1:_MOST_TO_TRY]]
            if isinstance(own, InputError) and any(map(_sound, others)):
                # Once more for the record, from which a form offers the way out.
                with suppress(InputError):
                    read(index, reading)
            _ask_if_rivalled(own, others, kind, option, reading)
    if rest := [quoted(title) for i, title in enumerate(titles) if i != index]:
        way_out = f"For {some_of(rest)}, use {hint(option)}."
        reading.note(f"The {kind} {quoted(titles[index])} was read.", option, way_out)
    return read(index, reading)


def _ask_if_rivalled(
    own: list[CountedOffer] | InputError,
    others: list[list[CountedOffer] | InputError],
    kind: str,
    option: str,
    reading: Reading,
) -> None:
    rivals = [answer for each in others for answer in _sound(each)]
    otherwise = f"To be asked about the columns of any one, name it with {hint(option)}."
    if isinstance(own, InputError):
        if rivals:
            raise Question(
                f"{own} That is the first {kind}.", ranked(rivals), True, None, otherwise
            )
        return
    if own[0].doubtful:
        rivals = [a for each in others if not isinstance(each, InputError) for a in each[:2]]
    # A table of traits can be made into some network too, but only by answering a question.
    if is_sound := len(own) == 1 and _is_plain(own[0]) and not own[0].doubtful:
        rivals = list(filter(_is_plain, rivals))
    if rivals:
        answers = sorted([*own[:3], *rivals], key=lambda answer: not _is_plain(answer))
        problem = reading.error(f"more than one {kind} could hold the network.")
        is_outdone = any(answer.n_links > 1.5 * own[0].n_links for answer in rivals)
        default = own[0] if is_sound and not is_outdone and kind == "sheet" else None
        raise Question(str(problem), ranked(answers), default=default, otherwise=otherwise)


def _sound(answers: list[CountedOffer] | InputError) -> list[CountedOffer]:
    return [] if isinstance(answers, InputError) else [a for a in answers[:2] if not a.doubtful]


def _is_plain(answer: CountedOffer) -> bool:
    return len(answer.options) == 1
