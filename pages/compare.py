"""The Compare page: periods, two results side by side, other methods, and new nodes."""

from wsbmf_ui.panels import comparing
from wsbmf_ui.panels.baselines import against_baselines
from wsbmf_ui.panels.headline import require_result
from wsbmf_ui.panels.newcomers import new_nodes
from wsbmf_ui.shell import open_page

workspace = open_page("Compare")
view = require_result(workspace)

comparing.through_time(workspace)
comparing.two_results(workspace, view)
against_baselines(workspace, view)
new_nodes(workspace, view)
