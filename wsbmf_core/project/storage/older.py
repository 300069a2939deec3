"""Read formats 1 to 3, in which a project held the projects around and inside it.

Each of those becomes a scope. They gave constraints and pins by position in the network that was
shown, and had a `shelf` for those of other nodes.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from scipy import sparse

from wsbmf_core.analysis.change.series import Series
from wsbmf_core.analysis.trust.significance import Significance
from wsbmf_core.network import Network
from wsbmf_core.project import annotating, fitting
from wsbmf_core.project.annotations import (
    Annotations,
    KeyedPair,
    images,
    pairs_on,
    pins_on,
    positions_of,
)
from wsbmf_core.project.communities import Communities, Period, table_of
from wsbmf_core.project.inside import WAY_IN, Entry, Path
from wsbmf_core.project.measuring import of_shown
from wsbmf_core.project.scope import Fit, Scope
from wsbmf_core.project.state import PutBy
from wsbmf_core.project.storage import values
from wsbmf_core.project.storage.values import Arrays, Document, require, within
from wsbmf_core.project.work import Project
from wsbmf_core.result import Identity

_NO_SHELF: Document = {"pairs": (), "pins": (), "communities": ()}


def project_from(saved: Document, arrays: Arrays | None, networks: list[Network]) -> Project:
    """Without `arrays`, it has no results."""
    trail = [(saved, arrays)]
    while "outer" in trail[0][0]:
        trail.insert(0, (trail[0][0]["outer"], within(trail[0][1], "outer/")))
    whole = trail[0][0]
    period = whole["series"]["period"] if "series" in whole else None

    # The work that is open replaces the copy that an earlier look inside left.
    path: Path = ()
    found = dict(_with_inner(path, *trail[0]))
    for document, own in trail[1:]:
        path = (*path, Entry(None if path else period, int(document["community"])))
        found = {way: one for way, one in found.items() if way[: len(path)] != path}
        found |= _with_inner(path, document, own)

    scopes = {way: _scope(*one, networks, bool(way)) for way, one in found.items()}
    project = Project(str(whole["title"]), scopes, path, period)
    for way in sorted(scopes, key=len)[1:]:
        inner = _without_copies(replace(project, path=way), way == path[: len(way)])
        project = replace(inner, path=path)
    current = [way for way, one in found.items() if _is_current(replace(project, path=way), one[0])]
    project = _with_inner_labels(project.up_to_date_at(current))
    if "kept" in saved and arrays is not None:
        kept = project_from(saved["kept"], within(arrays, "kept/"), networks)
        project = replace(project, put_by=PutBy(kept.name, kept.scope))
    return project


def _with_inner(
    path: Path, saved: Document, arrays: Arrays | None
) -> Iterator[tuple[Path, tuple[Document, Arrays | None]]]:
    """This project and those that were left inside it, which lay under "2" or "2 in 1985"."""
    yield path, (saved, arrays)
    for i, (place, inner) in enumerate(saved.get("inner", {}).items()):
        number, in_period, period = place.partition(" in ")
        way = (*path, Entry(period if in_period else None, int(number)))
        yield from _with_inner(way, inner, within(arrays, f"inner/{i}/"))


def _scope(
    saved: Document, arrays: Arrays | None, networks: list[Network], is_inner: bool
) -> Scope:
    saved = values.ADDED_IN_VERSION_2 | saved
    shown, settings = networks[saved.get("on", 0)], values.settings_from(saved)
    scope = Scope.of(shown, settings)
    if "series" in saved:
        scope = _with_periods(scope, saved, arrays, networks)
    elif saved.get("result") and arrays is not None:
        result = values.result_from(saved["result"], arrays, shown)
        test = values.significance_from(saved.get("significance"))
        fit = Fit(Series({None: result}), tests={None: test} if test else {})
        scope = replace(scope, fit=fit)
    if saved.get("choice"):
        scope = replace(scope, search=values.search_from(saved["choice"], shown))
    if is_inner:
        ways_in = [i for i, step in enumerate(shown.steps) if step.rule.startswith(WAY_IN)]
        scope = replace(scope, n_inherited=ways_in[-1] + 1)
    scope = _with_constraints_and_pins(scope, saved, shown)
    communities = _communities(scope, saved, arrays, shown)
    return replace(scope, annotations=replace(scope.annotations, communities=communities))


def _with_periods(
    scope: Scope, saved: Document, arrays: Arrays | None, networks: list[Network]
) -> Scope:
    originals: dict[Period, Network] = {}
    shaped: dict[Period, Network] = {}
    results = {}
    tests: dict[Period, Significance] = {}
    for i, period in enumerate(saved["series"]["periods"]):
        label, own = str(period["label"]), within(arrays, f"periods/{i}/")
        originals[label] = networks[period["original"]]
        if period["on"] is not None:
            shaped[label] = networks[period["on"]]
        if period["result"] and own is not None:
            results[label] = values.result_from(period["result"], own, shaped[label])
            holder = saved if label == saved["series"]["period"] else period
            if found := values.significance_from(holder["significance"]):
                tests[label] = of_shown(found, results[label])
    require(len(results) in (0, len(shaped)), "its periods do not fit together")
    scope = replace(scope, originals=originals, networks=shaped)
    if not results:
        return scope
    series = Series(results, tuple(map(str, saved["series"]["notes"])), scope.settings.k)
    return replace(scope, fit=Fit(series, tests=tests))


def _with_constraints_and_pins(scope: Scope, saved: Document, shown: Network) -> Scope:
    """For the nodes that were shown, the project's own overrule those of the shelf."""
    pairs, pins = values.pairs_from(saved, shown), values.pins_from(saved, shown)
    shelf = saved.get("shelf", _NO_SHELF)
    shelved, shelved_pins = (
        values.keyed_pairs_from(shelf["pairs"]),
        values.keyed_pins_from(shelf["pins"]),
    )

    unchanged = {frozenset(pair[:2]) for pair in set(pairs_on(shown, shelved)) & set(pairs)}
    hidden = []
    by_cell: dict[frozenset[int], list[KeyedPair]] = {}
    for keyed, image in zip(shelved, images(shown, shelved), strict=True):
        if image.a == image.b or min(image.a, image.b) < 0:
            hidden.append(keyed)
        elif frozenset(image[:2]) in unchanged:
            by_cell.setdefault(frozenset(image[:2]), []).append(keyed)
    same_pins = set(pins_on(shown, shelved_pins)) & set(pins)
    standing = {-1, *(pin.node for pin in same_pins)}
    places = zip(shelved_pins.items(), positions_of(shown, shelved_pins), strict=True)
    annotations = Annotations(pins=dict(pin for pin, node in places if node in standing))

    new_pins = [pin for pin in pins if pin not in same_pins]
    scope = annotating.with_resolved(
        replace(scope, annotations=annotations), shown, pairs, new_pins
    )
    in_order = list(hidden)
    for pair, keyed in zip(pairs, scope.annotations.pairs, strict=True):
        in_order += by_cell.get(frozenset(pair[:2]), [keyed])
    return replace(scope, annotations=replace(scope.annotations, pairs=tuple(in_order)))


def _communities(
    scope: Scope, saved: Document, arrays: Arrays | None, shown: Network
) -> Communities:
    """Those of the shelf, by keys; the retired ones, by position; and those of the results."""
    communities = Communities()
    shelved = saved.get("shelf", _NO_SHELF)["communities"]
    if shelved:
        identities, tables = values.identities_from(shelved), {}
        for period, original in scope.originals.items():
            keys = (values.keys_from(one["members"].get(period or "", ())) for one in shelved)
            members = (places[places >= 0] for places in map(original.places, keys))
            tables[period] = original, _table(original, dict(zip(identities, members, strict=True)))
        communities = communities.with_members({one.number: one for one in identities}, tables)
    if arrays is not None and saved.get("retired"):
        identities = values.identities_from(saved["retired"])
        table = _table(shown, {one: arrays[f"retired/{i}"] for i, one in enumerate(identities)})
        by_number = {one.number: one for one in identities}
        communities = communities.with_members(by_number, {None: (shown, table)})
    return communities.after(scope.fit.series, scope.networks) if scope.fit else communities


def _table(network: Network, members: Mapping[Identity, np.ndarray]) -> sparse.csr_array:
    ordered = [members[identity] for identity in sorted(members, key=lambda one: one.number)]
    columns = np.repeat(np.arange(len(ordered)), [len(nodes) for nodes in ordered])
    return table_of(np.concatenate(ordered), columns, (network.n_nodes, len(ordered)))


def _without_copies(project: Project, is_open: bool) -> Project:
    """An inner project had copies of the constraints around it. One that is open may lack some."""
    annotations, inherited = project.scope.annotations, project.inherited_pairs
    network = project.network
    outer = set(pairs_on(network, inherited))
    own = zip(annotations.pairs, images(network, annotations.pairs), strict=True)
    cells = {frozenset(pair[:2]) for pair in pairs_on(network, annotations.pairs)}
    pairs = tuple(pair for pair, image in own if image not in outer and pair not in inherited)
    removed = [pair for pair in outer if is_open and frozenset(pair[:2]) not in cells]
    annotations = annotating.removed(
        replace(annotations, pairs=pairs), inherited, network, removed, ()
    )
    return project.with_annotations(annotations)


def _is_current(project: Project, saved: Document) -> bool:
    if "series" in saved:
        return not saved["series"]["outdated"]
    result = project.scope.results.get(None)
    return result is not None and fitting.answers(result, project.search, project.inputs)


def _with_inner_labels(project: Project) -> Project:
    """Labels that were added inside a community lay only in its own copy of the network."""
    for scope in [*project.scopes.values()][1:]:
        original, known = scope.originals[None], project.as_read.attributes
        if labels := {t: own for t, own in original.attributes.items() if t not in known}:
            project = project.with_labels(labels, original)
    return project
