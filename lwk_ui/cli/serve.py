"""`lwk` and `lwk open`: the dashboard."""

import os
import socket
import threading
import time
import webbrowser
from argparse import Namespace
from contextlib import suppress

import click

from lwk_core.analysis.source import Source
from lwk_core.errors import InputError
from lwk_core.reading import MAX_BYTES
from lwk_ui.cli.terminal import say, stage
from lwk_ui.internals import run_streamlit
from lwk_ui.launch import OPEN_FILE, OPEN_SAMPLES
from lwk_ui.paths import APP_ROOT

_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_EVERY_INTERFACE = {"0.0.0.0": "127.0.0.1", "::": "::1"}
_PORTS = range(8501, 8601)


def serve(arguments: Namespace) -> None:
    options = server_options(arguments)
    if arguments.file:
        # A file that opens but cannot be understood is left to the Data page, which has the overrides.
        with stage("Opening the file"):
            Source.from_path(arguments.file)
        os.environ.update({OPEN_FILE: str(arguments.file.resolve()), OPEN_SAMPLES: arguments.samples})
    port = _free_port(arguments.address, arguments.port)
    threading.Thread(target=_announce, args=(arguments, port), daemon=True).start()
    # Streamlit's command turns Ctrl+C into Abort.
    with suppress(click.Abort):
        run_streamlit(["run", str(APP_ROOT / "app.py"), f"--server.port={port}", *options])


def server_options(arguments: Namespace) -> list[str]:
    """Streamlit's flags, which outrank whatever its settings elsewhere on this computer say."""
    address, hosts = arguments.address, [*_LOOPBACK, *arguments.allow_host]
    if address in _EVERY_INTERFACE and not arguments.allow_host:
        raise InputError(
            f"With --address {address}, add --allow-host and the name or address that visitors type."
        )
    if address not in _EVERY_INTERFACE:
        hosts.append(address)
    options = [
        f"--server.address={address}",
        *(f"--server.allowedHosts={host}" for host in dict.fromkeys(hosts)),
    ]
    options += [
        "--server.headless=true",
        "--browser.gatherUsageStats=false",
        "--logger.hideWelcomeMessage=true",
    ]
    if arguments.max_upload is not None:
        if not 1 <= arguments.max_upload <= MAX_BYTES / 1e6:
            raise InputError(f"--max-upload must be from 1 to {MAX_BYTES / 1e6:.0f} MB.")
        options.append(f"--server.maxUploadSize={arguments.max_upload}")
    return options


def _free_port(address: str, wanted: int | None) -> int:
    if wanted is not None and not 1 <= wanted <= 65535:
        raise InputError("--port must be from 1 to 65535.")
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    for port in _PORTS if wanted is None else [wanted]:
        try:
            socket.create_server((address, port), family=family).close()
        except OSError as error:
            reason = str(error.strerror).partition(" (")[0]
        else:
            return port
    raise InputError(f"Cannot listen on {address}, port {port}: {reason}. Try another --port or --address.")


def _announce(arguments: Namespace, port: int) -> None:
    """Once the server answers, say where it is and open the browser there."""
    host = _EVERY_INTERFACE.get(arguments.address, arguments.address)
    while True:
        try:
            socket.create_connection((host, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.1)
    say(f"LWK Explorer is at {_url(host, port)} (Ctrl+C stops it)")
    if arguments.address not in _LOOPBACK:
        for name in arguments.allow_host:
            say(f"Visitors use {_url(name, port)}")
        shared = f", and see {arguments.file.name}" if arguments.file else ""
        say(f"Anyone who can reach this port can use it{shared}.")
    if not arguments.no_browser:
        webbrowser.open(_url(host, port))


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
