"""What a user knows about a pair of nodes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from math import inf
from numbers import Real
from typing import NamedTuple

import numpy as np

from wsbmf_core.errors import InputError
from wsbmf_core.multipartite import Node
from wsbmf_core.network import Network

KINDS = ("existence", "absence", "ignore")
_PLAIN_WORDS = {"together": "existence", "apart": "absence"}


@dataclass(frozen=True)
class Constraint:
    """What you know about a pair of nodes, for ``WSBMF.fit``: an edit of one cell of A and L.

    A later constraint on a pair replaces the earlier one. If firm constraints cannot all hold,
    ``fit`` gives a BrokenConstraintsWarning that names them.

    Attributes:
        a, b: Each a name, a position or ``(part, name)``, from any parts. A number is always a
            position; ``fit`` gives an AmbiguousInputWarning if it is also another node's name.
        kind: ``"existence"`` (they share a community), ``"absence"`` (they share none) or
            ``"ignore"`` (L = 0: their cell says nothing). ``"together"`` and ``"apart"``
            stand for the first two.
        gamma: ``None`` for a firm constraint, which holds in the result. A number of 0 or more is
            the paper's soft weight γ, which the data may outvote.

    >>> Constraint("Ruth DeSand", "Verne Sanderson", "together")
    Constraint(a='Ruth DeSand', b='Verne Sanderson', kind='existence', gamma=None)
    """

    a: Node
    b: Node
    kind: str
    gamma: float | None = None

    def __post_init__(self) -> None:
        if isinstance(self.kind, str):
            object.__setattr__(self, "kind", _PLAIN_WORDS.get(self.kind, self.kind))
        if self.kind not in KINDS:
            raise InputError(f'"{self.kind}" is not a kind of constraint. Use {", ".join(KINDS)}.')
        if self.gamma is not None and not (isinstance(self.gamma, Real) and 0 <= self.gamma < inf):
            raise InputError(
                f"γ (gamma) must be a finite number that is not negative, but is {self.gamma!r}. "
                "Leave it out for a firm constraint."
            )


class Pair(NamedTuple):
    """A constraint that has been checked against a network; `a` and `b` are positions."""

    a: int
    b: int
    kind: str
    gamma: float | None = None

    @property
    def firm(self) -> bool:
        return self.gamma is None and self.kind != "ignore"

    @property
    def silent(self) -> bool:
        """Whether it sets L to 0, so that its cell says nothing."""
        return self.kind == "ignore" or self.gamma == 0

    @property
    def pulls(self) -> bool:
        return self.kind == "existence" and self.gamma != 0

    def holds(self, membership: np.ndarray) -> bool:
        shared = bool((membership[self.a] & membership[self.b]).any())
        return self.kind == "ignore" or shared == (self.kind == "existence")

    def describe(self, network: Network) -> str:
        return f"{network.label(self.a)} – {network.label(self.b)} ({self.kind})"


def resolve(network: Network, constraints: Iterable[Constraint | Pair]) -> tuple[Pair, ...]:
    """Find each constraint's nodes. A later constraint on a pair replaces the earlier one.

    Absence and ignore reach every copy of a node. Existence would tie "yea" to "nay", so it cannot.
    """
    pairs: dict[frozenset[int], Pair] = {}
    for constraint in [constraints] if isinstance(constraints, Constraint) else constraints:
        if not isinstance(constraint, Constraint | Pair):
            raise InputError(f"{constraint!r} is not a constraint. Use Constraint(a, b, kind).")
        ends = [
            [network.position(end)] if constraint.kind == "existence" else network.positions(end)
            for end in (constraint.a, constraint.b)
        ]
        gamma = None if constraint.gamma is None else float(constraint.gamma)
        for a, b in product(*ends):
            if a == b:
                raise InputError(
                    f'"{network.label(a)}" is paired with itself. Choose two different nodes.'
                )
            pairs.pop(frozenset((a, b)), None)
            pairs[frozenset((a, b))] = Pair(a, b, constraint.kind, gamma)
    return tuple(pairs.values())
