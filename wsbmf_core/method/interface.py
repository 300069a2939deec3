"""What a method is given, and what it gives back. pipeline.py lists the methods."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wsbmf_core.method.candidate import Candidate
from wsbmf_core.method.matrices import Matrices
from wsbmf_core.parallel import Progress, no_progress


@dataclass(frozen=True, eq=False, kw_only=True)
class Request:
    """A and L with the settings. With `k` None, the method chooses it, up to `largest`."""

    matrices: Matrices
    k: int | None
    largest: int
    seed: int
    n_init: int | None = None
    n_jobs: int | None = None
    progress: Progress = no_progress


@dataclass(frozen=True, eq=False, kw_only=True)
class Finding:
    """A method's answer. The fields beside `best` go into the Result as they are."""

    best: Candidate
    selection: pd.DataFrame
    reason: str
    gammas: np.ndarray
    notes: tuple[str, ...] = ()


Method = Callable[[Request], Finding]
