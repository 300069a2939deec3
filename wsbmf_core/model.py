"""What every estimator has in common: its settings, and how a fitted one is read."""

from __future__ import annotations

import inspect
import sys
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wsbmf_core.analysis.description.roles import node_roles
from wsbmf_core.analysis.prediction import links
from wsbmf_core.analysis.prediction.placing import mean_evidence, placed_frame, predicted
from wsbmf_core.analysis.trust.significance import Significance, significance
from wsbmf_core.analysis.trust.stability import Stability
from wsbmf_core.errors import InputError
from wsbmf_core.explaining import Explanations
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress
from wsbmf_core.project.inside import network_inside
from wsbmf_core.project.measuring import with_known_stability
from wsbmf_core.project.work import Project
from wsbmf_core.reading.inputs import as_network
from wsbmf_core.result import Result
from wsbmf_core.settings import check_settings, require_count, require_whole
from wsbmf_core.writing.methods import methods_paragraph
from wsbmf_core.writing.notebook import model_html, progress_shown

if TYPE_CHECKING:
    import plotly.graph_objects as go


class CommunityModel(Explanations):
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
        """The constructor's arguments. `deep` is scikit-learn's, and changes nothing."""
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def set_params(self, **params: Any) -> Self:
        """Change some of the constructor's arguments, for the next fit."""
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
        """Find the communities of `X`, or `network`: anything that ``as_network`` accepts."""
        return self._fit(*fit_inputs(X, y, network, constraints))

    def _fit(self, network: Network, constraints: Any) -> Self:
        raise NotImplementedError

    def fit_predict(self, X: Any = None, y: Any = None, **options: Any) -> np.ndarray:
        """Fit, with the arguments of ``fit``, and return ``labels_``."""
        return self.fit(X, y, **options).labels_

    def place(self, rows: Any, part: int | str = 0) -> pd.DataFrame:
        """New nodes of `part` in the communities that exist, as ``to_frame`` gives nodes.

        `rows` is anything that ``as_network`` accepts, or a list of links such as
        ``[("Ann", "E1"), ("Ann", "E2")]``, with weights or without. Nobody else moves.
        """
        return placed_frame(self._result_with_links(), rows, part)

    def predict(self, rows: Any, part: int | str = 0) -> np.ndarray:
        """The main community that ``place`` gives each new node, -1 for an outlier."""
        return predicted(self._result_with_links(), rows, part)

    def score(self, X: Any, y: Any = None) -> float:
        """How well the communities predict the links of new rows; higher is better.

        It is the mean log-likelihood ratio against degrees alone. `y` is ignored.
        """
        return mean_evidence(self._result_with_links(), X)

    @property
    def result_(self) -> Result:
        """The whole fit as one frozen value, which the figures and the exports take."""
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
        return len(self.feature_names_in_)

    @property
    def n_communities_(self) -> int:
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
        """Nodes × k: each community's share of a node; as published, the row-normalised U."""
        return self.result_.strength

    @property
    def entropy_(self) -> np.ndarray:
        """Exponential entropy, from 1 (one clear community) to k."""
        return self.result_.entropy

    @property
    def selection_(self) -> pd.DataFrame:
        """Indexed by k: density, density_std, and evidence and score where computed."""
        return self.result_.selection

    def to_frame(self) -> pd.DataFrame:
        """A row for each node: node, part, community, communities, role, entropy, strengths."""
        return self.result_.to_frame()

    def inside(self, community: int) -> Network:
        """The network of one community's members, ready for another fit."""
        return network_inside(self._result_with_links(), community)

    def significance(
        self, n_shuffles: int = 99, *, progress: Progress | bool = False
    ) -> Significance:
        """The fit beside the same fit of shuffles that keep every degree: `.p`, `.z`, `.null`."""
        require_count("The number of shuffles", n_shuffles, 1)
        result = self._result_with_links()
        searched = result.settings.k is None
        with progress_shown(progress) as report:
            found = significance(result, searched, int(n_shuffles), self.n_jobs, report)
        self._tested = {result: found}
        return found

    @property
    def significance_(self) -> Significance | None:
        """What ``significance`` last gave for this fit, which the report and the methods quote."""
        return self._tested.get(self.result_)

    @property
    def stability_(self) -> Stability | None:
        """What ``stability`` last found for this fit: `.kept`, `.otherwise` and `.by_k`."""
        # A model that an earlier release pickled has no such table.
        return getattr(self, "_resampled", {}).get(self.result_)

    def node_roles(self) -> pd.DataFrame:
        """Each node's among-module connectivity c, within-module degree z, and role."""
        return node_roles(self._result_with_links())

    def link_scores(self, a: ArrayLike, b: ArrayLike) -> np.ndarray:
        """For two arrays of positions, a score for each pair: higher where a link is likelier."""
        return links.link_scores(self._result_with_links(), a, b)

    def missing_links(self, n: int = 20, *, progress: Progress | bool = False) -> pd.DataFrame:
        """The `n` likeliest links among the absent and the unknown cells."""
        require_count("The number of links", n, 0)
        with progress_shown(progress) as report:
            return links.missing_links(self._result_with_links(), int(n), report)

    def plot(
        self,
        kind: str = "network",
        *,
        part: int | str = 0,
        width: int = 900,
        height: int | None = None,
        font_size: float = 13,
        italic: bool = False,
    ) -> go.Figure:
        """A Plotly figure: "network", "map", "layers", "matrix", "overview", "markers",
        "weights" (L), "density", "selection", "entropy" or "roles"; after ``significance``,
        "significance" or "modularity".

        Sizes are in pixels. `part` is the one that the overview, the markers or the entropy bars
        are about, that a map names first, or in a chain that of the matrix's rows.
        """
        from wsbmf_core.figures.gallery import named_figure  # loads Plotly

        result = self._result_with_links()
        require_count("The width", width, 100)
        require_whole("The height", height, 100)
        if kind in ("selection", "density") and "modularity" in result.selection:
            raise InputError("BRIM has no density curve. Its modularity by k is in selection_.")
        return named_figure(
            result,
            kind,
            part=result.network.part_index(part),
            width=width,
            height=height,
            font_size=font_size,
            italic=italic,
            selection=lambda: self.selection_,
            significance=self.significance_,
        )

    def methods_paragraph(self) -> str:
        """What was done, with the settings, the version and the references, to copy."""
        project = with_known_stability(Project.of(self._result_with_links(), ""), self.stability_)
        return methods_paragraph(project, self.significance_)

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
