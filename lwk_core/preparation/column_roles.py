"""The first steps of preparation: which samples take part, and each column's role."""

import numpy as np
import pandas as pd
from scipy import sparse

from lwk_core import column_types
from lwk_core.arrays import Floats
from lwk_core.dataset import Dataset
from lwk_core.errors import InputError
from lwk_core.preparation import access, categories, roles
from lwk_core.preparation.choices import Preparation
from lwk_core.preparation.descriptive import why_descriptive
from lwk_core.preparation.working_matrix import WorkingMatrix
from lwk_core.wording import counted, listing, quote

# Thousands of barely expressed genes are no description of a sample, and would swamp every list and export.
_MOST_CARRIED = 200
# A label that the user names may have this many classes.
_MOST_CLASSES = 200


def assign_roles(
    dataset: Dataset, preparation: Preparation
) -> tuple[WorkingMatrix, pd.DataFrame, str | None]:
    """The features, the annotations of all samples, and the label."""
    wanted = [*preparation.demanded, *preparation.as_categories, *preparation.descriptive]
    wanted += [*preparation.categorical, *preparation.numerical]
    access.require(dataset, [*wanted, *sorted(preparation.withheld)])
    for name in (name for name in preparation.numerical if name not in dataset.features):
        if access.as_numbers(dataset.annotations[name], dataset.layout.decimal) is None:
            raise InputError(
                f"{quote(name)} holds no numbers, dates or pair of words. Keep it as a category."
            )
    samples = dataset.features.index
    if unknown := [name for name in preparation.exclude_samples if name not in samples]:
        raise InputError(f"There is no sample {listing(unknown)}. The table has {listing(samples.tolist())}.")
    work = WorkingMatrix(
        access.values_of(dataset), dataset.features.columns, samples, np.arange(len(samples))
    )
    work.drop_samples(samples.isin(preparation.exclude_samples), "at your request")
    work.require_enough("The table", features=0)

    aside = preparation.withheld | (set(preparation.descriptive) - set(preparation.demanded))
    if preparation.only_features:
        aside |= {*preparation.as_categories, *preparation.categorical} - set(preparation.demanded)
    adopted = _adopt(work, dataset, preparation, aside)
    work.require_enough("The table")
    reasons = _reasons(work, dataset, preparation)
    annotations = pd.concat(
        [dataset.annotations.drop(columns=adopted), _set_aside(work, dataset, reasons)], axis=1
    )
    if preparation.ignored:
        annotations = annotations.drop(columns=list(preparation.ignored), errors="ignore")
        work.notes.append(
            f"Ignored {counted(len(preparation.ignored), 'column')}: {listing(preparation.ignored)}."
        )
    label = preparation.label or None
    if preparation.label is None:
        label = column_types.guess_label(annotations.iloc[work.rows], plain=preparation.plain_label)
    if label:
        _check_label(annotations[label])
        work.notes.append(
            f"{quote(label)} is the label: it scores the clusters and has no part in finding them."
        )
    return work, annotations, label


def _adopt(work: WorkingMatrix, dataset: Dataset, preparation: Preparation, aside: set[str]) -> list[str]:
    """Bring in the annotations that are wanted as features, and code the categories. Returns the former."""
    wanted = {*preparation.as_categories, *preparation.demanded} - aside
    categorical = {*preparation.as_categories, *preparation.categorical} - set(preparation.numerical) - aside
    adopted = [
        name for name in dataset.annotations.columns if name in wanted and name not in dataset.features
    ]
    recoded = work.names[work.names.isin(list(categorical))].tolist()
    if not adopted and not recoded:
        return []
    new = {}
    for name in (*recoded, *adopted):
        column = access.text(dataset, name).iloc[work.rows]
        numbers = None if name in categorical else access.as_numbers(column, dataset.layout.decimal)
        new[name] = _code(work, column) if numbers is None else _remember_pair(work, column, numbers)
    _join(work, new, dataset.layout.columns if work.levels else ())
    if converted := [name for name in adopted if name not in work.levels]:
        work.notes.append(
            f"Turned {counted(len(converted), 'annotation')} into numbers: {listing(converted)}."
        )
    if names := work.names[~work.numeric].tolist():
        work.notes.append(
            f"Took {counted(len(names), 'column')} as categories, with one weight each: {listing(names)}."
        )
    if pooled := [name for name in names if categories.POOLED in work.levels[name]]:
        work.notes.append(f"Pooled the rare levels of {listing(pooled)} as {quote(categories.POOLED)}.")
    return adopted


def _code(work: WorkingMatrix, column: pd.Series) -> Floats:
    name = str(column.name)
    work.levels[name], work.codes[name] = categories.learn_levels(column)
    if work.levels[name] == (categories.POOLED,):
        raise InputError(
            f"{quote(name)} cannot be a feature: it holds no numbers or dates, and no value of it is common "
            "enough to be a category. Keep it as an annotation."
        )
    return access.look_up(column, work.codes[name])


def _remember_pair(work: WorkingMatrix, column: pd.Series, numbers: Floats) -> Floats:
    """Which of two words became 1 depends on both, and a new table may hold only one of them."""
    known = ~np.isnan(numbers)
    if np.isin(numbers[known], (0, 1)).all():
        pairs = dict(
            zip(column[known].astype(str).tolist(), numbers[known].astype(int).tolist(), strict=True)
        )
        if not all(
            any(map(str.isdigit, word)) and word.startswith(str(code)) for word, code in pairs.items()
        ):
            work.codes[str(column.name)] = dict(sorted(pairs.items()))
    return numbers


def _join(work: WorkingMatrix, new: dict[str, Floats], file_order: tuple[str, ...]) -> None:
    """Add or replace columns. They take their places in the file if `file_order` names them all."""
    names = work.names.append(pd.Index([name for name in new if name not in work.names], dtype=str))
    places = {name: place for place, name in enumerate(file_order)}
    if all(name in places for name in names):
        names = pd.Index(sorted(names, key=places.__getitem__), dtype=str)
    if isinstance(work.values, np.ndarray):
        values = np.empty((len(work.rows), len(names)), order="F")
        values[:, names.get_indexer(work.names)] = work.values
        for name, column in new.items():
            values[:, names.get_loc(name)] = column
    else:
        sources = {name: place for place, name in enumerate([*work.names, *new])}
        added = sparse.csc_array(np.column_stack(list(new.values())))
        values = sparse.hstack([work.values, added], format="csc")[:, [sources[name] for name in names]]
    work.values, work.names = values, names


def _reasons(work: WorkingMatrix, dataset: Dataset, preparation: Preparation) -> dict[str, str]:
    """The columns that are kept out of the features, each with its reason."""
    reasons = {}
    # Among counts, a column of two values is one more feature that is barely seen.
    if isinstance(work.values, np.ndarray) and not preparation.drop_faint:
        values = work.numeric_values()
        pairs = roles.two_valued(values)
        if preparation.missing in ("low", "zero"):  # A missing value is then a third value.
            pairs &= ~np.isnan(values).any(axis=0)
        paired = work.names[work.numeric][pairs].difference(preparation.numerical, sort=False)
        reasons = dict.fromkeys(paired.tolist(), roles.TWO_VALUED)
    reasons |= {
        name: why_descriptive(dataset, name, work.rows) or roles.DESCRIPTIVE
        for name in preparation.descriptive
    }
    reasons |= {
        name: roles.LABEL_LIKE
        for name in column_types.named_like_labels(dataset.features)
        if name not in work.levels
    }
    if preparation.only_features:
        # Totals and levels are those of all the measurements, so there the others leave only after them.
        stay = work.numeric & (preparation.equal_totals or preparation.equal_levels)
        others = [
            *work.names[~stay].tolist(),
            *(name for name in preparation.as_categories if name not in work.names),
        ]
        reasons = dict.fromkeys(others, roles.NOT_CHOSEN) | reasons
    for name in preparation.demanded:
        reasons.pop(name, None)
    told = dict.fromkeys(preparation.as_annotations, roles.CHOSEN) | dict.fromkeys(
        preparation.adjust_for, roles.ADJUSTED
    )
    told |= dict.fromkeys(preparation.ignored, roles.IGNORED)
    told |= {preparation.label: roles.LABEL} if preparation.label else {}
    return reasons | {name: why for name, why in told.items() if name in dataset.features or name in reasons}


def _set_aside(work: WorkingMatrix, dataset: Dataset, reasons: dict[str, str]) -> pd.DataFrame:
    """Take these columns out of the matrix, and return the numeric ones among them as annotations."""
    carried = [name for name, reason in reasons.items() if reason in (roles.LABEL, roles.ADJUSTED)]
    for reason, why in roles.WHY_SET_ASIDE.items():
        if names := [name for name in reasons if reasons[name] == reason]:
            carried += names if len(names) <= _MOST_CARRIED else []
            work.notes.append(f"Set aside {counted(len(names), 'column')} {why}: {listing(names)}.")
    work.left_out.update(reasons)
    if (leaving := work.names.isin(list(reasons))).any():
        work.keep_features(~leaving)
        work.require_enough(f"Without {listing(list(reasons))}, the table")
    columns = {name: access.text(dataset, name) for name in carried if name in dataset.features}
    return pd.DataFrame(columns, index=work.samples)


def _check_label(column: pd.Series) -> None:
    n_classes = column.nunique()
    if not 1 <= n_classes <= min(_MOST_CLASSES, len(column) - 1):
        raise InputError(
            f"{quote(column.name)} has {n_classes:,} different values in {len(column):,} samples, so it "
            f"cannot be the label. Choose a column that sorts them into at most {_MOST_CLASSES} classes."
        )
