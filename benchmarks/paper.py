"""The experiments of Zhang and Ahn's Figs. 2 to 6, as tables."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import data_set, header, parser_with_data, row
from wsbmf_core import BRIM, WSBMF, load_sample
from wsbmf_core.experiments.sweep import BENCHMARKS, Sweep, summarise

FIGURES = (
    ("Fig. 2", "non_overlapping", (2, 4, 6, 7, 8)),
    ("Fig. 2", "barber", (0.1, 0.2, 0.3, 0.4)),
    ("Fig. 3", "overlapping", (2, 4, 8, 12, 16)),
)
# Southern Women's is 2737/7921; the others are from Beckett (2016).
BEST_MODULARITY = {
    "Southern Women": 0.345537,
    "Safariland": 0.557528,
    "Mosquin": 0.478532,
    "Olesen": 0.444444,
}


def sweep_table(figure: str, sweep: Sweep) -> None:
    benchmark = BENCHMARKS[sweep.benchmark]
    summary = summarise(pd.DataFrame(sweep.run(-1)))
    shown = f"{benchmark.score}, k given" if sweep.give_k else f"{benchmark.score} (mean k)"
    header(f"{figure}: {shown}", *(f"{benchmark.symbol} = {level}" for level in sweep.levels))
    for method in (name for name in sweep.contenders if not name.startswith("Refined")):
        scores, ks = (summary.loc[method][column]["mean"] for column in ("score", "k"))
        found = ("" if sweep.give_k else f" ({k:.1f})" for k in ks)
        row(method, *(f"{score:.2f}{k}" for score, k in zip(scores, found, strict=True)))
    print(f"\nThe standard error of a score is at most {summary['score']['sem'].max():.2f}.")


def real_networks(data: Path | None) -> None:
    women = WSBMF(method="paper").fit(load_sample("southern_women"))
    header("Fig. 4: mean partition density", *(f"k = {k}" for k in range(1, 7)), "Chosen")
    models = {"Southern Women": women}
    if senate := data_set(data, "Senate"):
        models["Senate"] = WSBMF(method="paper").fit(senate)
    for name, model in models.items():
        row(name, *model.selection_["density"].loc[:6], model.n_communities_)

    header("Fig. 5: communities", "First part", "Second part", "Overlapping", "Outliers")
    for name, model in models.items():
        parts, roles = model.result_.network.slices, model.result_.roles
        sizes = (" + ".join(map(str, model.membership_[part].sum(axis=0))) for part in parts)
        row(name, *sizes, (roles == "overlap").sum(), (roles == "outlier").sum())

    header("Fig. 6: the fuzziest women", "Exponential entropy")
    for position in np.argsort(-women.entropy_[:18])[:5]:
        row(women.result_.network.node_names[position], f"{women.entropy_[position]:.2f}")


def brim(data: Path | None) -> None:
    header("BRIM's modularity", "Lowest of 10 seeds", "Best known")
    for name, best in BEST_MODULARITY.items():
        if network := load_sample() if name == "Southern Women" else data_set(data, name):
            lowest = min(BRIM(random_state=seed).fit(network).modularity_ for seed in range(10))
            row(name, f"{lowest:.6f}", f"{best:.6f}")


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--repeats", type=int, default=10, help="networks for each point")
    args = parser.parse_args()
    for figure, benchmark, levels in FIGURES:
        sweep_table(figure, Sweep(benchmark, levels, args.repeats))
    figure, benchmark, levels = FIGURES[0]
    sweep_table(figure, Sweep(benchmark, levels, args.repeats, give_k=True))
    real_networks(args.data)
    brim(args.data)


if __name__ == "__main__":
    main()
