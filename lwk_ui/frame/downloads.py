"""The download menu."""

from collections.abc import Callable
from typing import cast

import streamlit as st

from lwk_core.analysis.answer import Analysis
from lwk_ui.export.report import report
from lwk_ui.export.script import script
from lwk_ui.export.tables import clusters_table, features_table, kept_data_table, to_csv
from lwk_ui.export.workbook import workbook
from lwk_ui.frame.job import Job
from lwk_ui.widgets.escapes import file_stem

# The browser gives up on a download that takes three minutes to build.
_VERDICT_SECONDS = 60
_TYPES = {
    "csv": "text/csv",
    "html": "text/html",
    "py": "text/x-python",
    "txt": "text/plain",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def download_menu(analysis: Analysis) -> None:
    """A button that opens the downloads of `analysis`. Nothing is built until it is clicked."""
    source = analysis.table.recipe.source
    stem = file_stem(source.title.rpartition(".")[0] or source.title)
    menu = st.popover("Download", icon=":material/download:", help="Take this result away.")
    with menu, st.container(gap="xxsmall"):
        _offer(
            "Report",
            "report.html",
            "The finding, the verdict, the charts and the method, in one page that opens offline.",
            lambda: _report_in_time(analysis),
        )
        _offer(
            "Excel workbook",
            f"{stem}-clusters.xlsx",
            "The three tables below, and the settings.",
            lambda: workbook(analysis),
        )
        _offer(
            "Each sample's cluster",
            "clusters.csv",
            "One row a sample: its name, annotations and cluster.",
            lambda: to_csv(clusters_table(analysis)),
        )
        _offer(
            "Each feature's weight",
            "features.csv",
            "One row a feature: its weight, whether it was kept, and its mean in each cluster.",
            lambda: to_csv(features_table(analysis)),
        )
        _offer(
            "Data of the kept features",
            "kept_data.csv",
            "Your table, cut down to the features that make the clusters.",
            lambda: to_csv(kept_data_table(analysis)),
        )
        _offer(
            "Python script",
            "repeat_clustering.py",
            "Gives these clusters and weights again from the original file.",
            lambda: script(analysis),
        )
        if source.kind == "pasted":
            _offer(
                "The pasted text",
                source.name,
                "The file that the script reads.",
                lambda: cast(bytes, source.content),
            )


def _report_in_time(analysis: Analysis) -> str:
    """The page's own test has usually finished, or is under way and is waited for."""
    job = Job(analysis.key, analysis.judge)
    job.wait(_VERDICT_SECONDS)
    job.abandon()
    why = job.error or "It was still running when this report was made."
    return report(analysis, f"the test against chance did not finish. {why}")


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
