"""Workbooks, graph files and matrix formats."""

import datetime
import gzip
import io

import networkx as nx
import numpy as np
import openpyxl
import pytest
import xlwt
from scipy import sparse
from scipy.io import mmwrite, savemat

from wsbmf_core.building.from_graph import from_networkx
from wsbmf_core.errors import InputError
from wsbmf_core.reading.networks import read_network

NAMES = (("Ann Lee", "Zoë"), ("Fair", "Dance", "Picnic"))
WEIGHTS = [[2, 1, 0], [0, 1, 3]]
TABLE = [[None, *NAMES[1]], *([name, *row] for name, row in zip(NAMES[0], WEIGHTS, strict=True))]
VERTICES = '1 "Ann Lee" 0.1 0.2\n2 Zoë\n3 "Fair"\n4 "Dance"\n5 "Picnic"\n'
EDGES = "1 3 2\n1 4\n4 2 1 c Red\n2 5 3.0\n"
DL_LABELS = 'row labels:\n"Ann Lee",Zoë\ncolumn labels:\nFair Dance\nPicnic\n'


def read(data, **options):
    return read_network(io.BytesIO(data if isinstance(data, bytes) else data.encode()), **options)


def saved(save):
    stream = io.BytesIO()
    save(stream)
    return stream.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def xls(**sheets):
    book = xlwt.Workbook()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                sheet.write(r, c, value)
    return saved(book.save)


def visits(**side_values):
    graph = nx.Graph()
    for side, names in enumerate(NAMES):
        graph.add_nodes_from(names, **{title: pair[side] for title, pair in side_values.items()})
    for (r, c), weight in np.ndenumerate(WEIGHTS):
        if weight:
            graph.add_edge(NAMES[0][r], NAMES[1][c], weight=int(weight))
    return graph


def written(graph, writer=nx.write_graphml):
    return saved(lambda stream: writer(graph, stream))


def mat(compress=False, **variables):
    return saved(lambda stream: savemat(stream, variables, do_compression=compress))


TEXT_FILES = {
    "pajek": f"% A comment\n*Vertices 5 2\n{VERTICES}*Arcs\n*Edges\n{EDGES}",
    "pajek, sides from links": f"*vertices 5\n{VERTICES}*arcs\n{EDGES}",
    "pajek matrix": f"*Network n\n*Vertices 5 2\n{VERTICES}*Matrix\n2 1 0\n0 1 3\n",
    "pajek lists": f"*Vertices 5 2\n{VERTICES}*Edgeslist\n1 3 3 4\n2 4 5 5 5\n",
    "pajek project": f"*Network n\n*Vertices 5\n{VERTICES}*Edges\n{EDGES}"
    "*Partition sides\n*Vertices 5\n1\n1\n2\n2\n2\n*Vector v\n*Vertices 2\n0.5\n7\n",
    "dl": f"DL NR=2, NC=3\nFORMAT = FULLMATRIX DIAGONAL PRESENT\n{DL_LABELS}DATA:\n2 1\n0 0 1 3",
    "dl embedded": "dl nr=2 nc=3 labels embedded data:\n"
    'Fair Dance Picnic\n"Ann Lee" 2 1 0\nZoë 0 1 3',
    "dl edges": f"dl nr=2 nc=3 format=edgelist2\n{DL_LABELS}data:\n1 1 2\n1 2\n2 2\n2 3 3",
    "dl node lists": "dl nr=2 nc=3\nformat=nodelist2\nrow labels embedded\ncol labels embedded\n"
    'data:\n"Ann Lee" Fair Dance fair\nZoë Dance Picnic Picnic Picnic',
    "dl one mode": "dl n=5 format=lowerhalf diagonal=absent\nlabels:\n"
    '"Ann Lee" Zoë Fair Dance Picnic'
    "\ndata:\n0\n2 0\n1 1 0\n0 3 0 0",
    "gml": written(visits(bipartite=(0, 1)), nx.write_gml).decode(),
    "graphml": written(visits(type=(False, True))).decode(),
    "gexf": written(visits(bipartite=(0, 1)), nx.write_gexf).decode(),
    "gexf 1.3": written(visits(), nx.write_gexf).decode().replace("1.2draft", "1.3"),
    "both directions": written(visits().to_directed()).decode(),
}
BINARY_FILES = {
    "xlsx": xlsx(data=TABLE),
    "xls": xls(data=[["A title"], [], *TABLE]),
    "mat": mat(
        compress=True,
        Problem={"A": sparse.csc_array(np.array(WEIGHTS, dtype=float))},
        people=list(NAMES[0]),
        events=np.array(NAMES[1], dtype=object),
    ),
}


def assert_visits(network):
    assert network.names == NAMES
    assert network.weights[0].toarray().tolist() == WEIGHTS


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("kind", TEXT_FILES)
def test_text_formats_are_known_by_their_content(kind, encoding):
    assert_visits(read(TEXT_FILES[kind].replace("\n", "\r\n").encode(encoding)))


@pytest.mark.parametrize("kind", BINARY_FILES)
def test_binary_formats_gzipped_or_not(kind):
    assert_visits(read(BINARY_FILES[kind]))
    assert_visits(read(gzip.compress(BINARY_FILES[kind])))


@pytest.mark.parametrize("workbook", [xlsx, xls])
def test_sheet_and_range(workbook):
    data = workbook(about=[["Hello"]], data=[["x", 1, 2], *([7, *row, "y"] for row in TABLE)])
    with pytest.raises(InputError, match=r"only one column.*`sheet`"):
        read(data, sheet="about")
    with pytest.raises(InputError, match=r'no sheet "plan".*\(data\)'):
        read(data, sheet="plan")
    assert_visits(read(data, sheet="data", cells="B2:E4"))


def test_a_sheet_of_remarks_is_passed_over():
    assert_visits(read(xlsx(about=[["Hello"], ["Counted in June"]], data=TABLE)))


def test_cells_of_a_workbook_read_as_they_show():
    rows = [["id", datetime.datetime(2020, 5, 1), 2021], [7.0, True, False], ["007", True, True]]
    assert read(xlsx(data=rows)).names == (("7", "007"), ("2020-05-01", "2021"))


@pytest.mark.parametrize("matrix", [np.array(WEIGHTS), sparse.coo_array(WEIGHTS), np.eye(2) + 1])
def test_matrix_market(matrix):
    network = read(saved(lambda stream: mmwrite(stream, matrix)))
    assert (network.weights[0] != sparse.csr_array(matrix)).nnz == 0


def test_names_beside_a_matrix(tmp_path):
    mmwrite(tmp_path / "visits.mtx", sparse.coo_array(WEIGHTS))
    for axis, names in zip(("row", "col"), NAMES, strict=True):
        (tmp_path / f"visits_{axis}name.txt").write_text("\n".join(names), encoding="utf-8")
    (tmp_path / "other_rowname.txt").write_text("a\nb\n")
    assert_visits(read_network(tmp_path / "visits.mtx"))
    assert_visits(read_network(sorted(tmp_path.iterdir())))
    assert read_network(tmp_path / "visits.mtx", names="id").names[0] == ("R1", "R2")


def test_konect_with_its_side_files(tmp_path):
    files = {
        "out.v": "% bip weighted\n% 4 2 3\n1\t1 2 99\n1 2 1 99\n2 2 1 99\n2 3 3 99\n",
        "meta.v": "entity-names: person, event\n",
        "ent.v.person.name": "\n".join(NAMES[0]),
        "ent.v.event.name": "\n".join(NAMES[1]),
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    network = read_network(tmp_path / "out.v")
    assert_visits(network)
    assert network.part_names == ("person", "event")


def test_konect_ids_that_run_on_from_the_first_side():
    assert read("% bip unweighted\n1 3\n2 3\n2 4\n").names == (("1", "2"), ("3", "4"))


def test_classes_in_a_mat_file():
    network = read(mat(fea=np.eye(4, 3), gnd=[[1], [1], [2], [2]], small=np.ones((2, 2))))
    assert network.attributes == {"gnd": ("1", "1", "2", "2", "", "", "")}
    assert read(mat(fea=np.eye(4, 3), small=np.ones((2, 2))), sheet="small").shape == (2, 2)


def test_links_within_a_side_are_named_and_can_be_dropped():
    graph = visits(type=("person", "event"))
    graph.add_edge("Ann Lee", "Zoë")
    with pytest.raises(InputError, match=r'"Ann Lee" – "Zoë".*`drop_same_side=True`'):
        read(written(graph))
    network = read(written(graph), drop_same_side=True)
    assert_visits(network)
    assert network.part_names == ("person", "event")


def test_an_odd_cycle_is_named():
    with pytest.raises(InputError, match=r'not bipartite.*"1" – "2"'):
        from_networkx(nx.complete_graph(3))


def test_sides_that_the_links_leave_open_are_asked_about():
    text = "*Vertices 5\n*Edges\n1 4\n2 4\n2 5\n"
    with pytest.raises(InputError, match=r'"3".*from 2 to 3.*`first_side`'):
        read(text)
    assert read(text, first_side=3).shape == (3, 2)


def test_three_types_are_a_chain_or_two_sides():
    graph = visits(type=("actor", "film"))
    graph.nodes["Picnic"]["type"] = "series"
    assert read(written(graph)).part_names == ("film", "actor", "series")
    assert_visits(read(written(graph), first_side="actor"))
    assert read(written(graph), first_side=["film", "series"]).shape == (3, 2)


@pytest.mark.parametrize("writer", [nx.write_graphml, nx.write_gexf])
def test_three_numbered_parts_with_labels_and_communities(writer):
    graph = nx.Graph()
    for i, (part, label) in enumerate(zip([0, 0, 1, 1, 2, 2], "ababab", strict=True)):
        name = ("plant", "aphid", "wasp")[part]
        graph.add_node(f"n{i}", bipartite=part, part=name, label=label, community=i % 2)
    graph.add_edges_from([("n0", "n2"), ("n1", "n3"), ("n2", "n4")])
    network = read(written(graph, writer))
    assert network.names == (("a", "b"),) * 3
    assert network.part_names == ("plant", "aphid", "wasp")
    assert network.attributes == {"community": ("0", "1") * 3}


def test_networkx_nodes_keep_their_own_names():
    graph = nx.MultiDiGraph([(1, "1"), (1, "1"), ("1", 2)])
    graph.nodes[1]["label"] = "one"
    network = from_networkx(graph)
    assert network.names == (("1", "2"), ("1",))
    assert network.weights[0].toarray().tolist() == [[2], [1]]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("*Vertices 3 1\n*Edges\n1 4\n", "line 3: there is no node 4"),
        ("*Vertices 3 1\n*Edges\n1 2 -1\n", "negative"),
        ("*Vertices 3 1\n*Matrix\n1\n", "1 × 2"),
        ("*Vertices 3 1\n", "no links"),
        ("dl nr=2 nc=2\ndata:\n1 0 1", "4 entries"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 1\n", "2 entries"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 3\n", "line 3: .*outside"),
        ("%%MatrixMarket matrix coordinate complex general\n", "only real"),
        ("% bip\n1 a\n", 'line 2: "a" is not a node number'),
        ("graph [ node [ id 1 ]", "brackets"),
        ("graph [ node [ id 1 ] node [ id 1 ] ]", "two nodes have the id"),
        ("<graphml>\n<graph></graphml>", "line 2: the XML is damaged"),
        (BINARY_FILES["xlsx"][:-40], "damaged"),
        (BINARY_FILES["mat"][:-9], "damaged"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
        (gzip.compress(b"a,b\n")[:-3], "gzip file is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_bad_files(data, message):
    with pytest.raises(InputError, match=message):
        read(data)
