"""One module for each format, and the way to tell them apart."""

from __future__ import annotations

import re
from functools import partial
from importlib import import_module

from wsbmf_core.building.hints import hint
from wsbmf_core.building.questions import asking
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import NoLinks
from wsbmf_core.network import Network
from wsbmf_core.reading.archives import zip_kind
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
    "ods": ("ods", "an OpenDocument spreadsheet"),
    "json": ("json_files", "JSON"),
    "parquet": ("parquet", "Parquet"),
    "npz": ("numpy_files", "NumPy arrays"),
    "r": ("r_data", "R data"),
    "gmt": ("gmt", "gene sets in GMT"),
    "sif": ("sif", "SIF"),
    "stata": ("statistics", "a Stata file"),
    "spss": ("statistics", "an SPSS file"),
}
_MAGIC = {
    "excel": rb"\xd0\xcf\x11\xe0",
    "mat": rb"MATLAB .{0,15}MAT-file",
    "parquet": rb"PAR1[\x00-\x1f]",
    "npz": rb"\x93NUMPY",
    "stata": rb"(?s)<stata_dta>|[\x66-\x73][\x00-\x02]\x01.(\0[^\0]|[^\0]\0|..{1,4}\0\0)",
    "spss": rb"\$FL[23]@",
    "r": rb"RD[XAB][23]\r?\n|X\n\0\0\0[23\x02\x03]|B\n[\x02\x03]\0|A\r?\n[23]\r?\n\d{6}\r?\n",
}
_UNREAD = {
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "this kind of archive is not read. Unpack it first.",
    rb"\x89HDF\r\n": "this is HDF5, which is not read. For BIOM 2, run biom convert --to-json.",
    rb"\x80[\x02-\x05]": "this is a pickle, which could run code. Save it as CSV.",
    rb"%PDF-\d": "this is a PDF. Copy its table, or download the data file itself.",
}
_OPENINGS = {
    "mtx": r"\A\s*%%?MatrixMarket",
    "konect": r"\A\s*% *(bip|sym|asym)\s",
    "graphml": r"\A\s*(?=<)[\s\S]*<(\w+:)?graphml[\s>]",
    "gexf": r"\A\s*(?=<)[\s\S]*<(\w+:)?gexf[\s>]",
    "pajek": r"^[ \t]*\*((vertices|bipartite)[ \t]+\d|vertices[ \t]*$)",
    "dl": r"\A\s*dl[\s,]+((n|nr|nc|nm|format|diagonal)\b\s*[=\s]\s*\w"
    r"|((row|col|column)\s+)?labels\s*(embedded|:))",
    "json": r'\A\s*(```json\s*)?(\{\s*["}]|\[\s*[\[{])',
    "gml": r'(^|" )[ \t]*graph\s*\[',
}
_EXTENSIONS = {
    "graphml": "graphml",
    "gexf": "gexf",
    "gml": "gml",
    "mat": "mat",
    "gmt": "gmt",
    "sif": "sif",
}


def read_format(file: File, reading: Reading) -> Network:
    if not file.data.strip():
        raise reading.error("the file is empty. Check that it was saved in full.", kind=NoLinks)
    for magic, problem in _UNREAD.items():
        if re.match(magic, file.data):
            raise reading.error(problem)
    if zip_kind(file.data) == "project":
        raise reading.error("this is a saved project, not a network. Open it with load_project.")
    module, words = FORMATS[reading.settle("format", guess_format(file))]
    if module != "text":
        reading.note(f"The file was read as {words}.", "format", f"If not, use {hint('format')}.")
    return asking(partial(import_module(f"{__name__}.{module}").read, file), reading)


def guess_format(file: File) -> str:
    """By content first, since extensions such as .dat, .net and .xls are used for anything."""
    if (kind := zip_kind(file.data)) in FORMATS:
        return kind
    for name, magic in _MAGIC.items():
        if re.match(magic, file.data):
            return name
    start = file.data[: 2**14].decode(marked_encoding(file.data) or "utf-8", "ignore")
    start = start.lstrip("\ufeff").replace("\r", "\n")
    for name, opening in _OPENINGS.items():
        if re.search(opening, start, re.IGNORECASE | re.MULTILINE):
            return name
    extension = file.name.rpartition(".")[2].lower()
    if re.search(r"\.(gmt|sif)\.txt$", file.name, re.IGNORECASE):
        extension = file.name[-7:-4].lower()
    elif re.match(r"([^\t\n]+\thttps?://[^\t\n]+\t.+\n+){2}", start) and _is_uneven(start):
        return "gmt"
    if extension == "json" and start.startswith(("//", "/*", "#")):
        return "json"
    if extension == "mat" and b"\0" not in file.data[:20]:
        return "text"
    return _EXTENSIONS.get(extension, "graphml" if start.startswith("<?xml") else "text")


def _is_uneven(text: str) -> bool:
    return len({line.count("\t") for line in text.split("\n")[:-1] if line}) > 1
