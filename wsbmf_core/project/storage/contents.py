"""A project as one document and its arrays, in the latest format."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from wsbmf_core.analysis.change.series import Series
from wsbmf_core.analysis.trust.stability import Stability
from wsbmf_core.network import Network, Shaping
from wsbmf_core.project.annotations import Annotations
from wsbmf_core.project.communities import Period
from wsbmf_core.project.inside import Entry, Path
from wsbmf_core.project.scope import Fit, Scope
from wsbmf_core.project.state import PutBy
from wsbmf_core.project.storage import older, values
from wsbmf_core.project.storage.values import Arrays, Document, fields_of, require, within
from wsbmf_core.project.work import Project
from wsbmf_core.settings import most_communities


@dataclass(frozen=True)
class Contents:
    """What a project file holds, or a piece of that. `|` joins pieces."""

    document: Document = field(default_factory=dict)
    arrays: Arrays = field(default_factory=dict)

    def __or__(self, other: Contents) -> Contents:
        return Contents(self.document | other.document, self.arrays | other.arrays)


class Pieces:
    """A project in the pieces that change at different times.

    Attributes:
        networks: Each network once, in an order that does not depend on what is shown.
        communities: The arrays of all results.
        edits: The rest, which is small. It refers to a network by its place in `networks`.
    """

    def __init__(self, project: Project) -> None:
        self.networks = networks_in(project)
        self.communities = Contents()
        self._number = {network: number for number, network in enumerate(self.networks)}
        document = fields_of(project, "title", "name", "path", "period", "studied")
        document["originals"] = [self._number[network.original] for network in self.networks]
        document["scopes"] = [
            self._scope(replace(project, path=path), f"scopes/{i}/")
            for i, path in enumerate(project.scopes)
        ]
        if project.kept:
            document["kept"] = self._scope(project.kept, "kept/") | {"title": project.kept.name}
        self.edits = Contents(document)

    def _scope(self, project: Project, folder: str) -> Document:
        scope, annotations = project.scope, project.scope.annotations
        communities, members = values.communities_values(annotations.communities)
        self._add(folder, members)
        document: Document = {
            "path": project.path,
            "settings": fields_of(scope.settings, "method", "k", "seed", "weighted"),
            "pairs": annotations.pairs,
            "lifted": annotations.lifted,
            "pins": [*annotations.pins.items()],
            "communities": communities,
            "added_labels": annotations.added_labels,
            "n_inherited": scope.n_inherited,
            "waiting": [*map(asdict, scope.waiting)],
            "periods": [
                self._period(scope, period, f"{folder}periods/{i}/")
                for i, period in enumerate(scope.originals)
            ],
        }
        if scope.search:
            names = "k", "reason", "pairs", "pins", "levels", "selection"
            document["search"] = fields_of(scope.search, *names)
        if scope.fit:
            document["fit"] = fields_of(scope.fit.series, "notes", "k")
            document["fit"]["outdated"] = scope.fit.inputs != project.inputs
        return document

    def _period(self, scope: Scope, period: Period, folder: str) -> Document:
        document: Document = {"label": period, "original": self._number[scope.originals[period]]}
        if period in scope.networks:
            document["on"] = self._number[scope.networks[period]]
        if scope.fit and period in scope.results:
            document["result"], arrays = values.result_values(scope.results[period])
            document["significance"] = values.significance_values(scope.fit.tests.get(period))
            if found := scope.fit.stability.get(period):
                sets, codes = np.unique(found.otherwise, return_inverse=True)
                document["stability"] = {
                    "n_resamples": found.n_resamples,
                    "by_k": [*found.by_k.items()],
                    "sets": sets.tolist(),
                }
                arrays |= {"stability": found.kept, "otherwise": codes}
            self._add(folder, arrays)
        return document

    def _add(self, folder: str, arrays: Arrays) -> None:
        self.communities.arrays.update({folder + name: array for name, array in arrays.items()})


def scopes_in(project: Project) -> list[Scope]:
    """Every scope that the project holds, that of a kept result included."""
    scopes = [*project.scopes.values()]
    return [*scopes, project.put_by.scope] if project.put_by else scopes


def networks_in(project: Project) -> list[Network]:
    found: list[Network] = []
    for scope in scopes_in(project):
        found += [*scope.networks.values(), *scope.originals.values()]
    return [*dict.fromkeys([*found, *(network.original for network in found)])]


def contents_of(project: Project) -> Contents:
    pieces = Pieces(project)
    return pieces.edits | joined([*map(network_piece, pieces.networks)]) | pieces.communities


def network_piece(network: Network) -> Contents:
    document, arrays = values.network_values(network)
    return Contents({"network": document}, arrays)


def joined(networks: Sequence[Contents]) -> Contents:
    """The pieces of several networks as one. The first lies where format 1 has its only one."""
    first, *others = networks
    arrays = {
        f"networks/{number}/{name}": array
        for number, piece in enumerate(others, 1)
        for name, array in piece.arrays.items()
    }
    return first | Contents({"networks": [piece.document["network"] for piece in others]}, arrays)


def project_from(contents: Contents, with_results: bool = True) -> Project:
    """Raises whatever comes of a missing or senseless value; file.py words that."""
    document, networks = contents.document, _networks(contents)
    arrays = contents.arrays if with_results else None
    read = _project if "scopes" in document else older.project_from
    project = read(document, arrays, networks)
    require(project.path in project.scopes, "its trail is broken")
    require(project.period in project.scopes[()].networks, "its periods do not fit together")
    for path, scope in project.scopes.items():
        require(path[:-1] in project.scopes, "its trail is broken")
        for k in (scope.settings.k, scope.search.k if scope.search else None):
            fits = k is None or 1 <= k <= most_communities(scope.all_nodes)
            require(fits, "its settings are invalid")
    return project


def _networks(contents: Contents) -> list[Network]:
    document, networks = contents.document, []
    saved = [document["network"], *document.get("networks", ())]
    plain = [
        values.network_from(one, within(contents.arrays, f"networks/{n}/" if n else "") or {})
        for n, one in enumerate(saved)
    ]
    for one, network, number in zip(saved, plain, document.get("originals", [0]), strict=True):
        if plain[number] is not network:
            shaping = Shaping(plain[number], values.steps_from(one["steps"]))
            network = replace(network, shaping=shaping)
        networks.append(network)
    return networks


def _project(saved: Document, arrays: Arrays | None, networks: list[Network]) -> Project:
    """Without `arrays`, it has no results."""
    scopes = {
        _path(one["path"]): _scope(one, within(arrays, f"scopes/{i}/"), networks)
        for i, one in enumerate(saved["scopes"])
    }
    project = Project(str(saved["name"]), scopes, _path(saved["path"]), saved["period"])
    project = replace(project, studied=str(saved.get("studied", "")))
    current = [_path(one["path"]) for one in saved["scopes"] if _is_current(one)]
    project = project.up_to_date_at(current)
    if "kept" in saved and arrays is not None:
        scope = _scope(saved["kept"], within(arrays, "kept/"), networks)
        kept = Project(str(saved["kept"]["title"]), {(): scope}).up_to_date_at([()])
        require(kept.result is not None, "its kept result is missing")
        project = replace(project, put_by=PutBy(kept.name, kept.scope))
    return project


def _is_current(scope: Document) -> bool:
    return "fit" in scope and not scope["fit"]["outdated"]


def _path(saved: list[Any]) -> Path:
    return tuple(Entry(period, int(number)) for period, number in saved)


def _scope(saved: Document, arrays: Arrays | None, networks: list[Network]) -> Scope:
    originals, shaped, results, tests, stability = {}, {}, {}, {}, {}
    for i, one in enumerate(saved["periods"]):
        period = None if one["label"] is None else str(one["label"])
        originals[period], own = networks[one["original"]], within(arrays, f"periods/{i}/")
        if "on" in one:
            shaped[period] = networks[one["on"]]
        if "result" not in one or own is None:
            continue
        results[period] = values.result_from(one["result"], own, shaped[period])
        if found := values.significance_from(one["significance"]):
            tests[period] = found
        if "stability" in one:
            stability[period] = _stability(one["stability"], own, shaped[period])
    require(bool(shaped) and len(results) in (0, len(shaped)), "its periods do not fit together")
    annotations = Annotations(
        values.keyed_pairs_from(saved["pairs"]),
        values.keyed_pairs_from(saved["lifted"]),
        values.keyed_pins_from(saved["pins"]),
        values.communities_from(saved["communities"], arrays, originals),
        tuple(map(str, saved["added_labels"])),
    )
    fit = None
    if results:
        series = Series(results, tuple(map(str, saved["fit"]["notes"])), saved["fit"]["k"])
        known = series.communities.keys() <= annotations.communities.identities.keys()
        require(known, "its result does not fit its communities")
        fit = Fit(series, None, tests, stability)
    return Scope(
        originals,
        shaped,
        values.settings_from(saved["settings"]),
        annotations,
        fit,
        values.search_from(saved["search"], shaped[None]) if "search" in saved else None,
        int(saved["n_inherited"]),
        values.steps_from(saved["waiting"]),
    )


def _stability(saved: Document, arrays: Arrays, network: Network) -> Stability:
    kept = arrays["stability"].astype(float)
    otherwise = np.array([*map(str, saved["sets"])])[arrays["otherwise"]]
    fits = kept.shape == otherwise.shape == (network.n_nodes,)
    require(fits, "its stability does not fit its network")
    by_k = {int(k): float(mean) for k, mean in saved["by_k"]}
    return Stability(kept, otherwise, int(saved["n_resamples"]), by_k)
