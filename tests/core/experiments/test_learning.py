import numpy as np
import pandas as pd
import pytest

from wsbmf_core import BRIM, WSBMF, InputError, generators, learning_curve, load_sample, nmi


@pytest.fixture(scope="module")
def planted():
    return generators.barber(0.25, random_state=1)


def test_the_curve_starts_at_the_plain_fit_and_climbs(planted):
    model = WSBMF()
    curve = learning_curve(planted.network, "planted", 20, model=model)
    assert list(curve) == ["answers", "score"] and curve["answers"].tolist() == [*range(21)]
    assert not hasattr(model, "labels_")
    assert curve["score"][0] == pytest.approx(
        nmi(planted.labels, model.fit(planted.network).labels_)
    )
    assert curve["score"][20] > curve["score"][0] + 0.03
    lies = learning_curve(planted.network, "planted", 8, wrong=1)
    assert lies["score"][8] < curve["score"][8]


def test_true_answers_about_doubtful_nodes_found_no_community():
    scores = learning_curve(load_sample("planted"), "planted", 12)["score"]
    assert scores.min() > scores[0] - 0.01


def test_a_truth_by_name_in_order_or_for_some_nodes(planted):
    network, classes = planted.network, planted.labels[:60]
    by_name = pd.Series(classes, network.names[0]).iloc[::-1]
    curves = [learning_curve(network, t, 3, ask="random") for t in (classes, by_name)]
    pd.testing.assert_frame_equal(*curves)
    # Three nodes have only three pairs.
    for ask in ("suggested", "random"):
        assert len(learning_curve(network, {"R1": "a", "R2": "a", "R30": "b"}, 9, ask=ask)) == 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"truth": "colour"}, "no known label"),
        ({"truth": [0, 1]}, "has 2 entries"),
        ({"truth": [np.nan] * 60}, "fewer than two"),
        ({"ask": "best"}, "suggested"),
        ({"wrong": 2}, "from 0 to 1"),
        ({"n_answers": -1}, "number of answers"),
        ({"model": BRIM()}, "takes no answers"),
    ],
)
def test_bad_input(planted, arguments, message):
    with pytest.raises(InputError, match=message):
        learning_curve(planted.network, **{"truth": "planted"} | arguments)
