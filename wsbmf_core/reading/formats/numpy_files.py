"""NumPy's .npz and .npy, and SciPy's sparse matrices in them. Nothing is unpickled."""

from __future__ import annotations

import io
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from wsbmf_core import limits
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.archives import opened_zip
from wsbmf_core.reading.formats.variables import read_variables
from wsbmf_core.reading.source import File
from wsbmf_core.wording import quoted

_INDICES = {"csr": ("indices", "indptr"), "csc": ("indices", "indptr"), "coo": ("row", "col")}


def read(file: File, reading: Reading) -> Network:
    with reading.library_errors("NumPy file"):
        arrays = dict(_arrays(file, reading))
        for prefix in [name.removesuffix("shape") for name in arrays if name.endswith("shape")]:
            if f"{prefix}data" in arrays:
                arrays[prefix.rstrip("_.") or "matrix"] = _sparse(arrays, prefix, reading)
    return read_variables(arrays, reading, "NumPy file")


def _arrays(file: File, reading: Reading) -> Iterator[tuple[str, Any]]:
    contents = {"matrix": file.data}
    if file.data.startswith(b"PK"):
        archive = opened_zip(file.data, reading.name)
        contents = {
            entry.filename.removesuffix(".npy"): archive.open(entry).read(entry.file_size)
            for entry in archive.infolist()
        }
    n_pickled = 0
    for name, data in contents.items():
        stream = io.BytesIO(data)
        is_short = np.lib.format.read_magic(stream) == (1, 0)
        header = (
            np.lib.format.read_array_header_1_0 if is_short else np.lib.format.read_array_header_2_0
        )
        shape, _, kind = header(stream)
        if kind.hasobject:
            reading.note(f"{quoted(name)} was left out, as it is pickled. Save names as text.")
            n_pickled += 1
            continue
        limits.check_bytes(int(np.prod(shape, dtype=float)) * max(kind.itemsize, 1), reading.name)
        yield name, np.load(io.BytesIO(data), allow_pickle=False)
    if n_pickled == len(contents):
        raise reading.error(
            "this holds only pickled objects, which could run code and are not opened. "
            "Save an array of numbers, or use scipy.sparse.save_npz."
        )


def _sparse(arrays: dict[str, Any], prefix: str, reading: Reading) -> Any:
    """Put a matrix together, taking its pieces out of `arrays`."""
    shape, data = tuple(arrays.pop(f"{prefix}shape").tolist()), arrays.pop(f"{prefix}data")
    limits.check_counts(reading.name, nodes=sum(shape), links=data.size)
    form = arrays.pop(f"{prefix}format", np.array("csr" if f"{prefix}indptr" in arrays else "coo"))
    form = str(form.astype(str))
    if form not in _INDICES:
        raise reading.error(f"the sparse format {quoted(form)} is not read. Save it as CSR.")
    if f"{prefix}coords" in arrays:
        return sparse.coo_array((data, tuple(arrays.pop(f"{prefix}coords"))), shape)
    indices = tuple(arrays.pop(prefix + name) for name in _INDICES[form])
    if form == "coo":
        return sparse.coo_array((data, indices), shape)
    return (sparse.csr_array if form == "csr" else sparse.csc_array)((data, *indices), shape)
