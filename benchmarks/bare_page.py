"""The baseline of benchmarks/browser.py: a slider and `?charts=N` small charts, with nothing to compute."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

position = st.slider("λ", 0, 60, 30)
for chart in range(int(st.query_params.get("charts", 1))):
    heights = np.random.default_rng([position, chart]).random(20)
    layout = {"height": 150, "template": {}, "margin": {"t": 10, "b": 20}}
    st.plotly_chart(go.Figure(go.Scatter(y=heights), layout), key=f"chart-{chart}")
