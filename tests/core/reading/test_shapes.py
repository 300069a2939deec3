"""One network in the many shapes that records take: read, or asked about with the right answer."""

import csv
import io
import pickle
import random
from functools import partial

import numpy as np
import pandas as pd
import pytest

from tests.core.reading.cases import CASES, counts, following_advice
from tests.core.reading.test_formats import xlsx
from wsbmf_core import InputError, as_network, read_network
from wsbmf_core.building.doubts import doubts, warn_of_doubts
from wsbmf_core.errors import AmbiguousInputWarning, DoubtfulNetworkWarning

rng = random.Random(0)
PEOPLE = [
    f"{a} {b}" for a in ("Ann", "Bob", "Cy", "Dee", "Eve") for b in ("Lee", "Wu", "Diaz", "Berg")
]
CLUBS = ["chess", "choir", "rowing", "drama", "judo", "film", "hiking", "poetry"]
JOINED = {p: sorted(rng.sample(CLUBS, rng.randint(1, 4)), key=CLUBS.index) for p in PEOPLE}
LINKS = [(p, c) for p in PEOPLE for c in JOINED[p]]
PAIRS = [(p, c, c in JOINED[p]) for p in PEOPLE for c in CLUBS]
COUNTS = (len(PEOPLE), len(CLUBS), len(LINKS))
ID = {name: 100 + 7 * i for i, name in enumerate(PEOPLE + CLUBS)}
KIND = {name: rng.choice(["red", "green", "blue"]) for name in ID}
some, number = rng.choice, partial(rng.randint, 2)


def table(header, rows):
    text = io.StringIO()
    csv.writer(text).writerows([*(line.split(",") for line in header.splitlines()), *rows])
    return text.getvalue()


def read(text, **options):
    return read_network(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def cells(person, link=1, gap=0):
    return [(link or club) if club in JOINED[person] else gap for club in CLUBS]


def padded(names, gap=""):
    return [*names, *[gap] * (4 - len(names))]


TITLES, MATRIX = ",".join(CLUBS), [[p, *cells(p)] for p in PEOPLE]
UNAIDED = {
    "a role": table(
        "actor,film,role", ([*link, some(["lead", "cameo", "extra"])] for link in LINKS)
    ),
    "a site": table("plant,bee,site,visits", ([*k, some("ABCDE"), number(9)] for k in LINKS)),
    "ids and names": table("user_id,user,item_id,item", ([ID[p], p, ID[c], c] for p, c in LINKS)),
    "commas in names": table("person,club", ([p.replace(" ", ", "), c] for p, c in LINKS)),
    "paths": table("sample,taxon", ([p, f"k__B;p__{KIND[c]};g__{c}"] for p, c in LINKS)),
    "dates first": table("when,who,what", ([f"June {number(9)}, 2021", *k] for k in LINKS)),
    "a year": table("plant,year,insect", ([p, 2000 + number(5), c] for p, c in LINKS)),
    "no counts": table("person,club,count", ([*link, "NA"] for link in LINKS)),
    "effort below": table(f",{TITLES}", [*MATRIX, ['Abundance"', *(number(99) for _ in CLUBS)]]),
    "checked": table(f"id,{TITLES}", ([ID[p], *cells(p, "Checked", "Unchecked")] for p in PEOPLE)),
    "double colons": "".join(f"{ID[p]}::{c}: the club::5\n" for p, c in LINKS),
    "traits behind": xlsx(web=[["", *CLUBS], *MATRIX], traits=[[p, KIND[p]] for p in PEOPLE]),
    "sheets of nodes and links": xlsx(
        nodes=[["Id", "Label"], *([i, name] for name, i in ID.items())],
        edges=[["Source", "Target"], *([ID[p], ID[c]] for p, c in LINKS)],
    ),
}
ASKED = {
    "votes in words": table(
        "name,party,bill,position",
        ([p, KIND[p], c, "Yea" if y else some(["Nay", "Not Voting"])] for p, c, y in PAIRS),
    ),
    "other codes": table(
        "voter,bill,vote", ([p, c, 1 if y else some([2, 8])] for p, c, y in PAIRS)
    ),
    "two congresses": table(
        "congress,chamber,icpsr,rollnumber,cast_code",
        (
            [116 + CLUBS.index(c) // 4, "Senate", ID[p], 1 + CLUBS.index(c) % 4, 1 if y else 6]
            for p, c, y in PAIRS
        ),
    ),
    "votes in a matrix": table(f",{TITLES}", ([p, *cells(p, 1, some([6, 6, 9]))] for p in PEOPLE)),
    "two flags": table("who,club,tall,came", ([p, c, len(p) % 2, int(y)] for p, c, y in PAIRS)),
    "a trait is no weight": table("who,club,tall", ([p, c, len(p) % 2] for p, c in LINKS)),
    "site first": table("site,plant,bee", ([some(["north", "south", "east"]), *k] for k in LINKS)),
    "measurements": table(
        "id,host,parasite,mass,length,lat,lon",
        ([f"s{i}", *link, *(number(99) for _ in range(4))] for i, link in enumerate(LINKS)),
    ),
    "a form": table("Age group,Which?", ([KIND[p], ", ".join(JOINED[p])] for p in PEOPLE)),
    "Python's lists": table("name,tags", ([p, JOINED[p]] for p in PEOPLE)),
    "one title twice": table(
        "Authors,Title,EID",
        (["; ".join(JOINED[p]), p.replace("Ann Wu", "Ann Lee"), f"e{ID[p]}"] for p in PEOPLE),
    ),
    "a bibliography": table(
        "Authors,Author(s) ID,Title,Year,Volume,Page,Cited by",
        (
            ["; ".join(c), ";".join(str(ID[n]) for n in c), p, *(number(99) for _ in range(4))]
            for p, c in JOINED.items()
        ),
    ),
    "padded with NA": table("name,c1,c2,c3,c4", ([p, *padded(JOINED[p], "NA")] for p in PEOPLE)),
    "choices by id": table(
        "name,c1,c2,c3,c4", ([p, *padded([ID[c] for c in JOINED[p]])] for p in PEOPLE)
    ),
    "titled baskets": table("Item 1,Item 2,Item 3,Item 4", map(padded, JOINED.values())),
    "baskets of ids": "".join(" ".join(str(ID[c]) for c in JOINED[p]) + "\n" for p in PEOPLE),
    "baskets of words": "".join(" ".join(JOINED[p]) + "\n" for p in PEOPLE),
    "three header rows": table(
        "\n".join(f"{n}," + ",".join(f"{n}{c}" for c in CLUBS) for n in ("Id", "Q ", "Import ")),
        ([p, *cells(p, "", "")] for p in PEOPLE),
    ),
    "an age last": table(f"name,{TITLES},age", ([*row, 20 + number(40)] for row in MATRIX)),
    "a sheet of details first": xlsx(about=[["Title", "Clubs"], ["By", "Ann"]], data=LINKS),
}


@pytest.mark.parametrize("kind", UNAIDED)
def test_what_is_plain_is_read(kind):
    network = read(UNAIDED[kind])
    assert counts(network) == COUNTS
    assert not doubts(network)


@pytest.mark.parametrize("kind", ASKED)
def test_what_is_open_is_asked_with_the_right_answer_first(kind):
    with pytest.raises(InputError) as asked:
        read(ASKED[kind])
    assert str(pickle.loads(pickle.dumps(asked.value))) == str(asked.value)
    assert counts(following_advice(partial(read, ASKED[kind]))) == COUNTS


def test_two_sheets_with_networks_are_told_or_asked_about_unless_a_range_is_given():
    book = xlsx(spring=[["", *CLUBS], *MATRIX], autumn=LINKS[:20])
    with pytest.warns(AmbiguousInputWarning, match='`sheet="spring"`.*`sheet="autumn"`.*20 links'):
        assert counts(read(book)) == COUNTS
    with pytest.raises(InputError, match=r'(?s)`sheet="autumn"`.*`sheet="spring"`'):
        read(xlsx(autumn=LINKS[:20], spring=[["", *CLUBS], *MATRIX]))
    assert read(book, cells="A1:I9").shape == (8, 8)


def test_quoted_na_is_a_name_and_bare_na_is_none():
    text = '"who","country"\n"Ann","NA"\n"Bob",NA\n"Bob","ZA"\n'
    assert counts(read(text)) == (2, 2, 2)
    assert read(text, missing=[]).n_links == 3


def test_a_table_of_nodes_gives_names_sides_and_labels():
    nodes = table(
        "id,label,team",
        [[i, name, KIND[name]] for name, i in {**ID, "Zed": 1}.items() if name in KIND]
        + [[1, "Zed", "red"]],
    )
    links = table("from,to", (some([(ID[p], ID[c]), (ID[c], ID[p])]) for p, c in LINKS))
    network = read_network([io.StringIO(nodes), io.StringIO(links)], node_table=1)
    assert network.names == (tuple(PEOPLE), tuple(CLUBS))
    assert network.attributes["team"] == tuple(KIND.values())
    assert any("Left out 1 node" in note for note in network.notes)


def test_frames_of_links_and_frames_of_cells():
    named = pd.DataFrame(LINKS, columns=["u", "v"])
    ids = named.map(ID.get)
    for frame in (named, ids, ids.sample(frac=1, random_state=0), named.groupby(["u", "v"]).size()):
        assert counts(as_network(frame)) == COUNTS
    assert as_network(ids, layout="matrix").shape == as_network(ids.to_numpy()).shape == ids.shape
    assert counts(as_network(ids.to_numpy(), layout="edges")) == COUNTS
    assert counts(as_network(pd.DataFrame(map(cells, PEOPLE), columns=CLUBS))) == COUNTS
    gaps = pd.crosstab(named.u, named.v).replace(0, np.nan)
    assert as_network(gaps).n_unknown > 0 == as_network(gaps, no_link="NA").n_unknown
    with pytest.raises(TypeError, match="not an option"):
        as_network(ids, node="u")


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (np.ones((4, 3)), "Every pair is linked"),
        (np.eye(8), "one to one"),
        (np.repeat(np.eye(3), 3, axis=0), "more than one link"),
        ([cells(p, 1, np.nan) for p in PEOPLE], "every gap is unknown"),
        ([[50, *cells(p)] for p in PEOPLE], '"C1" is linked to everything'),
    ],
)
def test_outcomes_that_are_rarely_meant(matrix, words):
    with pytest.warns(DoubtfulNetworkWarning, match=words):
        warn_of_doubts(as_network(matrix))


def test_doubts_are_in_the_notes_and_weights_can_settle_one():
    assert "Every pair" in read_network(CASES / "zero-one-column.csv", weight=False).notes[-1]
    assert not doubts(as_network(np.arange(1, 13).reshape(4, 3)), weighted=True)
