"""What a user's answers teach on real networks. Only rows that no answer names are scored.

A simulated user knows the class of each row, and k is left open. The peer is seeded k-means (Basu,
Banerjee and Mooney, 2002), which gets the same answers, and is told the number of classes too.
"""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from sklearn.metrics import adjusted_mutual_info_score

from benchmarks.common import header, indexed, labelled, parser_with_data, row
from benchmarks.peers import seeded_kmeans
from wsbmf_core import WSBMF, BrokenConstraintsWarning, Constraint, as_network
from wsbmf_core.parallel import run_tasks

BUDGETS = (15, 30, 60)
WRONG = 0.1
CORRECTIONS = 30
SETS = {
    "small": "avimedi housevotes84 lymphography unvotes",
    "labelled": "tr23 re0 bbcsport cora webkb_wisconsin soybean ravel_nugent pbmc700 "
    "house_cosponsor dblp_author_conf",
    "varied": "acm_authors airports alpine_birds audiology candidates groceries host_viruses "
    "recipes retweets school_contacts",
}
# Of the other sets, those with fewer rows are left out: the answers would name most of them.
_LEAST_ROWS = 100


class User:
    """Answers from the rows' classes; a share `wrong` of the answers is the opposite."""

    def __init__(self, path: Path, seed: int, wrong: float = 0.0) -> None:
        self.links, classes = labelled(path)
        self.classes = np.unique(classes, return_inverse=True)[1]
        self.network, self.model = as_network(self.links), WSBMF(weighted=True, n_jobs=1)
        self.rng, self.wrong = np.random.default_rng(seed), wrong
        self.answers: list[Constraint] = []

    def answer(self, a: int, b: int) -> None:
        yes = (self.classes[a] == self.classes[b]) != (self.rng.random() < self.wrong)
        self.answers.append(Constraint(int(a), int(b), "together" if yes else "apart"))

    def refit(self) -> np.ndarray:
        """The rows' communities."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", BrokenConstraintsWarning)
            return self.model.fit(self.network, self.answers).labels_[: len(self.classes)]

    def score(self, labels: np.ndarray) -> float:
        named = [node for answer in self.answers for node in (answer.a, answer.b)]
        rest = np.setdiff1d(np.arange(len(labels)), np.array(named, int))
        return float(adjusted_mutual_info_score(self.classes[rest], labels[rest]))

    def peer(self) -> float:
        """The largest groups that Together makes, one for each class, seed the k-means."""
        n, k = len(self.classes), self.classes.max() + 1
        ends = np.array([(c.a, c.b) for c in self.answers if c.kind == "existence"], int)
        joined = sparse.coo_array((np.ones(len(ends)), tuple(ends.reshape(-1, 2).T)), (n, n))
        groups = connected_components(joined, directed=False)[1]
        sizes = np.bincount(groups)
        largest = [g for g in np.argsort(-sizes, kind="stable")[:k] if sizes[g] > 1]
        return self.score(seeded_kmeans(self.links, [groups == g for g in largest], k))


def suggested(path: Path, seed: int, wrong: float = 0.0) -> list[list[float]]:
    """The scores of wSBMF and of the peer, before any question and at each budget."""
    user = User(path, seed, wrong)
    scores = [(user.score(user.refit()), user.peer())]
    for n in range(1, max(BUDGETS) + 1):
        user.answer(*user.model.suggest_pairs(1, part=0)[0])
        labels = user.refit()
        if n in BUDGETS:
            scores.append((user.score(labels), user.peer()))
    return np.transpose(scores).tolist()


def at_random(path: Path, seed: int) -> list[float]:
    """As `suggested`, for pairs of rows that are drawn by lot."""
    user, scores = User(path, seed), []
    for budget in (0, *BUDGETS):
        while len(user.answers) < budget:
            user.answer(*user.rng.choice(len(user.classes), 2, replace=False))
        scores.append(user.score(user.refit()))
    return scores


def corrected(path: Path, seed: int) -> list[float]:
    """The scores before and after the user puts misplaced rows with a typical row of their class.

    Typical rows of two classes are set apart if they share a community.
    """
    user = User(path, seed)
    classes, before = user.classes, user.refit()
    labels = before % (before.max() + 2)
    table = np.zeros((classes.max() + 1, before.max() + 2), int)
    np.add.at(table, (classes, labels), 1)
    at_home = labels == table.argmax(axis=1)[classes]
    degrees = user.network.degrees[: len(classes)]
    typical = np.array([np.argmax(degrees * at_home * (classes == c)) for c in range(len(table))])
    misplaced = np.flatnonzero(~at_home | (table.argmax(axis=0)[labels] != classes))
    misplaced = user.rng.permutation(np.setdiff1d(misplaced, typical))
    chosen = misplaced[: min(CORRECTIONS, len(misplaced) // 2)]
    for node in chosen:
        user.answer(node, typical[classes[node]])
    for a, b in combinations(np.unique(typical[classes[chosen]]), 2):
        if labels[a] == labels[b]:
            user.answer(a, b)
    return [user.score(before), user.score(user.refit())]


def measured(path: Path, seeds: Sequence[int]) -> dict[str, list[float]]:
    """What depends on chance is a mean over `seeds`."""

    def mean(scores: list[list[float]]) -> list[float]:
        return np.mean(scores, axis=0).tolist()

    ours, peer = suggested(path, seeds[0])
    return {
        "Suggested questions": ours,
        f"The same, {WRONG:.0%} answered wrongly": mean(
            [suggested(path, s, WRONG)[0] for s in seeds]
        ),
        "Random questions": mean([at_random(path, seed) for seed in seeds]),
        "Seeded k-means, on the suggested questions": peer,
        "corrections": mean([corrected(path, seed) for seed in seeds]),
    }


def paths_of(data: Path | None, others: bool) -> list[Path]:
    """The sets of SETS; or the others that have one class a row."""
    paths = []
    for folder, names in SETS.items():
        for entry, path in indexed(data, folder):
            if (entry.name in names.split()) != others:
                classes = labelled(path)[1]
                if not others or (classes.ndim == 1 and len(classes) >= _LEAST_ROWS):
                    paths.append(path)
    return paths


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--others", action="store_true", help="the other labelled sets")
    parser.add_argument("--draws", type=int, default=3)
    args = parser.parse_args()
    paths, budgets = paths_of(args.data, args.others), [f"{n} answers" for n in BUDGETS]
    tasks = [partial(measured, path, range(args.draws)) for path in paths]
    header("AMI", "No answers", *budgets, "Before corrections", "After")
    found = []
    for path, scores in zip(paths, run_tasks(tasks, -1, "processes"), strict=True):
        row(path.stem, *(f"{s:.2f}" for s in scores["Suggested questions"] + scores["corrections"]))
        found.append(scores)
    if not found:
        return
    tables = {title: np.array([scores[title] for scores in found]) for title in found[0]}
    gains = np.diff(tables.pop("corrections"))
    header(f"Mean AMI of {len(paths)} sets", "No answers", *budgets, "Worst change")
    for title, table in tables.items():
        row(title, *table.mean(axis=0).tolist(), f"{(table[:, 1:] - table[:, :1]).min():+.3f}")
    print(f"\nCorrections change it by {gains.mean():+.3f}, and at worst by {gains.min():+.3f}.")


if __name__ == "__main__":
    main()
