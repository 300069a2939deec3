from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from tests.planted_periods import EVENTS, drawn, drifting, with_event
from wsbmf_core import WSBMF, Constraint, InputError, as_network, compare, nmi, track
from wsbmf_core.analysis.change.moves import moved
from wsbmf_core.analysis.change.tracking.continuity import continued
from wsbmf_core.result import Identity


def moves(series):
    return [len(compare(*both).moves) for both in pairwise(series.results.values())]


def rows(series):
    return series.to_frame().query("part == 'rows'")["community"].to_numpy()


def test_compare_goes_by_names_and_members(women_result):
    before, network = women_result, women_result.network
    table = pd.DataFrame(network.links[0].toarray(), *network.names)
    changed = as_network(table.iloc[::-1].rename(index={"Flora Price": "<b>Ada</b>"}))
    order = np.r_[17:-1:-1, 18:32]
    membership, strength = before.membership[order, ::-1], before.strength[order, ::-1]
    membership[17] = ~membership[17]
    after = replace(before, network=changed, membership=membership, strength=strength)
    found = compare(before, after)
    assert found.matches == {0: 1, 1: 0} and 0.7 < found.nmi < 1
    assert found.to_frame()[["node", "change"]].to_numpy().tolist() == [
        ["Evelyn Jefferson", "moved"],
        ["<b>Ada</b>", "came"],
        ["Flora Price", "left"],
    ]
    assert found.table.to_numpy().sum() == 31 and np.trace(found.table) == 1
    assert found.summary().startswith("1 of the 31 nodes in both results moved, 1 came, 1 left.")
    assert sum(go.Figure(found.plot().to_dict()).data[-2].y) == 2 * 33


def test_what_cannot_be_compared(women_result):
    with pytest.raises(InputError, match="share no node"):
        compare(women_result, WSBMF(2).fit(np.eye(2)))
    with pytest.raises(InputError, match="use nmi"):
        compare([0, 1], [0, 1])


@pytest.mark.parametrize("method", ["refined", "paper"])
def test_drifting_rows_are_followed(method):
    periods, truth = drifting(n_periods=4)
    series = track(periods, WSBMF(4, method, n_init=2))
    assert nmi(truth, rows(series)) > 0.95 and series.events.empty


def test_sparse_periods_lean_on_each_other():
    periods, truth = drifting(0.2, 0.05, n_periods=4)
    model = WSBMF(4, n_init=2)
    alone = nmi(truth[:120], model.fit(periods[0]).labels_[:120])
    assert nmi(truth, rows(track(periods, model))) > alone + 0.1


@pytest.mark.parametrize("kind", EVENTS)
def test_an_event_is_reported_in_its_period(kind):
    series = track(dict(zip("abc", with_event(kind, 2, n_periods=3), strict=True)))
    assert series.events[["period", "event"]].to_numpy().tolist() == [["c", kind]]
    assert (series.events["other"][0] >= 0) == (kind in ("split", "merger"))
    assert go.Figure(series.plot(part="rows").to_dict()).data[-1].name == kind
    assert not series.to_frame().isna().any(axis=None)


def test_identical_periods_get_the_plain_fit_and_an_empty_one_a_note(women, women_result):
    table = pd.DataFrame(women.links[0].toarray(), *women.names)
    series = track({1: table, 2: 0 * table, 3: table.iloc[::-1]})
    assert [*series.results] == [1, 3] and moves(series) == [0] and "period 2" in series.notes[0]
    assert compare(women_result, series.results[3]).moves.empty


def test_a_thin_period_is_no_change():
    periods = with_event("end", 3, n_periods=3)
    periods[1] *= np.random.default_rng(0).random((120, 80)) < 0.1
    assert moves(track(periods, WSBMF(4, n_init=2))) == [0, 0]


def test_constraints_and_pins_hold_wherever_their_nodes_are():
    constraints = [Constraint("R1", "R40", "together"), Constraint("R2", "R3", "apart")]
    constraints.append(Constraint("R119", "R4", "together"))
    periods = with_event("birth", 1, n_periods=3)
    series = track(periods, WSBMF(n_init=2), constraints, pins={"R70": "Third", "R120": "Late"})
    held = [len(result.pairs) - len(result.broken) for result in series.results.values()]
    assert held == [2, 3, 3]
    for name, title in (("R71", "Third"), ("R110", "Late")):
        assert {series.titles[own[0]] for own in series.path(0, name).values()} == {title}


def test_a_refit_continues_the_numbers_names_and_colours():
    periods = drifting(n_periods=2)[0]
    first = track(periods, WSBMF(4, n_init=2))
    first = first.with_identities({n: Identity(9 - n, f"G{n}", "#123456") for n in range(4)})
    again = track(periods, WSBMF(4, "paper", n_init=2)).continuing(first)
    assert again.communities == first.communities
    assert (rows(again) == rows(first)).mean() > 0.95


@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::UserWarning")
@pytest.mark.parametrize("seed", range(8))
def test_any_small_series_is_well_formed(seed):
    rng = np.random.default_rng(seed)
    periods = []
    for _ in range(3):
        names = [rng.choice([f"{p}{i}" for i in range(9)], rng.integers(2, 9), False) for p in "rc"]
        cells = rng.choice([0, 1, 5, np.nan], [*map(len, names)], p=rng.dirichlet([3, 2, 1, 0.3]))
        cells[0, 0] = 1
        periods.append(pd.DataFrame(cells, *names))
    model = WSBMF([None, 2][seed % 2], ["refined", "paper"][seed // 2 % 2], weighted=seed % 3 > 0)
    series = track(periods, model.set_params(n_init=1))
    for result in series.results.values():
        assert result.membership.any(axis=0).all() and result.k <= (model.n_communities or 9)
        assert set(result.strength.sum(axis=1).round(6)) <= {0, 1}
    assert series.plot().data and len(series.to_frame()) == sum(sum(p.shape) for p in periods)


def test_a_period_that_lies_the_other_way_is_turned_and_a_strange_one_noted(women_result):
    network = women_result.network
    table = pd.DataFrame(network.links[0].toarray(), *network.names)
    series = track([network, table.T, table.add_prefix("x").add_prefix("x", axis=0)], WSBMF(2))
    assert series.results[1].network.names == network.names
    assert set(series.to_frame()["part"]) == set(network.part_names)
    assert [*series.path("events", "E1")] == [0, 1]
    assert series.notes == (
        "The periods 1 and 2 share no node, so no community can go from one to the other.",
    )


def test_a_refit_goes_by_the_same_members_while_they_are_there():
    series = track(drifting(n_periods=2)[0], WSBMF(4))
    first, second, *_ = series.communities.values()
    last = series.results[0].network.node_names[np.flatnonzero(series.results[0].labels == 0)[-1]]
    before = series.with_identity(replace(first, namesakes=(last,)))
    before = before.with_identity(replace(second, namesakes=("gone",)))
    titles = series.continuing(before).titles
    assert (titles[0], titles[1]) == (last, series.titles[1])


@pytest.mark.parametrize(("k", "parts"), [(None, 2), (4, 2), (4, 1)])
def test_a_sudden_change_of_everything_blurs_neither_side(k, parts):
    rng = np.random.default_rng(0)
    before = [np.repeat(range(4), 30), np.repeat(range(4), 20)]
    after = [*map(rng.permutation, before[:parts]), *before[parts:]]
    truths = before, before, after
    series = track([drawn(*truth, 0.45, 0.06, rng) for truth in truths], WSBMF(k))
    for truth, result in zip(truths, series.results.values(), strict=True):
        assert nmi(np.concatenate(truth), result.labels) > 0.95
    assert set(series.events["period"]) <= {2}


def test_faint_periods_show_no_events_that_were_not_planted():
    series = track(drifting(0.2, 0.05, n_periods=3)[0])
    assert len(series.communities) == 4 and series.events.empty


@pytest.mark.parametrize("k", [None, 4])
def test_each_period_has_a_verdict_of_its_own(k):
    rng, labels = np.random.default_rng(0), (np.repeat(range(4), 30), np.repeat(range(4), 20))
    periods = [drawn(*labels, *chances, rng) for chances in [(0.12, 0.12)] * 3 + [(0.4, 0.05)] * 3]
    results = track(periods, WSBMF(k)).results.values()
    assert all(
        r.k == 1 or ("rest on" in "".join(r.notes)) == (t < 3) for t, r in enumerate(results)
    )
    assert [r.verdict for r in results] == ["no better than chance"] * 3 + ["well supported"] * 3


def numbered(result, numbers, name=""):
    """With these numbers for the nodes. The highest may have a pinned name."""
    own = sorted(set(numbers))
    membership = np.array(numbers)[:, None] == own
    identities = tuple(Identity(n, name if n == own[-1] else "") for n in own)
    return replace(result, membership=membership, strength=membership * 1.0, identities=identities)


@pytest.mark.parametrize(
    ("later", "right"),
    [
        ([0] * 12 + [5] * 20, [0] * 12 + [1] * 20),
        ([0] * 12 + [5] * 16 + [1] * 4, [0] * 12 + [1] * 16 + [5] * 4),
        ([0] * 32, [1] * 32),
        ([0] * 12 + [1] * 16 + [5] * 4, [0] * 12 + [1] * 16 + [5] * 4),
    ],
)
def test_a_number_goes_with_most_of_its_members(women_result, later, right):
    steps = [numbered(women_result, own) for own in ([0] * 12 + [1] * 20, later, later)]
    for result in continued(steps)[1:]:
        assert result.numbers[result.labels].tolist() == right


def test_a_pinned_name_reaches_back_to_the_community_that_it_continues(women_result):
    steps = (
        numbered(women_result, [0] * 16 + [1] * 16),
        numbered(women_result, [0] * 16 + [5] * 16, "A"),
    )
    first, second = continued(steps)
    assert first.communities == second.communities == (Identity(0), Identity(5, "A"))


def test_the_slider_and_compare_count_the_same_moves():
    results = [*track(drifting(0.3, 0.06, n_periods=3)[0], WSBMF(4)).results.values()]
    for before, after in pairwise(results):
        renumbered = after.with_identities([Identity(n) for n in (7, 0, 1, 2)])
        count = len(compare(before, after).moves)
        assert moved(before, after).sum() == moved(before, renumbered).sum() == count > 0
