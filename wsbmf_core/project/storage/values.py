"""Each thing that a project holds as plain values and arrays, and back with every value checked."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core import limits
from wsbmf_core.analysis.trust.significance import ShuffleTest, Significance
from wsbmf_core.constraints import Constraint, Pair, resolve
from wsbmf_core.method.pipeline import METHODS
from wsbmf_core.method.refined.model_choice import MODELS
from wsbmf_core.multipartite import Key
from wsbmf_core.network import Network
from wsbmf_core.pins import Pin, resolve_pins
from wsbmf_core.project.annotations import KeyedPair
from wsbmf_core.project.communities import Communities, Period, table_of
from wsbmf_core.project.naming import COLOUR
from wsbmf_core.project.scope import KSearch
from wsbmf_core.result import VERDICTS, Identity, ModelChoice, Result
from wsbmf_core.settings import Settings
from wsbmf_core.shaping.step import ARGUMENTS, Step

Document = dict[str, Any]
Arrays = dict[str, np.ndarray]

_CSR = ("data", "indices", "indptr")
_RESULT_VALUES = ("method", "reason", "threshold", "seed", "n_init", "start")
_RESULT_ARRAYS = ("membership", "strength", "gammas", "certainty", "unsteered")
# Up to version 3, these sentences were only part of the reason.
_RIVAL = re.compile(r"A quite different [^.]+ is nearly as good\.")
# What a file of version 1 means by leaving these out.
ADDED_IN_VERSION_2: Document = {
    "pins": (),
    "weighted": False,
    "levels": (),
    "identities": (),
    "verdict": "",
    "k_to_try": None,
}


def network_values(network: Network) -> tuple[Document, Arrays]:
    document = fields_of(network, "names", "part_names", "threshold", "notes")
    document["attributes"] = dict(network.attributes)
    if network.steps:
        document["steps"] = [*map(asdict, network.steps)]
    arrays = {
        f"{kind}/{p}/{name}": getattr(block, name)
        for kind in ("weights", "unknown")
        for p, block in enumerate(getattr(network, kind))
        for name in _CSR
    }
    return document, arrays


def result_values(result: Result) -> tuple[Document, Arrays]:
    others = ("pairs", "notes", "rivals", "k_changes", "selection", *ADDED_IN_VERSION_2)
    arrays = {f"result/{name}": getattr(result, name) for name in _RESULT_ARRAYS}
    present = {name: array for name, array in arrays.items() if array is not None}
    model = {"model": asdict(result.model)} if result.model else {}
    return fields_of(result, *_RESULT_VALUES, *others) | model, present


def communities_values(communities: Communities) -> tuple[Document, Arrays]:
    document = {
        "identities": [*map(asdict, communities.identities.values())],
        "gone": sorted(communities.gone),
        "periods": [*communities.members],
    }
    tables = enumerate(communities.members.values())
    return document, {f"members/{i}": np.array(t.tocoo().coords, np.int32) for i, t in tables}


def significance_values(found: Significance | None) -> Document | None:
    if found is None:
        return None
    # Without weights the two are one.
    same = {"binary_modularity": None} if found.binary_modularity is found.modularity else {}
    return asdict(found) | same


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise ValueError(otherwise)


def fields_of(value: Any, *names: str) -> Document:
    fields = {name: getattr(value, name) for name in names}
    if "selection" in fields:
        table = fields["selection"]
        columns = {name: column.tolist() for name, column in table.items()}
        fields["selection"] = {"k": table.index.tolist(), **columns}
    if "identities" in fields:
        fields["identities"] = [*map(asdict, fields["identities"])]
    return fields


def network_from(saved: Document, arrays: Arrays) -> Network:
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


def steps_from(saved: list[Document]) -> tuple[Step, ...]:
    steps = []
    for step in saved:
        arguments = dict(step["arguments"])
        # The exported script spells these out as a call.
        require(arguments.keys() <= ARGUMENTS[step["do"]], "a step has an unknown argument")
        for name in arguments.keys() & {"drop", "keep"}:
            arguments[name] = keys_from(arguments[name])
        if "groups" in arguments:
            arguments["groups"] = {new: keys_from(old) for new, old in arguments["groups"].items()}
        steps.append(Step(step["do"], arguments, str(step["rule"]), str(step["outcome"])))
    return tuple(steps)


def keyed_pairs_from(saved: list[Any]) -> tuple[KeyedPair, ...]:
    pairs = []
    for *ends, kind, gamma in saved:
        a, b = keys_from(ends)
        pairs.append(KeyedPair(a, b, Constraint(a, b, kind, gamma).kind, gamma))
    return tuple(pairs)


def keyed_pins_from(saved: list[Any]) -> dict[Key, tuple[str, ...]]:
    pins = {keys_from([key])[0]: _texts(names) for key, names in saved}
    require(all(names and all(names) for names in pins.values()), "a pin has no name")
    return pins


def communities_from(
    saved: Document, arrays: Arrays | None, originals: Mapping[Period, Network]
) -> Communities:
    """Without `arrays`, they have no members."""
    identities = {identity.number: identity for identity in identities_from(saved["identities"])}
    require([*identities] == sorted(identities), "its communities are out of order")
    members = {}
    for i, period in enumerate(saved["periods"]):
        if arrays is not None:
            nodes, columns = arrays[f"members/{i}"]
            members[period] = table_of(nodes, columns, (originals[period].n_nodes, len(identities)))
    return Communities(identities, members, frozenset(map(int, saved["gone"])))


def settings_from(saved: Document) -> Settings:
    k = None if saved["k"] is None else int(saved["k"])
    settings = Settings(saved["method"], k, int(saved["seed"]), bool(saved["weighted"]))
    require(settings.method in METHODS and settings.seed >= 0, "its settings are invalid")
    return settings


def significance_from(saved: Document | None) -> Significance | None:
    def measured(one: Document) -> tuple[str, float, np.ndarray]:
        null = np.array(one["null"], dtype=float)
        require(null.ndim == 1 and len(null) > 0, "its test against chance has no shuffles")
        return str(one["statistic"]), float(one["observed"]), null

    if saved is None:
        return None
    modularity, binary = ShuffleTest(*measured(saved["modularity"])), saved["binary_modularity"]
    return Significance(
        *measured(saved),
        modularity=modularity,
        binary_modularity=ShuffleTest(*measured(binary)) if binary else modularity,
        own_modularity=float(saved["own_modularity"]),
        null_model=str(saved["null_model"]),
    )


def search_from(saved: Document, network: Network) -> KSearch:
    saved = ADDED_IN_VERSION_2 | saved
    return KSearch(
        k=int(saved["k"]),
        reason=str(saved["reason"]),
        selection=_table(saved),
        pairs=pairs_from(saved, network),
        pins=pins_from(saved, network),
        levels=tuple(map(int, saved["levels"])),
    )


def result_from(saved: Document, arrays: Arrays, network: Network) -> Result:
    saved = ADDED_IN_VERSION_2 | saved
    values = {name: saved[name] for name in _RESULT_VALUES}
    values |= {n: arrays[f"result/{n}"] for n in _RESULT_ARRAYS if f"result/{n}" in arrays}
    result = Result(
        network=network,
        selection=_table(saved),
        pairs=pairs_from(saved, network),
        pins=pins_from(saved, network),
        notes=_texts(saved["notes"]),
        rivals=_texts(saved["rivals"] if "rivals" in saved else _RIVAL.findall(saved["reason"])),
        k_changes=_texts(saved.get("k_changes", [])),
        identities=identities_from(saved["identities"]),
        weighted=bool(saved["weighted"]),
        verdict=saved["verdict"],
        levels=tuple(map(int, saved["levels"])),
        k_to_try=None if saved["k_to_try"] is None else int(saved["k_to_try"]),
        model=_model(saved["model"]) if saved.get("model") else None,
        **values,
    )
    fits = result.membership.shape == result.strength.shape == (network.n_nodes, max(result.k, 1))
    fits &= result.membership.dtype == bool and len(result.gammas) == len(result.pairs)
    fits &= result.certainty is None or result.certainty.shape == (network.n_nodes,)
    if (unsteered := result.unsteered) is not None:
        fits &= unsteered.ndim == 2 and len(unsteered) == network.n_nodes and unsteered.size > 0
    fits &= len(result.communities) == result.k and result.verdict in ("", *VERDICTS)
    require(fits and result.method in METHODS, "its result does not fit its network")
    return result


def _model(saved: Document) -> ModelChoice:
    require(saved["name"] in MODELS and saved["items"] in (0, 1), "its model is unknown")
    return ModelChoice(saved["name"], int(saved["items"]))


def identities_from(saved: list[Document]) -> tuple[Identity, ...]:
    found = tuple(
        Identity(int(i["number"]), str(i["name"]), i["colour"], _texts(i.get("namesakes", ())))
        for i in saved
    )
    numbers = {identity.number for identity in found if 0 <= identity.number < 2**31}
    require(len(numbers) == len(found), "its communities' numbers are invalid")
    colours = all(COLOUR.fullmatch(identity.colour) for identity in found)
    require(colours, "a colour is not of the form #rrggbb")
    return found


def pairs_from(saved: Document, network: Network) -> tuple[Pair, ...]:
    return resolve(network, [Constraint(*pair) for pair in saved["pairs"]])


def pins_from(saved: Document, network: Network) -> tuple[Pin, ...]:
    return resolve_pins(network, saved["pins"])


def _table(saved: Document) -> pd.DataFrame:
    table = pd.DataFrame(saved["selection"]).set_index("k")
    table = table.astype({name: float for name in table if table[name].dtype.kind not in "bi"})
    require(
        {"density", "density_std"} <= set(table) or "evidence" in table,
        "its table of k is incomplete",
    )
    return table


def keys_from(values: Any) -> list[Key]:
    return [(str(part), str(name)) for part, name in values]


def _texts(values: Any) -> tuple[str, ...]:
    return tuple(map(str, values))


def within(arrays: Arrays | None, folder: str) -> Arrays | None:
    """The arrays whose names start with `folder`, without that start."""
    if arrays is None:
        return None
    return {name[len(folder) :]: a for name, a in arrays.items() if name.startswith(folder)}
