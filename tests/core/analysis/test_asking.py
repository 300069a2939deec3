from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from wsbmf_core import WSBMF, as_network
from wsbmf_core.analysis.description.asking import (
    another_example,
    telling_neighbours,
)
from wsbmf_core.analysis.description.subject import part_with_words
from wsbmf_core.constraints import Pair

FILMS = ["Heat (1995)", "Toy_Story", "千と千尋", "1984"]


@pytest.mark.parametrize(
    ("rows", "columns", "part"),
    [
        (["414", "474", "599", "68"], FILMS, 1),
        (["user 1", "user 2", "user 3", "user 4"], FILMS, 1),
        (["A2SUAM1J", "3fa9c1", "B00X4WHP", "u_17"], FILMS, 1),
        (["Vote 1: yea", "Vote 1: nay", "Vote 2: yea", "Vote 2: nay"], FILMS, 1),
        (["Ann", "Bo", "Cy", "Di"], FILMS, 0),
        (["1", "2", "3", "4"], ["5", "6", "7", "8"], 0),
    ],
)
def test_questions_come_from_the_side_with_words(rows, columns, part):
    assert part_with_words(as_network(pd.DataFrame(np.eye(4), rows, columns))) == part


def test_telling_neighbours_are_not_the_popular_ones(women, women_result):
    telling = telling_neighbours(women_result, women.position("Evelyn Jefferson"), 99)
    names = [women.node_names[node] for node in telling]
    assert len(names) == 8 and set(names[-2:]) == {"E8", "E9"}


def test_a_heavy_link_tells_more_from_either_side():
    cells = np.kron(np.eye(2), np.ones((4, 4)))
    cells[3, 2] = 30
    result = WSBMF(2, weighted=True).fit(cells).result_
    assert telling_neighbours(result, 3, 1) == [10] and telling_neighbours(result, 10, 1) == [3]


def test_another_example_is_of_the_same_community_and_part(women_result):
    other = another_example(women_result, 8, 0, {0})
    assert 0 < other < 8 and women_result.labels[other] == women_result.labels[0]
    assert another_example(women_result, 8, 0, set(range(18))) is None
    answered = replace(women_result, pairs=(Pair(8, other, "absence"),))
    assert another_example(answered, 8, 0, {0}) is None
