"""Plotly figures, each a plain function of data. chart.js draws them in a browser."""
