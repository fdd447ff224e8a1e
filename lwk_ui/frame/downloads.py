"""The download menu."""

import io
from collections.abc import Callable
from typing import cast

import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.saved.file import why_not_shareable
from lwk_ui.export.own_table import h5ad_with_clusters, is_h5ad, own_table
from lwk_ui.export.report import report
from lwk_ui.export.script import script
from lwk_ui.export.tables import clusters_table, features_table, kept_data_table, own_csv, to_csv
from lwk_ui.export.workbook import own_workbook, why_no_own_workbook, workbook
from lwk_ui.frame.server import serves_only_this_computer
from lwk_ui.frame.tasks import Task
from lwk_ui.widgets.escapes import file_stem

SAVE_HINT = "One file with your data, your choices and the result. Upload it to carry on."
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
    # On a shared server nothing may reach the disk, not even for a moment.
    may_use_disk = serves_only_this_computer()
    menu = st.popover("Download", icon=":material/download:")
    with menu, st.container(gap=None, key="downloads"):
        _offer_own_table(analysis)
        _offer(
            "Excel workbook",
            f"{stem_of(analysis.table.title)}-clusters.xlsx",
            "Each sample's cluster, each feature's weight, the kept data, and the clusters side by side.",
            lambda: workbook(analysis, may_use_disk),
        )
        _offer(
            "Report",
            "report.html",
            "The finding, the verdict, the charts and the method, in one page that opens offline.",
            lambda: _report_in_time(analysis),
        )
        _offer(
            "Save the analysis",
            f"{stem_of(analysis.table.title)}.lwk",
            SAVE_HINT,
            lambda: saved_bytes(analysis),
        )
        with st.expander("More files"), st.container(gap=None):
            _offer_more(analysis, may_use_disk)


def stem_of(title: str) -> str:
    return file_stem(title.rpartition(".")[0] or title)


def saved_bytes(analysis: Analysis, data: bool = True) -> bytes:
    analysis.save(buffer := io.BytesIO(), data=data)
    return buffer.getvalue()


def _offer_own_table(analysis: Analysis) -> None:
    if is_h5ad(analysis):
        hint = "A copy of your file, with lwk_cluster and lwk_cluster_name in obs."
        name = f"{stem_of(analysis.table.title)}-with-clusters.h5ad"
        _offer("Your file with clusters", name, hint, lambda: h5ad_with_clusters(analysis))
    else:
        _offer_as(analysis, "csv", lambda: own_csv(own_table(analysis)))


def _offer_as(
    analysis: Analysis, extension: str, build: Callable[[], bytes | str], refusal: str | None = None
) -> None:
    label, hint = (
        "Your table with clusters",
        "Your own rows and columns, and each sample's cluster and its name.",
    )
    if analysis.table.dataset.is_sparse:
        label, hint = (
            "Your samples with clusters",
            "What describes each sample, and its cluster and its name.",
        )
    _offer(label, f"{stem_of(analysis.table.title)}-with-clusters.{extension}", hint, build, refusal)


def _offer_more(analysis: Analysis, may_use_disk: bool) -> None:
    source, stem = analysis.table.recipe.source, stem_of(analysis.table.title)
    if is_h5ad(analysis):
        _offer_as(analysis, "csv", lambda: own_csv(own_table(analysis)))
    refusal = why_no_own_workbook(analysis.table.dataset)
    _offer_as(analysis, "xlsx", lambda: own_workbook(own_table(analysis), may_use_disk), refusal)
    _offer(
        "The model, without the data",
        f"{stem}-model.lwk",
        "Lets others place new rows. It holds the names of columns and categories and each cluster's "
        "averages, and no sample's name, value or label.",
        lambda: saved_bytes(analysis, data=False),
        why_not_shareable(analysis),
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
    task = Task(analysis.key, analysis.judge)
    task.wait(_VERDICT_SECONDS)
    task.abandon()
    why = task.error or "It was still running when this report was made."
    return report(analysis, f"the test against chance did not finish. {why}")


def _offer(
    label: str, file_name: str, hint: str, build: Callable[[], bytes | str], refusal: str | None = None
) -> None:
    extension = file_name.rpartition(".")[2]
    st.download_button(
        f"{label} :gray[.{extension}]",
        build,
        file_name,
        _TYPES.get(extension, "application/octet-stream"),
        key=f"download_{label}_{extension}",
        help=refusal or hint,
        disabled=refusal is not None,
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
