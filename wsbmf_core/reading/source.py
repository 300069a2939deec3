"""From a path or an open file to its bytes, unpacked and within the limits."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import os
import re
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from wsbmf_core import limits
from wsbmf_core.errors import InputError

Source = str | os.PathLike[str] | IO[bytes] | IO[str]

_CHUNK = 2**24
_PACKERS: dict[str, tuple[bytes, Any]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9]1AY&SY", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}


@dataclass(frozen=True)
class File:
    """A file's name without its folder or ``.gz``, its content, and where it lies if on disk.

    Attributes:
        node_table: A file that describes the nodes of this one's links.
    """

    name: str
    data: bytes
    path: Path | None = None
    node_table: File | None = None


def load_file(source: Source) -> File:
    """Read a path or an open file, binary or text. An open file is left open."""
    if isinstance(source, str | os.PathLike):
        return _from_path(Path(os.path.expanduser(source)))  # noqa: PTH111 (this one never raises)
    if not hasattr(source, "read"):
        raise InputError(
            f"Give a path or an open file, not a {type(source).__name__}. "
            "For a table or a graph in memory, use as_network."
        )
    given = getattr(source, "name", None)
    name = Path(given).name if isinstance(given, str) and given else "The input"
    try:
        # An upload that was read once stands at its end, where there is nothing left to mean.
        data = _read_all(source, name) or _read_again(source, name)
    except InputError:
        raise
    except (OSError, ValueError, EOFError, zlib.error) as error:
        raise InputError(
            f"{name}: cannot be read ({error}). Give its path, or open it in binary mode."
        ) from error
    return unpacked_file(name, data)


def unpacked_file(name: str, data: bytes, path: Path | None = None) -> File:
    """Check the size of `data`, and unpack it if gzip, bzip2 or xz packed it."""
    limits.check_bytes(len(data), name)
    if packer := next((p for p, (magic, _) in _PACKERS.items() if re.match(magic, data)), None):
        try:
            data = _read_all(_PACKERS[packer][1](io.BytesIO(data)), name)
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise InputError(
                f"{name}: this {packer} file is damaged ({error}). Fetch or pack it again."
            ) from error
    return File(re.sub(r"(?i)\.(gz|bz2|xz)$", "", name), data, path)


def _from_path(path: Path) -> File:
    try:
        # A 10x folder stands for its matrix, beside which the names are found.
        if path.is_dir() and len(found := [*path.glob("*matrix.mtx*")]) == 1:
            path = found[0]
        limits.check_bytes(path.stat().st_size, path.name)
        with path.open("rb") as stream:
            return unpacked_file(path.name, _read_all(stream, path.name), path)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"{str(path)[:300]}: cannot be opened ({cause}). Check the path."
        ) from None


def _read_all(stream: Any, name: str) -> bytes:
    chunks: list[bytes] = []
    size = 0
    while chunk := stream.read(_CHUNK):
        if isinstance(chunk, str):
            # The mark outranks any encoding that the text, already decoded, still declares.
            chunk = chunk.encode("utf-8" if chunks else "utf-8-sig", "replace")
        chunks.append(chunk)
        size += len(chunk)
        limits.check_bytes(size, name)
    return b"".join(chunks)


def _read_again(stream: Any, name: str) -> bytes:
    if not (hasattr(stream, "seekable") and stream.seekable()):
        return b""
    stream.seek(0)
    return _read_all(stream, name)
