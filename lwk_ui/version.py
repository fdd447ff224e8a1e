"""The installed version."""

from importlib import metadata


def app_version() -> str:
    try:
        return metadata.version("lwk-explorer")
    except metadata.PackageNotFoundError:
        return "(run from source)"
