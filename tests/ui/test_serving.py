"""The server's flags, and a real server on loopback. Look-ups of this computer's address are mocked."""

import sys
import tomllib
from contextlib import closing
from http.client import HTTPConnection
from unittest.mock import Mock

import pytest
from streamlit import config, net_util
from streamlit.web import bootstrap
from streamlit.web.server.server_util import is_url_from_allowed_origins

from lwk_core import InputError
from lwk_ui.cli.arguments import parse
from lwk_ui.cli.hosts import Host
from lwk_ui.cli.serve import server_options
from lwk_ui.paths import APP_ROOT

WITH_LOOKUPS_NOTED = """
import pathlib, runpy, sys
from streamlit import net_util
noted, module = pathlib.Path(sys.argv.pop(1)), sys.argv.pop(1)
net_util.get_internal_ip = net_util.get_external_ip = net_util._make_blocking_http_get = noted.touch
if module == "lwk":
    from lwk_ui.cli import main
    main(sys.argv[1:])
else:
    runpy.run_module(module, run_name="__main__")
"""


@pytest.mark.parametrize(
    ("typed", "name", "printed"),
    [
        ("lab.example", "lab.example", "http://lab.example:8501/lwk/"),
        ("Lab.Example:8080", "lab.example", "http://lab.example:8080/lwk/"),
        ("http://lab.example", "lab.example", "http://lab.example/lwk/"),
        ("https://lab.example:8443/lwk/", "lab.example", "https://lab.example:8443/lwk/"),
        ("192.0.2.7:81", "192.0.2.7", "http://192.0.2.7:81/lwk/"),
        ("2001:db8::1", "2001:db8::1", "http://[2001:db8::1]:8501/lwk/"),
        ("[2001:db8::1]:81", "2001:db8::1", "http://[2001:db8::1]:81/lwk/"),
        ("bücher.example", "xn--bcher-kva.example", "http://xn--bcher-kva.example:8501/lwk/"),
    ],
)
def test_a_host_may_be_typed_as_in_a_browser(typed, name, printed):
    options = server_options(parse(["--allow-host", typed, "--base-path", "/lwk/"]))
    assert {f"--server.allowedHosts={name}", "--server.baseUrlPath=lwk"} <= set(options)
    assert Host.parse(typed, "lwk").url(8501, "lwk") == printed


def test_a_pattern_of_names_is_passed_on():
    assert "--server.allowedHosts=*.example" in server_options(parse(["--allow-host", "*.example"]))


@pytest.mark.parametrize(
    ("flag", "value", "cause"),
    [
        *(("--allow-host", host, "give a name") for host in ("", "a b", "a,b", "a:port", "ftp://a", "me@a")),
        ("--allow-host", "https://lab.example/tools", "add --base-path tools"),
        *(("--base-path", path, "use letters") for path in ("a b", "../a", "http://a/b", "a?b")),
    ],
)
def test_a_host_or_path_that_would_match_nobody_is_refused(flag, value, cause):
    with pytest.raises(InputError, match=cause):
        server_options(parse([flag, value]))


@pytest.fixture
def lookup(monkeypatch):
    mock = Mock(return_value=None)
    monkeypatch.setattr(net_util, "get_external_ip", mock)
    monkeypatch.setattr(net_util, "get_internal_ip", mock)
    return mock


def test_the_guard_replaces_the_functions_that_streamlit_calls(lookup):
    is_url_from_allowed_origins("http://foreign.invalid")
    assert lookup.call_count == 2


@pytest.mark.parametrize("with_our_settings", [False, True])
def test_the_banner_needs_no_lookup_on_every_interface(lookup, monkeypatch, with_our_settings):
    """Streamlit prints it before it imports app.py. Nothing listens here."""
    ours = tomllib.loads((APP_ROOT / ".streamlit" / "config.toml").read_text())["browser"]
    given = {"server.address": "0.0.0.0", "server.headless": True}
    given |= {f"browser.{name}": value for name, value in ours.items() if with_our_settings}
    usual = config.get_option
    monkeypatch.setattr(config, "get_option", lambda name: given[name] if name in given else usual(name))
    monkeypatch.setattr(config, "is_manually_set", given.__contains__)
    bootstrap._print_url(is_running_hello=False)
    assert lookup.called != with_our_settings


def handshake(port, host, origin):
    """The status with which the server answers a page at `origin`: 101 lets it in."""
    headers = {"Host": host, "Origin": origin, "Connection": "Upgrade", "Upgrade": "websocket"}
    headers |= {"Sec-WebSocket-Version": "13", "Sec-WebSocket-Key": "A" * 22 + "=="}
    with closing(HTTPConnection("127.0.0.1", port, timeout=90)) as connection:
        connection.request("GET", "/_stcore/stream", headers=headers)
        return connection.getresponse().status


@pytest.mark.parametrize("start", ["lwk", "streamlit"])
def test_a_foreign_origin_is_refused_without_a_lookup(start, tmp_path):
    driver = pytest.importorskip("benchmarks.driver", reason="Playwright is not installed")
    port, noted = driver.free_port(), tmp_path / "looked-up"
    arguments = {
        "lwk": ["--port", str(port), "--no-browser", "--allow-host", "http://lab.example:8080"],
        "streamlit": ["run", str(driver.APP), f"--server.port={port}", "--server.headless=true"],
    }[start]
    with driver.listening([sys.executable, "-c", WITH_LOOKUPS_NOTED, str(noted), start, *arguments], port):
        assert handshake(port, f"127.0.0.1:{port}", f"http://127.0.0.1:{port}") == 101
        assert handshake(port, f"127.0.0.1:{port}", "http://foreign.invalid") == 403
        assert handshake(port, "foreign.invalid", "http://foreign.invalid") == 403
        # As through a proxy that drops the port.
        assert handshake(port, "lab.example", "http://lab.example:8080") == (101 if start == "lwk" else 403)
    assert not noted.exists()
