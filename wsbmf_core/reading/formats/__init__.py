"""One module for each format, and the way to tell them apart."""

from __future__ import annotations

import re
from importlib import import_module

from wsbmf_core.building.options import hint
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.source import File
from wsbmf_core.reading.text.decoding import marked_encoding

# Each format's module, which is imported on first use, and its name in words.
FORMATS = {
    "text": ("text", "delimited text"),
    "excel": ("excel", "an Excel workbook"),
    "pajek": ("pajek", "Pajek"),
    "graphml": ("graphml", "GraphML"),
    "gexf": ("gexf", "GEXF"),
    "gml": ("gml", "GML"),
    "mtx": ("matrix_market", "Matrix Market"),
    "konect": ("konect", "KONECT"),
    "dl": ("ucinet", "UCINET DL"),
    "mat": ("matlab", "a MATLAB file"),
}
_MAGIC = {b"PK\x03\x04": "excel", b"\xd0\xcf\x11\xe0": "excel", b"MATLAB ": "mat"}
_OTHER_ARCHIVES = (b"BZh91AY", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a", b"\x28\xb5\x2f\xfd")
_OPENINGS = {
    "mtx": r"\A\s*%%?MatrixMarket",
    "konect": r"\A\s*% *(bip|sym|asym)\s",
    "graphml": r"\A\s*(?=<)[\s\S]*<(\w+:)?graphml[\s>]",
    "gexf": r"\A\s*(?=<)[\s\S]*<(\w+:)?gexf[\s>]",
    "pajek": r"^[ \t]*\*vertices[ \t]+\d",
    "dl": r"\A\s*dl[\s,]+(n|nr|nc|nm|format)\b\s*[=\s]\s*\w",
    "gml": r'(^|" )[ \t]*graph\s*\[',
}
_EXTENSIONS = {"graphml": "graphml", "gexf": "gexf", "gml": "gml", "mat": "mat"}


def read_format(file: File, reading: Reading) -> Network:
    if not file.data.strip():
        raise reading.error("the file is empty. Check that it was saved in full.")
    if file.data.startswith(_OTHER_ARCHIVES) or file.data[257:263] in (b"ustar\0", b"ustar "):
        raise reading.error("this is an archive. Unpack it first; only gzip is read as it is.")
    module, words = FORMATS[reading.settle("format", _guess_format(file))]
    if module != "text":
        reading.note(f"The file was read as {words}.", "format", f"If not, use {hint('format')}.")
    return import_module(f"{__name__}.{module}").read(file, reading)


def _guess_format(file: File) -> str:
    """By content first, since extensions such as .dat, .net and .xls are used for anything."""
    for magic, name in _MAGIC.items():
        if file.data.startswith(magic) and (name != "mat" or b"MAT-file" in file.data[:30]):
            return name
    start = file.data[: 2**14].decode(marked_encoding(file.data) or "utf-8", "ignore")
    start = start.lstrip("\ufeff").replace("\r", "\n")
    for name, opening in _OPENINGS.items():
        if re.search(opening, start, re.IGNORECASE | re.MULTILINE):
            return name
    extension = file.name.rpartition(".")[2].lower()
    if extension == "mat" and b"\0" not in file.data[:20]:
        return "text"
    return _EXTENSIONS.get(extension, "graphml" if start.startswith("<?xml") else "text")
