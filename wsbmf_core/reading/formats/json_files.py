"""JSON: node-link, Cytoscape, HIF and BIOM 1, and plain records or lists."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import replace
from itertools import repeat
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core import limits
from wsbmf_core.building.from_graph import network_from_graph
from wsbmf_core.building.from_links import network_from_cells, network_from_pairs
from wsbmf_core.building.names import tidy
from wsbmf_core.building.record import Reading
from wsbmf_core.building.unsplit_graph import graph_from_records
from wsbmf_core.network import Network
from wsbmf_core.reading.source import File
from wsbmf_core.reading.tables.frames import cell_text, read_array, read_frame
from wsbmf_core.reading.tables.guessing.words import names_nodes
from wsbmf_core.reading.text.decoding import decode

_IDS, _ENDS = ("id", "key", "name", "label"), (("source", "target"), ("from", "to"))


def read(file: File, reading: Reading) -> Network:
    with reading.library_errors("JSON file"):
        return _read(_parsed(decode(file.data, reading), reading), reading)


def _parsed(text: str, reading: Reading) -> Any:
    text = text.strip().removeprefix("```json").strip("`\n")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data" and text[error.pos - 1] == "\n":
            return [json.loads(line) for line in text.split("\n") if line.strip()]
        problem = f"the JSON is damaged ({error.msg}). Mend it there, or export it again."
        raise reading.error(problem, error.lineno) from None


def _read(content: Any, reading: Reading) -> Network:
    if isinstance(content, dict):
        if "incidences" in content:
            return _hif(content, reading)
        if {"rows", "columns", "data"} <= set(content):
            return _biom(content, reading)
        if _is_graph(content):
            return _node_link(content, reading)
        inner = [key for key, each in content.items() if isinstance(each, dict) and _is_graph(each)]
        for wrapper in (*inner, "elements", "graph", "data"):
            if isinstance(content.get(wrapper), dict | list) and content[wrapper]:
                return _read(content[wrapper], reading)
        if _has_columns(content) and (_repeats(content) or sum(map(names_nodes, content)) >= 2):
            return read_frame(pd.DataFrame(content), reading)
        if (
            any(content.values())
            and _all(list, content.values())
            and all(map(_are_names, content.values()))
        ):
            pairs = ((_name(key), _name(n), 1.0) for key, names in content.items() for n in names)
            return network_from_pairs(
                pairs, reading, ("rows", "columns"), (map(_name, content), ())
            )
    elif isinstance(content, list) and content and _all(dict, content):
        if all(isinstance(element.get("data"), dict) for element in content):
            edges = [element for element in content if "source" in element["data"]]
            nodes = [element for element in content if "source" not in element["data"]]
            return _node_link({"nodes": nodes, "edges": edges}, reading)
        titles = {title for record in content for title in record}
        limits.check_counts(reading.name, cells=len(titles) * len(content))
        return read_frame(pd.DataFrame(content), reading)
    elif isinstance(content, list) and content and _all(list, content):
        limits.check_counts(reading.name, cells=max(map(len, content)) * len(content))
        return read_array(pd.DataFrame(content).to_numpy(), None, None, reading)
    raise reading.error(
        "this JSON holds no network of a kind that is read: nodes with links, Cytoscape's "
        "elements, HIF, BIOM 1, a list of records, or names with a list each. Save it as CSV."
    )


def _is_graph(content: dict[str, Any]) -> bool:
    return (
        isinstance(_records(content.get("links", content.get("edges"))), list)
        or "adjacency" in content
    )


def _has_columns(table: Any) -> bool:
    """Whether a table is a list for each column, as R and pandas write it."""
    if not isinstance(table, dict):
        return False
    return len({len(each) for each in table.values() if isinstance(each, list)}) == 1 and not any(
        isinstance(each, dict) for each in table.values()
    )


def _repeats(table: dict[str, Any]) -> bool:
    """A column of links repeats its names, whereas a node's list has each once."""
    lists = [each for each in table.values() if isinstance(each, list)]
    return any(
        len(set(map(str, each))) < 0.8 * len(each) for each in lists if len(each) > len(lists)
    )


def _records(table: Any) -> Any:
    if not _has_columns(table):
        return table
    # R writes a column of one value as that value.
    columns = (each if isinstance(each, list) else repeat(each) for each in table.values())
    return [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=False)]


def _node_link(content: dict[str, Any], reading: Reading) -> Network:
    listed = _records(content.get("nodes", []))
    if isinstance(listed, dict):
        listed = [{"id": key, **node} for key, node in listed.items()]
    nodes = [_flat(node) if isinstance(node, dict) else {"id": _name(node)} for node in listed]
    # pandas leaves NaN where a node lacks an attribute.
    nodes = [{k: v for k, v in node.items() if v != "nan" or k in _IDS} for node in nodes]
    key = next((k for k in _IDS if all(k in node for node in nodes)), None)
    ids = [node[key] if key else str(i) for i, node in enumerate(nodes)]
    given = _records(content.get("links", content.get("edges"))) or list(_adjacent(ids, content))
    links = [
        _flat(
            link if isinstance(link, dict) else dict(zip((*_ENDS[0], "weight"), link, strict=False))
        )
        for link in given
    ]
    ends = next((pair for pair in _ENDS if all({*pair} <= set(link) for link in links)), None)
    if ends is None:
        raise reading.error('a link lacks its "source" or its "target". Give each link both.')
    edges = [(link.pop(ends[0]), link.pop(ends[1]), link) for link in links]
    # D3 and older NetworkX give a link's ends as places in the list of nodes.
    used, places = (
        {end for edge in edges for end in edge[:2]},
        {str(i): n for i, n in enumerate(ids)},
    )
    if not used <= set(ids) and used <= set(places):
        edges = [(places[a], places[b], link) for a, b, link in edges]
    records = [
        (n, {title: v for title, v in node.items() if title != key})
        for n, node in zip(ids, nodes, strict=True)
    ]
    return network_from_graph(
        graph_from_records(records, edges, reading, content.get("directed") is not False), reading
    )


def _adjacent(ids: list[str], content: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for source, neighbours in zip(ids, content.get("adjacency", ()), strict=False):
        yield from ({**each, "source": source, "target": each["id"]} for each in neighbours)


def _hif(content: dict[str, Any], reading: Reading) -> Network:
    """Nodes are one side, and hyperedges the other."""
    weighted = reading.settle("weight", "weight") is not False
    reading.choices["weight"] = ["weight"]
    triples = (
        (_name(each["node"]), _name(each["edge"]), float(each.get("weight", 1)) if weighted else 1)
        for each in content["incidences"]
    )
    nodes, edges = ({_name(e[k]): e for e in content.get(f"{k}s", ())} for k in ("node", "edge"))
    network = network_from_pairs(triples, reading, ("nodes", "edges"), (nodes, edges))
    about = zip((nodes, edges), network.names, strict=True)
    return _labelled(network, [known.get(n, {}) for known, names in about for n in names], reading)


def _biom(content: dict[str, Any], reading: Reading) -> Network:
    rows, columns = ([_name(each["id"]) for each in content[k]] for k in ("rows", "columns"))
    cells = np.array(content["data"], dtype=np.float64)
    if content.get("matrix_type") != "dense":
        at, weights = cells.reshape(-1, 3)[:, :2].astype(np.int64), cells.reshape(-1, 3)[:, 2]
        cells = sparse.coo_array((weights, tuple(at.T)), (len(rows), len(columns)))
    network = network_from_cells(cells, rows, columns, reading, ("observations", "samples"))
    return _labelled(network, [*content["rows"], *content["columns"]], reading)


def _labelled(network: Network, about: list[dict[str, Any]], reading: Reading) -> Network:
    """Keep as labels what sorts the nodes into a few classes."""
    records = [_flat(each) for each in about]
    titles = dict.fromkeys(
        t for record in records for t in record if t not in ("id", "node", "edge")
    )
    limits.check_counts(reading.name, cells=len(titles) * len(records))
    labels = {title: tuple(record.get(title, "") for record in records) for title in titles}
    most = {title: min(50, sum(map(bool, each)) - 1) for title, each in labels.items()}
    return replace(
        network, attributes={t: v for t, v in labels.items() if 2 <= len({*v} - {""}) <= most[t]}
    )


def _flat(item: dict[str, Any]) -> dict[str, str]:
    """An element's attributes as text, wherever its dialect keeps them."""
    flat = dict(item)
    for wrapper in ("data", "attributes", "attrs", "metadata"):
        if isinstance(item.get(wrapper), dict):
            flat = item[wrapper] | flat
    # D3 replaces a link's ends by the nodes themselves once it has drawn them.
    flat |= {end: flat[end].get("id") for end in _ENDS[0] if isinstance(flat.get(end), dict)}
    return {k: _name(v) for k, v in flat.items() if v is not None and not isinstance(v, dict)}


def _name(value: Any) -> str:
    return tidy(cell_text(value))


def _all(kind: type, values: Any) -> bool:
    return all(isinstance(value, kind) for value in values)


def _are_names(values: list[Any]) -> bool:
    return all(isinstance(value, str | int) for value in values)
