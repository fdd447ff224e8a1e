"""Pure builders of Plotly figures, shared by the pages and the report. No Streamlit."""
