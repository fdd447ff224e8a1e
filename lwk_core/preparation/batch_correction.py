"""Batch correction: regressing batches, donors and numeric covariates out of the features."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lwk_core import column_types
from lwk_core.blocks import blocks
from lwk_core.column_types import names_any_code
from lwk_core.dataset import Dataset
from lwk_core.errors import InputError
from lwk_core.preparation import access, categories
from lwk_core.preparation.stages import Adjustment
from lwk_core.preparation.working_matrix import WorkingMatrix
from lwk_core.wording import listing, quote

# A covariate may have this many batches.
_MOST_BATCHES = 500
# Whole numbers with more values than this are an amount, such as an age, unless they are named as codes.
_MOST_NUMBERED_BATCHES = 12


def learn_adjustment(work: WorkingMatrix, dataset: Dataset, names: tuple[str, ...]) -> Adjustment:
    if not work.numeric.any():
        raise InputError(
            f"Only numeric features can be adjusted for {listing(names)}, and this table has none."
        )
    found = {
        name: _batches(access.text(dataset, name).iloc[work.rows], dataset.layout.decimal) for name in names
    }
    blank = Adjustment(names, {name: each for name, each in found.items() if each}, np.empty(0), np.empty(0))
    covariates = blank.read(dataset, work.rows)
    q = blank.terms(covariates[:1]).shape[1]
    parts = list(blocks(len(covariates), max(q, len(work.names))))

    sums, known = np.zeros(q), np.zeros(q)
    for rows in parts:
        terms = blank.terms(covariates[rows])
        sums += np.nansum(terms, axis=0)
        known += np.count_nonzero(~np.isnan(terms), axis=0)
    centred = replace(blank, centres=sums / known)

    gram, products = np.zeros((q, q)), np.zeros((q, len(work.names)))
    for rows in parts:
        design = centred.design(covariates[rows])
        gram += design.T @ design
        products += design.T @ (work.values[rows] - work.values[0])
    # Scaled, so that a covariate's unit cannot pass for a lack of rank. Indicators always lack one.
    scale = np.sqrt(np.outer(gram.diagonal(), gram.diagonal()))
    effects = (np.linalg.pinv(gram / scale, rcond=1e-10, hermitian=True) / scale) @ products
    ways = [
        f"{quote(name)} ({f'{len(each)} groups' if each else 'as a number'})" for name, each in found.items()
    ]
    work.notes.append(
        f"Adjusted the numeric features for {listing(ways, quoted=False)}, by linear regression."
    )
    work.notes += centred.describe_missing(covariates)
    return replace(centred, effects=np.where(work.numeric, effects, 0))


def _batches(column: pd.Series, decimal: str | None) -> tuple[str, ...]:
    """The groups of a covariate, or none if it is a number."""
    name, counts = str(column.name), categories.count_levels(column)
    if len(counts) < 2:
        raise InputError(f"{quote(name)} is the same for all samples, so there is nothing to adjust for.")
    numbers = access.as_numbers(column, decimal) if len(counts) > 2 else None
    if numbers is not None and 2 * np.isfinite(numbers).sum() > counts.sum() and np.nanstd(numbers) > 0:
        few = len(counts) <= _MOST_NUMBERED_BATCHES and column_types.holds_class_codes(pd.Series(numbers))
        if not few and not names_any_code(name):
            return ()
    if len(counts) > _MOST_BATCHES or 2 * (counts == 1).sum() > counts.sum():
        raise InputError(
            f"{quote(name)} has {len(counts):,} different values in {counts.sum():,} samples, too many to "
            f"adjust for. Choose a number, or a column that has at most {_MOST_BATCHES} batches."
        )
    return tuple(sorted(counts.index))
