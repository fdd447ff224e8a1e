"""Columns that describe the samples and do not measure them: outcomes, years, identifiers and free text."""

import re

import numpy as np
import pandas as pd

from lwk_core.arrays import Labels
from lwk_core.dataset import Dataset
from lwk_core.preparation import categories, roles

_OUTCOME = re.compile(
    r"((is|has|did) )?(churn(ed)?|surviv(ed|al)|alive|died|dead|death( event)?|default(ed)?|attrition"
    r"|exited|fraud|converted|purchased|approved|response|result|outcome|status|disease)"
    r"( (flag|label|status|value))?"
)
_TIME = re.compile(r"(.* )?(year|yr|date|timestamp|month)( (of .*|built|sold))?|(date|dt) .*")
_CODE = re.compile(
    r"(.* )?(id|identifier|code|zip|zipcode|postcode|key|uuid|sku|batch|plate)|id .*"
    r"|(row|record|serial|case|sample|account|customer|patient|order|invoice|employee|phone)"
    r" ?(no|nr|number|names?)"
    r"|index|region|district|site|study|donor|subject|unnamed 0"
)
_DATE = re.compile(r"\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}([ T].*)?|\d{4}-\d\d|\d\d?:\d\d(:\d\d)?")
_FEWEST_FOR_A_SERIES = 20


def why_descriptive(dataset: Dataset, name: str, rows: Labels) -> str | None:
    """The reason, one of those in `roles`, for which this column should not be clustered on."""
    if name in dataset.features:
        return _of_numbers(_words(name), np.asarray(dataset.features[name], dtype=float)[rows])
    return _of_text(name, dataset.annotations[name].iloc[rows])


def is_code_name(name: str) -> bool:
    return bool(_CODE.fullmatch(_words(name)))


def _words(name: str) -> str:
    """ "CustomerID" and "customer_id" both give "customer id"."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))).casefold()


def _of_numbers(words: str, values: np.ndarray) -> str | None:
    if (values[:100] % 1 > 0).any() or (values % 1 > 0).any() or np.isnan(values).all():
        return None
    values = values[~np.isnan(values)]
    low, high = values.min(), values.max()
    if _OUTCOME.fullmatch(words) and high - low <= 2:
        return roles.OUTCOME
    # "Sales per month" is an amount, so the values must be those of a calendar too.
    calendar = (low >= 1000 and high <= 2200) or (low >= 1e7) or (words == "month" and high <= 12)
    series = len(values) >= _FEWEST_FOR_A_SERIES
    if (_TIME.fullmatch(words) and calendar) or (series and 1900 <= low < high <= 2050):
        return roles.TIME
    numbered = series and len(values) == high - low + 1 and len(np.unique(values)) == len(values)
    return roles.IDENTIFIER if numbered or _CODE.fullmatch(words) else None


def _of_text(name: str, column: pd.Series) -> str | None:
    if roles.is_label_name(name):
        return roles.LABEL_LIKE
    words = _words(name)
    if _OUTCOME.fullmatch(words):
        return roles.OUTCOME
    counts = categories.count_levels(column)
    if len(counts) and all(_DATE.fullmatch(value) for value in counts.index):
        return roles.TIME
    if words.split()[-1:] in (["id"], ["batch"]):
        return roles.IDENTIFIER
    return None if categories.are_categories(counts) else roles.FREE_TEXT
