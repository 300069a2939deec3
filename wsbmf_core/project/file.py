"""The project file: a zip of one JSON document and plain NumPy arrays, with no pickle.

docs/formats.md describes the format. Every later release must read version 1.
"""

from __future__ import annotations

import io
import json
import math
import zipfile
import zlib
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core import limits
from wsbmf_core.constraints import Constraint, Pair, resolve
from wsbmf_core.errors import InputError
from wsbmf_core.method.pipeline import METHODS
from wsbmf_core.network import Network
from wsbmf_core.project.work import Choice, Project
from wsbmf_core.reading.source import File, Source, load_file
from wsbmf_core.result import Result
from wsbmf_core.settings import most_communities

VERSION = 1
SUFFIX = ".wsbmf"
# More than a network file may hold: the result comes on top, and what was saved must open.
MAX_UNPACKED_BYTES = 2 * 2**30
_FORMAT = "wsbmf-project"
_DOCUMENT = "project.json"
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, RuntimeError),
    *(LookupError, ValueError, TypeError, AttributeError, OverflowError),
)


def load_project(source: Source) -> Project:
    """Open a project file, from a path or an open binary file."""
    return read_project(load_file(source))


def is_project(name: str, data: bytes) -> bool:
    """By its name, or by the name of the zip's first entry, which starts at byte 30."""
    return name.lower().endswith(SUFFIX) or data.startswith(_DOCUMENT.encode(), 30)


def project_bytes(project: Project) -> bytes:
    network, result, choice = project.network, project.result, project.choice
    arrays = {
        f"{kind}/{p}/{piece}": getattr(block, piece)
        for kind in ("weights", "unknown")
        for p, block in enumerate(getattr(network, kind))
        for piece in ("data", "indices", "indptr")
    }
    document: dict[str, Any] = {"format": _FORMAT, "version": VERSION}
    document |= _fields(project, "title", "pairs", "method", "k", "seed")
    document["network"] = _fields(network, "names", "part_names", "threshold", "notes")
    document["network"]["attributes"] = dict(network.attributes)
    if choice:
        document["choice"] = _fields(choice, "k", "reason", "pairs", "selection")
    if result:
        document["result"] = _fields(result, *_RESULT_VALUES, "pairs", "notes", "selection")
        arrays |= {f"result/{name}": getattr(result, name) for name in _RESULT_ARRAYS}

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_DOCUMENT, json.dumps(document))
        for name, array in arrays.items():
            if array is not None:
                with archive.open(f"{name}.npy", "w") as entry:
                    np.save(entry, np.ascontiguousarray(array), allow_pickle=False)
    return buffer.getvalue()


def read_project(file: File) -> Project:
    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            _check_size(archive, len(file.data))
            document = json.loads(archive.read(_DOCUMENT))
            _require(document["format"] == _FORMAT and document["version"] >= 1, "not a project")
            if document["version"] <= VERSION:
                return _project(document, archive)
    except _DAMAGE as error:
        raise InputError(
            f"{file.name}: this is not a wSBMF project, or it is damaged ({error}). "
            "Save it again, or open an earlier copy."
        ) from None
    raise InputError(
        f"{file.name}: a newer wSBMF saved this project, in format version {document['version']}. "
        f"This one reads up to version {VERSION}. Update wSBMF to open it."
    )


_RESULT_VALUES = ("method", "reason", "threshold", "seed", "n_init", "start")
_RESULT_ARRAYS = ("membership", "strength", "gammas", "certainty")


def _fields(value: Any, *names: str) -> dict[str, Any]:
    fields = {name: getattr(value, name) for name in names}
    if "selection" in fields:
        fields["selection"] = fields["selection"].reset_index().to_dict("list")
    return fields


def _check_size(archive: zipfile.ZipFile, packed: int) -> None:
    unpacked = sum(entry.file_size for entry in archive.infolist())
    # A real project of that size does not pack to a hundredth.
    allowed = min(max(limits.MAX_BYTES, 100 * packed), MAX_UNPACKED_BYTES)
    _require(unpacked <= allowed, f"it unpacks to {unpacked // 2**20:,} MB, above the limit")


def _project(document: dict[str, Any], archive: zipfile.ZipFile) -> Project:
    network = _network(document["network"], archive)
    result = choice = None
    if saved := document.get("result"):
        result = _result(saved, archive, network)
    if saved := document.get("choice"):
        choice = Choice(
            int(saved["k"]), str(saved["reason"]), _table(saved), _pairs(saved, network)
        )
    k = None if document["k"] is None else int(document["k"])
    project = Project(
        network,
        title=str(document["title"]),
        pairs=_pairs(document, network),
        method=document["method"],
        k=k,
        seed=int(document["seed"]),
        result=result,
        choice=choice,
    )
    fits = 1 <= (project.wanted_k or 1) <= most_communities(network)
    _require(fits and project.method in METHODS and project.seed >= 0, "its settings are invalid")
    return project


def _network(saved: dict[str, Any], archive: zipfile.ZipFile) -> Network:
    names = tuple(map(_texts, saved["names"]))

    def blocks(kind: str, dtype: type) -> tuple[sparse.csr_array, ...]:
        found = []
        for p in range(len(names) - 1):
            pieces = (_array(archive, f"{kind}/{p}/{n}") for n in ("data", "indices", "indptr"))
            block = sparse.csr_array(tuple(pieces), (len(names[p]), len(names[p + 1])), dtype)
            block.check_format(full_check=True)
            _require(bool((block.data > 0).all()), "a weight is not positive")
            found.append(block)
        return tuple(found)

    network = Network(
        names,
        blocks("weights", float),
        blocks("unknown", bool),
        _texts(saved["part_names"]),
        float(saved["threshold"]),
        _texts(saved["notes"]),
        {title: _texts(values) for title, values in saved["attributes"].items()},
    )
    limits.check_counts("its network", nodes=network.n_nodes, links=network.n_links)
    whole = all(len(values) == network.n_nodes for values in network.attributes.values())
    _require(whole and len(network.part_names) == len(names), "its names do not fit its nodes")
    _require(network.n_links > 0, "it has no links")
    return network


def _result(saved: dict[str, Any], archive: zipfile.ZipFile, network: Network) -> Result:
    present = (name for name in _RESULT_ARRAYS if f"result/{name}.npy" in archive.namelist())
    arrays: dict[str, Any] = {name: _array(archive, f"result/{name}") for name in present}
    result = Result(
        network=network,
        selection=_table(saved),
        pairs=_pairs(saved, network),
        notes=_texts(saved["notes"]),
        **{name: saved[name] for name in _RESULT_VALUES},
        **arrays,
    )
    fits = result.membership.shape == result.strength.shape == (network.n_nodes, max(result.k, 1))
    fits &= result.membership.dtype == bool and len(result.gammas) == len(result.pairs)
    fits &= result.certainty is None or result.certainty.shape == (network.n_nodes,)
    _require(fits and result.method in METHODS, "its result does not fit its network")
    return result


def _array(archive: zipfile.ZipFile, name: str) -> np.ndarray:
    """Read a .npy entry without trusting the size in its header, as ``np.load`` would."""
    entry = io.BytesIO(archive.read(f"{name}.npy"))
    np.lib.format.read_magic(entry)
    shape, _, dtype = np.lib.format.read_array_header_1_0(entry)
    _require(dtype.kind in "biuf", "an array does not hold numbers")
    return np.frombuffer(entry.read(), dtype, math.prod(shape)).reshape(shape).copy()


def _pairs(saved: dict[str, Any], network: Network) -> tuple[Pair, ...]:
    return resolve(network, [Constraint(*pair) for pair in saved["pairs"]])


def _table(saved: dict[str, Any]) -> pd.DataFrame:
    table = pd.DataFrame(saved["selection"]).set_index("k")
    table = table.astype({name: bool if name == "distinct" else float for name in table})
    _require(
        {"density", "density_std"} <= set(table) or "evidence" in table,
        "its table of k is incomplete",
    )
    return table


def _texts(values: Any) -> tuple[str, ...]:
    return tuple(map(str, values))


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise ValueError(otherwise)
