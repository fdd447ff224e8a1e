"""The dashboard's entry point: `streamlit run app.py`."""

from functools import cache
from pathlib import Path

import streamlit as st
from streamlit import net_util

import lwk_ui

# Streamlit would ask an outside host for this computer's address when a foreign page tries to connect.
net_util.get_external_ip = net_util.get_internal_ip = cache(lambda: None)

# Calling st.navigation here, beside pages/, would make Streamlit skip this script on a cold deep link.
app = st.App(Path(lwk_ui.__file__).with_name("shell.py"))
