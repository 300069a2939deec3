"""Time read_network on edge lists of a million lines, beside pandas.read_csv as strings.

Then time filters, a merge, kinds and periods on as many links, beside reading them.

Run with: python -m benchmarks.reading
"""

from __future__ import annotations

import argparse
import csv
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wsbmf_core.network import Network
from wsbmf_core.reading.networks import read_network
from wsbmf_core.reading.periods import read_periods


def edge_lists(n_lines: int) -> Iterator[tuple[str, pd.DataFrame, dict[str, Any]]]:
    """Each case's title, its links, and how ``to_csv`` writes them."""
    rng = np.random.default_rng(0)
    ids = pd.DataFrame(rng.integers([n_lines // 10, n_lines // 20], size=(n_lines, 2)))
    named = pd.DataFrame({"user": "user" + ids[0].astype(str), "item": "item" + ids[1].astype(str)})
    yield "Names", named, {}
    yield "Names and weights", named.assign(weight=rng.integers(1, 11, n_lines) / 2), {}
    commas = named.assign(user=named.user + ", Zoë")
    yield "Quoted names with commas and accents", commas, {"quoting": csv.QUOTE_ALL}
    yield "Numeric ids, spaces, no header", ids, {"sep": " ", "header": False}


def best_seconds(path: Path, separator: str, repeats: int) -> np.ndarray:
    """Of pandas and of read_network, which take turns so that both meet the same load."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        pd.read_csv(path, sep=separator, dtype=str)
        middle = time.perf_counter()
        read_network(path)
        times.append((middle - start, time.perf_counter() - middle))
    return np.min(times, axis=0)


def shaping_seconds(path: Path, n_lines: int, repeats: int) -> Iterator[tuple[str, float]]:
    """The plain reading first, which the others are held against."""
    links, rng = next(edge_lists(n_lines))[1], np.random.default_rng(1)
    links.to_csv(path, index=False)
    tagged = path.with_name("tagged.csv")
    links.assign(
        vote=rng.choice(["yea", "nay"], n_lines), year=rng.integers(2000, 2010, n_lines)
    ).to_csv(tagged, index=False)
    items = read_network(path).names[1]
    groups = {a: [a, b] for a, b in zip(items[:2000:2], items[1:2000:2], strict=False)}
    steps: dict[str, Callable[[Network], object]] = {
        "Reading": lambda _: read_network(path),
        "Filter by least links, repeated": lambda net: net.filtered(min_links=7, max_share=0.5),
        "Filter by 1,000 names": lambda net: net.filtered(drop=list(groups)),
        "Merge 1,000 pairs": lambda net: net.merged(groups),
        "Reading with two kinds": lambda _: read_network(tagged, kind="vote"),
        "Reading ten periods": lambda _: read_periods(tagged, "year", weight=False),
    }
    for title, step in steps.items():
        times = []
        for _ in range(repeats):
            # A network that was just read has nothing cached.
            network = read_network(path)
            start = time.perf_counter()
            step(network)
            times.append(time.perf_counter() - start)
        yield title, min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    print(f"| {args.lines:,} lines | pandas.read_csv | read_network | Ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "links.txt"
        for title, links, style in edge_lists(args.lines):
            links.to_csv(path, index=False, **style)
            theirs, ours = best_seconds(path, style.get("sep", ","), args.repeats)
            print(f"| {title} | {theirs:.2f} s | {ours:.2f} s | {ours / theirs:.1f} |", flush=True)
        print(f"\n| {args.lines:,} links | Time | Against reading |\n|---|---|---|")
        seconds = dict(shaping_seconds(path, args.lines, args.repeats))
        for title, own in seconds.items():
            print(f"| {title} | {own:.2f} s | {own / seconds['Reading']:.2f} |")


if __name__ == "__main__":
    main()
