"""One answer is an exception, and several that agree are a rule."""

import pickle
import warnings
from itertools import combinations, pairwise, product

import numpy as np
import pytest

from wsbmf_core import WSBMF, BrokenConstraintsWarning, Constraint, as_network, generators, nmi
from wsbmf_core.constraints import resolve
from wsbmf_core.method.matrices import build_matrices
from wsbmf_core.project import measuring
from wsbmf_core.project.work import Project
from wsbmf_core.writing.script import script_text

ROWS = np.arange(120) // 30


def four_blocks(seed=0, inside=0.5):
    """120 rows × 80 columns. The first block has two halves, too faint for the search to take."""
    columns = np.arange(80) // 20
    chances = np.where(ROWS[:, None] == columns, inside, 0.02)
    chances[:15, :10] = chances[15:30, 10:20] = inside + 0.15
    chances[:15, 10:20] = chances[15:30, :10] = inside - 0.15
    return (np.random.default_rng(seed).random(chances.shape) < chances).astype(float)


def typical(model, nodes, n=3):
    nodes = np.asarray(nodes)
    return nodes[np.argsort(-model.strength_[nodes].max(axis=1), kind="stable")[:n]].tolist()


def same_split(a, b):
    return nmi(a, b) == pytest.approx(1)


@pytest.fixture
def plain():
    model = WSBMF().fit(four_blocks())
    assert same_split(model.labels_[:120], ROWS)
    return model


@pytest.mark.parametrize("gamma", [None, 1.0])
@pytest.mark.parametrize(
    "chain",
    [
        [
            ("Ruth", "Brenda", "apart"),
            ("Brenda", "Pearl", "together"),
            ("Pearl", "Dorothy", "together"),
        ],
        [
            ("Sylvia", "Theresa", "together"),
            ("Flora", "Theresa", "apart"),
            ("Evelyn", "Flora", "together"),
        ],
    ],
)
def test_a_short_chain_does_not_put_every_woman_everywhere(women, women_result, chain, gamma):
    full = {name.split()[0]: name for name in women.node_names}
    constraints = [Constraint(full[a], full[b], kind, gamma) for a, b, kind in chain]
    result = WSBMF().fit(women, constraints).result_
    assert result.k == 2
    assert np.sum(result.roles == "overlap") <= np.sum(women_result.roles == "overlap") + 3


@pytest.mark.parametrize("k", [None, 2])
def test_no_short_chain_collapses_a_result(women, women_result, k):
    rng, model = np.random.default_rng(28), WSBMF(k)
    for _ in range(100):
        nodes = rng.choice(18 if rng.random() < 0.5 else 32, rng.integers(3, 6), replace=False)
        gamma = [None, 1.0, 5.0][rng.integers(3)]
        chain = [
            Constraint(int(a), int(b), str(rng.choice(["together", "apart"])), gamma)
            for a, b in pairwise(nodes)
        ]
        result = model.fit(women, chain).result_
        others = np.setdiff1d(np.arange(32), nodes)
        more = np.sum(result.roles[others] == "overlap") - np.sum(women_result.roles == "overlap")
        assert more <= 3 and result.k >= 2, chain


@pytest.mark.parametrize("kind", ["together", "apart"])
def test_one_answer_moves_no_other_node(plain, kind):
    before, (a, b) = plain.labels_.copy(), (40, 70) if kind == "together" else (40, 41)
    result = plain.fit(four_blocks(), [Constraint(a, b, kind)]).result_
    assert result.k == 4 and not result.broken and not result.k_changes
    assert same_split(np.delete(result.labels, [a, b]), np.delete(before, [a, b]))


@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize("as_pairs", [False, True])
def test_typical_members_of_two_communities_merge_them(plain, side, as_pairs):
    first, second = (
        (range(30, 60), range(60, 90)) if side == 0 else (range(140, 160), range(160, 180))
    )
    nodes = typical(plain, first) + typical(plain, second)
    if as_pairs:
        plain.fit(four_blocks(), [Constraint(a, b, "together") for a, b in combinations(nodes, 2)])
    else:
        plain.fit(four_blocks(), pins=dict.fromkeys(nodes, "One"))
    assert same_split(plain.labels_[:120], np.array([0, 1, 1, 2])[ROWS])
    assert plain.result_.reason == (
        "The links alone give k = 4. Your answers merge 2 communities into 1."
    )


HALVES = {
    0: "Left",
    1: "Left",
    2: "Left",
    3: "Left",
    15: "Right",
    16: "Right",
    17: "Right",
    18: "Right",
}


def test_pins_that_split_a_community_add_one_and_leave_the_others(plain):
    labels = plain.fit(four_blocks(), pins=HALVES).labels_
    assert plain.n_communities_ == 5 and same_split(labels[30:120], ROWS[30:])
    assert np.mean(labels[:30] == np.repeat(labels[[0, 15]], 15)) >= 0.8
    assert not set(labels[:30]) & set(labels[30:120]) and plain.verdict_ == "well supported"


def test_firm_constraints_get_the_community_that_they_need(women):
    triangle = [Constraint(a, b, "apart") for a, b in combinations((0, 1, 13), 2)]
    for result in (
        WSBMF().fit(women, triangle).result_,
        Project.new(women).refit().with_constraints(triangle).refit().result,
    ):
        assert result.k == 3 and not result.broken and result.k_changes
        assert (result.roles[[0, 1, 13]] != "outlier").all()


def test_the_project_follows_the_answers_and_goes_back(plain, saved_again):
    start = Project.new(as_network(four_blocks())).refit()
    split = start.with_pins(HALVES).refit()
    assert (split.result.k, split.search.k, split.outdated) == (5, 5, False)
    assert split.result.reason.startswith("The links alone give k = 4.")
    np.testing.assert_array_equal(
        split.result.strength.max(axis=1),
        plain.fit(four_blocks(), pins=HALVES).strength_.max(axis=1),
    )
    assert saved_again(split).result.k_changes == split.result.k_changes
    assert "n_communities=None" in script_text(split)
    assert (
        measuring.tested(split, 1).significance.observed
        == measuring.tested(start, 1).significance.observed
    )
    back = split.without(pinned=HALVES).refit()
    assert (
        same_split(back.result.labels, start.result.labels)
        and back.result.reason == start.result.reason
    )


def test_stability_repeats_a_fit_whose_k_the_answers_changed(plain):
    nodes = typical(plain, range(30, 60)) + typical(plain, range(60, 90))
    assert plain.fit(four_blocks(), pins=dict.fromkeys(nodes, "One")).stability(3).mean() > 0.85


def test_neither_the_order_of_the_answers_nor_earlier_fits_matter(plain):
    rng, classes = np.random.default_rng(1), np.r_[[4] * 15, ROWS[15:]]
    answers = [
        Constraint(int(a), int(b), "together" if classes[a] == classes[b] else "apart")
        for a, b in combinations(rng.choice(60, 12, replace=False), 2)
    ]
    for n in (5, 20, None):
        plain.fit(four_blocks(), answers[:n])
    fresh = WSBMF().fit(four_blocks(), [Constraint(c.b, c.a, c.kind) for c in answers[::-1]])
    np.testing.assert_array_equal(plain.strength_, fresh.strength_)


def answered(model, network, classes, n, part, wrong=()):
    answers = []
    for i in range(n):
        a, b = model.suggest_pairs(1, part=part)[0]
        yes = (classes[a] == classes[b]) != (i in wrong)
        answers.append(Constraint(a, b, "together" if yes else "apart"))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", BrokenConstraintsWarning)
            model.fit(network, answers)
    return np.setdiff1d([*classes], [node for c in answers for node in (c.a, c.b)])


@pytest.mark.parametrize("shape", ["rows", "columns", "unknown cells", "chain"])
def test_suggested_questions_teach_what_the_links_do_not_say(shape):
    """The user sees two classes, of two blocks each."""
    B, part, first = four_blocks(), 0, 0
    if shape == "unknown cells":
        B[np.random.default_rng(1).random(B.shape) < 0.2] = np.nan
    elif shape == "columns":
        B, part, first = B.T, 1, 80
    elif shape == "chain":
        B, part, first = [four_blocks(1).T, B], 1, 80
    network = as_network(B)
    classes = dict(enumerate(ROWS // 2, first))
    model = WSBMF().fit(network)
    assert model.n_communities_ >= 4
    rest = answered(model, network, classes, 20, part)
    assert same_split(model.labels_[rest], [classes[node] for node in rest])


def test_one_wrong_answer_among_many_merges_nothing(plain):
    classes = dict(enumerate(ROWS))
    for wrong in (0, 3, 8):
        model = WSBMF().fit(four_blocks())
        rest = answered(model, four_blocks(), classes, 24, 0, [wrong])
        assert nmi(model.labels_[rest], ROWS[rest]) > 0.9


def test_a_split_that_rests_on_one_no_is_asked_about_again(plain):
    answers = [Constraint(a, b, "together") for a, b in ((30, 31), (30, 32), (40, 41), (40, 42))]
    answers += [Constraint(30, 40, "apart"), Constraint(30, 0, "apart"), Constraint(40, 0, "apart")]
    assert plain.fit(four_blocks(), answers).n_communities_ == 5
    a, b = sorted(plain.suggest_pairs(1, part=0)[0])
    assert a in (31, 32) and b in (41, 42)
    plain.fit(four_blocks(), [*answers, Constraint(a, b, "together")])
    assert same_split(plain.labels_[43:120], ROWS[43:])


def test_a_merge_beside_a_split_changes_neither(plain):
    nodes = typical(plain, range(30, 60)) + typical(plain, range(60, 90))
    before = plain.fit(four_blocks(), pins=HALVES).labels_[:120].copy()
    after = plain.fit(four_blocks(), pins=HALVES | dict.fromkeys(nodes, "One")).labels_[:120]
    assert same_split(after, np.where(ROWS == 2, before[30], before))


def test_a_node_that_gives_way_shows_it_in_its_strengths(women, women_result):
    ruth = women.position("Ruth DeSand")
    result = WSBMF().fit(women, [Constraint(ruth, "Verne Sanderson", "together")]).result_
    assert result.roles[ruth] == "member" and not result.broken
    assert result.entropy[ruth] > women_result.entropy[ruth] + 0.2


def test_a_softened_constraint_may_have_a_whole_number_as_its_weight(women):
    project = Project.new(women).with_constraints([Constraint(0, 13, "together")])
    assert len(project.softened(project.pairs, 1).refit().result.broken) == 1


def test_an_open_k_counts_no_empty_community(women):
    rng = np.random.default_rng(3)
    model = WSBMF()
    for _ in range(40):
        pairs = rng.choice([*combinations(rng.choice(32, 5, replace=False).tolist(), 2)], 8)
        light = [Constraint(int(a), int(b), "apart", 0.7) for a, b in pairs]
        assert model.fit(women, light).membership_.any(axis=0).all()


def test_nodes_between_other_communities_still_overlap_after_a_merge():
    B = four_blocks(inside=0.7)
    B[:4, 60:] = B[90:94, 60:]
    model = WSBMF().fit(B)
    assert (model.result_.roles[:4] == "overlap").all()
    nodes = typical(model, range(30, 60)) + typical(model, range(60, 90))
    model.fit(B, pins=dict.fromkeys(nodes, "One"))
    assert (model.result_.roles[:4] == "overlap").all() and model.result_.k_changes


def test_a_small_network_has_questions_until_every_pair_is_answered():
    network, classes = as_network(np.kron(np.eye(2), np.ones((3, 3)))), dict(enumerate("aaabbb"))
    model = WSBMF().fit(network)
    answered(model, network, classes, 15, 0)
    assert model.suggest_pairs(1, part=0) == []


def test_a_pickled_model_leaves_its_remembered_work_behind(plain):
    again = pickle.loads(pickle.dumps(plain))
    assert len(pickle.dumps(again)) == pytest.approx(len(pickle.dumps(plain.result_)), 0.1)
    assert again.suggest_pairs(3) == plain.suggest_pairs(3)


@pytest.mark.parametrize("method", ["refined", "paper"])
def test_the_cell_of_l_that_is_shown_decides_the_fit(women, method):
    """Evelyn and Nora are far apart: a light cell leaves them so, and a heavy one joins them."""

    def cell_and_fit(gamma):
        constraints = [Constraint(0, 13, "together", gamma)] if gamma else []
        _, L = build_matrices(women, resolve(women, constraints)).window(np.array([0, 13]))
        shared = WSBMF(2, method).fit(women, constraints).membership_[[0, 13]].all(axis=0).any()
        return L[0, 1], shared

    assert [*map(cell_and_fit, (0, 0.1, 100))] == [(0, False), (0.1, False), (100, True)]


@pytest.mark.parametrize("method", ["refined", "paper"])
def test_a_cell_of_l_at_zero_hides_what_a_holds_there(method):
    B = four_blocks()[30:90, 20:60]
    other, ignored = B.copy(), [Constraint(0, 60 + j, "ignore") for j in range(40)]
    other[0] = B[-1]
    _, L = build_matrices(as_network(B), resolve(as_network(B), ignored)).window(np.arange(100))
    assert not L[0].any()
    seen, hidden = (
        [WSBMF(2, method).fit(links, given).result_ for links in (B, other)]
        for given in ([], ignored)
    )
    assert not same_split(seen[0].labels, seen[1].labels)
    np.testing.assert_array_equal(hidden[0].strength, hidden[1].strength)


def test_a_node_in_two_communities_does_not_tie_them_together():
    links = four_blocks()
    links[30:34] = np.maximum(links[30:34], links[60:64])
    plain = WSBMF().fit(links)
    both = [node for node in range(30, 34) if plain.membership_[node].sum() == 2]
    ours, theirs = typical(plain, range(34, 60)), typical(plain, range(60, 90))
    pairs = [*pairwise(ours), *pairwise(theirs), *product(both, [ours[0], *theirs[:2]])]
    steered = WSBMF().fit(links, [Constraint(a, b, "together") for a, b in pairs])
    assert len(both) >= 2
    assert np.array_equal(steered.membership_, plain.membership_)


def test_noes_alone_found_no_community_where_all_members_are_alike():
    network = generators.non_overlapping(3, random_state=1).network
    plain = WSBMF().fit(network)
    rows = plain.labels_[: network.shape[0]]
    members = [typical(plain, np.flatnonzero(rows == c)) for c in range(4)]
    answers = [Constraint(a, b, "together") for a, b, _ in members]
    stray = members[0][2]
    answers += [Constraint(stray, own[0], "apart") for own in members]
    steered = WSBMF().fit(network, answers)
    others = np.arange(network.n_nodes) != stray
    assert same_split(steered.labels_[others], plain.labels_[others])
    assert steered.labels_[stray] != steered.labels_[members[0][0]]
