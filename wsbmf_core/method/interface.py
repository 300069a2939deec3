"""What a method is given, and what it gives back. pipeline.py lists the methods."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn

import numpy as np
import pandas as pd

from wsbmf_core.method.candidate import Candidate
from wsbmf_core.method.matrices import Matrices
from wsbmf_core.method.outline import Outline
from wsbmf_core.parallel import Progress, no_progress
from wsbmf_core.pins import pinned_names


def _no_network() -> NoReturn:
    raise TypeError("This request has only matrices, and no network behind them.")


@dataclass(frozen=True, eq=False, kw_only=True)
class Request:
    """A and L with the settings. With `k` None, the method chooses it, up to `largest`.

    `preview` takes early answers. `outline` and `with_pins` are called only by a method that needs
    them: the second gives `matrices` with the pairs that the pins imply.
    """

    matrices: Matrices
    k: int | None
    largest: int
    seed: int
    n_init: int | None = None
    n_jobs: int | None = None
    progress: Progress = no_progress
    preview: Callable[[Finding], object] | None = None
    outline: Callable[[], Outline] = _no_network
    with_pins: Callable[[], Matrices] = _no_network

    @property
    def least(self) -> int:
        """The fewest communities that the user's knowledge allows."""
        apart = any(pair.firm and pair.kind == "absence" for pair in self.matrices.pairs)
        return max(len(pinned_names(self.matrices.pins)), 1 + apart)


@dataclass(frozen=True, eq=False, kw_only=True)
class Finding:
    """A method's answer. `borne_out` says whether the links support it, if the method can tell.

    The other fields beside `best` go into the Result as they are.
    """

    best: Candidate
    selection: pd.DataFrame
    reason: str
    gammas: np.ndarray
    notes: tuple[str, ...] = ()
    borne_out: bool | None = None
    levels: tuple[int, ...] = ()
    k_to_try: int | None = None


Method = Callable[[Request], Finding]
