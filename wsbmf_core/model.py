"""What every estimator has in common: its settings, and how a fitted one is read."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wsbmf_core.network import Network
from wsbmf_core.result import Result
from wsbmf_core.settings import check_settings


class CommunityModel:
    """The base of WSBMF and the baselines. Their ``fit`` sets ``_result``."""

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

    def __repr__(self) -> str:
        settings = (f"{name}={value!r}" for name, value in vars(self).items() if name[0] != "_")
        return f"{type(self).__name__}({', '.join(settings)})"

    @property
    def result_(self) -> Result:
        """The whole fit as one frozen value, which the figures and the exports take."""
        if self._result is None:
            raise AttributeError("This model has no result yet. Call fit first.")
        return self._result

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
    def strength_(self) -> np.ndarray:
        """The row-normalised U, nodes × k."""
        return self.result_.strength

    @property
    def entropy_(self) -> np.ndarray:
        """Exponential entropy, from 1 (one clear community) to k."""
        return self.result_.entropy

    @property
    def selection_(self) -> pd.DataFrame:
        """Indexed by k: density, density_std, and evidence where computed."""
        return self.result_.selection

    def to_frame(self) -> pd.DataFrame:
        """A row for each node: node, part, community, communities, role, entropy, strengths."""
        return self.result_.to_frame()

    def _check_settings(self, network: Network) -> int:
        """Check the settings against the network, and return the seed."""
        check_settings(network, self.n_communities, self.n_init, self.random_state, self.n_jobs)
        if self.random_state is None:
            return int(np.random.default_rng().integers(2**31))
        return int(self.random_state)
