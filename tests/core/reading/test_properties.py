"""Seeded random networks survive writing and reading, and damaged files fail only cleanly."""

import csv
import io
import json
import random
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import mmwrite, savemat

from wsbmf_core.errors import InputError
from wsbmf_core.reading.networks import read_network
from wsbmf_core.reading.text.grid import split_text

ODD_NAMES = ["NA", "007", "nan", "<b>", "=1+1", "Lee, Ann", 'say "hi"', "a;b", "Zoë", "李", "a&b"]
SPLINTERS = [
    *(b'"', b",", b";", b"\t", b"\n", b" ", b"#", b"%", b"*", b"[", b"]", b"<", b"\0", b"\xff"),
    *(b"-1", b"0", b"x", b"NA", b"1e999", b"9" * 25, b"Total", b"data:", "²".encode()),
]
OPTIONS = [
    *({"layout": layout} for layout in ("edges", "matrix", "lists", "baskets", "ticks")),
    *({"format": name} for name in ("text", "pajek", "gml", "dl", "konect", "mtx", "gexf")),
    *({name: v} for name in ("header", "row_names", "weight", "totals") for v in (True, False)),
    {"nodes": (2, 1)},
    {"labels": 2},
    {"nodes": (0, 2), "spread": 3},
    {"split": " "},
    {"votes": True, "missing": "NA"},
    {"cells": "B2"},
    {"first_side": 2, "drop_same_side": True},
    {"side_by": "links", "drop_same_side": True},
]


def random_frame(seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(3, 10, size=2)
    weights = rng.choice([0, 0, 0, 1, 1, 2.5, 40], size=shape)
    weights[0, 0] = 1
    weights[~weights.any(axis=1), 0] = 1
    weights[0, ~weights.any(axis=0)] = 1
    names = [[f"{prefix} {i}" for i in range(n)] for prefix, n in zip("PE", shape, strict=True)]
    for side, odd in zip(names, rng.choice(ODD_NAMES, 2, replace=False), strict=True):
        side[rng.integers(len(side))] = str(odd)
    return pd.DataFrame(weights, *names)


def as_edges(frame):
    edges = frame.rename_axis(index="person", columns="event").stack().reset_index(name="weight")
    return edges[edges.weight > 0]


def as_graph(frame):
    graph = nx.Graph()
    graph.add_nodes_from(frame.index, bipartite=0)
    graph.add_nodes_from(frame.columns, bipartite=1)
    graph.add_weighted_edges_from(as_edges(frame).itertuples(index=False))
    return graph


def write_pajek(frame, stream):
    lines = [f"*Vertices {sum(frame.shape)} {len(frame)}"]
    lines += [f'{i} "node {i}"' for i in range(1, sum(frame.shape) + 1)] + ["*Edges"]
    lines += [f"{r + 1} {len(frame) + c + 1} {w}" for (r, c), w in np.ndenumerate(frame) if w]
    stream.write("\n".join(lines).encode())


def write_dl(frame, stream):
    labels = " ".join(f"c{i}" for i in range(frame.shape[1]))
    stream.write(f"dl nr={len(frame)} nc={frame.shape[1]}\ncol labels:\n{labels}\ndata:\n".encode())
    np.savetxt(stream, frame, "%g")


def write_konect(frame, stream):
    lines = [f"{r + 1} {c + 1} {w}\n" for (r, c), w in np.ndenumerate(frame) if w]
    stream.write("".join(["% bip posweighted\n", *lines]).encode())


NAMED_WRITERS = {
    "matrix": lambda frame, stream: frame.to_csv(stream),
    "european matrix": lambda frame, stream: frame.to_csv(stream, sep=";", decimal=","),
    "blanks": lambda frame, stream: frame.replace(0, np.nan).to_csv(stream, sep="\t"),
    "edges": lambda frame, stream: as_edges(frame).to_csv(stream, index=False),
    "indexed edges": lambda frame, stream: as_edges(frame).to_csv(stream, encoding="utf-16"),
    "spaced edges": lambda frame, stream: as_edges(frame).to_csv(stream, sep=" ", index=False),
    "xlsx": lambda frame, stream: frame.to_excel(stream),
    "parquet": lambda frame, stream: frame.to_parquet(stream),
    "json": lambda frame, stream: stream.write(
        json.dumps(nx.cytoscape_data(as_graph(frame))).encode()
    ),
    "graphml": lambda frame, stream: nx.write_graphml(as_graph(frame), stream),
    "gexf": lambda frame, stream: nx.write_gexf(as_graph(frame), stream),
    "gml": lambda frame, stream: nx.write_gml(as_graph(frame), stream),
}
NUMBERED_WRITERS = {
    "pajek": write_pajek,
    "dl": write_dl,
    "konect": write_konect,
    "mtx": lambda frame, stream: mmwrite(stream, sparse.coo_array(frame)),
    "npz": lambda frame, stream: sparse.save_npz(stream, sparse.csr_array(frame), compressed=False),
    "mtx array": lambda frame, stream: mmwrite(stream, frame.to_numpy()),
    "mat": lambda frame, stream: savemat(
        stream, {"data": {"A": sparse.csc_array(frame), "names": np.array(frame.index, object)}}
    ),
}
WRITERS = NAMED_WRITERS | NUMBERED_WRITERS


def written(kind, frame):
    stream = io.BytesIO()
    WRITERS[kind](frame, stream)
    return stream.getvalue()


@pytest.mark.parametrize("kind", WRITERS)
def test_round_trips(kind):
    for seed in range(12):
        frame = random_frame(seed)
        if kind == "xlsx":
            # A workbook would take the name for a formula.
            frame = frame.rename(index={"=1+1": "1+1"}, columns={"=1+1": "1+1"})
        network = read_network(io.BytesIO(written(kind, frame)))
        found = pd.DataFrame(network.weights[0].toarray(), *map(list, network.names))
        assert found.shape == frame.shape, seed
        if kind in NAMED_WRITERS:
            found = found.loc[frame.index, frame.columns]
        assert np.array_equal(found, frame), seed


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        words = re.split(rb"([\s,;])", data)
        words[rng.randrange(len(words))] = rng.choice(SPLINTERS)
        lines = data.split(b"\n")
        data = rng.choice(
            [
                data[:at],
                data[:at] + data[at + rng.randint(1, 30) :],
                data[:at] + rng.choice(SPLINTERS) + data[at:],
                data[:at] + rng.randbytes(1) + data[at + 1 :],
                b"".join(words),
                b"\n".join(line for line in lines if rng.random() < 0.7),
            ]
        )
    return data


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", WRITERS)
def test_damage_gives_a_network_or_an_input_error(kind):
    rng = random.Random(kind)
    data = written(kind, random_frame(0))
    for _ in range(80):
        options = rng.choice(OPTIONS) if rng.random() < 0.4 else {}
        try:
            network = read_network(io.BytesIO(damaged(data, rng)), **options)
        except InputError as error:
            assert str(error).startswith("The input")
        else:
            assert network.n_links > 0
            assert all(len(set(names)) == len(names) for names in network.names)


def test_cells_are_split_as_the_csv_module_writes_them():
    rng = random.Random(0)
    for _ in range(100):
        delimiter = rng.choice(",;\t")
        rows = [
            ["".join(rng.choices('a é",;\t\n', k=rng.randint(0, 4))) for _ in range(3)] + ["end"]
            for _ in range(3)
        ]
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
        grid = split_text(text.getvalue(), delimiter, "test")
        assert [grid.row(i) for i in range(3)] == [[cell.strip() for cell in row] for row in rows]
