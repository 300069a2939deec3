"""The project file: a zip of one JSON document and plain NumPy arrays, with no pickle.

docs/project-file.md describes the format. Every later release must read every earlier version.
"""

from __future__ import annotations

import io
import json
import lzma
import math
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from wsbmf_core import limits
from wsbmf_core.errors import InputError
from wsbmf_core.project.release import __version__
from wsbmf_core.project.storage.contents import Contents, contents_of, project_from
from wsbmf_core.project.storage.values import require
from wsbmf_core.project.work import Project
from wsbmf_core.reading.source import File, Source, load_file

VERSION = 4
SUFFIX = ".wsbmf"
# More than a network file may hold: the result comes on top, and what was saved must open.
MAX_UNPACKED_BYTES = 2 * 2**30
_FORMAT = "wsbmf-project"
_DOCUMENT = "project.json"
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError),
    *(LookupError, ValueError, TypeError, AttributeError, OverflowError),
)


class NewerFormatError(InputError):
    """The file is sound, as far as this release can tell."""


def load_project(source: Source) -> Project:
    """Open a project file, as the app or ``write_result`` saves it.

    Args:
        source: A path or an open binary file.

    Returns:
        A ``Project``, with the network, the settings, the constraints, the pins and any result.

    Raises:
        InputError: The file is no project, is damaged, or has a newer format.

    >>> from tempfile import TemporaryDirectory
    >>> from wsbmf_core import WSBMF, load_sample, write_result
    >>> with TemporaryDirectory() as folder:
    ...     write_result(WSBMF(2).fit(load_sample("southern_women")), f"{folder}/women.wsbmf")
    ...     project = load_project(f"{folder}/women.wsbmf")
    >>> project.network.shape, project.result.k
    ((18, 14), 2)
    """
    return read_project(load_file(source))


def is_project(name: str, data: bytes) -> bool:
    """By its name, or by the name of the zip's first entry, which starts at byte 30."""
    return name.lower().endswith(SUFFIX) or data.startswith(_DOCUMENT.encode(), 30)


def project_bytes(project: Project) -> bytes:
    return pack(contents_of(project))


def read_project(file: File) -> Project:
    subject = f"{file.name}: this is not a wSBMF project, or it"
    with damage_reported(subject, "Save it again, or open an earlier copy."):
        return project_from(unpack(file))


def pack(contents: Contents, effort: int = 6) -> bytes:
    """The archive of a project, or of a piece of one. `effort` is zlib's level."""
    header = {"format": _FORMAT, "version": VERSION, "written_by": __version__}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=effort) as archive:
        document = json.dumps(header | contents.document, default=lambda numbers: numbers.tolist())
        archive.writestr(_DOCUMENT, document)
        for name, array in contents.arrays.items():
            with archive.open(f"{name}.npy", "w") as entry:
                np.save(entry, np.ascontiguousarray(array), allow_pickle=False)
    return buffer.getvalue()


def unpack(file: File) -> Contents:
    """What `pack` was given. Call it under `damage_reported`."""
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        _check_size(archive, len(file.data))
        document = json.loads(archive.read(_DOCUMENT))
        require(document["format"] == _FORMAT and document["version"] >= 1, "not a project")
        if document["version"] > VERSION:
            raise NewerFormatError(
                f"{file.name}: a newer wSBMF saved this project, in format version "
                f"{document['version']}. This one reads up to version {VERSION}. "
                "Update wSBMF to open it."
            )
        names = [name for name in archive.namelist() if name.endswith(".npy")]
        return Contents(document, {name[:-4]: _array(archive.read(name)) for name in names})


@contextmanager
def damage_reported(subject: str, way_out: str = "") -> Iterator[None]:
    """Turn whatever a damaged file raises into one InputError: "`subject` is damaged"."""
    try:
        yield
    except NewerFormatError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{subject} is damaged ({error}). {way_out}".strip()) from None


def _check_size(archive: zipfile.ZipFile, packed: int) -> None:
    unpacked = sum(entry.file_size for entry in archive.infolist())
    # A real project of that size does not pack to a hundredth.
    allowed = min(max(limits.MAX_BYTES, 100 * packed), MAX_UNPACKED_BYTES)
    require(unpacked <= allowed, f"it unpacks to {unpacked // 2**20:,} MB, above the limit")


def _array(data: bytes) -> np.ndarray:
    """Read a .npy entry without trusting the size in its header, as ``np.load`` would."""
    entry = io.BytesIO(data)
    np.lib.format.read_magic(entry)
    shape, _, dtype = np.lib.format.read_array_header_1_0(entry)
    require(dtype.kind in "biuf", "an array does not hold numbers")
    return np.frombuffer(data, dtype, math.prod(shape), entry.tell()).reshape(shape).copy()
