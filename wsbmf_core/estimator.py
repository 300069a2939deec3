"""Weighted symmetric binary matrix factorization."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any, Self

import numpy as np
import pandas as pd

from wsbmf_core.analysis.trust.curve import with_density
from wsbmf_core.analysis.trust.stability import ks_to_measure, node_stability
from wsbmf_core.building.doubts import warn_of_doubts
from wsbmf_core.constraints import Constraint, Pair, resolve
from wsbmf_core.errors import AmbiguousInputWarning, BrokenConstraintsWarning, InputError
from wsbmf_core.memo import Memo
from wsbmf_core.method.matrices import build_matrices
from wsbmf_core.method.pipeline import (
    METHODS,
    find_communities,
    refined_levels,
    unmet_constraints,
    unused_weights,
)
from wsbmf_core.method.steering.questions import suggest_pairs
from wsbmf_core.model import CommunityModel, fit_inputs
from wsbmf_core.multipartite import Node
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress
from wsbmf_core.pins import Pin, Pins, resolve_pins
from wsbmf_core.result import Result
from wsbmf_core.settings import Settings, require_whole
from wsbmf_core.writing.notebook import progress_shown


class _Position(int):
    """A position that the model itself gave, so that nobody can have meant a name by it."""


class WSBMF(CommunityModel):
    """Find overlapping communities and outliers in a bipartite or M-partite network.

    After Zhang and Ahn, "Community detection in bipartite networks using weighted symmetric
    binary matrix factorization", arXiv:1502.04428.

    Args:
        n_communities: k, or None to choose it.
        method: ``"refined"``, or ``"paper"`` for the method as published.
        weighted: Whether the links' weights count, on a log scale.
        n_init: Starts for each k. None takes those of the refined method that need no seed, or
            as published, fewer random ones for a larger network.
        n_jobs: Workers, as in joblib; -1 is every core. It never changes the result.
        random_state: The seed; None draws one.

    >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
    >>> WSBMF(2).fit(B).labels_
    array([0, 0, 1, 1, 0, 0, 0, 1, 1])
    """

    def __init__(
        self,
        n_communities: int | None = None,
        method: str = "refined",
        random_state: int | None = 0,
        *,
        weighted: bool = False,
        n_init: int | None = None,
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(n_communities, n_init=n_init, n_jobs=n_jobs, random_state=random_state)
        self.method = method
        self.weighted = weighted
        self._remembered = Memo()

    def __getstate__(self) -> dict[str, Any]:
        """A pickle or a copy holds the result, but not the work that is kept for the next fit."""
        return self.__dict__ | {"_remembered": Memo()}

    def fit(
        self,
        X: Any = None,
        y: Any = None,
        *,
        constraints: Iterable[Constraint | Pair] | None = None,
        pins: Pins | None = None,
        progress: Progress | bool = False,
        network: Any = None,
    ) -> Self:
        """Find the communities of `X`, or `network`: anything that ``as_network`` accepts.

        The constraints may come second. Labels in that place, scikit-learn's `y`, are ignored.
        `pins` gives nodes the name of their community, or a list of names.
        Firm constraints that cannot all be met give a BrokenConstraintsWarning that names them.
        `progress` is called with the share done and a few words; it may raise to stop the fit.
        True shows a bar.
        """
        network, constraints = fit_inputs(X, y, network, constraints)
        settings, pairs, pinned = self._request(network, constraints, pins)
        warn_of_doubts(network, bool(self.weighted))
        with progress_shown(progress) as report:
            result = find_communities(
                network,
                settings,
                pairs,
                pinned,
                n_jobs=self.n_jobs,
                progress=report,
                memo=self._remembered,
            )
        unused = unused_weights(result, "weighted=True")
        self._result = replace(result, notes=(*result.notes, *unused))
        if message := unmet_constraints(self._result):
            warnings.warn(message, BrokenConstraintsWarning, stacklevel=2)
        return self

    def _settings_for(self, network: Network) -> Settings:
        """The constructor's arguments, checked against `network`."""
        if self.method not in METHODS:
            raise InputError(f'"{self.method}" is not a method. Use "refined" or "paper".')
        seed = self._check_settings(network)
        return Settings(
            method=self.method,
            k=None if self.n_communities is None else int(self.n_communities),
            seed=seed,
            weighted=bool(self.weighted),
            n_init=None if self.n_init is None else int(self.n_init),
        )

    def _request(
        self, network: Network, constraints: Iterable[Constraint | Pair] | None, pins: Pins | None
    ) -> tuple[Settings, tuple[Pair, ...], tuple[Pin, ...]]:
        """The settings, the constraints and the pins, checked against `network`."""
        settings = self._settings_for(network)
        if isinstance(constraints, Constraint):
            constraints = [constraints]
        given = [] if constraints is None else list(constraints)
        pairs, pinned = resolve(network, given), resolve_pins(network, () if pins is None else pins)
        nodes = [end for c in given if isinstance(c, Constraint) for end in (c.a, c.b)]
        if isinstance(pins, Mapping | pd.Series):
            nodes += list(pins.keys())
        _warn_of_numbers_as_names(network, nodes)
        return settings, pairs, pinned

    @property
    def community_names_(self) -> list[str]:
        """One for each community: the pinned name, or "" if it has none."""
        return [community.name for community in self.result_.communities]

    @property
    def levels_(self) -> list[int]:
        """The values of k that the search supports, coarse to fine.

        The finest comes from a look inside each community, which runs when this is first read.
        So does the search, if k was given.
        """
        result = self.result_

        def searched() -> Result:
            return find_communities(
                result.network,
                replace(result.settings, k=None),
                result.pairs,
                result.pins,
                n_jobs=self.n_jobs,
                memo=self._remembered,
                judge=False,
            )

        found = result if result.levels else self._remembered("levels", result, searched)
        if found.method != "refined":
            return list(found.levels)
        network, memo = found.network, self._remembered
        return list(refined_levels(network, found.pairs, found.weighted, found.k, memo))

    @property
    def verdict_(self) -> str:
        """How far to trust the result: "well supported", "weak" or "no better than chance"."""
        return self.result_.verdict

    @property
    def selection_(self) -> pd.DataFrame:
        """Indexed by k: density, density_std, evidence, distinct, and the score that chose k.

        The density waits for its first use. ``stability(by_k=True)`` adds a column.
        """
        result = self.result_

        def complete() -> pd.DataFrame:
            matrices = build_matrices(result.network, result.pairs, result.pins, result.weighted)
            return with_density(result.selection, matrices, result.seed, self.n_jobs)

        table = self._remembered("selection", result, complete)
        return self.stability_.beside_ks(table) if self.stability_ else table

    def suggest_pairs(self, n: int = 1, part: int | str | None = None) -> list[tuple[int, int]]:
        """Up to `n` pairs of positions that are worth asking about, from `part` if it is given."""
        require_whole("The number of pairs", n, 0)
        result = self.result_
        index = None if part is None else result.network.part_index(part)
        pairs = suggest_pairs(result, n, index, self._remembered)
        return [(_Position(a), _Position(b)) for a, b in pairs]

    def stability(
        self, n_resamples: int = 20, *, by_k: bool = False, progress: Progress | bool = False
    ) -> np.ndarray:
        """How firmly each node sits in its communities.

        The model keeps the measurement. ``stability_frame``, the tables that are written, the
        report and the methods paragraph then have it.

        Args:
            n_resamples: The number of refits, each on a random 80% of the links.
            by_k: Also measure the ten nearest k that were searched, for ``selection_``.
            progress: As in ``fit``.

        Returns:
            For each node, the share of the refits in which it has exactly its communities.

        >>> from wsbmf_core import load_sample
        >>> WSBMF().fit(load_sample("southern_women")).stability(3).shape
        (32,)
        """
        require_whole("The number of resamples", n_resamples, 1)
        result = self.result_
        ks = ks_to_measure(result, result.selection) if by_k else []
        with progress_shown(progress) as report:
            found = node_stability(result, n_resamples, self.n_jobs, report, ks)
        self._resampled = {result: found}
        return found.kept.copy()

    def stability_frame(self) -> pd.DataFrame:
        """Each node's stability, and where it goes otherwise. It is measured if it has not been.

        Returns:
            `node`, `part`, `communities`, `stability`, and `otherwise`: its commonest other set of
            communities, such as "0;2"; "none"; "new" for one that this fit does not have; or ""
            if it never moved.

        >>> list(WSBMF(2).fit([[1, 1, 0, 0], [1, 1, 0, 0], [0, 0, 1, 1]]).stability_frame())
        ['node', 'part', 'communities', 'stability', 'otherwise']
        """
        if self.stability_ is None:
            self.stability()
        found = self._resampled[self.result_]
        return found.beside_nodes(self.to_frame()[["node", "part", "communities"]])


def _warn_of_numbers_as_names(network: Network, nodes: Iterable[Node]) -> None:
    """A number is a position. Warn of the first that is also another node's name."""
    for node in nodes:
        if not isinstance(node, Integral) or isinstance(node, _Position):
            continue
        name, found = str(node), network.node_names[int(node)]
        if name != found and network.has_name(name):
            warnings.warn(
                f'{name} is taken as a position, which is the node "{found}". For the node that '
                f'is named {name}, give its name as text: "{name}".',
                AmbiguousInputWarning,
                stacklevel=4,
            )
            return
