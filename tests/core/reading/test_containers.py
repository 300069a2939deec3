"""JSON, archives, and the binary formats of Python, R and LibreOffice, with their limits."""

import bz2
import gzip
import io
import json
import lzma
import struct
import tarfile
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from tests.core.reading.test_formats import (
    NAMES,
    TABLE,
    WEIGHTS,
    assert_visits,
    read,
    saved,
    visits,
)
from wsbmf_core import InputError, limits

FRAME = pd.DataFrame(WEIGHTS, *map(list, NAMES))
CSV = FRAME.to_csv().encode()
GRAPH = visits(bipartite=(0, 1))
TRIPLES = list(GRAPH.edges(data="weight"))
PLACE = {name: i for i, name in enumerate(GRAPH)}


def zipped(files):
    def save(stream):
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in files.items():
                archive.writestr(name, data)

    return saved(save)


def tarred(data):
    def save(stream):
        with tarfile.open(fileobj=stream, mode="w:bz2") as archive:
            info = tarfile.TarInfo("./web/links.csv")
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))

    return saved(save)


def ods(rows):
    start = '<d xmlns:t="urn:table" xmlns:o="urn:office"><t:table t:name="web">'
    return zipped({"content.xml": f"{start}{rows}</t:table></d>"})


def ods_cell(value, more=""):
    if isinstance(value, int):
        return f'<t:table-cell o:value="{value}" {more}><p>about {value}</p></t:table-cell>'
    return f"<t:table-cell {more}><p>{(value or '').replace(' ', '<s/>')}</p></t:table-cell>"


def r_object(value, **attributes):
    """As R serializes text, numbers, lists, or with None an S4 object."""
    flag = 0x200 * bool(attributes)
    if value is None:
        body = struct.pack(">i", 25 | flag)
    elif isinstance(value[0], str):
        body = struct.pack(">ii", 16 | flag, len(value)) + b"".join(map(r_text, value))
    elif isinstance(value[0], bytes):
        body = struct.pack(">ii", 19 | flag, len(value)) + b"".join(value)
    else:
        body = struct.pack(f">ii{len(value)}d", 14 | flag, len(value), *value)
    return body + (r_pairs(**attributes) if attributes else b"")


def r_text(text):
    return struct.pack(">ii", 0x8009, len(text.encode())) + text.encode()


def r_pairs(**items):
    tagged = (struct.pack(">ii", 0x402, 1) + r_text(name) + item for name, item in items.items())
    return b"".join(tagged) + struct.pack(">i", 254)


def rds(item):
    return b"X\n" + struct.pack(">iii", 2, 0x40000, 0x20300) + item


R_NAMES, CSC = r_object([r_object(names) for names in NAMES]), sparse.csc_array(WEIGHTS)
R_MATRIX = r_object(np.ravel(WEIGHTS, "F"), dim=r_object([2, 3]), dimnames=R_NAMES)
R_SLOTS = {"i": CSC.indices, "p": CSC.indptr, "x": CSC.data, "Dim": [2, 3], "class": ["dgCMatrix"]}
DOCUMENTS = {
    "node-link": nx.node_link_data(GRAPH, edges="links"),
    "cytoscape": nx.cytoscape_data(GRAPH),
    "adjacency": nx.adjacency_data(GRAPH),
    "d3": {
        "nodes": [{"name": name} for name in GRAPH],
        "links": [{"source": PLACE[a], "target": PLACE[b], "value": w} for a, b, w in TRIPLES],
    },
    "hif": {"incidences": [{"node": a, "edge": b, "weight": w} for a, b, w in TRIPLES]},
    "dense biom": {
        "rows": [{"id": name, "metadata": None} for name in NAMES[0]],
        "columns": [{"id": name} for name in NAMES[1]],
        "matrix_type": "dense",
        "data": WEIGHTS,
    },
    "records": [{"person": a, "event": b, "weight": w} for a, b, w in TRIPLES],
}
FILES = {kind: json.dumps(content, indent=1) for kind, content in DOCUMENTS.items()} | {
    "json lines": "\n".join(map(json.dumps, DOCUMENTS["records"])),
    "bzip2": bz2.compress(CSV),
    "tar": tarred(CSV),
    "zip": zipped({"README.txt": "a b", "__MACOSX/._web.csv": "x", "web/web.csv": CSV}),
    "parquet": saved(FRAME.to_parquet),
    "npz": saved(lambda s: np.savez(s, X=WEIGHTS, rows=NAMES[0], cols=NAMES[1], o=np.array([{}]))),
    "ods": ods("".join(f"<t:table-row>{''.join(map(ods_cell, r))}</t:table-row>" for r in TABLE)),
    "rds": gzip.compress(rds(R_MATRIX)),
    "rda": lzma.compress(b"RDX2\n" + rds(r_pairs(n=r_object([3]), web=R_MATRIX))),
    "R's sparse": rds(
        r_object(None, Dimnames=R_NAMES, **{k: r_object(v) for k, v in R_SLOTS.items()})
    ),
    "infomap from 0, with gaps": "*Vertices\n"
    + "".join(f'{i * 2} "{name}"\n' for name, i in PLACE.items())
    + "*Bipartite 4\n# source target weight\n"
    + "".join(f"{PLACE[a] * 2} {PLACE[b] * 2} {w}\n" for a, b, w in TRIPLES),
}


@pytest.mark.parametrize("kind", FILES)
def test_each_is_known_by_its_content(kind):
    assert_visits(read(FILES[kind]))


def test_an_archive_of_several_networks_is_asked_about():
    data = zipped({"a/web.csv": CSV, "b/web.csv": "p,e\nAnn,Fair\nAnn,Dance\nBob,Fair\n"})
    with pytest.raises(InputError, match=r'(?s)`member="a/web.csv"`.*`member="b/web.csv"`'):
        read(data)
    assert_visits(read(data, member="a/web.csv"))


def test_sif_with_spaces_several_targets_and_either_direction():
    network = read("ann pd fair dance\ndance pd bob\n", format="sif")
    assert network.names == (("ann", "bob"), ("dance", "fair"))


def test_gmt_without_descriptions():
    assert read("one\t\tA\tB\t\n\ntwo\t\tB\n", format="gmt").names == (("one", "two"), ("A", "B"))


def test_quotes_in_the_older_formats():
    pajek = '*Vertices 2 1\n1 "Al "Ace" Lee" 0.1 ic "Red"\n2 "5" nails"\n*Edges\n1 2\n'
    assert read(pajek).names == (('Al "Ace" Lee',), ('5" nails',))
    dl = 'dl nr=1 nc=2\nrow labels:\n"big data: a view"\ncol labels:\n"labels: x" y\ndata:\n1 1\n'
    assert read(dl).names == (("big data: a view",), ("labels: x", "y"))


def test_counted_lists_may_be_empty():
    network = read("dl nr=3 nc=3 format=nodelist1b\ndata:\n2 2 3\n0\n1 1\n")
    assert network.links[0].toarray().tolist() == [[0, 1, 1], [0, 0, 0], [1, 0, 0]]


def test_nothing_is_unpickled(tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "sprung"), "w")

    with pytest.raises(InputError, match="pickled"):
        read(saved(lambda stream: np.savez(stream, matrix=np.array([Trap()]))))
    assert not list(tmp_path.iterdir())


def test_the_size_limit_holds_for_whatever_is_packed(monkeypatch):
    large, half = b"a,b\n" * 10_000, gzip.compress(b"a,b\n" * 2_000)
    long_names = pd.DataFrame({"a": ["x" * 40_000], "b": ["y"]})
    files = [
        *(bz2.compress(large), lzma.compress(large), tarred(large), zipped({"a.csv": large})),
        zipped({"a.csv.gz": half, "b.csv.gz": half}),
        saved(lambda stream: np.savez_compressed(stream, A=np.ones((100, 100)))),
        saved(lambda stream: long_names.to_parquet(stream, compression="gzip")),
    ]
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    for data in files:
        assert len(data) < 10_000
        with pytest.raises(InputError, match="larger than the limit"):
            read(data)


def test_a_few_bytes_that_ask_for_much_are_refused():
    cell = ods_cell(1, 't:number-columns-repeated="16000"')
    symbol = struct.pack(">ii", 2, 1) + r_text("compact_intseq") + struct.pack(">i", 254)
    sequence = struct.pack(">i", 238) + symbol + r_object([2e9, 1, 1]) + struct.pack(">i", 254)
    for data in (
        ods(f'<t:table-row t:number-rows-repeated="1000000">{cell}</t:table-row>'),
        saved(lambda s: sparse.save_npz(s, sparse.coo_array(([1], ([0], [0])), (10**10, 5)))),
        rds(sequence),
    ):
        with pytest.raises(InputError, match="than the limit"):
            read(data)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ('{"nodes": [\n{"id": 1},\n', "line 2: the JSON is damaged"),
        ('{"name": "x"}', "holds no network"),
        ("[" * 100_000, "damaged"),
        (zipped({"inner.zip": zipped({"a.csv": CSV})}), "no file of data"),
        (rds(r_object([1, 2])), "no matrix or data frame"),
        (rds(R_MATRIX)[:-9], "damaged"),
        (FILES["parquet"][:-9], "damaged"),
        (b"\x89HDF\r\n\x1a\n", "biom convert"),
        ("TY  - JOUR\nAU  - Lee, A.\nER  -\n", "tagged bibliography"),
        ("dl n=2 format=nodelist1b\ndata:\n3 1 2\n", "line 3: the counts do not fit"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_bad_files(data, message):
    with pytest.raises(InputError, match=message):
        read(data)
