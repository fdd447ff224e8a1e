"""The automatic choice of preparation: what the field that a table comes from would do to it."""

from dataclasses import replace
from typing import Any

import numpy as np

from lwk_core.arrays import Floats
from lwk_core.dataset import Dataset
from lwk_core.preparation import categories, kinds, roles, scales
from lwk_core.preparation import columns as access
from lwk_core.preparation.casting import only_rows
from lwk_core.preparation.choices import Preparation
from lwk_core.preparation.descriptive import why_descriptive

_LOGARITHMS = ("log", "log_amounts", "log_skewed")


def choose_preparation(dataset: Dataset, **given: Any) -> Preparation:
    """The preparation that suits a table's values, whatever the order of its rows.

    `given` are fields of `Preparation` that stand as they are; the rest is chosen around them. They may name
    columns that this dataset lacks, such as those of a sample sheet that is joined to it later.
    """
    told = Preparation(**given)
    rows = ~dataset.features.index.isin(told.exclude_samples)
    names = dataset.features.columns
    measured = ~names.isin(
        [*told.withheld, *told.descriptive, *told.as_categories, *roles.named_like_labels(dataset.features)]
    )
    values = access.values_of(dataset)
    values = values if rows.all() else values[rows]
    values = values if measured.all() else values[:, measured]
    text = [
        name
        for name in dataset.annotations.columns
        if name not in told.withheld and name not in dataset.features
    ]

    chosen: dict[str, Any] = {"plain_label": True}
    if rows.sum() >= 2:
        seen = kinds.glimpse(values)
        kind = kinds.recognise(seen, measured.sum(), len(text))
        if kind == "everyday":
            chosen |= _roles(
                only_rows(dataset, rows, [*names[measured], *text]), told, "descriptive" in given
            )
            plain = ~names[measured].isin([*chosen["descriptive"], *chosen["as_categories"]])
            chosen |= _for_everyday(access.dense(values), plain)
        elif kind == "counts":
            chosen |= {
                "drop_faint": True,
                "equal_totals": bool(np.nanmin(values) >= 0)
                if isinstance(values, np.ndarray)
                else bool(values.min() >= 0),
                "log": True,
            }
        elif kind == "intensities":
            chosen |= _for_intensities(seen)
    if "log" in given or any(given.get(field) for field in _LOGARITHMS):
        chosen |= dict.fromkeys(_LOGARITHMS, False)
    return replace(told, **{field: value for field, value in chosen.items() if field not in given})


def _roles(table: Dataset, told: Preparation, settled: bool) -> dict[str, tuple[str, ...]]:
    """Which columns of an everyday table describe its samples, and which are categories."""
    descriptive, categorical = [], []
    for name in (*table.features.columns, *table.annotations.columns):
        numeric = name in table.features
        if name in told.as_features:
            continue
        reason = roles.DESCRIPTIVE if name in table.descriptive else why_descriptive(table, name)
        if reason and not (settled and (numeric or reason in (roles.OUTCOME, roles.IDENTIFIER))):
            descriptive.append(name)
        elif (
            _is_yes_or_no(table, name)
            if numeric
            else len(categories.count_levels(table.annotations[name])) > 1
        ):
            categorical.append(name)
    return {"descriptive": tuple(descriptive), "as_categories": tuple(categorical)}


def _is_yes_or_no(table: Dataset, name: str) -> bool:
    values = np.asarray(table.features[name], dtype=float)
    return bool(
        ((values == 0) | (values == 1) | np.isnan(values)).all()
        and (values == 0).any()
        and (values == 1).any()
    )


def _for_everyday(values: Floats, plain: np.ndarray) -> dict[str, Any]:
    return {"log_skewed": bool(scales.skew_knees(values)[plain].any()), "clip": bool(plain.any())}


def _for_intensities(seen: Floats) -> dict[str, Any]:
    chosen: dict[str, Any] = {"log_amounts": True, "equal_levels": True}
    if _gaps_mean_low(seen):
        chosen |= {"missing": "low", "max_missing": 0.8}
    return chosen


def _gaps_mean_low(seen: Floats) -> bool:
    """Whether the features with gaps are the faint ones."""
    gaps = np.isnan(seen).mean(axis=0)
    some = gaps < 1
    if np.ptp(gaps[some]) == 0:
        return False
    ranks = np.argsort(np.argsort(np.nanmedian(seen[:, some], axis=0)))
    return bool(np.corrcoef(ranks, gaps[some])[0, 1] < -0.2)
