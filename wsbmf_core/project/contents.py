"""A project, with the projects and periods that it holds, as one document and its arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace

from wsbmf_core.analysis.change.series import Series
from wsbmf_core.method.pipeline import METHODS
from wsbmf_core.network import Network
from wsbmf_core.project import values
from wsbmf_core.project.periods import Periods, answered
from wsbmf_core.project.values import Arrays, Document, fields_of, require
from wsbmf_core.project.work import Project
from wsbmf_core.result import Result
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
        networks: Each network once, in an order that does not depend on the period shown.
        communities: The arrays of all results.
        edits: The rest, which is small. It refers to a network by its place in `networks`.
    """

    def __init__(self, project: Project) -> None:
        self.networks = networks_in(project)
        self.communities = Contents()
        self._number = {network: number for number, network in enumerate(self.networks)}
        originals = [self._number[network.original] for network in self.networks]
        self.edits = Contents(self._project(project, "") | {"originals": originals})

    def _project(self, project: Project, folder: str) -> Document:
        document = fields_of(
            project, "title", "pairs", "pins", "method", "k", "seed", "weighted", "community"
        )
        document["on"] = self._number[project.network]
        document["shelf"] = values.knowledge_values(project.shelf)
        document["significance"] = values.significance_values(project.significance)
        document["retired"] = [asdict(community.identity) for community in project.retired]
        if choice := project.choice:
            names = "k", "reason", "pairs", "pins", "levels", "selection"
            document["choice"] = fields_of(choice, *names)
        if project.series:
            document["series"] = self._series(project.series, folder)
            document["series"]["outdated"] = project.outdated
        else:
            document["result"] = self._result(project.result, folder)
        for i, community in enumerate(project.retired):
            self.communities.arrays[f"{folder}retired/{i}"] = community.members
        for name in ("outer", "kept"):
            if other := getattr(project, name):
                document[name] = self._project(other, f"{folder}{name}/")
        document["inner"] = {
            place: self._project(other, f"{folder}inner/{i}/")
            for i, (place, other) in enumerate(project.inner.items())
        }
        return document

    def _series(self, series: Periods, folder: str) -> Document:
        periods = [
            {
                "label": label,
                "original": self._number[original],
                "on": self._number[series.networks[label]] if label in series.networks else None,
                "result": self._result(series.results.get(label), f"{folder}periods/{i}/"),
                "significance": values.significance_values(series.tests.get(label)),
            }
            for i, (label, original) in enumerate(series.originals.items())
        ]
        notes = series.fit.notes if series.fit else ()
        return {"period": series.period, "periods": periods, "notes": notes}

    def _result(self, result: Result | None, folder: str) -> Document | None:
        if result is None:
            return None
        document, arrays = values.result_values(result)
        self.communities.arrays.update({folder + name: array for name, array in arrays.items()})
        return document


def networks_in(project: Project) -> list[Network]:
    found: list[Network] = []
    for one in project.family():
        series = one.series
        found += (
            [*series.networks.values(), *series.originals.values()] if series else [one.network]
        )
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
    document, arrays = contents.document, contents.arrays
    saved = [document["network"], *document.get("networks", ())]
    plain = [
        values.network_from(one, _within(arrays, f"networks/{number}/") if number else arrays)
        for number, one in enumerate(saved)
    ]
    networks = [
        network if plain[original] is network else values.shaped_from(one, network, plain[original])
        for one, network, original in zip(saved, plain, document.get("originals", [0]), strict=True)
    ]
    return _project(document, arrays if with_results else None, networks)


def _project(saved: Document, arrays: Arrays | None, networks: list[Network]) -> Project:
    """Without `arrays`, it has no result and no former communities."""

    def held(other: Document, folder: str) -> Project:
        return _project(other, None if arrays is None else _within(arrays, folder), networks)

    saved = values.ADDED_IN_VERSION_2 | saved
    network, inner = networks[saved.get("on", 0)], saved.get("inner", {}).items()
    project = Project(
        network,
        title=str(saved["title"]),
        pairs=values.pairs_from(saved, network),
        pins=values.pins_from(saved, network),
        method=saved["method"],
        k=None if saved["k"] is None else int(saved["k"]),
        seed=int(saved["seed"]),
        weighted=bool(saved["weighted"]),
        choice=values.choice_from(saved["choice"], network) if saved.get("choice") else None,
        outer=held(saved["outer"], "outer/") if "outer" in saved else None,
        community=None if saved.get("community") is None else int(saved["community"]),
        inner={place: held(other, f"inner/{i}/") for i, (place, other) in enumerate(inner)},
        kept=held(saved["kept"], "kept/") if "kept" in saved and arrays is not None else None,
    )
    if "shelf" in saved:
        project = replace(project, shelf=values.knowledge_from(saved["shelf"]))
    if arrays is not None:
        result = saved.get("result")
        project = replace(
            project,
            result=values.result_from(result, arrays, network) if result else None,
            retired=values.retired_from(saved.get("retired", ()), arrays, network),
            significance=values.significance_from(saved.get("significance")),
        )
    if "series" in saved:
        project = _with_periods(project, saved["series"], arrays, networks)
    fits = 1 <= (project.wanted_k or 1) <= most_communities(project.roster)
    require(fits and project.method in METHODS and project.seed >= 0, "its settings are invalid")
    require(not project.outer or project.community is not None, "its trail is broken")
    return project


def _with_periods(
    project: Project, saved: Document, arrays: Arrays | None, networks: list[Network]
) -> Project:
    originals, shaped, results, tests = {}, {}, {}, {}
    for i, period in enumerate(saved["periods"]):
        originals[label := str(period["label"])] = networks[period["original"]]
        if period["on"] is not None:
            shaped[label] = networks[period["on"]]
        if period["result"] and arrays is not None:
            own = _within(arrays, f"periods/{i}/")
            results[label] = values.result_from(period["result"], own, shaped[label])
            if found := values.significance_from(period["significance"]):
                tests[label] = found
    whole = shaped[saved["period"]] is project.network and len(results) in (0, len(shaped))
    require(whole, "its periods do not fit together")
    fit = Series(results, tuple(map(str, saved["notes"])), k=project.k) if results else None
    series = Periods(originals, shaped, saved["period"], fit, tests=tests)
    project = replace(project, series=series, result=results.get(series.period))
    return project if saved["outdated"] else answered(project, fit)


def _within(arrays: Arrays, folder: str) -> Arrays:
    return {name[len(folder) :]: a for name, a in arrays.items() if name.startswith(folder)}
