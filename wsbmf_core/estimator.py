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

    Call ``fit``. Then read ``to_frame()``, or the attributes that end in an underscore, such as
    ``labels_`` and ``membership_``. Jupyter shows a model as a small table.

    scikit-learn's ``clone``, ``check_is_fitted``, ``Pipeline`` and ``GridSearchCV`` work. Its
    ``check_estimator`` passes but for five checks. ``check_dtype_object`` wants a TypeError for
    a cell that is no number, and gets an InputError. These four get their ValueError, but in terms
    of nodes and links: ``check_n_features_in_after_fitting``, ``check_fit2d_predict1d``,
    ``check_positive_only_tag_during_fit`` and ``check_estimators_empty_data_messages``.

    Args:
        n_communities: k, or None to choose it.
        method: ``"refined"``, or ``"paper"`` for the method as published.
        random_state: The seed of the random starts and the shuffles; None draws one.
        weighted: Whether the links' weights count, on a log scale.
        n_init: Starts for each k. The refined method has a few that need no seed, and None takes
            those; any beyond them are random. As published, all are random, and None takes fewer
            for a larger network.
        n_jobs: Workers, as in joblib; -1 is every core. It never changes the result.

    >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
    >>> model = WSBMF(2).fit(B)
    >>> model.labels_
    array([0, 0, 1, 1, 0, 0, 0, 1, 1])
    >>> model.row_labels_, model.column_labels_
    (array([0, 0, 1, 1]), array([0, 0, 0, 1, 1]))
    >>> model.n_communities_, model.membership_.shape, model.strength_.shape
    (2, (9, 2), (9, 2))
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
        """Find the communities, steered by any constraints and pins.

        With k left open, the refined method lets constraints and pins merge, split and add
        communities; ``result_.k_changes`` then has a sentence for each change. A model remembers
        its fit of the links alone, so fitting the same network with more answers is quick.

        Args:
            X: The network: anything that ``as_network`` accepts.
            y: The constraints may come second. Labels here, scikit-learn's `y`, are ignored.
            constraints: A list of ``Constraint``, or a project's ``pairs``.
            pins: For each node, given as in a ``Constraint``, the name of its community or a list
                of names. A pin is firm, and puts the node in exactly those communities.
            progress: True for a bar; or a function of ``(share, text)``, which is called with the
                share done and a few words, and may raise to stop the work.
            network: Another name for `X`. Give only one of them.

        Returns:
            The model itself.

        Warns:
            BrokenConstraintsWarning: Firm constraints cannot all hold. It names them.
            DoubtfulNetworkWarning: The shape is rarely meant, such as a complete graph.
            AmbiguousInputWarning: A node's position is also another node's name, or the input
                can be read in other ways too.

        >>> from wsbmf_core import load_sample
        >>> net = load_sample("southern_women")
        >>> known = [Constraint("Ruth DeSand", "Verne Sanderson", "together")]
        >>> pins = {"Evelyn Jefferson": "Old guard", "Nora Fayette": ["Old guard", "Newcomers"]}
        >>> sorted(WSBMF(2).fit(net, known, pins=pins).community_names_)
        ['Newcomers', 'Old guard']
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
        """A table indexed by k, for each k that was tried, with `density` and `density_std`.

        The refined method computes those when they are first read. It adds `evidence`; `distinct`,
        which is false where some communities only repeat others; and after a search `score`, which
        peaks at its k, or at the best split if none beats chance. ``stability(by_k=True)`` adds
        `stability`.
        """
        result = self.result_

        def complete() -> pd.DataFrame:
            matrices = build_matrices(result.network, result.pairs, result.pins, result.weighted)
            return with_density(result.selection, matrices, result.seed, self.n_jobs)

        table = self._remembered("selection", result, complete)
        return self.stability_.beside_ks(table) if self.stability_ else table

    def suggest_pairs(self, n: int = 1, part: int | str | None = None) -> list[tuple[int, int]]:
        """The pairs of nodes that are most worth asking about.

        Answer the first with a ``Constraint`` and fit again, since each answer shapes the next
        question.

        Args:
            n: The most pairs to give.
            part: Take them from this part only, given by its name or its number from 0.

        Returns:
            A list of pairs of positions.

        >>> from wsbmf_core import load_sample
        >>> model = WSBMF(2).fit(load_sample("southern_women"))
        >>> [(a, b)] = model.suggest_pairs(part="women")
        >>> a < 18 and b < 18
        True
        """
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

        >>> B = [[1, 1, 0], [1, 1, 0], [0, 0, 1]]
        >>> WSBMF(2).fit(B).stability(3).shape
        (6,)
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

        >>> model = WSBMF(2).fit([[1, 1, 0, 0], [1, 1, 0, 0], [0, 0, 1, 1]])
        >>> shares = model.stability(n_resamples=2)
        >>> list(model.stability_frame())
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
