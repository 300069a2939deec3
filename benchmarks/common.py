"""The real data sets, and the tables that every benchmark prints."""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core import Network, read_network

T = TypeVar("T")

DATA_SETS: dict[str, tuple[str, dict[str, Any]]] = {
    "Senate": ("senate111_matrix.csv", {"max_unknown": 0.3}),
    "Marvel": ("out.marvel", {}),
    "CSTR": ("cstr.mat", {}),
    "Zoo": ("zoo.data", {"labels": 18}),
    "Paul Revere": ("PaulRevereAppD.csv", {}),
    "Divorce": ("divorce.mtx", {}),
    "Safariland": ("Safariland.csv", {}),
    "Mosquin": ("mosquin1967.csv", {}),
    "Olesen": ("olesen2002flores.csv", {}),
}


def parser_with_data(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--data", type=Path, metavar="FOLDER", help="holds the files named in docs/results.md"
    )
    return parser


def data_file(folder: Path | None, name: str) -> Path | None:
    """A data set's file, anywhere under `folder`. A missing one is said, and its rows skipped."""
    file = DATA_SETS[name][0]
    path = next(folder.rglob(file), None) if folder else None
    if path is None:
        row(name, f"skipped: give --data a folder that holds {file}")
    return path


def data_set(folder: Path | None, name: str) -> Network | None:
    path = data_file(folder, name)
    return read_network(path, **DATA_SETS[name][1]) if path else None


def header(*titles: str) -> None:
    print()
    row(*titles)
    print("|" + "---|" * len(titles))


def row(*cells: object) -> None:
    shown = (f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(shown)} |", flush=True)


def timed(work: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    value = work()
    return time.perf_counter() - start, value


def indexed(folder: Path | None, kind: str) -> Iterator[tuple[Any, Path]]:
    """Each row of the index of a folder such as ``labelled``, with the path of its matrix."""
    if folder is None or not (index := folder / kind / "index.tsv").is_file():
        row(kind, f"skipped: give --data a folder that holds {kind}/index.tsv")
        return
    for entry in pd.read_csv(index, sep="\t").itertuples():
        yield entry, index.with_name(f"{entry.name}.npz")


def labelled(path: Path) -> tuple[sparse.csr_array, np.ndarray]:
    """A matrix, and its rows' classes: one each, or a row of yes and no."""
    return sparse.csr_array(sparse.load_npz(path)), np.load(path.with_suffix(".labels.npy"))
