"""The Communities page: who is in each, how firmly, and what a paper needs to say of them."""

from wsbmf_ui.panels import analyses, communities
from wsbmf_ui.panels.headline import require_result
from wsbmf_ui.shell import open_page

workspace = open_page("Communities")
view = require_result(workspace)

communities.cards(workspace, view)
analyses.for_a_paper(workspace, view)
communities.node_table(workspace, view)
communities.sorted_matrices(workspace, view)
communities.known_labels(workspace, view)
