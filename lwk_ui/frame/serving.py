"""Who can reach this server."""

import streamlit as st

from lwk_ui.launch import LOOPBACK


def serves_only_this_computer() -> bool:
    """A proxy in front of a loopback server shows in the allowed hosts, or in the headers that it adds."""
    hosts = st.get_option("server.allowedHosts")
    proxied = any(name.lower().startswith(("x-forwarded", "forwarded")) for name in st.context.headers)
    return bool(hosts) and {st.get_option("server.address"), *hosts} <= set(LOOPBACK) and not proxied
