"""The download menu."""

from collections.abc import Callable

import streamlit as st

from lwk_ui.export.report import report
from lwk_ui.export.script import script
from lwk_ui.export.tables import clusters_table, features_table, kept_data_table, to_csv
from lwk_ui.export.workbook import workbook
from lwk_ui.jobs import Job
from lwk_ui.result import Result
from lwk_ui.text import file_stem
from lwk_ui.trust.verdict import Verdict, verdict_of

# The browser gives up on a download that takes three minutes to build.
_VERDICT_SECONDS = 60
_TYPES = {
    "csv": "text/csv",
    "html": "text/html",
    "py": "text/x-python",
    "txt": "text/plain",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def download_menu(result: Result) -> None:
    """A button that opens the downloads of `result`. Nothing is built until it is clicked."""
    source = result.table.recipe.source
    stem = file_stem(source.name.rpartition(".")[0] or source.name)
    menu = st.popover("Download", icon=":material/download:", help="Take this result away.")
    with menu, st.container(gap="xxsmall"):
        _offer(
            "Report",
            "report.html",
            "The finding, the verdict, the charts and the method, in one page that opens offline.",
            lambda: report(result, _verdict_in_time(result)),
        )
        _offer(
            "Excel workbook",
            f"{stem}-clusters.xlsx",
            "The three tables below, and the settings.",
            lambda: workbook(result),
        )
        _offer(
            "Each sample's cluster",
            "clusters.csv",
            "One row a sample: its name, annotations and cluster.",
            lambda: to_csv(clusters_table(result)),
        )
        _offer(
            "Each feature's weight",
            "features.csv",
            "One row a feature: its weight, whether it was kept, and its mean in each cluster.",
            lambda: to_csv(features_table(result)),
        )
        _offer(
            "Data of the kept features",
            "kept_data.csv",
            "Your table, cut down to the features that make the clusters.",
            lambda: to_csv(kept_data_table(result)),
        )
        _offer(
            "Python script",
            "repeat_clustering.py",
            "Gives these clusters and weights again from the original file.",
            lambda: script(result),
        )
        if source.kind == "pasted":
            _offer("The pasted text", source.name, "The file that the script reads.", lambda: source.content)


def _verdict_in_time(result: Result) -> Verdict:
    """The page's own test has usually finished, or is under way and is waited for."""
    job = Job(result.key, lambda progress: verdict_of(result, progress))
    job.wait(_VERDICT_SECONDS)
    job.abandon()
    why = job.error or "It was still running when this report was made."
    return job.value or Verdict(f"Not tested: the test against chance did not finish. {why}", None)


def _offer(label: str, file_name: str, hint: str, build: Callable[[], bytes | str]) -> None:
    extension = file_name.rpartition(".")[2]
    st.download_button(
        f"{label} :gray[.{extension}]",
        build,
        file_name,
        _TYPES[extension],
        key=f"download_{label}",
        help=hint,
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
