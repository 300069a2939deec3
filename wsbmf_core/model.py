"""What every estimator has in common: its settings, and how a fitted one is read."""

from __future__ import annotations

import inspect
import sys
from typing import Any, Self

import numpy as np
import pandas as pd

from wsbmf_core.analysing import Analyses
from wsbmf_core.analysis.prediction.placing import mean_evidence, placed_frame, predicted
from wsbmf_core.analysis.trust.significance import Significance
from wsbmf_core.analysis.trust.stability import Stability
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.project.inside import network_inside
from wsbmf_core.reading.inputs import as_network
from wsbmf_core.result import Result
from wsbmf_core.settings import check_settings
from wsbmf_core.writing.notebook import model_html


class CommunityModel(Analyses):
    """The base of WSBMF and the baselines. Their ``fit`` or ``_fit`` sets ``_result``."""

    def __init__(
        self,
        n_communities: int | None = None,
        *,
        n_init: int | None = None,
        n_jobs: int | None = None,
        random_state: int | None = 0,
    ) -> None:
        self.n_communities = n_communities
        self.n_init = n_init
        self.n_jobs = n_jobs
        self.random_state = random_state
        self._result: Result | None = None
        self._tested: dict[Result, Significance] = {}
        self._resampled: dict[Result, Stability] = {}

    def __repr__(self) -> str:
        settings = (f"{name}={value!r}" for name, value in self.get_params().items())
        return f"{type(self).__name__}({', '.join(settings)})"

    def _repr_html_(self) -> str:
        return model_html(repr(self), self._result)

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The constructor's arguments, as a dict. `deep` is scikit-learn's, and changes nothing.

        >>> from wsbmf_core import WSBMF
        >>> WSBMF(3).get_params()["n_communities"]
        3
        """
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def set_params(self, **params: Any) -> Self:
        """Set the constructor's arguments named in `params` for the next fit, and return the model.

        >>> from wsbmf_core import WSBMF
        >>> WSBMF().set_params(method="paper").method
        'paper'
        """
        known = self.get_params()
        if wrong := [name for name in params if name not in known]:
            raise InputError(f'"{wrong[0]}" is not a setting. Use {", ".join(known)}.')
        vars(self).update(params)
        return self

    def __sklearn_is_fitted__(self) -> bool:
        return self._result is not None

    def __sklearn_tags__(self) -> Any:
        """Only scikit-learn calls this, so it stays optional."""
        from sklearn.utils import InputTags, Tags, TargetTags

        inputs = InputTags(sparse=True, positive_only=True, allow_nan=True)
        return Tags("clusterer", TargetTags(required=False), input_tags=inputs)

    def fit(
        self, X: Any = None, y: Any = None, *, constraints: Any = None, network: Any = None
    ) -> Self:
        """Find the communities with a baseline, and return the model.

        Args:
            X: The network: anything that ``as_network`` accepts.
            y: Labels, as scikit-learn passes them. They are ignored.
            constraints: The baselines take none, and raise InputError if given any.
            network: Another name for `X`. Give only one of them.

        >>> from wsbmf_core import BRIM
        >>> BRIM(2).fit([[1, 1, 0], [1, 1, 0], [0, 0, 1]]).n_communities_
        2
        """
        return self._fit(*fit_inputs(X, y, network, constraints))

    def _fit(self, network: Network, constraints: Any) -> Self:
        raise NotImplementedError

    def fit_predict(self, X: Any = None, y: Any = None, **options: Any) -> np.ndarray:
        """Fit, and return ``labels_``, which covers the columns too.

        `X`, `y` and `options` go to ``fit``.

        >>> from wsbmf_core import WSBMF
        >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
        >>> WSBMF(2).fit_predict(B)
        array([0, 0, 1, 1, 0, 0, 0, 1, 1])
        """
        return self.fit(X, y, **options).labels_

    def place(self, rows: Any, part: int | str = 0) -> pd.DataFrame:
        """Put new nodes into the communities that exist. Nobody else moves.

        Args:
            rows: Their links: anything that ``as_network`` accepts, or a list such as
                ``[("Ann", "E1"), ("Ann", "E2", 3)]``, with weights or without. Names are matched,
                and unknown ones are left out with a warning. A bare matrix is matched by position:
                it has a column for each node of the parts beside `part`.
            part: The part that they join, by its name or its number from 0.

        Returns:
            The table of ``to_frame`` for the new nodes, with notes in ``attrs["notes"]``. A node
            with no known link is an outlier.

        >>> from wsbmf_core import WSBMF, load_sample
        >>> model = WSBMF(2).fit(load_sample("southern_women"))
        >>> model.place([("Ann", "E3"), ("Ann", "E4"), ("Ann", "E5")])[["node", "role"]]
          node    role
        0  Ann  member
        """
        return placed_frame(self._result_with_links(), rows, part)

    def predict(self, rows: Any, part: int | str = 0) -> np.ndarray:
        """An array with the main community of each new node, -1 for an outlier.

        `rows` and `part` are as in ``place``.

        >>> from wsbmf_core import WSBMF
        >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
        >>> WSBMF(2).fit(B).predict([[0, 0, 0, 1, 1], [1, 1, 1, 0, 0]])
        array([1, 0])
        """
        return predicted(self._result_with_links(), rows, part)

    def score(self, X: Any, y: Any = None) -> float:
        """How much likelier the communities make new rows' links than degrees alone.

        Args:
            X: New nodes of the first part, given as to ``place``.
            y: Ignored.

        Returns:
            The log-likelihood ratio in nats, as a mean over the rows. Higher is better.

        >>> from wsbmf_core import WSBMF
        >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
        >>> WSBMF(2).fit(B).score([[1, 1, 1, 0, 0]]) > 0
        True
        """
        return mean_evidence(self._result_with_links(), X)

    @property
    def result_(self) -> Result:
        """The whole fit as one frozen ``Result``, which the figures and the exports take."""
        if self._result is None:
            # Whoever can catch scikit-learn's error, an AttributeError too, has imported it.
            error = getattr(sys.modules.get("sklearn.exceptions"), "NotFittedError", AttributeError)
            raise error("This model has no result yet. Call fit first.")
        return self._result

    @property
    def feature_names_in_(self) -> np.ndarray:
        """The nodes that a new row may link to, in the order of a bare matrix's columns."""
        return np.array([name for part in self.result_.network.names[1:2] for name in part], object)

    @property
    def n_features_in_(self) -> int:
        """The number of ``feature_names_in_``: the nodes of the second part."""
        return len(self.feature_names_in_)

    @property
    def n_communities_(self) -> int:
        """k. The communities are numbered from 0, the largest first."""
        return self.result_.k

    @property
    def membership_(self) -> np.ndarray:
        """Boolean, nodes × k; nodes in the order of ``network.names``, part after part."""
        return self.result_.membership

    @property
    def labels_(self) -> np.ndarray:
        """Each node's main community, -1 for an outlier."""
        return self.result_.labels

    @property
    def row_labels_(self) -> np.ndarray:
        """``labels_`` of the first part, as in scikit-learn's biclustering."""
        return self.labels_[self.result_.network.slices[0]]

    @property
    def column_labels_(self) -> np.ndarray:
        """``labels_`` of the second part."""
        return self.labels_[self.result_.network.slices[1]]

    @property
    def strength_(self) -> np.ndarray:
        """Nodes × k: how strongly each node belongs to each community.

        By the refined method, it is the share of a node's links that each community explains,
        shifted to follow its role, constraints and pins. As published, it is the row-normalised U.
        For BRIM, it is the share of its links, or of its weight, that goes into each module.
        """
        return self.result_.strength

    @property
    def entropy_(self) -> np.ndarray:
        """The exponential entropy of each node's ``strength_``, from 1 (one community) to k."""
        return self.result_.entropy

    @property
    def selection_(self) -> pd.DataFrame:
        """Indexed by k: `modularity` for BRIM; `density` and `density_std` for a projection."""
        return self.result_.selection

    def to_frame(self) -> pd.DataFrame:
        """The table of nodes, with a row for each.

        ``write_result`` adds `community_name`, once a community has a name; `stability` and
        `otherwise`, once they are measured; and last the known labels.

        Returns:
            The names `node` and `part`; `community`, the main one or -1; `communities`, all of
            them, such as "0;2"; `role`, which is "member", "overlap" or "outlier"; and `entropy`,
            `strength_0`, …, as in ``entropy_`` and ``strength_``.

        >>> from wsbmf_core import WSBMF, load_sample
        >>> table = WSBMF(2).fit(load_sample("southern_women")).to_frame()
        >>> table.loc[0, ["node", "part", "role"]].tolist()
        ['Evelyn Jefferson', 'women', 'member']
        """
        return self.result_.to_frame()

    def inside(self, community: int) -> Network:
        """The Network of the members of the `community` with this number, for another fit.

        It has the overlapping members too, and the links between them all.

        >>> from wsbmf_core import WSBMF
        >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
        >>> WSBMF(2).fit(B).inside(0).names
        (('R1', 'R2'), ('C1', 'C2', 'C3'))
        """
        return network_inside(self._result_with_links(), community)

    def _result_with_links(self) -> Result:
        if not self.result_.network.weights:
            raise InputError("A projection's result has one part and no links. Use WSBMF or BRIM.")
        return self.result_

    def _check_settings(self, network: Network) -> int:
        """Check the settings against the network, and return the seed."""
        check_settings(network, self.n_communities, self.n_init, self.random_state, self.n_jobs)
        if self.random_state is None:
            return int(np.random.default_rng().integers(2**31))
        return int(self.random_state)


def fit_inputs(X: Any, y: Any, network: Any, constraints: Any) -> tuple[Network, Any]:
    """The network and the constraints, under scikit-learn's names for them or under ours."""
    if (X is None) == (network is None):
        raise InputError("Give one network to fit, as the first argument.")
    if y is not None and not _are_labels(y):
        if constraints is not None:
            raise InputError("The constraints are given twice. Give them in one list.")
        constraints = y
    return as_network(network if X is None else X), constraints


def _are_labels(y: Any) -> bool:
    """Whether `y` holds plain values, as scikit-learn's targets do and constraints do not."""
    if isinstance(y, list | tuple):
        return all(map(np.isscalar, y))
    if not hasattr(y, "__array__"):
        return False
    values = np.asarray(y)
    return values.dtype.kind in "biuf" or all(map(pd.api.types.is_scalar, values))
