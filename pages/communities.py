"""The Communities page: what they are, how they relate, and what a paper needs to say of them."""

from wsbmf_ui.panels import analyses, communities, explaining, sureness
from wsbmf_ui.panels.headline import require_result
from wsbmf_ui.shell import open_page

workspace = open_page("Communities")
view = require_result(workspace)

explaining.groups(workspace, view)
explaining.what_sets_them_apart(workspace, view)
explaining.how_they_relate(workspace, view)
sureness.how_sure(workspace, view)
analyses.for_a_paper(workspace, view)
communities.node_table(workspace, view)
communities.sorted_matrices(workspace, view)
