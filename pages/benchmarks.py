"""The Benchmarks page: rerun the paper's experiments, or see what answers are worth."""

import streamlit as st

from wsbmf_ui.panels.experiments import watch
from wsbmf_ui.panels.learning import learning_form, learning_results
from wsbmf_ui.panels.sweeps import open_generated, sweep_form, sweep_results
from wsbmf_ui.shell import open_page
from wsbmf_ui.widgets import kept

workspace = open_page("Benchmarks")

experiments = {"sweep": "The paper's experiments", "curves": "What are answers worth?"}
chosen = kept(
    workspace,
    st.segmented_control,
    "Experiment",
    "experiment",
    "sweep",
    options=list(experiments),
    format_func=experiments.get,
    required=True,
    label_visibility="collapsed",
)
form, results = st.columns([1, 3], gap="large")

if chosen == "sweep":
    with form:
        open_generated(workspace, sweep_form(workspace))
    with results:
        about = (
            "Every method runs on networks whose communities are planted, from easy to hard. "
            "Press Run, and the curves fill in as the fits finish."
        )
        watch(workspace, "sweep", sweep_results, about)
else:
    with form:
        learning_form(workspace)
    with results:
        about = (
            "A simulated user answers questions about the network that you have open, from one of "
            "its labels. Both methods get the suggested questions, and random ones."
        )
        watch(workspace, "curves", learning_results, about)
