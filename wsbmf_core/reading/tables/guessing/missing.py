"""Cells of a node column that stand for no node."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wsbmf_core.building.hints import hint
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.members import SideSpec
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.wording import quoted, some_of

_PLACEHOLDERS = r"NA N/A n/a #N/A NaN nan NULL null None \N ? - (blank)"


def missing_codes(body: Grid, sides: tuple[SideSpec, SideSpec], reading: Reading) -> np.ndarray:
    """NA is a name, unless the file marks it as missing, or it pads rows of several names."""
    columns = [*sides[0].columns, *sides[1].columns]
    chosen = reading.options.missing
    wanted = set(_PLACEHOLDERS.split() if chosen is None else map(str, chosen))
    found: np.ndarray = np.flatnonzero(pd.Series(body.texts, dtype=object).isin(wanted))
    if found.size:
        found = found[np.isin(found, body.codes[:, columns])]
    reading.choices["missing"] = texts = list(dict.fromkeys(body.texts[found]))
    if chosen is None:
        last = body.codes[:, columns[-1]]
        pads = [c for c in found if len(sides[1].columns) > 1 and np.mean(last == c) >= 0.2]
        found = found[np.isin(found, [body.missing, *pads])]
    missing = reading.settle("missing", tuple(dict.fromkeys(body.texts[found])))
    if found.size:
        text = f"{some_of([quoted(str(each)) for each in missing])} stands for no node."
        reading.note(text, "missing", f"If it is a name, use {hint('missing', [])}.")
    elif texts:
        way_out = f"If it stands for no node, use {hint('missing', texts)}."
        reading.note(f"{some_of(list(map(quoted, texts)))} was read as a name.", "missing", way_out)
    return found
