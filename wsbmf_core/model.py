"""What every estimator has in common: its settings, and how a fitted one is read."""

from __future__ import annotations

from numbers import Integral

import numpy as np
import pandas as pd

from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.result import Result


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


def check_settings(
    network: Network, k: int | None, n_init: int | None, seed: int | None, n_jobs: int | None
) -> None:
    require_whole("The number of communities k", k, 1)
    require_whole("The number of starts", n_init, 1)
    require_whole("The seed", seed, 0)
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or not n_jobs):
        raise InputError(f"The number of jobs is {n_jobs!r}. Give a count, or -1 for every core.")
    if k is not None and k > (most := most_communities(network)):
        raise InputError(
            f"k = {k} is more than the {most} nodes of the smaller side. "
            f"Choose k from 1 to {most}, or let it be chosen."
        )


def most_communities(network: Network) -> int:
    """The size of the smaller side; in a chain, the odd parts are one side and the even another."""
    return min(sum(network.shape[0::2]), sum(network.shape[1::2]))


def require_whole(what: str, value: object, least: int) -> None:
    """Refuse anything but None or a whole number of at least `least`."""
    whole = isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least
    if value is not None and not whole:
        raise InputError(f"{what} must be a whole number of {least} or more, not {value!r}.")
