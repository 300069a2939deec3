"""One user's work: the project, its history, and whatever is running for it."""

from __future__ import annotations

import secrets
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

from wsbmf_core.constraints import Constraint, Pair
from wsbmf_core.errors import InputError
from wsbmf_core.memo import Memo
from wsbmf_core.project.measuring import with_measurements_of
from wsbmf_core.project.set_aside import given_up
from wsbmf_core.project.state import PutBy
from wsbmf_core.project.storage.contents import networks_in, scopes_in
from wsbmf_core.project.work import Project
from wsbmf_core.result import METHOD_TITLES, Result
from wsbmf_core.wording import counted
from wsbmf_ui.importing import Draft
from wsbmf_ui.state.jobs import Job, Refit
from wsbmf_ui.state.shares import Share
from wsbmf_ui.state.view import View

REFIT_ON_REQUEST_LINKS = 250_000
"""Above this, a constraint leaves the result outdated until the user asks for a refit."""
_MAX_UNDO = 200
_MIN_UNDO = 5
_UNDO_BYTES = 200 * 2**20
_PATIENCE = 1.2
# These give the project with a measurement of its fit, and run on while another period is shown.
_MEASURING = ("stability", "stability by k", "significance")
_JOBS_ON_A_PERIOD = ("walkthrough", "missing links", "proposal", "answers", "baseline")
# The choices that go with the work. "exercise" is the token of the shared copy that it began as.
_COPIED_CHOICES = ("studied", "truth", "exercise")
_JOBS_ON_A_RESULT = (*_MEASURING, *_JOBS_ON_A_PERIOD)


def new_token() -> str:
    return secrets.token_urlsafe(12)


@dataclass(eq=False)
class Workspace:
    """All that survives a page switch and a refresh.

    Attributes:
        owner: The browser that it belongs to.
        past, future: The projects that undo and redo lead to.
        paused: Whether an outdated result waits for the user's word.
        jobs: Running or finished work by name; "fit" is the refit of `project`.
        choices: The values of the pages' widgets.
        share: The shared copy that this work began as, while it is still of those nodes.
        revision: New with every edit, so that two servers can tell whose save they find.
        error, notice: Why the last action failed, and what it did away with; shown once.
        remember: Spares the pages their sums, since every click reruns the whole page.
    """

    project: Project
    owner: str = ""
    token: str = field(default_factory=new_token)
    past: list[Project] = field(default_factory=list)
    future: list[Project] = field(default_factory=list)
    paused: bool = False
    view: View | None = None
    jobs: dict[str, Job] = field(default_factory=dict)
    choices: dict[str, Any] = field(default_factory=dict)
    share: Share | None = None
    draft: Draft = field(default_factory=Draft)
    revision: str = field(default_factory=new_token)
    error: str = ""
    notice: str = ""
    remember: Memo = field(default_factory=Memo)
    _last_view: View | None = field(default=None, repr=False)

    @property
    def studied(self) -> int:
        """The part that the user has chosen to study, or else the project's.

        The choice is no edit, so that it neither stops a fit nor is taken back by Undo.
        """
        project, name = self.project, self.choices.get("studied")
        if name in project.all_nodes.part_names:
            return project.all_nodes.part_names.index(name)
        return self.remember(
            "studied", (project.all_nodes, project.studied), lambda: project.studied_part
        )

    def to_take_away(self) -> Project:
        """The latest project, with the user's choice of the part to study."""
        project, name = self.latest(), self.choices.get("studied")
        return replace(project, studied=name) if name in project.all_nodes.part_names else project

    def copy_for(self, owner: str) -> Workspace:
        """Projects and views are frozen, so the copy can share them and still be its own."""
        choices = {name: self.choices[name] for name in _COPIED_CHOICES if name in self.choices}
        return Workspace(self.project, owner, view=self.view, choices=choices)

    def edit(self, project: Project) -> None:
        """The result that is kept for comparison stays, unless `project` brings its own."""
        if self.project.put_by and not project.put_by:
            project = replace(project, put_by=self.project.put_by)
        self.notice = " ".join(given_up(self.project, project))
        self.take(project)

    def take(self, project: Project) -> None:
        """Exactly this project, as a step that undo takes back."""
        self.past.append(with_measurements_of(self.project, self.latest()))
        self.future.clear()
        del self.past[:-_MAX_UNDO]
        while len(self.past) > _MIN_UNDO and _size(self.past) > _UNDO_BYTES:
            del self.past[0]
        self._go_to(project)

    def constrain(self, constraints: Iterable[Constraint | Pair]) -> None:
        project = self.project.with_constraints(constraints)
        if set(project.pairs) != set(self.project.pairs):
            self.edit(project)

    def steer(self, project: Project) -> None:
        """Take `project`, unless its constraints and pins are the present ones."""
        if (project.pairs, project.pins) != (self.project.pairs, self.project.pins):
            self.edit(project)

    def leave_out(self, positions: Iterable[int]) -> None:
        keys = self.project.network.keys_at(map(self.project.network.position, positions))
        if keys:
            self.edit(self.project.filtered(drop=keys))

    def look_inside(self, number: int) -> None:
        self.edit(self._settled().inside(number))

    def go_back(self, level: int = -2) -> None:
        """To this place of the project's trail."""
        if (project := self.project.back(level)) is not self.project:
            self.edit(project)

    def show_period(self, label: str) -> None:
        """No edit: a fit of the periods runs on."""
        self.stop(*_JOBS_ON_A_PERIOD)
        self.project = self.project.at_period(label)

    def keep_for_comparison(self, title: str = "") -> None:
        project = self._settled()
        result, period = project.fitted, project.period
        known = {"constraint": len(result.pairs), "pin": len(result.pins)}
        about = [period, METHOD_TITLES[result.method], f"k = {result.k}"]
        about += [counted(n, what) for what, n in known.items() if n]
        title = title or f"{project.title} ({', '.join(filter(None, about))})"
        self.take(replace(project, put_by=PutBy(title, Project.of(result, title).scope)))

    def forget_comparison(self) -> None:
        self.take(replace(self.project, put_by=None))

    def latest(self) -> Project:
        """The project with the fit or measurement that has ended, even if no page has seen that."""
        project, fit = self.project, self.jobs.get("fit")
        if fit and (fitted := fit.value):
            if not project.series:
                return fitted
            period = project.series.period
            return self.remember("fitted", (fit, period), lambda: fitted.at_period(period))
        measured = [job.value for job in map(self.jobs.get, _MEASURING) if job and job.value]
        if not measured:
            return project
        return self.remember(
            "measured", (project, measured), lambda: reduce(with_measurements_of, measured, project)
        )

    def undo(self) -> None:
        self._travel(self.past, self.future)

    def redo(self) -> None:
        self._travel(self.future, self.past)

    def catch_up(self) -> None:
        """Start a refit if one is due, give a quick one time to end, and take in its result."""
        ended = [name for name in _MEASURING if name in self.jobs and self.jobs[name].value]
        if ended and "fit" not in self.jobs:
            self.project, self.revision = self.latest(), new_token()
            self.stop(*ended)
        if (answers := self.jobs.get("answers")) and not answers.running:
            self.stop("answers")
            self.constrain(answers.value or ())
            self.error = answers.error or self.error
        project = self.project
        if project.outdated and not self.paused and "fit" not in self.jobs:
            self.jobs["fit"] = Refit(project)
            self.jobs["fit"].wait(_PATIENCE)
        early = None
        if job := self.jobs.get("fit"):
            if job.running:
                early = job.early
            else:
                stopped = job.cancelled and job.early and project.stopped_at(job.early)
                done = self.latest() if job.value else stopped
                self.stop("fit", *(_JOBS_ON_A_RESULT if done else ()))
                self.project, self.paused = done or project, not done
                self.error = job.error or self.error
        self._show(early)

    def _settled(self) -> Project:
        if self.project.result is None or (self.view and self.view.early):
            raise InputError("These communities may still change. Wait for them, or press Cancel.")
        return self.project

    def _show(self, early: Result | None) -> None:
        view, result = self.view or self._last_view, early or self.project.result
        if result:
            show = view.following if view else View.of
            self.view, self._last_view = show(result, bool(early), self.project.series), None
        elif not (view and view.early and view.result.network is self.project.network):
            # The next view takes over a layout that the user chose.
            self.view, self._last_view = None, view

    def stop(self, *names: str) -> None:
        """Cancel and forget these jobs."""
        for name in names:
            if job := self.jobs.pop(name, None):
                job.cancel()

    def size(self) -> int:
        """Roughly the bytes held."""
        uploads = sum(len(data) for _, data in self.draft.files) + len(self.draft.text)
        return _size([self.project, *self.past, *self.future]) + 3 * uploads

    def _travel(self, source: list[Project], destination: list[Project]) -> None:
        if source:
            destination.append(self.project)
            self._go_to(source.pop())

    def _go_to(self, project: Project) -> None:
        project = with_measurements_of(project, self.latest())
        before, after = self.project.result, project.result
        same = before and after and before.membership is after.membership and not project.outdated
        self.stop("fit", *(() if same else _JOBS_ON_A_RESULT))
        steered = (project.pairs, project.pins) != (self.project.pairs, self.project.pins)
        self.paused = (
            steered
            and project.result is not None
            and project.all_nodes.n_links > REFIT_ON_REQUEST_LINKS
        )
        self.project, self.revision = project, new_token()


def _size(projects: list[Project]) -> int:
    networks = {network for project in projects for network in networks_in(project)}
    results = {
        result
        for project in projects
        for scope in scopes_in(project)
        for result in scope.results.values()
    }
    return sum(50 * n.n_links + 12 * n.n_unknown + 250 * n.n_nodes for n in networks) + sum(
        r.strength.nbytes + r.membership.nbytes + 60 * r.network.n_nodes for r in results
    )
