"""What a method is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wsbmf_core.constraints import Pair
from wsbmf_core.parallel import Progress, no_progress
from wsbmf_core.pins import Pin, pinned_names
from wsbmf_core.result import ModelChoice


@dataclass(frozen=True, eq=False, kw_only=True)
class Request:
    """What the user knows, and the settings. With `k` None, the method chooses it up to `largest`.

    `preview` takes early answers. Without `judge`, nothing is done to check a k that is given.
    """

    k: int | None
    largest: int
    seed: int
    pairs: tuple[Pair, ...] = ()
    pins: tuple[Pin, ...] = ()
    n_init: int | None = None
    n_jobs: int | None = None
    k_of_links: int | None = None
    judge: bool = True
    progress: Progress = no_progress
    preview: Callable[[Answer], object] | None = None

    @property
    def least(self) -> int:
        return fewest_communities(self.pairs, self.pins)


@dataclass(frozen=True, eq=False, kw_only=True)
class Answer:
    """Communities that are not yet numbered by size. Most fields go into the Result as they are.

    Attributes:
        names: The pinned name of each column that has one.
        borne_out: Whether the links support these very communities, if the method can tell.
        proven: Whether their evidence makes shuffles needless.
        rivalled: Whether another start ended with a quite different split, nearly as good.
        rival_k: Another k with quite different communities, nearly as good.
        k_changes, unsteered, model: As in Result.
    """

    membership: np.ndarray
    strength: np.ndarray
    selection: pd.DataFrame
    reason: str
    gammas: np.ndarray
    names: dict[int, str]
    notes: tuple[str, ...] = ()
    borne_out: bool | None = None
    proven: bool = False
    rivalled: bool = False
    rival_k: int | None = None
    levels: tuple[int, ...] = ()
    k_to_try: int | None = None
    threshold: float | None = None
    certainty: np.ndarray | None = None
    start: int = 0
    k_changes: tuple[str, ...] = ()
    unsteered: np.ndarray | None = None
    model: ModelChoice | None = None


def fewest_communities(pairs: tuple[Pair, ...], pins: tuple[Pin, ...]) -> int:
    """The least k that these allow."""
    apart = any(pair.firm and pair.kind == "absence" for pair in pairs)
    return max(len(pinned_names(pins)), 1 + apart)
