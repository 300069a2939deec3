"""Take a known label out of a project so that no trace of it is left in any of its networks."""

from __future__ import annotations

from dataclasses import replace

from wsbmf_core.errors import InputError
from wsbmf_core.project.communities import Communities
from wsbmf_core.project.scope import Scope
from wsbmf_core.project.storage.contents import contents_of, project_from, scopes_in
from wsbmf_core.project.storage.file import pack, unpack
from wsbmf_core.project.work import Project
from wsbmf_core.reading.source import File
from wsbmf_core.wording import quoted


def without_trace_of(project: Project, title: str) -> Project:
    """It goes through the stored form, which has each network once, whoever holds it.

    Earlier results go too, since the label may have made them.

    Raises InputError if a filter goes by the label, since that could not be made again.
    """
    for scope in scopes_in(project):
        for step in (*scope.all_steps, *scope.waiting):
            by_labels = (step.arguments.get(name) or () for name in ("drop_labels", "keep_labels"))
            if any(title in titles for titles in by_labels):
                raise InputError(
                    f"A filter goes by {quoted(title)}, and would give it away. Take that filter "
                    "back on the Data page, or hide another label."
                )
    scopes = {path: _as_shown(scope) for path, scope in project.scopes.items()}
    project = replace(project, scopes=scopes, put_by=None)
    contents = unpack(File(project.name, pack(contents_of(project), 1)))
    document = contents.document
    for network in (document["network"], *document["networks"]):
        network["attributes"].pop(title, None)
        network["notes"] = [note for note in network["notes"] if title not in note]
    for scope in document["scopes"]:
        scope["added_labels"] = [other for other in scope["added_labels"] if other != title]
    return project_from(contents)


def _as_shown(scope: Scope) -> Scope:
    """Without the communities that are gone, or a search under pins that are."""
    communities = Communities()
    if scope.fit:
        communities = communities.after(scope.fit.series, scope.networks)
    search = None if scope.search and scope.search.pins and scope.settings.k else scope.search
    return replace(
        scope, annotations=replace(scope.annotations, communities=communities), search=search
    )
