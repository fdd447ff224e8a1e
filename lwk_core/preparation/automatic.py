"""The automatic choice of preparation: what the field that a table comes from would do to it."""

from dataclasses import replace
from typing import Any

import numpy as np

from lwk_core.arrays import Floats, Labels, Mask
from lwk_core.dataset import Dataset
from lwk_core.preparation import access, categories, kinds, roles, scales
from lwk_core.preparation.choices import Preparation
from lwk_core.preparation.descriptive import why_descriptive

_LOGARITHMS = ("log", "log_amounts", "log_skewed")
# In a table wider than this, the columns that describe the samples stand at one end or the other.
_WIDE, _END = 200, 10
_MOST_OF_A_SPARSE_TABLE = 2000
# Enough to keep a protein that is found in only one of four conditions.
_MOST_MISSING_IF_LOW = 0.8


def choose_preparation(dataset: Dataset, **given: Any) -> Preparation:
    """The preparation that suits a table's values, whatever the order of its rows.

    `given` are fields of `Preparation` that stand as they are; the rest is chosen around them. They may name
    columns that this dataset lacks, such as those of a sample sheet that is joined to it later.
    """
    told = Preparation(**given)
    rows = np.flatnonzero(~dataset.features.index.isin(told.exclude_samples))
    chosen = _choose(dataset, rows, told, given) if len(rows) >= 2 else {}
    chosen["plain_label"] = True
    if "log" in given or any(given.get(field) for field in _LOGARITHMS):
        chosen |= dict.fromkeys(_LOGARITHMS, False)
    return replace(told, **{field: value for field, value in chosen.items() if field not in given})


def _choose(dataset: Dataset, rows: Labels, told: Preparation, given: dict[str, Any]) -> dict[str, Any]:
    names = dataset.features.columns
    spoken_for = {*told.withheld, *told.descriptive, *roles.named_like_labels(dataset.features)}
    open_to_choice = set(names[:_END]) | set(names[-_END:]) if len(names) > _WIDE else set(names)
    open_to_choice -= spoken_for | set(told.as_features)
    numeric = names[names.isin(list(open_to_choice))].tolist()
    text = [name for name in dataset.annotations.columns if name not in spoken_for and name not in names]
    reasons = {
        name: why_descriptive(dataset, name, rows)
        for name in (*numeric, *text)
        if name not in told.as_features
    }
    if "descriptive" in given:
        # What cannot be clustered on at all stays out, whatever the user says describes the samples.
        usable = (roles.OUTCOME, roles.IDENTIFIER)
        reasons = {name: None if name in names or why in usable else why for name, why in reasons.items()}
    reasons |= {name: reasons[name] or roles.DESCRIPTIVE for name in dataset.descriptive if name in reasons}
    descriptive = [name for name, why in reasons.items() if why and name not in told.as_categories]

    measured = ~names.isin([*(spoken_for - set(told.as_features)), *descriptive, *told.as_categories])
    values = access.values_of(dataset)
    values = values if len(rows) == values.shape[0] else values[rows]
    seen = kinds.glimpse(values, measured)
    candidates = [name for name in reasons if not reasons[name]]
    kind = kinds.recognise(seen, measured.sum(), len(set(text) & set(candidates)))
    if kind == "everyday":
        # What the user moved in may be numbers with a unit, or dates. Two values are always categories.
        moved = [name for name in told.as_features if name in names or name in text]
        candidates += [name for name in moved if access.text(dataset, name).nunique() == 2]
        categorical = [name for name in candidates if _is_categorical(dataset, name, rows)]
        label = roles.guess_label(dataset.annotations) if told.label is None else None
        return {
            "descriptive": tuple(name for name in descriptive if name != label),
            "as_categories": tuple(categorical),
            "log_skewed": told.standardize and bool(scales.skew_knees(seen).any()),
        }

    chosen: dict[str, Any] = {"descriptive": tuple(name for name in descriptive if name in names)}
    if dataset.is_sparse:
        chosen["most_features"] = _MOST_OF_A_SPARSE_TABLE
    if given.get("missing", "low" if _gaps_mean_low(seen) else None) in ("low", "zero"):
        chosen |= {"missing": "low", "max_missing": _MOST_MISSING_IF_LOW}
    if kind == "prepared":
        return chosen
    scalable = not (access.lowest(values)[measured] < 0).any()
    if kind == "counts":
        return chosen | {"log_amounts": True, "drop_faint": True, "equal_totals": scalable}
    # Dilution multiplies, so equal totals undo it best. Proportions have those already, and can still differ.
    uneven = kinds.share_a_level(seen)
    by_totals = scalable and not _have_equal_totals(values, measured)
    return chosen | {
        "log_amounts": True,
        "equal_totals": by_totals and (uneven or told.equal_levels),
        "equal_levels": uneven and not by_totals,
    }


def _have_equal_totals(values: access.Values, measured: Mask) -> bool:
    totals = (
        values.sum(axis=1, where=measured & ~np.isnan(values))
        if isinstance(values, np.ndarray)
        else values @ measured
    )
    return bool(totals.max() < 1.01 * totals.min())


def _is_categorical(dataset: Dataset, name: str, rows: Labels) -> bool:
    """Text with several values, or yes and no written as 1 and 0."""
    if name not in dataset.features:
        counts = categories.count_levels(dataset.annotations[name].iloc[rows])
        return len(counts) > 1 and categories.are_categories(counts)
    values = np.asarray(dataset.features[name], dtype=float)[rows]
    no, yes = values == 0, values == 1
    return bool(no.any() and yes.any() and (no | yes | np.isnan(values)).all())


def _gaps_mean_low(seen: Floats) -> bool:
    """Whether the features with most gaps are the faint ones, beyond what chance would give."""
    gaps = np.isnan(seen).mean(axis=0)
    seen, gaps = seen[:, gaps < 1], gaps[gaps < 1]
    if not len(gaps) or np.ptp(gaps) == 0:
        return False
    ranks = np.argsort(np.argsort(np.nanmedian(seen, axis=0)))
    return bool(np.corrcoef(ranks, gaps)[0, 1] < -max(0.2, 3 / np.sqrt(len(gaps))))
