"""Columns are judged by what they hold, whatever their titles; and older calls keep working."""

import io
import json
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest

from tests.core.reading.cases import CASES, counts, following_advice
from tests.core.reading.test_formats import xlsx
from wsbmf_core import InputError, as_network, read_network
from wsbmf_core.errors import AmbiguousInputWarning
from wsbmf_core.reading.labels import read_labels

RNG = np.random.default_rng(1)
CELLS = (RNG.random((30, 9)) < 0.2) | (np.arange(30)[:, None] % 9 == np.arange(9))
CELLS |= np.roll(CELLS, 1, axis=1) & (CELLS.sum(axis=1) == 1)[:, None]
ROWS, COLUMNS = np.nonzero(CELLS)
N = len(ROWS)
COUNTS = (30, 9, N)
WHO = np.array(
    [
        f"{a}{b}"
        for a in ("Al", "Be", "Co", "Du", "Ed")
        for b in ("ma", "ni", "ro", "su", "te", "va")
    ]
)
WHAT = np.array(["milk", "bread", "eggs", "tea", "jam", "rice", "soap", "figs", "oil"])
LIST = pd.DataFrame({"Kunde": WHO[ROWS], "Ware": WHAT[COLUMNS]})
DAYS = pd.Timestamp("2021-01-01") + pd.to_timedelta(RNG.integers(40, size=N), "D")
TALLIES = pd.DataFrame(CELLS * RNG.integers(1, 60, CELLS.shape), WHO, WHAT)
MEASURES = pd.DataFrame(
    {
        "Elev": RNG.integers(20, 900, 30),
        "Moist": RNG.integers(0, 5, 30),
        "Temp": RNG.normal(2, 5, 30).round(1),
        **{f"soil{c}": RNG.random(30).round(2) + 1 for c in "ABCDEFGH"},
        "Depth": RNG.integers(5, 40, 30),
    },
    WHO,
)
WORDS = pd.DataFrame(np.where(CELLS, "p", "n"), WHO, WHAT)


def csv(frame, **style):
    return frame.to_csv(index=False, **style)


def read(text, **options):
    return read_network(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def columns(**named):
    return csv(pd.DataFrame(named))


def baskets(lengths):
    rng = np.random.default_rng(2)
    rows = [rng.choice(np.arange(1, 41), rng.choice(lengths), replace=False) for _ in range(60)]
    return [sorted(row) if len(lengths) == 1 else list(row) for row in rows]


EMPTY = dict.fromkeys([f"extra{c}" for c in "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefgh"], np.nan)
PIVOT = [
    ["Zeilenbeschriftungen", *WHAT, "(Leer)"],
    *([n, *(int(c) or None for c in r)] for n, r in TALLIES.iterrows()),
    ["(Leer)"],
]
FILES = {
    "member numbers, then dates": columns(
        Member_number=1000 + 37 * ROWS, Date=DAYS.strftime("%d-%m-%Y"), itemDescription=LIST.Ware
    ),
    "small numbers after dates": columns(
        Wann=DAYS.strftime("%d %b %Y"), Bon=ROWS + 1, Ware=LIST.Ware
    ),
    "numbers last": columns(
        Zeit=DAYS.strftime("%Y/%m/%d 10:00"), Ware=LIST.Ware, Beleg=536365 + ROWS
    ),
    "numbers, a date and a count": columns(
        Tx=ROWS + 1, On=DAYS, Ware=LIST.Ware, Stk=RNG.geometric(0.5, N)
    ),
    "names beside numbers and dates": columns(
        On=DAYS, Tx=ROWS + 501, Till=np.array(["north", "south", "east"])[ROWS % 3], Ware=LIST.Ware
    ),
    "dates as numbers": columns(Bon=ROWS + 1, Am=DAYS.strftime("%Y%m%d"), Ware=LIST.Ware),
    "Unix times first": columns(ts=1_600_000_000 + 977 * ROWS, Bon=ROWS + 1, Ware=LIST.Ware),
    "a date and two columns of ids": columns(Am=DAYS, Kasse=ROWS + 1, PLU=COLUMNS * 7 + 1),
    "many empty columns first": columns(**EMPTY, **LIST),
    "empty columns between": columns(Kunde=LIST.Kunde, **EMPTY, Ware=LIST.Ware),
    "columns of NA": csv(pd.DataFrame({"u": ROWS + 1, **EMPTY, "v": COLUMNS + 101}), na_rep="NA"),
    "measurements first": MEASURES.join(TALLIES).to_csv(),
    "measurements last": TALLIES.join(MEASURES[["Depth", "Temp", "Moist", "soilA"]]).to_csv(),
    "whole measurements": MEASURES[["Depth"]]
    .assign(Alt=RNG.integers(1200, 1500, 30))
    .join(TALLIES)
    .to_csv(),
    "measurements beside marks": MEASURES[["Elev", "soilA", "Depth"]]
    .join(TALLIES.clip(0, 1))
    .to_csv(),
    "one whole measurement": MEASURES[["Elev"]].join(TALLIES.clip(0, 9)).to_csv(),
    "sparse fractions last among the measurements": MEASURES[["Depth", "soilA"]]
    .assign(Rock=[0.25, 0, 0] * 10)
    .join(TALLIES)
    .to_csv(),
    "words for all three meanings": WORDS.replace({"p": "present", "n": "absent"})
    .mask(~CELLS & (np.arange(30) % 7 == 0)[:, None], "unsure")
    .to_csv(),
    "a class of M and F": csv(TALLIES.assign(Sex=["F", "F", "M"] * 10)[["Sex", *WHAT]]),
    "a pivot table that counts a nameless record": xlsx(
        pivot=[[*PIVOT[0][:-1], "(tom)"], *PIVOT[1:-1], ["(tom)", *[None] * 9, 3]]
    ),
    "JSON columns with any titles": json.dumps(LIST.to_dict("list")),
    "words": WORDS.to_csv(),
    "words beside a class": csv(WORDS.assign(Bloc=["hill", "dale"] * 15)[["Bloc", *WHAT]]),
    "a class of three": csv(TALLIES.assign(Bloc=["hill", "dale", "fen"] * 10)[["Bloc", *WHAT]]),
    "a class last": csv(TALLIES.clip(0, 1).assign(Bloc=["hill", "dale"] * 15)),
    "a pivot table in German": xlsx(pivot=PIVOT),
    "correlations in a list": csv(
        TALLIES.where(CELLS, -RNG.random(CELLS.shape).round(3) - 0.01)
        .stack()
        .rename_axis(["a", "b"])
        .reset_index(name="r")
    ),
    "JSON columns": json.dumps({"source": list(LIST.Kunde), "target": list(LIST.Ware)}),
    "JSON columns of a graph": json.dumps(
        {
            "nodes": {"id": [*WHO, *WHAT], "shape": "dot"},
            "edges": {"from": list(LIST.Kunde), "to": list(LIST.Ware)},
        }
    ),
}


@pytest.mark.parametrize("kind", FILES)
def test_read_at_once_or_by_the_first_advice(kind):
    assert sorted(counts(following_advice(partial(read, FILES[kind])))) == sorted(COUNTS)


@pytest.mark.parametrize("lengths", [(2, 3), (3, 4), (3,), (1, 2, 3), (2,) * 12 + (3,)])
def test_baskets_of_numbers(lengths):
    rows = baskets(lengths)
    network = following_advice(partial(read, "\n".join(" ".join(map(str, row)) for row in rows)))
    assert (network.shape[0], network.n_links) == (60, sum(map(len, rows)))


@pytest.mark.parametrize("length", [3, 5])
def test_unsorted_baskets_of_one_length(length):
    rows = [np.random.default_rng(i).choice(25, length, replace=False) + 1 for i in range(60)]
    network = following_advice(partial(read, csv(pd.DataFrame(rows), header=False)))
    assert (network.shape[0], network.n_links) == (60, 60 * length)


@pytest.mark.parametrize(
    "table",
    [
        {"phone": 912_000_000 + 13 * ROWS, "plan": 4000 + COLUMNS, "mins": 1 + np.arange(N) * 7},
        {**LIST, "usd": np.linspace(3e8, 2e9, N).astype(int)},
    ],
)
def test_long_ids_and_amounts_are_not_times(table):
    network = read(columns(**table))
    assert counts(network) == COUNTS and network.has_weights


def test_a_common_species_is_not_a_measurement():
    rates = np.sort(np.random.default_rng(0).lognormal(-1, 1.6, 40))[::-1]
    cells = np.random.default_rng(1).poisson(rates, (30, 40))
    assert read(pd.DataFrame(cells, WHO).add_prefix("sp").to_csv()).shape == (30, 40)


def test_a_question_about_records_offers_the_pairs():
    till = columns(
        Invoice=536365 + ROWS,
        Stock=21000 + 3 * COLUMNS,
        Text=LIST.Ware,
        Units=1 + np.arange(N) % 11,
        Price=1 + 0.35 * COLUMNS,
        Buyer=17000 + ROWS // 3,
        Land=np.array(["UK", "France", "Spain"])[ROWS // 3 % 3],
    )
    with pytest.raises(InputError, match=r'`nodes=\["Invoice", "Text"\]`'):
        read(till)


def test_a_list_that_leaves_out_some_weights_is_not_baskets():
    lines = (
        f"{r + 1} {c + 1} {RNG.integers(2, 5) if r % 2 else ''}"
        for r, c in zip(ROWS, COLUMNS, strict=True)
    )
    assert counts(read("\n".join(lines))) == COUNTS


def test_a_matrix_of_words_in_memory_as_r_gives_it():
    wide = np.random.default_rng(0).choice(list("pnz"), (20, 360), p=[0.45, 0.45, 0.1])
    for data in (wide, pd.DataFrame(wide, WHO[:20]).add_prefix("V"), pd.DataFrame(wide)):
        network = following_advice(partial(as_network, data))
        assert (counts(network), network.n_unknown) == (
            (20, 360, (wide == "p").sum()),
            (wide == "z").sum(),
        )


def test_a_class_is_kept_as_labels():
    network = read_network(CASES / "class-as-names.csv")
    assert network.names[0][0] == "R1" and network.attributes["Bloc"][0] == "hill"


@pytest.mark.parametrize("title", ["period", "Runde", ""])
@pytest.mark.parametrize("first", [1, 2001])
def test_periods_are_not_summed_as_weights(title, first):
    slices = pd.concat(LIST.sample(frac=0.6, random_state=t).assign(t=first + t) for t in range(4))
    network = read(
        csv(slices.sample(frac=1, random_state=0), header=title != "" and ["Kunde", "Ware", title])
    )
    assert network.weights[0].max() == 4 and "read_periods" in " ".join(network.notes)


def test_counts_of_pairs_that_come_back_stay_weights():
    visits = pd.concat(LIST.assign(seen=RNG.integers(1, 4, N)) for _ in range(3))
    assert read(csv(visits)).weights[0].sum() == visits.seen.sum()


@pytest.mark.parametrize(
    "name", ["Arvo\xa0Tell", "van\xa0der\xa0Berg", "J.\xa0Smith", "Plot\xa012", "Zoë\xa0Müller"]
)
def test_mac_roman(name):
    text = f"person,item\r{name},tea\r{name},jam\rBob,tea\r"
    assert read(text.encode("mac_roman")).names[0][0] == name.replace("\xa0", " ")


def test_advice_settles_every_word_at_once():
    text = ",a,b,c\nr,1,nd,0\ns,lost,2,1\nt,0,1,void\n"
    assert following_advice(partial(read, text)).n_unknown == 3
    assert following_advice(lambda **o: read(text, **{"unknown": "nd", **o})).n_unknown == 3


def test_a_few_repeated_lines_are_not_weights():
    few, many = (csv(pd.concat([LIST, LIST[:n]])) for n in (N // 10, N // 10 + 1))
    assert [read(text).has_weights for text in (few, many)] == [False, True]
    assert read(few, weight=True).has_weights and read(few, threshold=2).n_links == N // 10


def test_memberships_as_labels_begin_with_the_community_and_tell_parts_apart():
    network = read("user,film\n1,1\n1,2\n2,2\n")
    rows = ("1,user,0", "2,user,1", "1,film,1", "2,film,0")
    table = "node,part,community,role,entropy\n" + "".join(f"{row},core,1\n" for row in rows)
    labels = read_labels(io.StringIO(table), network)
    assert list(labels) == ["community", "role"] and labels["community"] == ("0", "1", "1", "0")


def test_a_file_of_labels_stays_a_part_with_a_note():
    labels = columns(Kunde=WHO, Bloc=["hill", "dale"] * 15)
    network = read_network([io.StringIO(csv(LIST)), io.StringIO(labels)])
    assert len(network.shape) == 3 and any("known labels" in note for note in network.notes)


def tagged(n_tags):
    rng = np.random.default_rng(n_tags)
    sizes = {"user": 25, "item": 20, "tag": n_tags}
    return pd.DataFrame(
        {t: [f"{t[0]}{i}" for i in rng.integers(n, size=150)] for t, n in sizes.items()}
    )


@pytest.mark.parametrize("n_tags", [25, 60])
def test_a_sound_first_pair_is_returned_with_a_warning(n_tags):
    for call in (partial(read, csv(tagged(n_tags))), partial(as_network, tagged(n_tags))):
        with pytest.warns(AmbiguousInputWarning, match=r'Or use .*"tag"\]`') as caught:
            assert call().part_names == ("user", "item")
        assert caught[0].filename == __file__


def test_a_plainly_better_pair_is_still_asked_about():
    with pytest.raises(InputError, match="more than one way"):
        read_network(CASES / "wide-records.csv")


@pytest.mark.parametrize("more", ["", "Di,Fair\nAnn,Dance\n", "Di,Fair\nEd,Fair\nFay,Dance\n"])
def test_one_cell_with_a_separator_is_a_name_with_a_warning(more):
    with pytest.warns(AmbiguousInputWarning, match='split=";"'):
        network = read("person,event\nAnn,Fair\nBob,Dance\nCy,Fair;Dance\n" + more)
    assert "Fair;Dance" in network.names[1]


def test_a_frame_of_numbers_that_is_read_as_links_names_the_other_reading():
    frame = pd.DataFrame({"user": ROWS, "item": COLUMNS + 1})
    with pytest.warns(AmbiguousInputWarning, match='layout="matrix"'):
        assert counts(as_network(frame)) == COUNTS
    with warnings.catch_warnings(action="error"):
        assert as_network(frame, layout="matrix").shape == (N, 2)
        assert counts(as_network(frame, layout="edges")) == COUNTS
