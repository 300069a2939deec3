"""The top of a page that shows a result: what it is of, what it says, and what is going on."""

from __future__ import annotations

from html import escape

import streamlit as st

from wsbmf_core.analysis.change.moves import flows
from wsbmf_core.method.pipeline import UNUSED_WEIGHTS
from wsbmf_core.pins import pinned_names
from wsbmf_core.project.account import BEST_SPLIT, Account, account_of
from wsbmf_core.project.set_aside import set_aside
from wsbmf_core.result import CHANCE, METHOD_TITLES, WEAK, WELL_SUPPORTED, Result
from wsbmf_core.wording import counted, shortened
from wsbmf_ui.panels.moves import who_moved
from wsbmf_ui.shell import PAGES, TOKEN_PARAMETER
from wsbmf_ui.state import scoring
from wsbmf_ui.state.rereading import rereading
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import guarded, progress

_VERDICTS = {
    WELL_SUPPORTED: (
        "good",
        "The links show these communities far more clearly than chance would.",
    ),
    WEAK: ("doubtful", "There is some structure, but chance or another split may come close."),
    CHANCE: ("bad", "This is the best split found, but random links often give one as good."),
    BEST_SPLIT: ("doubtful", "As published, the answer is one community. Its best split is drawn."),
}
_MOST_FLOWS = 200


def subject(workspace: Workspace) -> None:
    project = workspace.project
    *outer, title = project.trail
    period = "" if project.period is None else f" · {project.period}"
    about = escape(f"{period} · {project.network.describe()}")
    if aside := workspace.remember("set aside", project, lambda: " ".join(set_aside(project))):
        about += f' · <span class="warning" title="{escape(aside)}">{escape(aside)}</span>'
    if project.steps:
        steps = escape(" ".join(step.describe() for step in project.steps))
        rules = escape(" · ".join(step.rule for step in reversed(project.steps)))
        about += f' · <span class="calm" title="{steps}">{rules}</span>'
    line = f'<p class="subject"><b>{escape(title)}</b>{about}</p>'
    if not outer:
        st.html(line)
        return
    with st.container(key="trail", horizontal=True, vertical_alignment="center", gap="xsmall"):
        for level, name in enumerate(outer):
            st.button(
                markdown_text(shortened(name, 32)),
                key=f"trail_{level}",
                type="tertiary",
                icon=":material/arrow_back:" if level == 0 else None,
                on_click=guarded(workspace, workspace.go_back),
                args=(level,),
            )
        st.html(line)


def headline(workspace: Workspace) -> None:
    st.html(headline_html(workspace))


def headline_html(workspace: Workspace) -> str:
    """How many communities, and how far to trust that."""
    if (view := workspace.view) is None:
        said = "Looking for communities…" if "fit" in workspace.jobs else "No result yet."
        return f'<div class="headline"><h4>{said}</h4></div>'
    result, badge = view.result, ""
    if view.early:
        badge = '<span class="verdict">first result, still improving</span>'
    elif verdict := account_of(workspace.project).verdict:
        tone, meaning = _VERDICTS[verdict]
        badge = f'<span class="verdict {tone}" title="{meaning}">{verdict}</span>'
    return (
        f'<div class="headline"><h4>{_counts(workspace, result)}</h4>{badge}'
        f"<small>{_truth_score(workspace, result)}by {METHOD_TITLES[result.method]}"
        f"{', using the weights' * result.weighted}</small></div>"
    )


def _counts(workspace: Workspace, result: Result) -> str:
    """How many communities, and how many of the studied part are in several or in none."""
    network, part = result.network, workspace.studied
    roles = result.roles[network.slices[part]]
    overlap, outlier = (int((roles == role).sum()) for role in ("overlap", "outlier"))
    n_cut_off = int(result.cut_off[network.slices[part]].sum()) if outlier else 0
    some = f"{n_cut_off:,} " * (n_cut_off != outlier)
    apart = f" ({some}not linked to the rest)" * bool(n_cut_off)
    # A community may consist of the other side alone.
    n_own = int(result.membership[network.slices[part]].any(axis=0).sum())
    which = f", {n_own} of them" * (n_own < result.k)
    return (
        f"{counted(result.k, 'community', 'communities')}{which} of "
        f"{escape(shortened(network.part_names[part]))}, with "
        f"{f'{overlap:,}' if overlap else 'none'} overlapping and {counted(outlier, 'outlier')}"
        f"<small>{apart}</small>"
    )


def status(workspace: Workspace, with_changes: bool = False) -> None:
    """The run in progress, or else what the last one changed and what to beware of."""
    view = workspace.view
    if job := workspace.jobs.get("fit"):
        progress(job, "fit", view.result if view and view.early else None)
    elif job := workspace.jobs.get("answers"):
        progress(job, "answers")
    elif workspace.project.outdated:
        with st.container(horizontal=True, vertical_alignment="center"):
            had = "This result is from before your last change." if view else "Stopped."
            st.markdown(f":orange[:material/history: {had}]", width="content")
            st.button("Run", type="primary", on_click=lambda: setattr(workspace, "paused", False))
    elif view:
        account = account_of(workspace.project)
        change = _change(view) if with_changes else ""
        reread = rereading(workspace) if with_changes else None
        if reread and reread.is_fresh:
            change = f"<b>Read again:</b> {escape(reread.comparison.summary())}"
        warnings = "".join(
            f'<span class="warning">{escape(w)}</span>' for w in _warnings(account, view.result)
        )
        said = f"{warnings} {change}".strip()
        if with_changes and not said and account.verdict:
            said = f'<span class="calm">{_VERDICTS[account.verdict][1]}</span>'
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
            if said:
                st.html(f'<p class="remarks">{said}</p>')
            if reread and reread.is_fresh:
                query = {TOKEN_PARAMETER: workspace.token}
                st.page_link(PAGES["Compare"][0], label="What changed", query_params=query)
            elif change:
                _what_changed(workspace, view)


def require_result(workspace: Workspace) -> View:
    """Head a page that needs a result, and end it here if there is none yet."""
    with st.container(gap=None):
        subject(workspace)
        headline(workspace)
        status(workspace)
    if workspace.view is None or workspace.view.early:
        st.stop()
    return workspace.view


def _warnings(account: Account, result: Result) -> list[str]:
    # A result from Python says how to turn the weights on there. Here is a switch for that.
    caveats = [said for said in account.caveats if not said.startswith(UNUSED_WEIGHTS)]
    if result.k == 1 and result.settings.k is None:
        return [account.why_k, *caveats]
    if account.verdict == BEST_SPLIT or (account.verdict == CHANCE and not result.notes):
        return [_VERDICTS[account.verdict][1], *caveats]
    return caveats


def _change(view: View) -> str:
    """What the last refit or the step from the period before changed, as HTML."""
    before, result = view.before, view.result
    if before is None and view.series and view.series.fit and view.earlier:
        events = view.series.fit.events
        happened = " ".join(events["description"][events["period"] == view.series.period])
        return f"<b>Since {escape(view.earlier)}</b> · {escape(happened)} {who_moved(view)}"
    said = []
    if before and before.k != result.k:
        said = [f"From {counted(before.k, 'community', 'communities')} to {result.k}."]
        said += result.k_changes
    if before:
        said += _names_taken_by_pins(before, result)
    return " ".join([*map(escape, said), who_moved(view)]).strip()


def _names_taken_by_pins(before: Result, after: Result) -> list[str]:
    old = {community.number: community.name for community in before.communities}
    new_names = set(pinned_names(after.pins)) - set(old.values())
    return [
        f"“{old[community.number]}” is now “{community.name}”, after its pins."
        for community in after.communities
        if old.get(community.number) and community.name in new_names
    ]


def _what_changed(workspace: Workspace, view: View) -> None:
    if (before := view.before) is None or (view.moved is not None and not view.moved.any()):
        return
    popover = st.popover("What changed", type="tertiary", key="open_changes", on_change="rerun")
    if popover.open:
        table = workspace.remember("flows", view, lambda: flows(before, view.result))
        with popover, st.container(width=680):
            if before.method != view.result.method:
                old, new = (METHOD_TITLES[result.method] for result in (before, view.result))
                st.caption(f"From {old} to {new}.")
            st.html(table.head(_MOST_FLOWS).to_html(index=False, border=0, classes="flows"))
            if len(table) > _MOST_FLOWS:
                st.caption(f"The {_MOST_FLOWS:,} most travelled of {len(table):,} ways.")


def _truth_score(workspace: Workspace, result: Result) -> str:
    truth, score = scoring.truth_of(workspace), scoring.score_of(workspace, result)
    if truth is None or score is None:
        return ""
    against = escape(scoring.truth_in_words(workspace))
    return f"<b>{score:.3f}</b> match with {against} ({truth.measure}) · "
