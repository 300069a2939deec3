"""Paths, open files, chains of files, and the limits on what they may hold."""

import gzip
import io
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from scipy.io import savemat

from wsbmf_core import limits
from wsbmf_core.building.chain import join_networks
from wsbmf_core.errors import InputError
from wsbmf_core.reading.networks import read_network

PLANTS = "plant,aphid\nrose,a1\nrose,a2\nbean,a3\n"
WASPS = "aphid,wasp\na2,w1\na3,w1\na4,w2\n"
BIRDS = "bird,wasp\ntit,w1\ntit,w2\n"


def read(*texts, **options):
    return read_network([io.StringIO(text) for text in texts], **options)


def test_paths_and_open_files(tmp_path):
    path = tmp_path / "plants.CSV"
    path.write_text(PLANTS)
    with path.open() as text, path.open("rb") as binary:
        for source in (path, str(path), text, binary, binary):
            assert read_network(source).shape == (2, 3)


@pytest.mark.parametrize("source", ["no such file.csv", ".", "a\0b", 7, []])
def test_what_cannot_be_opened(source):
    with pytest.raises(InputError):
        read_network(source)


def test_text_that_is_decoded_already_is_not_decoded_again():
    graph = '<graphml><edge source="Zoë" target="Fair"/></graphml>'
    assert read('<?xml version="1.0" encoding="ISO-8859-1"?>' + graph).names[0] == ("Zoë",)


def test_a_chain_keeps_the_nodes_of_both_files():
    network = read(PLANTS, WASPS)
    assert network.part_names == ("plant", "aphid", "wasp")
    assert network.names[1] == ("a1", "a2", "a3", "a4")
    assert network.links[0].toarray().tolist() == [[1, 1, 0, 0], [0, 0, 1, 0]]
    assert network.links[1].toarray().tolist() == [[0, 0], [1, 0], [1, 0], [0, 1]]
    assert sum("kept without links" in note for note in network.notes) == 2


def test_a_chain_in_any_order_and_orientation():
    network = read(WASPS, BIRDS, PLANTS)
    assert network.part_names == ("plant", "aphid", "wasp", "bird")
    assert network.n_links == 8


def test_ids_are_joined_by_the_titles_of_their_columns():
    network = read("user,film\n1,1\n2,2\n3,2\n", "tag,film\n1,1\n2,1\n3,3\n")
    assert network.part_names == ("user", "film", "tag")


def test_a_chain_keeps_labels_unknown_cells_and_thresholds():
    wasps = read("aphid,host,w1,w2\na3,oak,1,\na2,elm,0,2\n", labels="host", threshold=2)
    network = join_networks([read(PLANTS), wasps])
    assert network.attributes["host"] == ("", "", "", "elm", "oak", "", "")
    assert (network.n_links, network.n_unknown) == (4, 1)


def test_files_without_shared_names():
    with pytest.raises(InputError, match="share no names"):
        read(PLANTS, BIRDS)


@pytest.mark.parametrize(
    "text",
    [
        "*Vertices 1000000000 5\n*Edges\n1 6\n",
        "%%MatrixMarket matrix coordinate pattern general\n1000000000 5 1\n1 1\n",
        "%%MatrixMarket matrix coordinate pattern general\n5 5 1000000000\n1 1\n",
        "% bip unweighted\n% 1 1000000000 5\n1 1\n",
        "dl nr=1000000000 nc=5 format=edgelist2\ndata:\n1 1\n",
        "," * 20_000 + "\n" + "a,b\n" * 20_000,
    ],
    ids=["pajek", "mtx nodes", "mtx links", "konect", "dl", "one very long row"],
)
def test_huge_sizes_are_refused(text):
    with pytest.raises(InputError, match="more than the limit"):
        read(text)


def test_the_size_limit_holds_after_unpacking(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    large = b"a,b\n" * 10_000
    workbook, matlab = io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(workbook, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("[Content_Types].xml", large)
    savemat(matlab, {"A": np.ones((100, 100))}, do_compression=True)
    for data in (large, gzip.compress(large), workbook.getvalue(), matlab.getvalue()):
        with pytest.raises(InputError, match="larger than the limit"):
            read_network(io.BytesIO(data))


@pytest.mark.parametrize("limit", ["MAX_NODES", "MAX_LINKS"])
@pytest.mark.parametrize("text", [PLANTS, ",a,b\nr,1,1\ns,1,0\n"])
def test_limits_on_nodes_and_links(monkeypatch, limit, text):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="more than the limit of 2"):
        read(text)


@pytest.mark.parametrize("root", ["graphml", "gexf"])
def test_xml_entities_are_refused(root):
    with pytest.raises(InputError, match="entities"):
        read(f'<!DOCTYPE x [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><{root}>&b;</{root}>')


def test_libraries_for_formats_are_imported_only_when_needed():
    heavy = {"openpyxl", "xlrd", "rdata", "networkx", "scipy.io", "streamlit", "plotly"}
    code = f"import sys, wsbmf_core.reading.networks; print(*{heavy} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not done.stdout.strip()
