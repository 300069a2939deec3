"""What was done, as a paragraph for a paper."""

from __future__ import annotations

from wsbmf_core.analysis.change.series import Series
from wsbmf_core.analysis.description.roles import CONNECTOR_C, HUB_Z
from wsbmf_core.analysis.trust.significance import Significance
from wsbmf_core.kinds import KIND_OF_LINK
from wsbmf_core.project.account import BEST_SPLIT, Account, account_of
from wsbmf_core.project.release import __version__
from wsbmf_core.project.work import Project
from wsbmf_core.result import Result
from wsbmf_core.wording import counted, some_of
from wsbmf_core.writing.explanations import disagreement, own_modularity, stability_note

# Each is listed if the paragraph holds its key.
_REFERENCES = {
    "Barber 2007": "Barber MJ (2007) Modularity and community detection in bipartite networks. "
    "Physical Review E 76, 066102.",
    "Beckett 2016": "Beckett SJ (2016) Improved community detection in weighted bipartite "
    "networks. Royal Society Open Science 3, 140536.",
    "Guimerà and Amaral 2005": "Guimerà R, Amaral LAN (2005) Functional cartography of complex "
    "metabolic networks. Nature 433, 895–900.",
    "Olesen et al. 2007": "Olesen JM, Bascompte J, Dupont YL, Jordano P (2007) The modularity of "
    "pollination networks. Proceedings of the National Academy of Sciences 104, 19891–19896.",
    "Strona et al. 2014": "Strona G, Nappo D, Boccacci F, Fattorini S, San-Miguel-Ayanz J (2014) "
    "A fast and unbiased procedure to randomize ecological binary matrices with fixed row and "
    "column totals. Nature Communications 5, 4114.",
    "Zhang and Ahn 2015": "Zhang Z-Y, Ahn Y-Y (2015) Community detection in bipartite networks "
    "using weighted symmetric binary matrix factorization. arXiv:1502.04428.",
}
_WSBMF = "weighted symmetric binary matrix factorization (Zhang and Ahn 2015)"
_METHODS = {
    "paper": f"{_WSBMF}, as published",
    "refined": f"its refined method, a degree-corrected model that builds on {_WSBMF}",
    "brim": "BRIM (Barber 2007)",
}
_ROLES = (
    "Among-module connectivity c and within-module degree z (Guimerà and Amaral 2005) were "
    "computed from the numbers of links and each node's main community, z within each part, with "
    f"the cut-offs c = {CONNECTOR_C} and z = {HUB_Z} (Olesen et al. 2007)."
)


def methods_paragraph(project: Project, significance: Significance | None = None) -> str:
    """The paragraph, an empty line, and a line for each reference.

    It quotes `significance`, or else the project's own test against chance.
    """
    result, account = project.fitted, account_of(project)
    significance = significance or project.significance
    sentences = [_data(project), _settings(result), _knowledge(project)]
    if project.series and project.series.fit:
        sentences.append(_through_time(project.series.fit))
    sentences.append(_outcome(project, account))
    if significance:
        sentences.append(_test(result, significance, account))
    sentences += [stability_note(project), _ROLES]
    text = " ".join(filter(None, sentences))
    return "\n".join([text, "", *(full for key, full in _REFERENCES.items() if key in text)])


def _data(project: Project) -> str:
    network, series = project.all_nodes, project.series
    said = f"The network was {network.original.describe()}."
    if series:
        labels = [*series.originals]
        said = (
            f"The data were {counted(len(labels), 'period')}, from {labels[0]} to {labels[-1]}, "
            f"which together had {network.original.describe()}."
        )
    elif project.path and project.period:
        said = (
            f"The network was that of the period {project.period}: {network.original.describe()}."
        )
    if kinds := [*filter(None, dict.fromkeys(network.original.attributes.get(KIND_OF_LINK, ())))]:
        said += f" The second side had a copy for each kind of link ({some_of(kinds, 10)})."
    if threshold := project.network.original.threshold:
        said += f" Weights below {threshold:g} did not count as links."
    if network.steps:
        rules = ", and then ".join(step.rule[0].lower() + step.rule[1:] for step in network.steps)
        said += f" {'In each period we' if series else 'We'} {rules}."
        said += f" That left {network.describe()}."
    if network.n_unknown:
        fate = "counted as no link" if project.method == "brim" else "left out of the fit"
        said += f" Its unknown cells ({network.n_unknown:,}) were {fate}."
    return said


def _settings(result: Result) -> str:
    starts = f" and {counted(result.n_init, 'start')}" if result.n_init else ""
    if not result.weighted:
        weights = "Links counted as present or absent, without weights."
    elif result.method == "brim":
        weights = "The links' weights were used as they are, with merging (Beckett 2016)."
    else:
        weights = "The links' weights were used, on a logarithmic scale."
    return (
        f"Communities were found with wSBMF {__version__}, by {_METHODS[result.method]}, "
        f"with random seed {result.seed}{starts}. {weights}"
    )


def _knowledge(project: Project) -> str:
    result, results = project.fitted, project.series.results.values() if project.series else ()
    pairs, pins = project.inputs[1:] if results else (result.pairs, result.pins)
    firm = sum(pair.firm for pair in pairs)
    ignored = sum(pair.kind == "ignore" for pair in pairs)
    counts = {
        "firm constraint": firm,
        "soft constraint": len(pairs) - firm - ignored,
        "ignored cell": ignored,
        "pinned node": len(pins),
    }
    given = ", ".join(counted(n, what) for what, n in counts.items() if n)
    where = ", in every period that had its nodes" * bool(results)
    broken = {(*r.network.keys_at(p[:2]),) for r in results or [result] for p in r.broken}
    failed = f"; {counted(len(broken), 'constraint')} did not hold" * bool(broken)
    return given and f"Prior knowledge steered the fit ({given}){where}{failed}."


def _through_time(fit: Series) -> str:
    return (
        "The periods were fitted together, so that a node's links in neighbouring periods inform "
        f"its place in each. They have {fit.summary()}"
    )


def _outcome(project: Project, account: Account) -> str:
    result = project.fitted
    subject = f"Period {project.period}" if project.series else "The result"
    overlap, outlier = (int((result.roles == role).sum()) for role in ("overlap", "outlier"))
    said = (
        f"{subject} has k = {counted(result.k, 'community', 'communities')}, "
        f"{counted(overlap, 'overlapping node')} and {counted(outlier, 'outlier')}"
    )
    if account.verdict == BEST_SPLIT:
        said += f", as the {BEST_SPLIT}"
    elif account.verdict:
        said += f", and the program rates it as {account.verdict}"
    return " ".join([f"{said}.", account.why_k, *result.rivals])


def _test(result: Result, found: Significance, account: Account) -> str:
    source = "Barber 2007; Beckett 2016" if result.weighted else "Barber 2007"
    highest = "; and ".join(each.summary() for each in found.modularities)
    sentences = [
        "The network was compared with shuffled networks, one-sided.",
        account.tested,
        found.null_model,
        "" if result.method == "brim" else f"The fit had {found.summary()}.",
        f"A search for the most modular split ({source}) gave {highest}.",
        own_modularity(found) + disagreement(found),
    ]
    return " ".join(filter(None, sentences))
