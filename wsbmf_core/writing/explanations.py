"""What the analyses mean, in the same words on the Communities page and in the report."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wsbmf_core.analysis.description.labels import numbered_titles, with_shown_names
from wsbmf_core.analysis.description.roles import CONNECTOR_C, HUB_Z, ROLES
from wsbmf_core.analysis.description.sizes import outlier_frame
from wsbmf_core.analysis.trust.significance import ShuffleTest, Significance
from wsbmf_core.analysis.trust.stability import KEPT_SHARE
from wsbmf_core.analysis.trust.unsure import UNSURE_BELOW
from wsbmf_core.project.account import Account
from wsbmf_core.project.work import Project
from wsbmf_core.result import CHANCE, WEAK, WELL_SUPPORTED, Result
from wsbmf_core.wording import counted

_SIGNIFICANT = 0.05
BRIDGES_NOTE = (
    "A bridge has links into its own community and into another. It has at least this many into "
    "each, and may be a member of both. In a full table, a link is a cell heavier than expected."
)


def titled_bridges(result: Result, bridges: pd.DataFrame) -> pd.DataFrame:
    """A table of bridges for reading, with the communities' titles."""
    titles = numbered_titles(result)
    columns = {
        "node": with_shown_names(bridges, result.network, "node")["node"],
        "its community": bridges["a"].map(titles),
        "the other": bridges["b"].map(titles),
        "links into each, at least": bridges["links"],
        "in both": bridges["in_both"].map({True: "yes", False: "no"}),
    }
    return pd.DataFrame(columns).join(bridges.filter(["part"]))


def titled_outliers(result: Result, part: int) -> pd.DataFrame:
    """The table of a part's outliers, for reading."""
    table = with_shown_names(outlier_frame(result, part), result.network, "node")
    return table.rename(columns={f"share_{number}": f"into {number}" for number in result.numbers})


def titled_selection(selection: pd.DataFrame) -> pd.DataFrame:
    """The table over k, for reading: the curve that decides, the density and any stability."""
    deciding = "score" if "score" in selection else "evidence"
    table = selection.filter([deciding, "modularity", "density", "stability"]).rename_axis("k")
    return table.where(np.isfinite(table)).rename(columns={"density": "partition density"})


def stability_note(project: Project) -> str:
    """What was measured, and its mean; "" if it has not been."""
    if (found := project.stability) is None:
        return ""
    together = " of all periods together," if project.series else ""
    unsure = counted(int((found.kept < UNSURE_BELOW).sum()), "node is", "nodes are")
    return (
        f"Stability is how often a node keeps its communities in "
        f"{counted(found.n_resamples, 'refit')}{together} on a random {KEPT_SHARE:.0%} of the "
        f"links. Over all nodes the mean is {found.kept.mean():.0%}, and {unsure} unsure, "
        f"below {UNSURE_BELOW:.0%}."
    )


def comparisons(found: Significance) -> dict[str, ShuffleTest]:
    """The fit's own statistic and the modularities, each under a sentence."""
    split = {f"The most modular split has Barber's {q.summary()}.": q for q in found.modularities}
    return {f"The fit has {found.summary()}.": found} | split


def conclusion(found: Significance) -> str:
    reached = round(found.p * (found.n_shuffles + 1)) - 1
    how_many = f"{reached or 'None'} of the {counted(found.n_shuffles, 'shuffle')}"
    return f"{how_many} did as well as this network: p = {found.p:.2g}.{disagreement(found)}"


def disagreement(found: Significance) -> str:
    """What it means that one test passes and another fails, after a space; or ""."""
    fit, weighted, bare = map(_passes, (found, found.modularity, found.binary_modularity))
    if weighted != bare:
        meaning = (
            "the modules lie in the weights, and not in which pairs are linked"
            if weighted
            else "the modules lie in which pairs are linked, and the heaviest links do not keep "
            "to them"
        )
    elif fit != bare:
        meaning = (
            "the groups differ in where their links go, but do not keep to themselves as modules do"
            if fit
            else "the network has modules, but they are too faint to tell these very communities"
        )
    else:
        return ""
    return f" The tests disagree, which suggests that {meaning}."


def _passes(test: ShuffleTest) -> bool:
    """With too few shuffles for a significant p, the least possible one counts."""
    return test.p <= max(_SIGNIFICANT, 1 / (test.n_shuffles + 1))


def own_modularity(found: Significance) -> str:
    statistic = found.modularity.statistic
    return f"The result's own communities have a {statistic} of {found.own_modularity:.3f}."


def null_model_note(found: Significance, account: Account) -> str:
    """How the test was made, and why the verdict differs from it, if it does."""
    least = 1 / (found.n_shuffles + 1)
    sentences = [
        account.tested,
        found.null_model,
        f"p counts the network itself, so it cannot be below {least:.2g}.",
        own_modularity(found),
    ]
    passes = _passes(found)
    if passes and account.verdict == CHANCE:
        sentences.append(
            "The verdict disagrees. It comes from a quicker test, mostly of modularity, which can "
            "miss a structure that this one finds."
        )
    elif passes and account.verdict == WEAK:
        sentences.append(
            'The verdict asks more than a small p: "well supported" takes a structure far beyond '
            "that of shuffles."
        )
    elif not passes and account.verdict in (WEAK, WELL_SUPPORTED):
        sentences.append(
            "The verdict comes from a quicker test of whether the links have any structure. This "
            "one does not bear it out for this fit."
        )
    return " ".join(filter(None, sentences))


def roles_note(roles: pd.DataFrame) -> str:
    network_hubs, module_hubs, connectors = (
        counted(int((roles["role"] == role).sum()), role) for role in ROLES[:0:-1]
    )
    return (
        f"The network has {connectors}, {module_hubs} and {network_hubs}. c says how evenly a "
        "node's links spread over the communities, and z how many it has inside its own, against "
        f"the others of its part there. A connector has c above {CONNECTOR_C}, a module hub z "
        f"above {HUB_Z}, and a network hub both (Olesen et al. 2007). Weights do not count here."
        + " A connector needs at least three communities."
        * (roles["community"].nunique() < 3)
    )


def missing_links_note(table: pd.DataFrame) -> str:
    if table.empty:
        return "Every cell has a link."
    partly = " The network is so large that only its best-linked nodes were searched."
    return (
        "The cells without a link where one is likeliest, going by the nodes' numbers of links, "
        "their shared partners and their communities. The score ranks them, and is not a "
        f"probability.{partly * (not table.attrs['complete'])}"
    )
