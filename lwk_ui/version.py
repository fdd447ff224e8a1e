"""The installed version, or the checkout's."""

import tomllib
from importlib import metadata

from lwk_ui.paths import APP_ROOT


def app_version() -> str:
    try:
        return metadata.version("lwk-explorer")
    except metadata.PackageNotFoundError:
        return tomllib.loads((APP_ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
