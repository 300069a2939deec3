"""A series of networks, from a column of periods, from dates, or from a file for each period."""

import io
import json

import pandas as pd
import pytest

from tests.core.reading.cases import CASES, counts
from tests.core.reading.test_kinds import cells
from wsbmf_core import InputError, as_network, load_sample, read_network
from wsbmf_core.building.periods import pooled
from wsbmf_core.reading.periods import read_periods
from wsbmf_core.samples import load_periods
from wsbmf_ui.cli import main

LINKS = pd.DataFrame(
    [
        ("Ann", "chess", "2021-03-14", 2),
        ("Bob", "judo", "2020-12-25", 1),
        ("Ann", "judo", "2020-11-02", 5),
        ("Cy", "chess", "2021-03-20", 1),
        ("Ann", "chess", "2021-03-21", 1),
    ],
    columns=["person", "club", "when", "visits"],
).astype({"when": "datetime64[s]"})
BY_YEAR = {
    "2020": {("Bob", "judo"): 1, ("Ann", "judo"): 5},
    "2021": {("Ann", "chess"): 3, ("Cy", "chess"): 1},
}
SLICES = [CASES / "slice-spring.csv", CASES / "slice-autumn.csv"]


def read(text, *args, **options):
    return read_periods(io.StringIO(text), *args, **options)


def contents(periods):
    return {label: cells(network) for label, network in periods.items()}


def notes(periods):
    return " ".join(pooled(periods).notes)


@pytest.mark.parametrize(
    "style",
    ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y 10:30", "%b %d, %Y", "%Y-%m-%dT08:00:00Z"],
)
def test_dates_are_cut_however_they_are_written(style):
    text = LINKS.to_csv(index=False, date_format=style)
    assert contents(read(text, period="year")) == BY_YEAR
    assert list(read(text, "when", every="month")) == ["2020-11", "2020-12", "2021-03"]
    assert "no links: 2021-01, 2021-02" in notes(read(text, period="month"))


@pytest.mark.parametrize(
    "stamps", [LINKS.when, LINKS.when.astype("int64"), LINKS.when.dt.strftime("%Y%m%d")]
)
def test_frames_with_dates_or_time_stamps(stamps):
    frame = LINKS.assign(when=stamps).rename(columns={"when": "timestamp"})
    assert contents(read_periods(frame, period="year")) == BY_YEAR


def test_a_column_of_periods_may_stand_anywhere_and_is_guessed():
    frame = LINKS.assign(when=LINKS.when.dt.year).rename(columns={"when": "year"})
    for order in (frame, frame[["year", "person", "club", "visits"]]):
        assert contents(read_periods(order, period="year")) == BY_YEAR
        assert contents(read(order.to_csv(index=False))) == BY_YEAR
    assert list(
        read_periods(frame.groupby(["year", "person", "club"]).visits.sum(), "year")
    ) == list(BY_YEAR)
    assert list(read("1 7 10\n2 7 9.0\n1 8 9\n", period=3)) == ["9", "10"]


def test_a_period_holds_only_its_own_nodes_with_their_labels():
    text = "person,club,wave,town\nAnn,chess,w10,Ely\nBob,judo,w9,Rye\nAnn,judo,w9,Ely\n"
    periods = read(text, "wave")
    assert list(periods) == ["w9", "w10"]
    assert periods["w10"].names == (("Ann",), ("chess",))
    assert periods["w9"].attributes["town"] == ("Ely", "Rye", "")


def test_months_are_told_apart_by_their_year():
    text = "year,month,person,club\n2021,1,Ann,judo\n2020,12,Bob,judo\n2020,1,Ann,chess\n"
    assert list(read(text, "month")) == ["2020-01", "2020-12", "2021-01"]


def test_a_matrix_with_a_row_for_each_node_and_period():
    text = "plot,year,oak,ash,elm\np1,2001,3,0,0\np2,2001,0,1,0\np1,2002,0,0,2\np2,2002,1,0,0\n"
    assert contents(read(text, "year"))["2002"] == {("p1", "elm"): 2, ("p2", "oak"): 1}


def test_periods_go_with_kinds():
    text = "who,bill,vote,year\nAnn,tax,yea,2001\nBob,tax,nay,2001\nAnn,tax,nay,2002\n"
    assert contents(read(text, "year", kind="vote"))["2002"] == {("Ann", "tax: nay"): 1}


def test_periods_without_links_and_rows_without_a_period_get_notes():
    text = "a,b,year,weight\nAnn,tea,2001,3\nAnn,tea,2002,0\nBob,tea,2003,1\nCy,tea,,4\n"
    periods = read(text, "year", threshold=2)
    assert list(periods) == ["2001"]
    assert "no links: 2002, 2003" in notes(periods) and "1 row without a period" in notes(periods)


def test_a_file_for_each_period(tmp_path):
    texts = {
        "w10": "club,person\njudo,Ann\n",
        "w2": "person,club\nAnn,chess\nBob,judo\n",
        "w3": "person,club\n",
    }
    for name, text in texts.items():
        (tmp_path / f"{name}.csv").write_text(text)
    periods = read_periods([tmp_path / f"{name}.csv" for name in ("w2", "w10", "w3")])
    assert list(periods) == ["w2", "w10"] and "no links: w3" in notes(periods)
    assert cells(periods["w10"]) == {("Ann", "judo"): 1}
    assert list(read_periods({"late": SLICES[1], "early": SLICES[0]})) == ["late", "early"]
    assert list(read_periods([pd.read_csv(path) for path in SLICES])) == ["1", "2"]


def test_files_with_the_same_sides_are_pooled_unless_a_chain_is_asked_for():
    network = read_network(SLICES)
    assert counts(network) == (12, 6, 30) and "read_periods" in network.notes[-1]
    assert counts(as_network([pd.read_csv(path) for path in SLICES])) == (12, 6, 30)
    assert len(read_network(SLICES, pool=False).shape) == 3
    numbers = [io.StringIO(text) for text in ("1 1\n2 1\n2 2\n", "1 1\n1 2\n2 2\n")]
    assert len(read_network(numbers).shape) == 3


def test_a_pair_is_unknown_in_the_pool_if_no_period_knows_it():
    periods = read_periods(
        [io.StringIO(t) for t in (",a,b,c\nr,1,?,?\ns,0,1,0\n", ",a,b\nr,1,0\ns,0,1\n")]
    )
    assert set(cells(pooled(periods), "unknown")) == {("r", "c")}


def test_the_sample_by_month_adds_up_to_that_of_the_year():
    assert cells(pooled(load_periods("flights_by_month"))) == cells(load_sample("flights"))


def test_flags(capsys):
    for flags in (
        [str(CASES / "period-as-weight.csv"), "--period", "period"],
        [*map(str, SLICES), "--period"],
    ):
        assert main(["inspect", "--json", *flags]) == 0
        found = json.loads(capsys.readouterr().out)
        assert found["links"] == 30 and len(found["periods"]) in (2, 4)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("person,club\nAnn,judo\n", {}, "no column seems to hold periods"),
        (
            "person,club,day\nAnn,judo,2020-01-05\nBob,judo,soon\n",
            {"period": "day", "every": "year"},
            'line 3: "soon" is not a date',
        ),
        ("person,club,year\nAnn,judo,2020\n", {"period": "wave"}, 'no column "wave"'),
        ("*Vertices 3 1\n*Edges\n1 2\n1 3\n", {}, "only a table"),
    ],
)
def test_errors(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_a_file_with_only_its_header_is_a_period_without_links():
    texts = "a,b\nAnn,Tea\nBob,Tea\n", "a,b\n", "a,b\nAnn,Jam\nCy,Jam\n"
    periods = read_periods([io.StringIO(text) for text in texts])
    assert list(periods) == ["1", "3"] and "no links: 2" in periods["1"].notes[-1]


def test_files_of_the_same_numbers_are_pooled_unless_the_numbers_fit_a_chain():
    def shape(*texts):
        return read_network([io.StringIO(text) for text in texts]).shape

    assert shape("1,101\n2,101\n2,102\n3,102", "1,102\n2,101\n3,102\n3,101") == (3, 2)
    assert shape("1,1\n2,1\n2,2\n3,3", "1,2\n2,1\n3,3\n3,1") == (3, 3, 3)
