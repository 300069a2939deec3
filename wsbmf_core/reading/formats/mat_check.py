"""Check a MATLAB file's structure before SciPy, which trusts its sizes and type codes, reads it."""

from __future__ import annotations

import math
import struct
import zlib
from collections.abc import Iterator

from wsbmf_core import limits

_HEADER_BYTES = 128
_INT32, _MATRIX, _COMPRESSED = 5, 14, 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _OBJECT, _CHAR, _SPARSE, _LAST_NUMERIC = 1, 2, 3, 4, 5, 15
_COMPLEX = 0x800


def checked_mat(data: bytes, name: str) -> bytes:
    """The file unpacked, with only the variables that are plain data. ValueError if damaged."""
    order = {b"IM": "<", b"MI": ">"}.get(data[126:_HEADER_BYTES])
    if order is None:
        raise ValueError("not a file of version 5 to 7")
    kept, size = [data[:_HEADER_BYTES]], 0
    for kind, body in _elements(memoryview(data)[_HEADER_BYTES:], order):
        inner = [(kind, body)]
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(body, limits.MAX_BYTES - size + 1)
            limits.check_bytes(size := size + len(unpacked), name)
            inner = list(_elements(memoryview(unpacked), order))
        for inner_kind, array in inner:
            if inner_kind == _MATRIX and len(array) and _is_plain_array(array, order, name):
                kept += [struct.pack(f"{order}II", _MATRIX, len(array)), bytes(array)]
    return b"".join(kept)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:
            # Up to four bytes are packed into the tag itself.
            kind, size, start, step = kind & 0xFFFF, kind >> 16, at + 4, 8
        else:
            start, step = at + 8, 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if start + size > min(len(data), at + step):
            raise ValueError("it is cut short")
        yield kind, data[start : start + size]
        at += step


def _is_plain_array(array: memoryview, order: str, name: str) -> bool:
    """False for objects and functions, which are left out."""
    if not len(array):
        return True
    (_, flags), (dims_kind, dims), _, *parts = elements = list(_elements(array, order))
    flag_word = struct.unpack_from(f"{order}I", flags)[0]
    kind = flag_word & 0xFF
    if kind == _OBJECT or not _CELL <= kind <= _LAST_NUMERIC:
        return False
    shape = struct.unpack(f"{order}{len(dims) // 4}i", dims)
    if len(flags) != 8 or dims_kind != _INT32 or len(shape) < 2 or min(shape) < 0:
        raise ValueError("a variable has a faulty heading")
    if kind == _SPARSE:
        limits.check_counts(name, nodes=sum(shape))
    elif math.prod(shape) > len(array):
        raise ValueError("a variable is larger than its data")
    n_plain = {_CELL: 0, _STRUCT: 2, _CHAR: 1, _SPARSE: 3}.get(kind, 1)
    n_plain += bool(flag_word & _COMPLEX) and kind >= _SPARSE
    plain, nested = elements[: 3 + n_plain], parts[n_plain:]
    if len(parts) < n_plain or any(part_kind not in _PLAIN_TYPES for part_kind, _ in plain):
        raise ValueError("a variable has data of an unknown type")
    if len(nested) != _n_nested(kind, shape, parts, order):
        raise ValueError("a variable has too few or too many parts")
    return all(k == _MATRIX and _is_plain_array(part, order, name) for k, part in nested)


def _n_nested(
    kind: int, shape: tuple[int, ...], parts: list[tuple[int, memoryview]], order: str
) -> int:
    if kind == _STRUCT:
        name_length = struct.unpack(f"{order}i", parts[0][1])[0]
        return math.prod(shape) * (len(parts[1][1]) // name_length)
    return math.prod(shape) if kind == _CELL else 0
