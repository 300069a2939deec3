"""Put a project into a state that no ordinary edit leads to."""

from dataclasses import replace

from wsbmf_core.analysis.change.series import Series
from wsbmf_core.project.additions import with_label_table
from wsbmf_core.project.communities import Communities
from wsbmf_core.project.fitting import with_fit
from wsbmf_core.reading.label_tables import label_table


def changed(project, **fields):
    """With other values in the scope that is shown."""
    return project.with_scope(replace(project.scope, **fields))


def holding(project, result):
    """With exactly this result, its identities included, as the answer to what it asks."""
    blank = replace(project.scope.annotations, communities=Communities())
    scope = replace(project.scope, annotations=blank)
    return project.with_scope(with_fit(scope, Series({None: result}), project.inputs))


def cleared(project):
    return project.without(project.pairs, [pin.node for pin in project.pins])


def gone(project):
    """Each community that a refit did away with, and its number of members."""
    known = project.scope.annotations.communities
    sizes = dict(zip(known.identities, known.members[None].sum(axis=0), strict=True))
    return [(known.identities[number], sizes[number]) for number in sorted(known.gone)]


def with_labels_file(project, source):
    """The project with the known labels of a table."""
    return with_label_table(project, label_table(source))[0]
