"""The paper's density curve, which a refined search leaves until it is wanted."""

from __future__ import annotations

import pandas as pd

from wsbmf_core.method.interface import Request
from wsbmf_core.method.matrices import Matrices
from wsbmf_core.method.published.search import Runner, Search, density_table
from wsbmf_core.method.published.starts import run_starts
from wsbmf_core.parallel import Progress, no_progress

# Nobody's result hangs on these starts, so they get a fifth of the published method's effort.
_CURVE = Runner(run_starts, budget=2e5)


def with_density(
    selection: pd.DataFrame,
    matrices: Matrices,
    seed: int,
    n_jobs: int | None = None,
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """`selection` with the published method's mean density, and its spread, at each of its k."""
    if "density" in selection:
        return selection
    ks = selection.index.tolist()
    request = Request(k=None, largest=ks[-1], seed=seed, n_jobs=n_jobs, progress=progress)
    return density_table(Search(matrices, request).run(_CURVE, ks)).join(selection)
