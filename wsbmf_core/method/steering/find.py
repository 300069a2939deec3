"""The refined method with what the user knows: the links' own fit, then rules, then exceptions."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from wsbmf_core.method.interface import Answer, Request
from wsbmf_core.method.matrices import initial_gammas
from wsbmf_core.method.memory import check_memory
from wsbmf_core.method.refined.find import find as find_unsteered
from wsbmf_core.method.refined.starts import Starts
from wsbmf_core.method.refined.strengths import following
from wsbmf_core.method.steering.exceptions import with_exceptions
from wsbmf_core.method.steering.groups import Group, groups_of, without_bridges
from wsbmf_core.method.steering.known import Known, named_nodes
from wsbmf_core.method.steering.learning import learned
from wsbmf_core.method.steering.outcome import carried_out, empty_cover
from wsbmf_core.method.steering.plan import Plan, planned, planned_for
from wsbmf_core.method.steering.unsteered import Unsteered
from wsbmf_core.method.structure.components import Components
from wsbmf_core.network import Network
from wsbmf_core.parallel import no_progress, stage
from wsbmf_core.result import blank
from wsbmf_core.wording import counted

_NO_STRUCTURE = "The links show no structure; the constraints"


def find(network: Network, components: Components, request: Request) -> Answer:
    """A function of the network, the constraints and the settings, and of no earlier result."""
    steering = _Steering.of(network, components, request)
    found = steering.answer() if len(steering.known.nodes) else steering.unsteered(request.k)
    return replace(found, gammas=initial_gammas(request.pairs))


@dataclass(frozen=True, eq=False)
class _Start:
    """A fit of the links alone, and how the answers stand to it."""

    answer: Answer
    unsteered: Unsteered
    groups: list[Group]


@dataclass(frozen=True, eq=False)
class _Steering:
    """`known` is numbered as `positions` are: the linked nodes, then known nodes without links."""

    network: Network
    components: Components
    request: Request
    positions: np.ndarray
    known: Known

    @classmethod
    def of(cls, network: Network, components: Components, request: Request) -> _Steering:
        linked = components.whole.positions
        unlinked = np.setdiff1d(named_nodes(request.pairs, request.pins), linked).tolist()
        positions = np.r_[linked, sorted(unlinked, key=network.label)].astype(int)
        known = Known.among(positions, request.pairs, request.pins)
        return cls(network, components, request, positions, known)

    def unsteered(self, k: int | None) -> Answer:
        """It is remembered, so that a click costs only the steering."""
        request = self.request
        preview = self._preview if request.preview else None
        own = replace(request, k=k, pairs=(), pins=(), preview=preview)
        return self.components.memo(
            ("unsteered", k is None, k == request.k),
            (k, request.largest, request.seed, request.n_init, request.judge),
            lambda: find_unsteered(self.network, self.components, own),
        )

    def answer(self) -> Answer:
        start, plan = self._with_k_open() if self.request.k is None else self._with_k_given()
        self.request.progress(0.9, "Learning from the constraints")
        found = self._steered(start, plan, learn=True)
        return found if self.request.k else _with_k_explained(found, start.answer, plan)

    def _start(self, answer: Answer) -> _Start:
        tables = answer.membership, answer.strength, self.network.degrees
        alike = Starts.of(self.components[0]).model.members_alike
        unsteered = Unsteered.of(*tables, self.positions, alike)
        known = without_bridges(self.known, unsteered)
        return _Start(answer, unsteered, groups_of(known, unsteered.labels))

    def _with_k_open(self) -> tuple[_Start, Plan]:
        request, found = self.request, self.unsteered(self.request.k_of_links)
        if found.membership.shape[1] == 1 and min(request.least, request.largest) > 1:
            k = found.k_to_try or 2
            reason = f"{_NO_STRUCTURE} call for a split, best at k = {k}."
            split = self.unsteered(k)
            table = found.selection.combine_first(split.selection)[found.selection.columns]
            found = replace(split, selection=table, reason=reason, levels=(k,))
        start = self._start(found)
        plan = planned(self.known, start.groups, start.unsteered, fixed=False)
        if len(plan.kept) > request.largest:
            plan = planned_for(request.largest, self.known, start.groups, start.unsteered)
        return start, plan

    def _with_k_given(self) -> tuple[_Start, Plan]:
        """Answers that merge or add communities start from a fit with as many more, or fewer."""
        k = self.request.k or 1
        start = self._start(self.unsteered(k))
        plan = planned(self.known, start.groups, start.unsteered, fixed=True)
        other = 2 * k - len(plan.kept)
        if other != k and 1 < other <= self.request.largest and len(set(plan.examples.columns)) < k:
            second = self._start(self.unsteered(other))
            plan = planned(self.known, second.groups, second.unsteered, fixed=True)
            if len(plan.kept) == k:
                reason, table = start.answer.reason, start.answer.selection
                answer = replace(second.answer, reason=reason, selection=table)
                return replace(second, answer=answer), plan
        return start, planned_for(k, self.known, start.groups, start.unsteered)

    def _preview(self, early: Answer) -> None:
        """An early result meets the constraints, but learns nothing from them."""
        request, k = self.request, early.membership.shape[1]
        if request.preview and k >= request.least:
            if len(self.known.nodes):
                start = self._start(early)
                early = self._steered(start, planned_for(k, self.known, [], start.unsteered), False)
            request.preview(replace(early, gammas=initial_gammas(request.pairs)))

    def _steered(self, start: _Start, plan: Plan, learn: bool) -> Answer:
        request, before, k = self.request, start.answer, len(plan.kept)
        check_memory(self.network.n_nodes, k)
        lesson = learned(plan, self.known, start.unsteered, self.components) if learn else None
        assert before.certainty is not None
        cover = empty_cover(self.network.n_nodes, k, before.certainty)
        carried_out(plan, lesson, start.unsteered, self.positions, cover)

        rows = self.positions[self.known.nodes]
        membership, strength, names = with_exceptions(
            cover.membership[rows],
            cover.strength[rows],
            self.network.degrees[rows],
            Known.among(rows, request.pairs, request.pins),
            request.largest - k if learn and request.k is None else 0,
            stage(request.progress, 0.95, 1) if learn else no_progress,
        )
        tables = [_widened(t, membership.shape[1]) for t in (cover.membership, cover.strength)]
        tables[0][rows], tables[1][rows] = membership, strength
        return replace(
            before,
            membership=tables[0],
            strength=tables[1],
            certainty=cover.certainty,
            names=names,
            unsteered=before.strength,
            borne_out=before.borne_out
            and k > 1
            and (not lesson or lesson.partition.evidence.nats > 0),
            rivalled=before.rivalled and lesson is None,
        )


def _widened(table: np.ndarray, k: int) -> np.ndarray:
    """With empty columns up to k."""
    if table.shape[1] == k:
        return table
    wider, cells = blank(len(table), k, table.dtype), np.nonzero(table)
    wider[cells] = table[cells]
    return wider


def _with_k_explained(found: Answer, before: Answer, plan: Plan) -> Answer:
    """Drop the communities that the answers have emptied, and say how they changed k."""
    alone, n_planned = before.membership.shape[1], len(plan.kept)
    filled = np.count_nonzero(found.membership, axis=0) > 0
    filled[0] |= not filled.any()
    is_new = plan.kept >= alone
    changes = []
    if len(merged := np.flatnonzero(plan.heirs != np.arange(alone))):
        into = len(np.unique(plan.heirs[merged]))
        changes.append(f"Your answers merge {len(merged) + into} communities into {into}.")
    if n := int(np.sum(~filled[:n_planned] & ~is_new)):
        changes.append(f"Your answers leave {counted(n, 'community', 'communities')} empty.")
    if n := int(np.sum(filled[:n_planned] & is_new)):
        changes.append(f"Your answers set apart {counted(n, 'new community', 'new communities')}.")
    if n := int(np.sum(filled[n_planned:])):
        more = counted(n, "more community", "more communities")
        changes.append(f"The firm constraints call for {more}.")
    if not filled.all():
        place = np.cumsum(filled) - 1
        strength = following(found.strength[:, filled], found.membership[:, filled])
        names = {int(place[column]): name for column, name in found.names.items()}
        found = replace(
            found, membership=found.membership[:, filled], strength=strength, names=names
        )
    if not changes:
        return found
    forced = before.reason.startswith(_NO_STRUCTURE)
    reason = " ".join([before.reason if forced else f"The links alone give k = {alone}.", *changes])
    levels = tuple(sorted({*before.levels, int(filled.sum())}))
    return replace(found, reason=reason, k_changes=tuple(changes), levels=levels, rival_k=None)
