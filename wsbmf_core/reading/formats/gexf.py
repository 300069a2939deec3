"""GEXF of any version. NetworkX's reader refuses the 1.3 that Gephi writes."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from wsbmf_core.building.from_graph import network_from_graph
from wsbmf_core.building.record import Reading
from wsbmf_core.building.unsplit_graph import Edge, Record, graph_from_records
from wsbmf_core.network import Network
from wsbmf_core.reading.formats.xml_file import finished_elements, required
from wsbmf_core.reading.source import File


def read(file: File, reading: Reading) -> Network:
    titles: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    nodes: list[tuple[str, Record]] = []
    edges: list[Edge] = []
    has_arrows = False
    for element in finished_elements(file.data, reading):
        if element.tag == "attributes":
            kind = "edge" if element.get("class") == "edge" else "node"
            _declare(element, titles[kind], defaults[kind])
        elif element.tag == "node":
            record = defaults["node"] | _values(element, titles["node"], "label")
            nodes.append((required(element, "id", reading), record))
            element.clear()
        elif element.tag == "edge":
            source, target = (required(element, end, reading) for end in ("source", "target"))
            record = defaults["edge"] | _values(element, titles["edge"], "weight")
            edges.append((source, target, record))
            has_arrows = has_arrows or element.get("type") == "directed"
            element.clear()
        elif element.tag == "graph":
            has_arrows = has_arrows or element.get("defaultedgetype") != "undirected"
    return network_from_graph(graph_from_records(nodes, edges, reading, has_arrows), reading)


def _declare(attributes: Element, titles: dict[str, str], defaults: dict[str, str]) -> None:
    for attribute in attributes.findall("attribute"):
        key = attribute.get("id", "")
        titles[key] = attribute.get("title") or key
        if default := attribute.findtext("default"):
            defaults[titles[key]] = default


def _values(element: Element, titles: dict[str, str], built_in: str) -> dict[str, str]:
    record = {}
    for value in element.findall("attvalues/attvalue"):
        key = value.get("for") or value.get("id", "")
        record[titles.get(key, key)] = value.get("value", "")
    if (own := element.get(built_in)) is not None:
        if record.get(built_in, own) != own:
            record[f"{built_in} (attribute)"] = record[built_in]
        record[built_in] = own
    return record
