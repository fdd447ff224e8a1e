"""Which columns are clustered on, which only describe the samples, and which one holds known classes."""

import re

import numpy as np
import pandas as pd

from lwk_core.arrays import Floats, Labels, Mask

CHOSEN = "moved by you"
ADJUSTED = "adjusted for"
LABEL = "the label"
LABEL_LIKE = "named like a label"
TWO_VALUED = "only two values"
OUTCOME = "named like an outcome"
TIME = "years or dates"
IDENTIFIER = "identifiers or codes"
FREE_TEXT = "too many different values"
DESCRIPTIVE = "describes the samples"
# The reasons for which a column becomes an annotation, and how a note gives each.
WHY_SET_ASIDE = {
    LABEL_LIKE: "named like a label",
    OUTCOME: "named like an outcome, to compare the clusters with",
    TIME: "of years or dates",
    IDENTIFIER: "of identifiers or codes",
    FREE_TEXT: "of text with too many different values to be categories",
    DESCRIPTIVE: "as describing the samples",
    TWO_VALUED: "with only two values, which would capture the clustering",
    CHOSEN: "at your request",
}
SET_ASIDE = (LABEL, ADJUSTED, *WHY_SET_ASIDE)

# A column with exactly such a name is an answer and not a measurement, whatever it holds.
_SURE_NAME = re.compile(r"class(es)?|targets?|species|labels?", re.IGNORECASE)
# These names are also given to measurements ("y", "sales target"), so the values must look like classes too.
_LIKELY_NAME = re.compile(
    r"y|gnd|(.*[\W_])?(class|target|species|label|group|cluster|category|(sub|cell|pheno)?type|diagnosis|outcome"
    r"|condition|variety|cultivar|segment|truth)([\W_]?(id|name|code|label))?",
    re.IGNORECASE,
)
_PLAIN_NAME = re.compile(
    r"y|gnd|((true|ground|known|actual)[\W_]?)?(class|target|species|label|diagnosis|variety|cultivar|truth)"
    r"([\W_]?(id|name|code|label))?",
    re.IGNORECASE,
)
_MOST_CLASSES = 50
_ROWS_TO_JUDGE = 500


def named_like_labels(numbers: pd.DataFrame) -> list[str]:
    """The numeric columns that are answers and not measurements."""
    # The index's own matching is far quicker than Python's on tens of thousands of names.
    names = numbers.columns.astype(str)
    near = names.str.fullmatch(f"(?:{_SURE_NAME.pattern}|{_LIKELY_NAME.pattern})", case=False)
    return [
        name
        for name in names[near].tolist()
        if _SURE_NAME.fullmatch(name) or (_LIKELY_NAME.fullmatch(name) and holds_class_codes(numbers[name]))
    ]


def is_label_name(name: str) -> bool:
    return any(pattern.fullmatch(name) for pattern in (_SURE_NAME, _PLAIN_NAME, _LIKELY_NAME))


def guess_label(annotations: pd.DataFrame, plain: bool = True) -> str | None:
    """The annotation of classes that is most clearly named as such. Unless `plain`, "type" will do."""
    names = annotations.columns.tolist()
    patterns = (_SURE_NAME, _PLAIN_NAME if plain else _LIKELY_NAME)
    named = (name for pattern in patterns for name in names if pattern.fullmatch(name))
    return next((name for name in named if holds_classes(annotations[name])), None)


def holds_classes(column: pd.Series) -> bool:
    """Whether a column has a few values, each shared by several samples."""
    return 2 <= column.nunique() <= min(_MOST_CLASSES, column.count() / 2)


def holds_class_codes(column: pd.Series) -> bool:
    values = pd.Series(np.asarray(column, dtype=float)).dropna()
    if not (holds_classes(values) and (values % 1 == 0).all()):
        return False
    # Codes are numbered closely (0 1 2, -1 1, 2 4), as amounts such as 500, 1000 and 2000 are not.
    return bool(values.max() - values.min() <= 2 * values.nunique())


def two_valued(values: Floats) -> Mask:
    """The two-valued columns of a mostly continuous table. Among their like they are ordinary features."""
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    varies = low < high
    pairs = varies & ~((values > low) & (values < high)).any(axis=0)
    if not pairs.any():
        return pairs
    continuous = _count_distinct(spread_rows(values)) > 3
    return pairs & (2 * continuous.sum() >= varies.sum())


def spread_rows(values: Floats) -> Floats:
    """A few hundred evenly spaced rows: enough to tell what kind of values the columns hold."""
    if len(values) <= _ROWS_TO_JUDGE:
        return values
    return values[np.linspace(0, len(values) - 1, _ROWS_TO_JUDGE).astype(int)]


def _count_distinct(values: Floats) -> Labels:
    ordered = np.sort(values, axis=0)
    return (ordered[1:] > ordered[:-1]).sum(axis=0) + 1
