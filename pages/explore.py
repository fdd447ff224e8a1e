"""What clusters are there, and which features make them?"""

import streamlit as st

from lwk_ui.charts.clusters import heatmap_figure, scatter_figure, weights_figure
from lwk_ui.figures import show_figure
from lwk_ui.finding import headline
from lwk_ui.state import current_result

result = current_result()
st.header(headline(result), anchor=False)
show_figure(scatter_figure(result), "clusters")
show_figure(weights_figure(result), "weights")
show_figure(heatmap_figure(result), "heatmap")
