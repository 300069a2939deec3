"""Each way in which people save a table gives the network that they meant."""

import gzip
import io

import pytest

from wsbmf_core.errors import InputError
from wsbmf_core.reading.networks import read_network

VISITS = {("Ann", "Picnic"), ("Ann", "Dance"), ("Bob", "Dance"), ("Cy", "Fair"), ("Cy", "Dance")}
EDGES = "person,event\nAnn,Picnic\nAnn,Dance\nBob,Dance\nCy,Fair\nCy,Dance\n"
LINES = EDGES.splitlines()[1:]
WEIGHTED = "who,where,hours\nAnn,Picnic,2\nAnn,Dance,1.5\nBob,Dance,3\nCy,Fair,1\nCy,Dance,4\n"
MATRIX = "person,Picnic,Dance,Fair\nAnn,1,1,0\nBob,0,1,0\nCy,0,1,1\n"
BODY = MATRIX.partition("\n")[2]


def read(text, **options):
    return read_network(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def weights(network):
    cells = network.weights[0].tocoo()
    rows, columns = network.names
    return {(rows[r], columns[c]): w for r, c, w in zip(*cells.coords, cells.data, strict=True)}


def noted(network, words):
    return any(words in note for note in network.notes)


def each_line(text, template):
    return "".join(template.format(line) + "\n" for line in text.splitlines())


RESAVED = {
    "as it is": lambda t: t,
    "byte-order mark": lambda t: t.encode("utf-8-sig"),
    "utf-16": lambda t: t.encode("utf-16"),
    "utf-16 without a mark": lambda t: t.encode("utf-16-be"),
    "utf-32": lambda t: t.encode("utf-32"),
    "gzip": lambda t: gzip.compress(t.encode()),
    "crlf": lambda t: t.replace("\n", "\r\n"),
    "cr": lambda t: t.replace("\n", "\r"),
    "doubled cr": lambda t: t.replace("\n", "\r\r\n"),
    "no last line end": str.rstrip,
    "tabs": lambda t: t.replace(",", "\t"),
    "semicolons": lambda t: t.replace(",", ";").replace(".", ","),
    "aligned by spaces": lambda t: each_line(t.replace(",", "   "), " {}"),
    "padded": lambda t: t.replace(",", " ,\u00a0"),
    "all quoted": lambda t: each_line(t.replace(",", '", "'), '"{}"'),
    "sep line": lambda t: "sep=:\n" + t.replace(",", ":"),
    "title": lambda t: "Summer visits\n" + t,
    "title with a comma": lambda t: "Visits, summer 2020\n" + t,
    "padded title": lambda t: "Visits,,,\n,,,\n" + t,
    "export details": lambda t: "Exported,2020-01-01\nBy,admin\n\n" + t,
    "comments": lambda t: "# one, two\n% three\n" + t.replace("\nBob", "\n# four\nBob"),
    "commented header": lambda t: "# " + t,
    "empty rows": lambda t: "\n" + t.replace("\n", "\n\n,,\n"),
    "empty columns": lambda t: each_line(t, ",{},"),
    "footnote": lambda t: t + "\nCounted in June\n",
    "code fence": lambda t: f"```csv\n{t}```\n",
    "markdown": lambda t: each_line(t.replace(",", " | "), "| {} |").replace(
        "\n", "\n|---|---|\n", 1
    ),
}


@pytest.mark.parametrize("text", [EDGES, WEIGHTED, MATRIX], ids=["edges", "weighted", "matrix"])
@pytest.mark.parametrize("way", RESAVED)
def test_the_way_of_saving_changes_nothing(text, way):
    network = read(RESAVED[way](text))
    assert network.shape == (3, 3)
    assert weights(network) == weights(read(text))
    assert set(weights(network)) == VISITS


SAME_VISITS = {
    "no header": "\n".join(LINES),
    "unusual header": "guest,occasion\n" + "\n".join(LINES),
    "R's row numbers": '"","a","b"\n' + "".join(f'"{i}",{x}\n' for i, x in enumerate(LINES, 1)),
    "R's short header": "who,where\n" + "".join(f"{i},{x}\n" for i, x in enumerate(LINES, 1)),
    "a filtered index": ",who,where\n" + "".join(f"{i * 3},{x}\n" for i, x in enumerate(LINES)),
    "an id column": "id,who,where\n" + "".join(f"{i},{x}\n" for i, x in enumerate(LINES, 1)),
    "Gephi": "Id,Source,Target,Type\n" + "".join(f"e{i},{x},Mixed\n" for i, x in enumerate(LINES)),
    "constant first column": "site,person,event\n" + each_line("\n".join(LINES), "A,{}"),
    "dates first": "day,who,where\n" + "".join(f"2020-01-0{i},{x}\n" for i, x in enumerate(LINES)),
    "NetworkX": each_line("\n".join(LINES).replace(",", " "), "{} {{'weight': 2, 'a': 1}}"),
    "some weights left out": "Ann,Picnic\nAnn,Dance\nBob,Dance,2\nCy,Fair,3\nCy,Dance,1\n",
    "yes and no": "person,event,came\n" + each_line("\n".join(LINES), "{},yes") + "Bob,Fair,no\n",
    "two files in one": EDGES + EDGES,
    "total of an edge list": WEIGHTED + "Total,,11.5\n",
    "empty corner": ",Picnic,Dance,Fair\n" + BODY,
    "no corner": "Picnic,Dance,Fair\n" + BODY,
    "crosses": ",Picnic,Dance,Fair\nAnn,x,X,\nBob,,x,\nCy,,x,x\n",
    "crosses, short rows": "name,Picnic,Dance,Fair\nAnn,x,x\nBob,,x\nCy,,x,x\n",
    "yes/no": MATRIX.replace("1", "Yes").replace("0", "no"),
    "TRUE/FALSE": MATRIX.replace("1", "TRUE").replace("0", "FALSE"),
    "floats": MATRIX.replace("0", "0.0").replace("1", "1e0"),
    "totals": "p,Picnic,Dance,Fair,Sum\nAnn,1,1,0,2\nBob,0,1,0,1\nCy,0,1,1,2\nTotal,1,3,1,5\n",
    "group names above": ",Summer,,Winter\n" + MATRIX,
    "units below": MATRIX.replace("\n", "\n,(visits),(visits),(visits)\n", 1),
    "indexed matrix": ",person,Picnic,Dance,Fair\n0,Ann,1,1,0\n1,Bob,0,1,0\n2,Cy,0,1,1\n",
    "id and name": "id,name,Picnic,Dance,Fair\n17,Ann,1,1,0\n4,Bob,0,1,0\n9,Cy,0,1,1\n",
    "dashes for units": MATRIX.replace("\n", "\n,-,-,-\n", 1),
    "nameless totals": "p,Picnic,Dance,Fair,\nAnn,1,1,0,2\nBob,0,1,0,1\nCy,0,1,1,2\n,1,3,1,5\n",
    "a column of remarks": each_line(MATRIX, "{},checked"),
    "a long title, spaces": "Who went where this summer\n" + "\n".join(LINES).replace(",", " "),
    "names last": "Picnic,Dance,Fair,person\n1,1,0,Ann\n0,1,0,Bob\n0,1,1,Cy\n",
    "a label column": "name,town,Picnic,Dance,Fair\nAnn,Ely,1,1,0\nBob,Ely,0,1,0\nCy,Rye,0,1,1\n",
    "pandas' two header rows": "event,Picnic,Dance,Fair\nperson,,,\n" + BODY,
}


@pytest.mark.parametrize("kind", SAME_VISITS)
def test_kinds_of_table(kind):
    network = read(SAME_VISITS[kind])
    assert (network.shape, network.n_unknown) == ((3, 3), 0)
    assert set(weights(network)) == VISITS


@pytest.mark.parametrize(
    ("text", "rows", "columns", "n_links"),
    [
        ("1 1\n1 2\n2 1\n", "1 2", "1 2", 3),
        ("0,0\n0,1\n1,1\n2,0\n", "0 1 2", "0 1", 4),
        ("0,0,1\n0,1,1\n1,1,1\n2,0,1\n2,2,1", "0 1 2", "0 1 2", 5),
        ("1\t10\t5\t881250949\n2\t10\t3\t891717742\n2\t11\t1\t878887116", "1 2", "10 11", 3),
        ("1::10::5::881250949\n2::10::3::891717742\n2::11::1::878887116", "1 2", "10 11", 3),
        ("userId,movieId,rating,timestamp\n1,7,4.5,9\n2,8,3,9\n", "1 2", "7 8", 2),
        (",u,i\n0,5,7\n1,5,8\n2,6,7\n", "5 6", "7 8", 3),
        (",0,1\n0,5,7\n1,5,8\n2,6,7\n3,9,8\n", "5 6 9", "7 8", 4),
        ("0,1\nAnn,Fair\nBob,Fair\nBob,Dance\n", "Ann Bob", "Fair Dance", 3),
        ("Ann,101\nAnn,102\nBob,101\n", "Ann Bob", "101 102", 3),
        ("Ann,101,2\nAnn,102,1\nBob,101,5\n", "Ann Bob", "101 102", 3),
        ("1,Fair\n2,Fair\n2,Dance\n", "1 2", "Fair Dance", 3),
        ("person,event\nNA,007\nnan,7\nnull,1.0\n", "NA nan null", "007 7 1.0", 3),
        ("NA,007\nnan,007\nAnn,None\n", "NA nan Ann", "007 None", 3),
        ("a,x\na,y\nb,y\nc,z\n", "a b c", "x y z", 4),
        ("a,x\nb,y\na,y\n", "a b", "x y", 3),
        ("a,x,1\na,y,2\nb,y,3\n", "a b", "x y", 3),
        ("A,X\nB,Y\nC,Z\n", "A B C", "X Y Z", 3),
        ("u1,i1\nu2,i2\nu3,i2\n", "u1 u2 u3", "i1 i2", 3),
        ("user1,item1\nuser2,item2\nuser3,item2\n", "user1 user2 user3", "item1 item2", 3),
        ("#rain,ann\n#sun,ann\n#sun,bob\n", "#rain #sun", "ann bob", 3),
        ("Ann,Fair\n", "Ann", "Fair", 1),
        ("# Directed\n# FromNodeId\tToNodeId\n0\t5\n0\t6\n1\t5\n", "0 1", "5 6", 3),
        ("user,item\n0,0\n0,1\n1,1\n", "0 1", "0 1", 3),
        ("1 7 2,5\n1 8 3,5\n2 7 1\n", "1 2", "7 8", 3),
        ("V1,V2,V3\n1,0,2\n0,3,0\n4,4,0\n", "R1 R2 R3", "V1 V2 V3", 5),
        ("My counts\n1 0 2 0 0 1\n0 3 0 1 1 0\n", "R1 R2", "C1 C2 C3 C4 C5 C6", 6),
        ("id,event,weight\n1,Fair,2\n2,Fair,3\n3,Dance,2\n", "1 2 3", "Fair Dance", 3),
        ("1,0\n0,1\n1,1\n", "R1 R2 R3", "C1 C2", 4),
        ("3 0 1\n0 2 0\n5 0 0\n0 1 4\n", "R1 R2 R3 R4", "C1 C2 C3", 6),
        ("a,b,c\n1,0,1\n0,1,1\n", "R1 R2", "a b c", 4),
        (",a,b\nr,1,0\ns,1,1\n", "r s", "a b", 3),
        ("name,x,y\nr,1,0\ns,2,1\n", "r s", "x y", 3),
        ("person,x,y,z\na,1,0,1\nb,0,1,1\n", "a b", "x y z", 4),
        ("Ann,1,0\nBob,1,1\n", "Ann Bob", "C1 C2", 3),
        ("name,Fair\nAnn,1\nBob,0\nCy,1\n", "Ann Bob Cy", "Fair", 2),
        ("firm,2001,2002\nAce,3,0\nBee,1,2\n", "Ace Bee", "2001 2002", 3),
        ("pond,2001,2002\nAce,3,0\nBee,1,2\n", "Ace Bee", "2001 2002", 3),
        ("pond,1,2,3\nAce,1,0,1\nBee,0,0,1\n", "Ace Bee", "1 2 3", 3),
        (",0,1,2\n0,1,0,1\n1,0,1,1\n", "0 1", "0 1 2", 4),
        (",1,2\n1,2,3\n2,2,4\n", "1 2", "1 2", 4),
        ("0,1,2\n1,0,1\n0,1,1\n1,1,0\n", "R1 R2 R3", "0 1 2", 6),
        ("id,A,B,C\n101,1,0,1\n102,0,1,1\n", "101 102", "A B C", 4),
        ("id,A,B,C\n1,1,0,1\n2,0,1,1\n3,1,1,0\n", "1 2 3", "A B C", 6),
        ("id,1,2,3\n101,1,0,1\n102,0,1,1\n", "101 102", "1 2 3", 4),
        ("year,oak,elm\n2001,4,2\n2002,3,7\n2003,1,1\n", "2001 2002 2003", "oak elm", 6),
        ("student,Film,Book,Club\nAnn,2,0,1\nBob,0,3,1\n", "Ann Bob", "Film Book Club", 4),
        (",NA,007\nnan,1,0\nNA,1,1\n", "nan NA", "NA 007", 3),
        ("p,Shell,Total,Eni\nAnn,1,0,1\nBob,1,1,1\nCy,0,1,0\n", "Ann Bob Cy", "Shell Total Eni", 6),
        ("# From a tool\n#OTU ID\ts1\ts2\no1\t0\t4\no2\t3\t1\n", "o1 o2", "s1 s2", 3),
    ],
)
def test_numbers_and_odd_names(text, rows, columns, n_links):
    network = read(text)
    assert network.names == (tuple(rows.split()), tuple(columns.split()))
    assert network.n_links == n_links


def test_aligned_columns_of_names_with_spaces():
    network = read("Ann Lee   Open day\nBob       Open day\nCy        Fair\n")
    assert network.names == (("Ann Lee", "Bob", "Cy"), ("Open day", "Fair"))


def test_likely_slips_are_noted():
    assert noted(read(EDGES + "ann,Fair\n"), '"Ann" and "ann"')
    assert noted(read(EDGES + "NA,Fair\n"), '`missing=["NA"]`')


def test_quotes():
    network = read('person,event\n"Lee, Ann","The\n""Fair"""\n"Al" Bob,5" nails\n')
    assert set(weights(network)) == {("Lee, Ann", 'The\n"Fair"'), ('"Al" Bob', '5" nails')}


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["José", "Müller", "O’Neil"]),
        ("cp1250", ["Małgorzata Wałęsa", "Józef Piłsudski", "Bolesław Dąbrowski"]),
        ("cp1251", ["Анна Петрова", "Борис Иванов", "Мария Соколова"]),
        ("cp932", ["やまだ たろう", "佐藤 はなこ", "スズキ 一郎"]),
        ("gbk", ["张伟", "王芳", "李秀英", "刘强", "陈静"]),
        ("big5", ["張偉", "王芳", "李秀英", "劉強", "陳靜"]),
        ("big5", ["林志明", "黃淑芬", "吳俊傑"]),
        ("cp949", ["김민준", "이서연", "박지훈", "최수빈"]),
    ],
)
def test_code_pages_are_guessed_and_noted(encoding, names):
    network = read(("person,event\n" + "".join(f"{n},Fair\n" for n in names)).encode(encoding))
    assert list(network.names[0]) == names
    assert noted(network, "`encoding`")


def test_encoding_can_be_chosen():
    assert read("a,b\nč,d\n".encode("cp1250"), encoding="cp1250", header=True).names[0] == ("č",)


def test_a_stray_byte_leaves_the_other_letters_alone():
    data = "person,event\nZoë,Café\n".encode() + "René,Fair\n".encode("cp1252")
    assert read(data).names[0] == ("Zoë", "René")


def test_both_forms_of_an_accent_are_one_node():
    assert read("person,event\nZoë,Fair\nZoe\u0308,Dance\n").shape == (1, 2)


@pytest.mark.parametrize(
    ("cell", "delimiter", "weight"),
    [
        ("1,5", ";", 1.5),
        ("1.234,5", ";", 1234.5),
        ("1\u00a0234,5", ";", 1234.5),
        ("1,234", ";", 1.234),
        ('"1,234"', ",", 1234),
        ('"1,234.5"', ",", 1234.5),
        ('"0,125"', ",", 0.125),
        ("１２", ",", 12),
    ],
)
def test_ways_to_write_a_number(cell, delimiter, weight):
    text = delimiter.join(["person", "event", "weight\nAnn", "Fair", cell])
    assert weights(read(text)) == {("Ann", "Fair"): weight}


def test_an_ambiguous_number_is_noted_and_can_be_switched():
    text = "person;event;weight\nAnn;Fair;1.234\n"
    assert noted(read(text), '`decimal=","`')
    assert weights(read(text, decimal=",")) == {("Ann", "Fair"): 1234}


@pytest.mark.parametrize(
    ("zero", "options", "n_unknown", "words"),
    [
        ("0", {}, 1, "mean unknown"),
        ("no", {}, 1, "mean unknown"),
        ("0", {"blank": "zero"}, 0, "mean no link"),
        ("1", {}, 0, "mean no link"),
        ("1", {"blank": "unknown"}, 1, "mean unknown"),
    ],
)
def test_blank_cells(zero, options, n_unknown, words):
    network = read(f",a,b\nr,1,\ns,{zero},1\n", **options)
    assert network.n_unknown == n_unknown
    assert noted(network, words)


def test_r_marks_unknown_cells_as_na():
    assert read(MATRIX.replace("Bob,0", "Bob,NA")).n_unknown == 1


def test_n_a_is_unknown_as_na_is():
    assert read(MATRIX.replace("Bob,0", "Bob,NA").replace("Cy,0", "Cy,n/a")).n_unknown == 2


def test_codes_are_asked_about():
    votes = ",v1,v2,v3\nAnn,p,n,z\nBob,n,p,p\nCy,p,p,n\n"
    with pytest.raises(
        InputError, match=r'line 2: "p" is not a number.*\n.*`link=\["p"\], unknown=\["z"\]`'
    ):
        read(votes)
    network = read(votes, link="p", no_link="n", unknown="z")
    assert (network.shape, network.n_links, network.n_unknown) == ((3, 3), 5, 1)


def test_codes_in_an_edge_list():
    votes = "senator,bill,cast\nAnn,b1,for\nAnn,b2,against\nBob,b1,away\nBob,b2,for\n"
    network = read(votes, link="for", no_link="against", unknown="away")
    assert (network.n_links, network.n_unknown) == (2, 1)


def test_numbers_can_be_given_a_meaning():
    network = read(",a,b\nr,1,-1\ns,9,1.0\n", no_link=-1, unknown="9")
    assert (network.n_links, network.n_unknown) == (2, 1)


def test_repeats_merge_and_zero_is_no_link():
    network = read(WEIGHTED + "Ann,Picnic,3\nDee,Fair,0\nEve,,\n")
    assert weights(network)["Ann", "Picnic"] == 5
    assert (network.shape, network.n_links) == ((5, 3), 5)
    assert noted(network, "Merged 1 repeated pair")


def test_a_known_weight_outweighs_an_unknown_repeat():
    network = read(WEIGHTED + "Ann,Picnic,NA\nBob,Fair,NA\n")
    assert (weights(network)["Ann", "Picnic"], network.n_unknown) == (2, 1)


def test_threshold_keeps_the_weights():
    network = read(WEIGHTED, threshold=2)
    assert (network.n_links, network.weights[0].nnz) == (3, 5)


def test_nodes_with_too_many_unknown_cells_are_dropped():
    assert read(MATRIX + "Dee,1,,\n", max_unknown=0.3).names[0] == ("Ann", "Bob", "Cy")


def test_parts_are_named_after_the_header():
    assert read(EDGES).part_names == ("person", "event")
    assert read(MATRIX.replace("person", "plant \\ insect")).part_names == ("plant", "insect")


def test_a_column_that_describes_the_first_is_a_label():
    rows = [f"drink{i},{'ab'[i % 2]},item{(i + j) % 5}" for i in range(4) for j in range(3)]
    network = read("\n".join(["name,style,ingredient", *rows]))
    assert network.part_names == ("name", "ingredient")
    assert network.attributes["style"] == ("a", "b", "a", "b", *[""] * 5)
    assert read("\n".join(rows), nodes=(2, 3)).shape == (2, 5)


def test_a_header_that_omits_the_class_column():
    text = "fur,eggs\ncat,1,0,1\nhen,0,1,2\nhen,0,1,2\n"
    with pytest.raises(InputError, match="`labels=4`"):
        read(text)
    network = read(text, labels=4)
    assert network.names == (("cat", "hen", "hen (2)"), ("fur", "eggs"))
    assert network.attributes == {"column 4": ("1", "2", "2", "", "")}


def test_a_size_line_is_not_a_link():
    text = "4,3,2\n" + "".join(f"{i},{j},{i + 1}\n" for i in range(4) for j in range(3))
    assert read(text).shape == (4, 3)
    assert read(text, header=False).shape == (5, 4)


def test_totals_can_be_kept():
    assert read(SAME_VISITS["totals"], totals=False).shape == (4, 4)


def test_a_range_of_cells():
    assert read("junk,1,2,3\nmore,junk,4,5\n" + MATRIX, cells="A3:C5").shape == (2, 2)


def test_lists_are_asked_about():
    text = "Ann,Picnic,Dance\nBob,Dance\nCy,Fair,Dance\n"
    with pytest.raises(InputError, match='`layout="lists"`'):
        read(text)
    assert set(weights(read(text, layout="lists"))) == VISITS


def test_names_on_both_sides_can_be_one_node():
    text = "source,target\nAnn,Fair\nFair,Bob\nBob,Dance\n"
    assert noted(read(text), "each is two nodes")
    assert read(text, side_by="links").names == (("Ann", "Bob"), ("Fair", "Dance"))


def test_an_option_without_effect_is_noted():
    assert noted(read(EDGES, sheet=2), "`sheet` has no effect")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "is empty"),
        ("# nothing\n", {}, "no data"),
        ("name\nAnn\nBob\n", {}, "only one column"),
        ("name\nAnn Lee\nBob\nCy van Dam\n", {}, "only one column"),
        ("person,event\n", {}, "no links"),
        ("name,Picnic,Dance,Fair\n", {}, "no links"),
        (",a,b\nr,0,0\n", {}, "no links"),
        (WEIGHTED + "Dee,Fair,-2\n", {}, 'line 7: .*"Dee" and "Fair" is -2'),
        (WEIGHTED + "Dee,Fair,nd\n", {}, 'line 7: "nd" is not a number.*`unknown="nd"`'),
        (WEIGHTED + "Dee,Fair,inf\n", {}, 'line 7: "inf"'),
        (WEIGHTED.replace(",2\n", ",about 2\n"), {}, 'line 2: "about 2"'),
        (MATRIX.replace("Ann,1,1", "Ann,1,two"), {}, 'line 2: "two"'),
        (MATRIX.replace("Bob,0", "Bob,none at all"), {}, 'line 3: "none at all"'),
        (",a,b,c\nr,1,2 kg,0\ns,0,0 kg,1\n", {}, 'line 2: "2 kg"'),
        (MATRIX + "Dee,1,0,1,1\n", {}, "line 5: this row has more cells"),
        ('person,event\n"A\nB",Fair\nLee, Ann,Fair\nBob,Fair\n', {}, "line 4: this row has 3"),
        (EDGES, {"nodes": ("person", "place")}, r'no column "place".*2 \(event\)'),
        (EDGES, {"nodes": (1, 1)}, "twice"),
        (EDGES, {"nodes": "person"}, "two columns"),
        (EDGES, {"cells": "top"}, "range"),
        (EDGES, {"cells": "2A"}, "not a range"),
        (EDGES, {"encoding": "runic"}, "not an encoding"),
        (EDGES, {"blank": 0}, "must be"),
        (WEIGHTED, {"threshold": 99}, "leaves no links"),
        ('{"nodes": []}', {}, "JSON"),
        ("<!DOCTYPE html>\n<html lang=en>\n<p>Not found</p>", {}, "web page"),
        (bytes(range(256)) * 4, {}, "not text"),
    ],
)
def test_bad_input(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)
