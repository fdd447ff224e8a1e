"""Which columns are clustered on, which only describe the samples, and which one holds known classes."""

import re

import numpy as np
import pandas as pd

from lwk_core.arrays import Floats, Labels
from lwk_core.preparation.choices import Preparation

CHOSEN = "moved by you"
LABEL = "the label"
LABEL_LIKE = "named like a label"
TWO_VALUED = "only two values"
SET_ASIDE = (CHOSEN, LABEL, LABEL_LIKE, TWO_VALUED)

# A column with exactly such a name is an answer and not a measurement, whatever it holds.
_SURE_NAME = re.compile(r"class(es)?|targets?|species|labels?", re.IGNORECASE)
# These names are also given to measurements ("y", "sales target"), so the values must look like classes too.
_LIKELY_NAME = re.compile(
    r"y|gnd|(.*[\W_])?(class|target|species|label|group|cluster|category|(sub|cell|pheno)?type|diagnosis|outcome"
    r"|condition|variety|cultivar|segment|truth)([\W_]?(id|name|code|label))?",
    re.IGNORECASE,
)
_MOST_CLASSES = 50
_ROWS_TO_JUDGE = 500


def set_aside(numbers: pd.DataFrame, preparation: Preparation) -> dict[str, str]:
    """The numeric columns that become annotations, each with its reason."""
    reasons = dict.fromkeys(_two_valued(numbers), TWO_VALUED)
    for name in numbers.columns.tolist():
        if _SURE_NAME.fullmatch(name) or (_LIKELY_NAME.fullmatch(name) and _holds_class_codes(numbers[name])):
            reasons[name] = LABEL_LIKE
    for name in preparation.as_features:
        reasons.pop(name, None)
    reasons.update({name: CHOSEN for name in preparation.as_annotations if name in numbers.columns})
    if preparation.label and preparation.label in numbers.columns:
        reasons[preparation.label] = LABEL
    return reasons


def guess_label(annotations: pd.DataFrame) -> str | None:
    """The annotation that is most clearly named like a label and holds classes."""
    names = annotations.columns.tolist()
    named = (name for pattern in (_SURE_NAME, _LIKELY_NAME) for name in names if pattern.fullmatch(name))
    return next((name for name in named if holds_classes(annotations[name])), None)


def holds_classes(column: pd.Series) -> bool:
    """Whether a column has a few values, each shared by several samples."""
    return 2 <= column.nunique() <= min(_MOST_CLASSES, column.count() / 2)


def _holds_class_codes(column: pd.Series) -> bool:
    values = column.dropna()
    if not (holds_classes(values) and (values % 1 == 0).all()):
        return False
    # Codes are numbered closely (0 1 2, -1 1, 2 4), as amounts such as 500, 1000 and 2000 are not.
    return bool(values.max() - values.min() <= 2 * values.nunique())


def _two_valued(numbers: pd.DataFrame) -> list[str]:
    """The two-valued columns of a mostly continuous table. Among their like they are ordinary features."""
    values = numbers.to_numpy(dtype=float)
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    varies = low < high
    two_valued = varies & ~((values > low) & (values < high)).any(axis=0)
    if not two_valued.any():
        return []
    continuous = _count_distinct(spread_rows(values)) > 3
    return numbers.columns[two_valued].tolist() if 2 * continuous.sum() >= varies.sum() else []


def spread_rows(values: Floats) -> Floats:
    """A few hundred evenly spaced rows: enough to tell what kind of values the columns hold."""
    if len(values) <= _ROWS_TO_JUDGE:
        return values
    return values[np.linspace(0, len(values) - 1, _ROWS_TO_JUDGE).astype(int)]


def _count_distinct(values: Floats) -> Labels:
    ordered = np.sort(values, axis=0)
    return (ordered[1:] > ordered[:-1]).sum(axis=0) + 1
