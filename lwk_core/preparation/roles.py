"""The reasons for which a column is not clustered on, and the rule for two-valued ones."""

import numpy as np

from lwk_core.arrays import Floats, Labels, Mask

CHOSEN = "moved by you"
IGNORED = "ignored by you"
NOT_CHOSEN = "not among your chosen features"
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
    NOT_CHOSEN: "not among the features that you chose",
}
SET_ASIDE = (LABEL, ADJUSTED, IGNORED, *WHY_SET_ASIDE)

# Whether columns are continuous is judged on this many rows,
_ROWS_TO_JUDGE = 500
# in which they have more than this many values.
_FEW_VALUES = 3


def two_valued(values: Floats) -> Mask:
    """The two-valued columns of a mostly continuous table. Among their like they are ordinary features."""
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    varies = low < high
    pairs = varies & ~((values > low) & (values < high)).any(axis=0)
    if not pairs.any():
        return pairs
    continuous = _count_distinct(spread_rows(values)) > _FEW_VALUES
    return pairs & (2 * continuous.sum() >= varies.sum())


def spread_rows(values: Floats) -> Floats:
    """A few hundred evenly spaced rows: enough to tell what kind of values the columns hold."""
    if len(values) <= _ROWS_TO_JUDGE:
        return values
    return values[np.linspace(0, len(values) - 1, _ROWS_TO_JUDGE).astype(int)]


def _count_distinct(values: Floats) -> Labels:
    ordered = np.sort(values, axis=0)
    return (ordered[1:] > ordered[:-1]).sum(axis=0) + 1
