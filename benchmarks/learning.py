"""The curves of what answers are worth, and their time beside the Benchmarks page's default run."""

from __future__ import annotations

from functools import partial

import numpy as np

from benchmarks.common import header, row, timed
from wsbmf_core import WSBMF, Network, Project, generators, learning_curve, load_sample
from wsbmf_core.experiments.sweep import Sweep
from wsbmf_core.experiments.truth import as_truth
from wsbmf_core.parallel import no_progress
from wsbmf_ui.panels.learning import Curves

N_ANSWERS = 40
SHOWN = [0, 10, 20, 40]
# Seeds that the steering was not designed on.
SEEDS = range(6000, 6010)


def scores(network: Network, truth: str, seed: int, ask: str, wrong: float = 0) -> np.ndarray:
    model = WSBMF(random_state=seed)
    curve = learning_curve(network, truth, N_ANSWERS, ask=ask, wrong=wrong, model=model)
    return curve["score"].to_numpy()[SHOWN]


def main() -> None:
    header("Mean score", *(f"{n} answers" for n in SHOWN))
    writers = load_sample("writers")
    for ask, wrong in (("suggested", 0), ("suggested", 0.2), ("random", 0)):
        found = [scores(writers, "field", seed, ask, wrong) for seed in SEEDS]
        row(f"Writers, {ask}, {wrong:.0%} wrong", *np.mean(found, axis=0).tolist())
    planted = {
        "Z_out = 8": partial(generators.non_overlapping, 8),
        "t = 8, 12 outliers": partial(generators.overlapping, 8, n_outliers=12),
    }
    for title, generate in planted.items():
        found = [scores(generate(random_state=s).network, "planted", 0, "suggested") for s in SEEDS]
        row(f"{title}, suggested", *np.mean(found, axis=0).tolist())

    network = generators.non_overlapping(8).network
    curves = Curves("", Project.new(network), as_truth(network, "planted"), N_ANSWERS, 0)
    sweep = Sweep("non_overlapping", (4, 5, 6, 7, 8), 5, 0.05, False, 3)
    header("On the Benchmarks page", "Seconds")
    row("The default run", timed(lambda: list(sweep.run(-1)))[0])
    row("Four curves of 40 answers, Z_out = 8", timed(lambda: curves(-1, no_progress))[0])


if __name__ == "__main__":
    main()
