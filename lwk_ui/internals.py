"""Every use of Streamlit beyond its public API. tests/ui/test_internals.py fails if one of them goes."""

from collections.abc import Callable
from functools import cache
from typing import cast

from streamlit import net_util, runtime
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile as UploadedFile
from streamlit.web import cli


def run_streamlit(arguments: list[str]) -> None:
    """The `streamlit` command, in this process."""
    cli.main(arguments, standalone_mode=False)


def forbid_address_lookups() -> None:
    """Streamlit would ask an outside host for this computer's address when a foreign page connects."""
    net_util.get_external_ip = net_util.get_internal_ip = cache(lambda: None)


def is_history_navigation() -> bool:
    """Whether the browser's Back or Forward button caused this run."""
    context = get_script_run_ctx()
    return context is not None and context.is_history_navigation


def is_fragment_run() -> bool:
    context = get_script_run_ctx()
    return context is not None and bool(context.fragment_ids_this_run)


def visitor_presence() -> Callable[[], bool]:
    """A test, for any thread, of whether the visitor of this run is still connected."""
    context = get_script_run_ctx()
    if context is None or not runtime.exists():
        return lambda: True
    server, session = runtime.get_instance(), context.session_id
    return lambda: server.is_active_session(session)


def release_upload(file: UploadedFile) -> None:
    """Streamlit would hold every file from a box that has left the screen until the session ends."""
    if context := get_script_run_ctx():
        files = cast(MemoryUploadedFileManager, context.uploaded_file_mgr)
        files.remove_file(session_id=context.session_id, file_id=file.file_id)
