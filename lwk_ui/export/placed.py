"""New rows, once placed: as a file, and in words."""

import pandas as pd

from lwk_core.analysis.describe.membership import BORDERLINE
from lwk_core.analysis.predicting.model import Placement
from lwk_core.wording import counted
from lwk_ui.export.tables import to_csv


def placed_table(placement: Placement) -> pd.DataFrame:
    rows = placement.rows.reset_index(drop=True)
    rows.insert(0, "sample", placement.dataset.features.index)
    rows.insert(2, "cluster_name", rows["cluster"].map(placement.shares["name"]))
    return rows


def placed_csv(placement: Placement) -> bytes:
    return to_csv(placed_table(placement))


def placed_sentence(placement: Placement) -> str:
    rows = placement.rows
    n_unusual, n_borderline = int(rows["unusual"].sum()), int((rows["firmness"] < BORDERLINE).sum())
    unusual = f"{n_unusual:,} {'is' if n_unusual == 1 else 'are'}" if n_unusual else "None is"
    near = (
        f", and {n_borderline:,} {'lies' if n_borderline == 1 else 'lie'} near a border"
        if n_borderline
        else ""
    )
    return f"Placed {counted(len(rows), 'sample')}. {unusual} unlike anything seen before{near}."
