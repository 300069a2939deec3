"""GraphML.

NetworkX's reader parses XML without a guard against entities, and refuses a value that does not
have its declared type. Here every value is text.
"""

from __future__ import annotations

from xml.etree.ElementTree import Element

from wsbmf_core.building.from_graph import network_from_graph
from wsbmf_core.building.record import Reading
from wsbmf_core.building.unsplit_graph import Edge, Record, graph_from_records
from wsbmf_core.network import Network
from wsbmf_core.reading.formats.xml_file import finished_elements, required
from wsbmf_core.reading.source import File


def read(file: File, reading: Reading) -> Network:
    titles: dict[str, str] = {}
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    nodes: list[tuple[str, Record]] = []
    edges: list[Edge] = []
    has_arrows = False
    for element in finished_elements(file.data, reading):
        if element.tag == "key":
            _declare(element, titles, defaults)
        elif element.tag == "node":
            nodes.append(
                (required(element, "id", reading), defaults["node"] | _data(element, titles))
            )
            element.clear()
        elif element.tag == "edge":
            source, target = (required(element, end, reading) for end in ("source", "target"))
            has_arrows = has_arrows or element.get("directed") == "true"
            edges.append((source, target, defaults["edge"] | _data(element, titles)))
            element.clear()
        elif element.tag == "graph":
            has_arrows = has_arrows or element.get("edgedefault") != "undirected"
        elif element.tag == "hyperedge":
            raise reading.error("hyperedges are not read. Make each a node of the second side.")
    return network_from_graph(graph_from_records(nodes, edges, reading, has_arrows), reading)


def _declare(key: Element, titles: dict[str, str], defaults: dict[str, dict[str, str]]) -> None:
    title = titles[key.get("id", "")] = key.get("attr.name") or key.get("id", "")
    if default := key.findtext("default"):
        for kind, record in defaults.items():
            if key.get("for", "all") in (kind, "all"):
                record[title] = default


def _data(element: Element, titles: dict[str, str]) -> dict[str, str]:
    record = {
        titles.get(data.get("key", ""), data.get("key", "")): data.text or ""
        for data in element.findall("data")
        if not len(data)
    }
    # yEd keeps a node's name inside its drawing.
    if label := element.findtext("data/*/NodeLabel"):
        record.setdefault("label", label)
    return record
