"""MATLAB files of versions 5 to 7."""

from __future__ import annotations

import io
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import loadmat

from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.formats.mat_check import checked_mat
from wsbmf_core.reading.formats.variables import read_variables
from wsbmf_core.reading.source import File


def read(file: File, reading: Reading) -> Network:
    if file.data.startswith(b"MATLAB 7.3"):
        raise reading.error("version 7.3 is not read. In MATLAB, save it again with -v7.")
    with reading.library_errors("MATLAB file"):
        content = loadmat(io.BytesIO(checked_mat(file.data, reading.name)))
        variables = dict(pair for name in content for pair in _flattened(name, content[name]))
    return read_variables(variables, reading, "MATLAB file")


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Variables, with the fields of a struct as ``Problem.A``."""
    if isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _flattened(f"{name}.{field}", value[field].item())
    elif isinstance(value, np.ndarray) or sparse.issparse(value):
        yield name, value
