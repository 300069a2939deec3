"""What is sent to the browser is JSON, with its long arrays as bytes."""

from __future__ import annotations

import base64
from typing import Any

import numpy as np

Data = dict[str, Any]


def packed(values: np.ndarray) -> list[str]:
    """The name of a JavaScript array type that holds `values`, and their bytes as text."""
    if values.dtype.kind == "f":
        dtype = np.dtype(np.float32)
    else:
        dtype = np.min_scalar_type(int(values.max(initial=0)))
    data = values.astype(dtype.newbyteorder("<")).tobytes()
    return [f"{dtype.name.capitalize()}Array", base64.b64encode(data).decode()]
