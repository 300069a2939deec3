"""A project as plain values and arrays, and back again with every value checked."""

from __future__ import annotations

import re
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core import limits
from wsbmf_core.analysis.identities import Retired
from wsbmf_core.constraints import Constraint, Pair, resolve
from wsbmf_core.method.pipeline import METHODS
from wsbmf_core.network import Network
from wsbmf_core.pins import Pin, resolve_pins
from wsbmf_core.project.work import Choice, Project
from wsbmf_core.result import VERDICTS, Identity, Result
from wsbmf_core.settings import most_communities

_CSR = ("data", "indices", "indptr")
_RESULT_VALUES = ("method", "reason", "threshold", "seed", "n_init", "start")
_RESULT_ARRAYS = ("membership", "strength", "gammas", "certainty")
# What a file of version 1 means by leaving these out.
_ADDED_IN_VERSION_2: dict[str, Any] = {
    "pins": (),
    "weighted": False,
    "levels": (),
    "identities": (),
    "verdict": "",
    "k_to_try": None,
}


@dataclass(frozen=True)
class Contents:
    """What a project file holds, or a piece of that. `|` joins pieces."""

    document: dict[str, Any] = field(default_factory=dict)
    arrays: dict[str, np.ndarray] = field(default_factory=dict)

    def __or__(self, other: Contents) -> Contents:
        return Contents(self.document | other.document, self.arrays | other.arrays)


def contents_of(project: Project) -> Contents:
    return edits_piece(project) | network_piece(project.network) | communities_piece(project)


def edits_piece(project: Project) -> Contents:
    """All but the network and the communities' arrays, so that it is small."""
    document = _fields(project, "title", "pairs", "pins", "method", "k", "seed", "weighted")
    document["retired"] = [asdict(community.identity) for community in project.retired]
    if choice := project.choice:
        document["choice"] = _fields(choice, "k", "reason", "pairs", "pins", "levels", "selection")
    if result := project.result:
        others = ("pairs", "notes", "selection", *_ADDED_IN_VERSION_2)
        document["result"] = _fields(result, *_RESULT_VALUES, *others)
    return Contents(document)


def network_piece(network: Network) -> Contents:
    document = _fields(network, "names", "part_names", "threshold", "notes")
    arrays = {
        f"{kind}/{p}/{name}": getattr(block, name)
        for kind in ("weights", "unknown")
        for p, block in enumerate(getattr(network, kind))
        for name in _CSR
    }
    return Contents({"network": document | {"attributes": dict(network.attributes)}}, arrays)


def communities_piece(project: Project) -> Contents:
    arrays = {f"result/{name}": getattr(project.result, name, None) for name in _RESULT_ARRAYS}
    arrays |= {f"retired/{i}": community.members for i, community in enumerate(project.retired)}
    return Contents({}, {name: array for name, array in arrays.items() if array is not None})


def project_from(contents: Contents) -> Project:
    """Raises whatever comes of a missing or senseless value; file.py words that."""
    document = _ADDED_IN_VERSION_2 | contents.document
    network = _network(document["network"], contents.arrays)
    result, choice = document.get("result"), document.get("choice")
    project = Project(
        network,
        title=str(document["title"]),
        pairs=_pairs(document, network),
        pins=_pins(document, network),
        method=document["method"],
        k=None if document["k"] is None else int(document["k"]),
        seed=int(document["seed"]),
        weighted=bool(document["weighted"]),
        result=_result(_ADDED_IN_VERSION_2 | result, contents.arrays, network) if result else None,
        choice=_choice(_ADDED_IN_VERSION_2 | choice, network) if choice else None,
        retired=_retired(document.get("retired", ()), contents.arrays, network),
    )
    fits = 1 <= (project.wanted_k or 1) <= most_communities(network)
    require(fits and project.method in METHODS and project.seed >= 0, "its settings are invalid")
    return project


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise ValueError(otherwise)


def _fields(value: Any, *names: str) -> dict[str, Any]:
    fields = {name: getattr(value, name) for name in names}
    if "selection" in fields:
        table = fields["selection"]
        columns = {name: column.tolist() for name, column in table.items()}
        fields["selection"] = {"k": table.index.tolist(), **columns}
    if "identities" in fields:
        fields["identities"] = [*map(asdict, fields["identities"])]
    return fields


def _network(saved: dict[str, Any], arrays: dict[str, np.ndarray]) -> Network:
    names = tuple(map(_texts, saved["names"]))

    def blocks(kind: str, dtype: type) -> tuple[sparse.csr_array, ...]:
        found = []
        for p in range(len(names) - 1):
            pieces = tuple(arrays[f"{kind}/{p}/{name}"] for name in _CSR)
            block = sparse.csr_array(pieces, (len(names[p]), len(names[p + 1])), dtype)
            block.check_format(full_check=True)
            require(bool((block.data > 0).all()), "a weight is not positive")
            found.append(block)
        return tuple(found)

    network = Network(
        names,
        blocks("weights", float),
        blocks("unknown", bool),
        _texts(saved["part_names"]),
        float(saved["threshold"]),
        _texts(saved["notes"]),
        {title: _texts(values) for title, values in saved["attributes"].items()},
    )
    limits.check_counts("its network", nodes=network.n_nodes, links=network.n_links)
    whole = all(len(values) == network.n_nodes for values in network.attributes.values())
    require(whole and len(network.part_names) == len(names), "its names do not fit its nodes")
    require(network.n_links > 0, "it has no links")
    return network


def _choice(saved: dict[str, Any], network: Network) -> Choice:
    return Choice(
        k=int(saved["k"]),
        reason=str(saved["reason"]),
        selection=_table(saved),
        pairs=_pairs(saved, network),
        pins=_pins(saved, network),
        levels=tuple(map(int, saved["levels"])),
    )


def _result(saved: dict[str, Any], arrays: dict[str, np.ndarray], network: Network) -> Result:
    values = {name: saved[name] for name in _RESULT_VALUES}
    values |= {n: arrays[f"result/{n}"] for n in _RESULT_ARRAYS if f"result/{n}" in arrays}
    result = Result(
        network=network,
        selection=_table(saved),
        pairs=_pairs(saved, network),
        pins=_pins(saved, network),
        notes=_texts(saved["notes"]),
        identities=_identities(saved["identities"]),
        weighted=bool(saved["weighted"]),
        verdict=saved["verdict"],
        levels=tuple(map(int, saved["levels"])),
        k_to_try=None if saved["k_to_try"] is None else int(saved["k_to_try"]),
        **values,
    )
    fits = result.membership.shape == result.strength.shape == (network.n_nodes, max(result.k, 1))
    fits &= result.membership.dtype == bool and len(result.gammas) == len(result.pairs)
    fits &= result.certainty is None or result.certainty.shape == (network.n_nodes,)
    fits &= len(result.communities) == result.k and result.verdict in ("", *VERDICTS)
    require(fits and result.method in METHODS, "its result does not fit its network")
    return result


def _retired(
    saved: list[dict[str, Any]], arrays: dict[str, np.ndarray], network: Network
) -> tuple[Retired, ...]:
    found = tuple(Retired(who, arrays[f"retired/{i}"]) for i, who in enumerate(_identities(saved)))
    for members in (community.members for community in found):
        inside = members.ndim == 1 and bool(((members >= 0) & (members < network.n_nodes)).all())
        require(inside and members.dtype.kind == "i", "a former community does not fit its network")
    return found


def _identities(saved: list[dict[str, Any]]) -> tuple[Identity, ...]:
    found = tuple(
        Identity(int(i["number"]), str(i["name"]), i["colour"], _texts(i.get("namesakes", ())))
        for i in saved
    )
    numbers = {identity.number for identity in found if 0 <= identity.number < 2**31}
    require(len(numbers) == len(found), "its communities' numbers are invalid")
    # A colour goes into pages and reports as it stands.
    colours = all(re.fullmatch("(#[0-9a-fA-F]{6})?", identity.colour) for identity in found)
    require(colours, "a colour is not of the form #rrggbb")
    return found


def _pairs(saved: dict[str, Any], network: Network) -> tuple[Pair, ...]:
    return resolve(network, [Constraint(*pair) for pair in saved["pairs"]])


def _pins(saved: dict[str, Any], network: Network) -> tuple[Pin, ...]:
    return resolve_pins(network, saved["pins"])


def _table(saved: dict[str, Any]) -> pd.DataFrame:
    table = pd.DataFrame(saved["selection"]).set_index("k")
    table = table.astype({name: float for name in table if table[name].dtype.kind not in "bi"})
    require(
        {"density", "density_std"} <= set(table) or "evidence" in table,
        "its table of k is incomplete",
    )
    return table


def _texts(values: Any) -> tuple[str, ...]:
    return tuple(map(str, values))
