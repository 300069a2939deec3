"""The tables that explain the communities, timed beside the fit that they explain."""

from __future__ import annotations

import argparse
import tracemalloc
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.common import header, row, timed
from wsbmf_core import WSBMF, generators


def all_tables(model: WSBMF) -> None:
    model.community_frame()
    model.markers()
    model.label_frame("region")
    model.label_frame("spend")
    model.relations()
    model.bridges()
    model.outliers()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("links", nargs="*", type=int, default=[100_000, 5_000_000])
    header("Links", "Fit (s)", "All tables (s)", "Ratio", "The tables' memory (MB)")
    for links in parser.parse_args().links:
        n, rng = links // 10, np.random.default_rng(0)
        network = generators.power_law((n, n), links, 10, 0.3, random_state=0).network
        labels = {"region": rng.choice([*"NESW"], n), "spend": rng.gamma(2, 50, n).round(2)}
        known = {title: (*map(str, own), *[""] * n) for title, own in labels.items()}
        fit_time, model = timed(partial(WSBMF(n_jobs=1).fit, replace(network, attributes=known)))
        table_time = timed(partial(all_tables, model))[0]
        tracemalloc.start()
        all_tables(model)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        row(f"{links:,}", fit_time, table_time, table_time / fit_time, round(peak / 2**20))


if __name__ == "__main__":
    main()
