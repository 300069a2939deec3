"""Random sequences of everything that a user can do, held against a plain record of what they said.

WSBMF_SEQUENCES sets how many are tried, and WSBMF_SEQUENCES_SEED which.
"""

import contextlib
import copy
import csv
import io
import os
import re
import sys
import warnings
from collections import defaultdict
from dataclasses import dataclass, field, replace
from html import unescape

import numpy as np
import pandas as pd
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from tests.projects import with_labels_file
from wsbmf_core import WSBMF, InputError, Project, as_network, load_project, track
from wsbmf_core.project import measuring
from wsbmf_core.project.account import account_of
from wsbmf_core.project.annotations import pairs_on, pins_on
from wsbmf_core.project.carry import carry_over
from wsbmf_core.project.set_aside import set_aside
from wsbmf_core.writing.constraints import constraints_bytes, pins_bytes
from wsbmf_core.writing.export import export_bytes
from wsbmf_core.writing.methods import methods_paragraph
from wsbmf_ui.panels.headline import headline_html
from wsbmf_ui.stage.actions import act, change_settings
from wsbmf_ui.stage.choice import choice
from wsbmf_ui.state.workspace import Workspace

ROWS, COLUMNS = [f"r{i}" for i in range(12)], [f"c{i}" for i in range(9)]
VERDICTS = "well supported|weak|no better than chance|best split only"
CHANGES = [{"k": k} for k in (None, 2, 3)] + [{"method": method} for method in ("paper", "refined")]
CHANGES += [{"seed": 1}, {"weighted": True}, {"weighted": False}]
anything = st.integers(0, 10_000)
names = st.sampled_from(["Air", "Sea", "outliers", "=1+1"])


def network(kind, number=0, without=()):
    rng = np.random.default_rng([len(kind), number])
    chance = 0.08 + 0.8 * np.kron(np.eye(3), np.ones((4, 3)))
    cells = rng.random(chance.shape) < (0.4 if kind == "noise" else chance)
    cells = cells * rng.integers(1, 9 if kind == "weights" else 2, cells.shape)
    return as_network(pd.DataFrame(cells, ROWS, COLUMNS).drop(index=list(without)))


def reading(kind, without=()):
    if kind != "periods":
        return Project.new(network(kind, 0, without), "Data", weighted=kind == "weights")
    periods = {2020: network("weights", 1, without), 2021: network("plain", 2, {"r0", *without})}
    return Project.of_periods(periods, "Data", weighted=True)


def lines(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


@dataclass
class Record:
    """What the user has said and not taken back, by scope. A node is a set of names as read."""

    pairs: dict = field(default_factory=lambda: defaultdict(dict))
    pins: dict = field(default_factory=lambda: defaultdict(dict))
    names: dict = field(default_factory=lambda: defaultdict(dict))
    labels: dict = field(default_factory=dict)

    def forget_pair(self, path, a, b):
        for x, y in list(self.pairs[path]):
            if (x & a and y & b) or (x & b and y & a):
                del self.pairs[path][x, y]

    def forget_pin(self, path, node):
        self.pins[path] = {old: name for old, name in self.pins[path].items() if not old & node}


class Session(RuleBasedStateMachine):
    @initialize(
        kind=st.sampled_from(["plain", "weights", "noise", "periods"]),
        method=st.sampled_from(["refined", "refined", "paper"]),
    )
    def open(self, kind, method):
        self.kind, self.record, self.past = kind, Record(), []
        self.workspace = Workspace(reading(kind).with_settings(method=method))
        self.fit()

    @property
    def project(self):
        return self.workspace.project

    def fit(self):
        """Whether there is a result. There is none if a step leaves too few nodes for the pins."""
        if self.project.outdated:
            try:
                self.workspace.project = self.project.refit(1, split_anyway=True)
            except InputError as error:
                assert "The pins name" in str(error)
                return False
        self.workspace.catch_up()
        return True

    @contextlib.contextmanager
    def edit(self):
        """A refusal changes nothing. Whatever else is an edit can be undone."""
        project, record, steps = self.project, copy.deepcopy(self.record), len(self.workspace.past)
        try:
            yield
        except InputError:
            assert self.project is project
            self.record = record
        if len(self.workspace.past) > steps:
            self.past.append(record)

    def nodes_as_read(self, position):
        """The names as read of the node at this position, in whichever period."""
        whole = self.project.all_nodes
        at = whole.places(self.project.network.keys_at([position]))[0]
        read = np.flatnonzero(whole.places_of_original == at)
        return frozenset(whole.original.node_names[node] for node in read)

    def community(self, pick):
        return int(self.project.result.numbers[pick % self.project.result.k])

    @rule(a=anything, b=anything, kind=st.sampled_from(["existence", "absence", "ignore"]))
    def constrain(self, a, b, kind):
        a, b = a % self.project.network.n_nodes, b % self.project.network.n_nodes
        ends, path = (self.nodes_as_read(a), self.nodes_as_read(b)), self.project.path
        self.workspace.view = None
        with self.edit():
            before = self.project
            act(self.workspace, {"do": "pair", "a": a, "b": b, "kind": kind})
            if self.project is not before:
                self.record.forget_pair(path, *ends)
                self.record.pairs[path][ends] = kind

    @precondition(lambda self: self.project.pairs)
    @rule(pick=anything, do=st.sampled_from(["remove", "soften"]))
    def remove_or_soften(self, pick, do):
        a, b, *_ = self.project.pairs[pick % len(self.project.pairs)]
        ends = self.nodes_as_read(a), self.nodes_as_read(b)
        with self.edit():
            act(self.workspace, {"do": do, "pairs": [[a, b]], "gamma": 2.0})
            if do == "remove":
                self.record.forget_pair(self.project.path, *ends)
                assert {a, b} not in [{pair.a, pair.b} for pair in self.project.pairs]

    @rule(pick=anything, name=st.none() | names)
    def pin(self, pick, name):
        position, path = pick % self.project.network.n_nodes, self.project.path
        node = self.nodes_as_read(position)
        with self.edit():
            if name:
                self.workspace.edit(self.project.with_pins({position: name}))
            else:
                self.workspace.edit(self.project.without(pinned=[position]))
            self.record.forget_pin(path, node)
            if name:
                self.record.pins[path][node] = name

    @rule(pick=anything, name=names)
    def rename(self, pick, name):
        if not self.fit():
            return
        number, path = self.community(pick), self.project.path
        old = next(c.name for c in self.project.result.communities if c.number == number)
        with self.edit():
            act(self.workspace, {"do": "rename", "number": number, "name": name})
            assert not self.project.outdated
            pins, known = self.record.pins[path], self.record.names[path]
            self.record.pins[path] = {n: name if was == old else was for n, was in pins.items()}
            self.record.names[path] = {n: was for n, was in known.items() if was != name}
            self.record.names[path][number] = name

    @rule(title=st.sampled_from(["age", "size"]), shift=st.integers(0, 2))
    def label(self, title, shift):
        labels = {name: "xyz"[(i + shift) % 3] for i, name in enumerate(ROWS)}
        table = pd.Series(labels, name=title).rename_axis("name").to_csv().encode()
        with self.edit():
            self.workspace.edit(with_labels_file(self.project, io.BytesIO(table)))
            there = self.project.as_read.has_name
            self.record.labels[title] = {name: labels[name] for name in labels if there(name)}

    @rule(pick=anything, by=st.sampled_from(["name", "name", "label", "links"]))
    def filter(self, pick, by):
        with self.edit():
            if by == "name":
                self.workspace.leave_out([pick % self.project.network.n_nodes])
            elif by == "label":
                self.workspace.edit(self.project.filtered(drop_labels={"age": "x"}))
            else:
                self.workspace.edit(self.project.filtered(min_links=2))

    @rule(a=anything, b=anything, keeps_name=st.booleans())
    def merge(self, a, b, keeps_name):
        rows = self.project.network.names[0]
        first, second = rows[a % len(rows)], rows[b % len(rows)]
        name = np.str_(first if keeps_name else f"{first}+")
        with self.edit():
            self.workspace.edit(self.project.merged({name: [first, second]}))

    @precondition(lambda self: self.project.steps)
    @rule(pick=anything)
    def take_back(self, pick):
        with self.edit():
            self.workspace.edit(self.project.without_step(pick % len(self.project.steps)))

    @rule(pick=anything)
    def look_inside(self, pick):
        if self.fit():
            with self.edit():
                self.workspace.look_inside(self.community(pick))

    @precondition(lambda self: self.project.path)
    @rule()
    def go_back(self):
        with self.edit():
            self.workspace.go_back()

    @precondition(lambda self: self.project.series)
    @rule(pick=anything)
    def change_period(self, pick):
        labels = self.project.series.labels
        self.workspace.show_period(labels[pick % len(labels)])

    @rule(change=st.sampled_from(CHANGES))
    def change_setting(self, change):
        """The form allows only a k that the pins and the network do."""
        n_names = len({name for pin in self.project.inputs.pins for name in pin.names})
        if n_names <= (change.get("k") or n_names) <= min(self.project.network.shape):
            with self.edit():
                change_settings(self.workspace, **change)

    @rule(without=st.sampled_from([(), (), ("r1",), ("r5",)]))
    def read_again(self, without):
        carried = carry_over(self.project, reading(self.kind, without))
        told = " ".join(carried.dropped)
        with self.edit():
            self.workspace.edit(carried.project)
            for path in list(self.record.pairs):
                for (a, b), _ in list(self.record.pairs[path].items()):
                    if (a | b) & set(without):
                        assert len(a | b) > 2 or re.search(
                            "constraints? dropped|stays with the merged", told
                        )
                        del self.record.pairs[path][a, b]
            for path in list(self.record.pins):
                if frozenset(without) in self.record.pins[path]:
                    assert re.search("pins? dropped|stays with the merged", told)
                self.record.forget_pin(path, set(without))
            for known in self.record.names.values():
                for number, name in list(known.items()):
                    if "name" in told and name in told:
                        del known[number]
            for labels in self.record.labels.values():
                for name in without:
                    labels.pop(name, None)

    @precondition(lambda self: self.past)
    @rule()
    def undo(self):
        self.workspace.undo()
        self.record = self.past.pop()

    @rule()
    def save_and_load(self):
        before, after = self.project, self.saved_again()
        for path in before.scopes:
            old, new = replace(before, path=path), replace(after, path=path)
            assert (new.inputs, new.all_pairs, new.outdated) == (
                old.inputs,
                old.all_pairs,
                old.outdated,
            )
            assert (new.title, new.steps, set_aside(new)) == (old.title, old.steps, set_aside(old))
            assert new.network.attributes == old.network.attributes
            if old.result:
                assert export_bytes(new, ".csv") == export_bytes(old, ".csv")
            if not old.outdated:
                assert methods_paragraph(new) == methods_paragraph(old)
        assert (after.path, after.period) == (before.path, before.period)
        self.workspace.project = after

    def saved_again(self):
        return load_project(io.BytesIO(export_bytes(self.project, ".wsbmf")))

    @invariant()
    def nothing_is_lost(self):
        whole = self.project.as_read
        for path in {*self.record.pairs, *self.record.pins, *self.record.names}:
            project = replace(self.project, path=path)
            if self.record.pairs[path]:
                saved = lines(constraints_bytes(whole, pairs_on(whole, project.all_pairs)))
            for (a, b), kind in self.record.pairs[path].items():
                ways = [(one["a"], one["b"]) for one in saved if one["kind"] == kind]
                assert any((x in a and y in b) or (x in b and y in a) for x, y in ways)
            for node, name in self.record.pins[path].items():
                saved = lines(pins_bytes(whole, pins_on(whole, project.scope.annotations.pins)))
                assert any(
                    one["node"] in node and one["community"].lstrip("'") == name for one in saved
                )
            for number, name in list(self.record.names[path].items()):
                annotations = project.scope.annotations
                now = annotations.communities.identities[number].name
                # A community that nodes are pinned to takes that name, and the page says so.
                if now != name:
                    assert now in annotations.pinned_names
                    del self.record.names[path][number]
        for title, labels in self.record.labels.items():
            known = dict(zip(whole.node_names, whole.attributes[title], strict=True))
            assert labels.items() <= known.items()

    @invariant()
    def what_does_not_count_is_told(self):
        project, told = self.project, " ".join(set_aside(self.project))
        network = project.all_nodes
        at = dict(zip(network.original.node_names, network.places_of_original, strict=True))
        counting = {(frozenset(pair[:2]), pair.kind) for pair in project.inputs.pairs}
        for (a, b), kind in self.record.pairs[project.path].items():
            cells = {(frozenset((at.get(x), at.get(y))), kind) for x in a for y in b}
            assert cells & counting or re.search("constraints? set aside", told)
        pinned = {(pin.node, name) for pin in project.inputs.pins for name in pin.names}
        for node, name in self.record.pins[project.path].items():
            assert {(at.get(x), name) for x in node} & pinned or re.search("pins? set aside", told)

    @invariant()
    def every_step_names_nodes_that_exist(self):
        known = set(self.project.as_read.node_names)
        for step in self.project.network.steps:
            assert {name for _, name in step.arguments.get("drop", ())} <= known
            known |= step.arguments.get("groups", {}).keys()

    @rule()
    def the_script_and_a_fresh_fit_give_the_same_table(self):
        if not self.fit():
            return
        project, printed, said = self.project, io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(said):
            exec(export_bytes(project, ".py"), {})
        assert printed.getvalue() == export_bytes(project, ".csv").decode("utf-8-sig")
        assert not said.getvalue()

        _, pairs, pins = project.inputs
        # The published method holds its k, and a best split is one with its k given.
        is_held = project.search and (project.method == "paper" or project.search.is_best_split)
        k = project.k or (project.search.k if is_held else None)
        model = WSBMF(k, project.method, project.seed, weighted=project.weighted)
        if project.series:
            fresh = track(project.series.networks, model, pairs, pins=pins).results[project.period]
        else:
            fresh = model.fit(project.network, pairs, pins=pins).result_
        columns = [
            sorted(zip(r.membership.T.tolist(), r.strength.T.tolist(), strict=True))
            for r in (fresh, project.result)
        ]
        assert columns[0] == columns[1]

    @rule()
    def the_screen_and_the_paragraph_agree(self, with_report=False):
        if not self.fit():
            return
        project = self.project
        headline = headline_html(self.workspace)
        k = int(re.search(r"<h4>(\d+) communit", headline)[1])
        verdict = re.findall(f">({VERDICTS})</span>", headline)
        # Without the density, the line under the curve only says what chose k.
        table = measuring.selection(project).drop(columns="density", errors="ignore")
        why_k = choice(project, self.workspace.view, table, False)["note"]
        why_k = re.split(" Your answers| The firm constraints| The pins need", why_k)[0]
        assert k == project.result.k and (project.k is None) == ("by hand" not in why_k)
        paragraph = methods_paragraph(project)
        assert f"has k = {k} communit" in paragraph and why_k in paragraph
        assert re.findall(f"as (?:the )?({VERDICTS})\\.", paragraph) == verdict
        if with_report:
            report = unescape(export_bytes(project, ".html").decode().partition("<script>")[0])
            caveats = re.escape("".join(f" {each}" for each in account_of(project).caveats))
            summary = re.search(
                rf"<p>(\d+) communit[^<]* by [^<:]*(?:: ({VERDICTS}))?\.{caveats}</p>", report
            )
            assert (int(summary[1]), summary[2] or "") == (k, "".join(verdict))
            assert why_k in report.partition("How many communities</h2>")[2].partition("<h2>")[0]

    def teardown(self):
        if hasattr(self, "workspace") and sys.exc_info()[0] is None:
            self.the_screen_and_the_paragraph_agree(with_report=True)
            self.the_script_and_a_fresh_fit_give_the_same_table()
            self.save_and_load()


def test_any_sequence_of_actions():
    chosen = seed(int(os.environ.get("WSBMF_SEQUENCES_SEED", "0")))(Session)
    effort = settings(
        max_examples=int(os.environ.get("WSBMF_SEQUENCES", "8")),
        stateful_step_count=25,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        run_state_machine_as_test(chosen, settings=effort)
