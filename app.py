"""The dashboard's entry point: `streamlit run app.py`."""

from pathlib import Path

import streamlit as st

import lwk_ui
from lwk_ui.frame.server import housekeeping
from lwk_ui.internals import forbid_address_lookups, hold_uploads_in_memory

forbid_address_lookups()
hold_uploads_in_memory()

# Calling st.navigation here, beside pages/, would make Streamlit skip this script on a cold deep link.
app = st.App(Path(lwk_ui.__file__).with_name("shell.py"), lifespan=housekeeping)
