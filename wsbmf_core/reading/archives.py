"""The files in a zip or tar archive, read in memory and within the limits."""

from __future__ import annotations

import io
import re
import tarfile
import zipfile
from collections.abc import Iterator

from wsbmf_core import limits
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.source import File, unpacked_file

_MOST_FILES = 2000
_NOT_DATA = re.compile(
    r"(^|/)(__MACOSX/|\.[^/.]|(readme|licen[sc]e|citation|copying|changelog)(\.\w{2,3})?$)"
    r"|\.(md|pdf|html?|docx?|rtf|png|jpe?g|gif|svg|py|r|m|ipynb|sh|pl|bib)$",
    re.IGNORECASE,
)


def zip_kind(data: bytes) -> str | None:
    """For a zip file: the format that is packed so, "project", or "archive" for any other."""
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return "excel"
    for entry, kind in (
        ("[Content_Types].xml", "excel"),
        ("content.xml", "ods"),
        ("weights/0/data.npy", "project"),
    ):
        if entry in names:
            return kind
    return "npz" if names and all(name.endswith(".npy") for name in names) else "archive"


def opened_zip(data: bytes, name: str) -> zipfile.ZipFile:
    """No entry is read past its declared size, so the sum of those is what counts."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    limits.check_bytes(sum(entry.file_size for entry in archive.infolist()), name)
    return archive


def is_archive(file: File) -> bool:
    return _is_tar(file) or zip_kind(file.data) == "archive"


def archived_files(file: File, reading: Reading) -> list[File]:
    """Those that may hold data, named without their folders where that tells them apart."""
    found, size = {}, 0
    with reading.library_errors("archive"):
        for path, data in _entries(file):
            found[path] = member = unpacked_file(path.rpartition("/")[2], data)
            is_zip = (
                zip_kind(member.data) in ("excel", "ods", "npz") and member.data[-22:-20] == b"PK"
            )
            inner = opened_zip(member.data, file.name).infolist() if is_zip else []
            size += max(len(member.data), sum(entry.file_size for entry in inner))
            limits.check_bytes(size, file.name)
            if len(found) > _MOST_FILES:
                raise reading.error(f"there are over {_MOST_FILES:,} files. Unpack the one needed.")
    found = {path: member for path, member in found.items() if not is_archive(member)}
    if not found:
        raise reading.error("the archive holds no file of data. Unpack any archive inside it.")
    if len({member.name for member in found.values()}) == len(found):
        return list(found.values())
    return [File(path, member.data) for path, member in found.items()]


def _is_tar(file: File) -> bool:
    return file.data[257:263] in (b"ustar\0", b"ustar ")


def _entries(file: File) -> Iterator[tuple[str, bytes]]:
    if not _is_tar(file):
        archive = opened_zip(file.data, file.name)
        for entry in archive.infolist():
            if entry.flag_bits & 1:
                raise Reading(file.name).error("the archive has a password. Unpack it first.")
            if entry.file_size and not _NOT_DATA.search(entry.filename):
                with archive.open(entry) as stream:
                    yield entry.filename, stream.read(entry.file_size)
        return
    with tarfile.open(fileobj=io.BytesIO(file.data), mode="r:") as tar:
        for info in tar:
            limits.check_bytes(info.size, file.name)
            if info.isfile() and info.size and not _NOT_DATA.search(info.name):
                yield info.name, content.read() if (content := tar.extractfile(info)) else b""
