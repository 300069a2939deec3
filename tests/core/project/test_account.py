from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.projects import holding
from wsbmf_core import Constraint, Project, as_network, load_sample
from wsbmf_core.project import measuring
from wsbmf_core.project.account import BEST_SPLIT, account_of, density_remark
from wsbmf_core.result import WEAK
from wsbmf_core.writing.explanations import null_model_note
from wsbmf_core.writing.export import export_bytes
from wsbmf_core.writing.methods import methods_paragraph


def test_a_best_split_is_never_called_chosen_or_well_supported():
    links = np.ones((12, 12))
    links[:3, :3] = links[9:, 9:] = 0
    project = Project.new(as_network(links), method="paper").refit(split_anyway=True)
    assert account_of(project).verdict == BEST_SPLIT
    for text in (methods_paragraph(project), export_bytes(project, ".html").decode()):
        assert "Partition density chose k = 1" in text and "well supported" not in text
    assert BEST_SPLIT in export_bytes(project, ".graphml").decode()


def test_pins_that_force_k_are_named(women):
    pins = dict(zip((0, 5, 13, 16), "abcd", strict=True))
    project = Project.new(women, method="paper").with_pins(pins).refit()
    assert "from 4 up that the constraints and pins allow" in account_of(project).why_k
    assert "need at least 4" in project.result.reason and "peaks" not in project.result.reason


def test_a_k_that_is_held_says_so(women):
    project = Project.new(women, method="paper").refit()
    project = project.with_constraints([Constraint(0, 1, "together")]).refit()
    assert account_of(project).why_k.endswith("chose k = 2, before 1 more constraint or pin.")


@pytest.mark.parametrize(
    ("densities", "said"),
    [([1, 2, 3], "is highest at 3, the last k tried."), ([1, 3, 2], "peaks at 2.")],
)
def test_the_end_of_a_curve_is_no_peak(densities, said):
    assert density_remark(pd.DataFrame({"density": densities}, [1, 2, 3]), 2).endswith(said)


def test_a_rival_is_a_caveat_everywhere(women_result, saved_again):
    rival = "A quite different answer, k = 5, is nearly as good."
    result = replace(women_result, reason=f"{women_result.reason} {rival}", rivals=(rival,))
    project = saved_again(Project.of(result, "Women"))
    account = account_of(project)
    assert rival in account.caveats and " ".join(account.sentences).count(rival) == 1
    assert rival in methods_paragraph(project)


def test_the_verdict_is_explained_only_where_it_differs_from_p(women_result):
    project = measuring.tested(Project.of(women_result, "Women"), 19)
    passed = project.significance
    failed = replace(passed, observed=passed.null.min())
    strong, weak = (
        account_of(p) for p in (project, holding(project, replace(women_result, verdict=WEAK)))
    )
    assert "verdict" not in null_model_note(passed, strong)
    assert "asks more than a small p" in null_model_note(passed, weak)
    assert "does not bear it out" in null_model_note(failed, weak)


@pytest.mark.parametrize("pins", [{0: "a", 1: "b"}, {0: "a", 1: "b", 2: "c", 3: "d"}])
def test_links_without_structure_are_not_credited_with_the_pins_k(pins):
    noise = as_network(np.random.default_rng(0).random((20, 15)) < 0.3)
    assert Project.new(noise).refit().result.k == 1
    project = Project.new(noise).with_pins(pins).refit()
    assert account_of(project).why_k.startswith("No k beats chance, but the constraints and pins")
    assert "alone give" not in project.result.reason


def test_a_k_below_the_highest_density_says_by_which_rule():
    project = Project.new(load_sample("people_and_events"), method="paper").refit()
    assert "within two standard errors of its highest, at 4" in methods_paragraph(project)
