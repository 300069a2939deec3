"""The Benchmarks page: rerun the paper's experiments."""

import streamlit as st

from wsbmf_ui.panels.sweeps import open_generated, sweep_form, sweep_results
from wsbmf_ui.shell import open_page

workspace = open_page("Benchmarks")

st.markdown("#### Rerun the paper's experiments")
form, results = st.columns([1, 3], gap="large")
with form:
    open_generated(workspace, sweep_form(workspace))
with results:
    sweep_results(workspace)
