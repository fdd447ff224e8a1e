"""Turns an annotation into numbers, for a user who wants it among the features."""

import re
import warnings

import numpy as np
import pandas as pd
import pyarrow as pa

from lwk_core.errors import InputError
from lwk_core.reading.cells import spellings
from lwk_core.wording import quote

_YES = {"true", "t", "yes", "y", "on", "ja", "oui", "wahr"}
_NO = {"false", "f", "no", "n", "off", "nein", "non", "falsch"}
_WITH_UNIT = re.compile(r"(.*\d) ?([^\d\s.,][^\s]{0,11})")


def to_numbers(column: pd.Series, decimal: str | None = None) -> pd.Series:
    """The column as floats, NaN where a cell has no value.

    Tries, in turn: numbers in any format that `read_table` takes; numbers that share a unit ("12 kg");
    dates, as days since 1970; and two categories (yes is 1; otherwise the later in the alphabet is 1).
    Failing those it keeps what numbers there are, and raises `InputError` if there are none.
    """
    codes, distinct = pd.factorize(column)
    words = [str(value).strip() for value in distinct]
    present = ~spellings.matches(pa.array(words, pa.large_string()), spellings.MISSING)
    kept = [word for word, is_present in zip(words, present, strict=True) if is_present]
    best = np.full(len(kept), np.nan)
    for values in (convert(kept, decimal) for convert in (_plain, _with_unit, _days, _two_valued)):
        if np.isfinite(values).sum() > np.isfinite(best).sum():
            best = values
        if np.isfinite(best).sum() > len(kept) / 2:
            break
    if not np.isfinite(best).any():
        raise InputError(
            f"{quote(column.name)} cannot be a feature: it holds no numbers, dates or pair of categories. "
            "Keep it as an annotation, and colour the clusters by it."
        )
    # The extra entry at the end is what the code -1, for a missing cell, picks.
    numbers = np.full(len(words) + 1, np.nan)
    numbers[:-1][present] = np.where(np.isfinite(best), best, np.nan)
    return pd.Series(numbers[codes], column.index, name=column.name)


def _plain(words: list[str], decimal: str | None) -> np.ndarray:
    text = pa.array(words, pa.large_string())
    readings = (spellings.parse_numbers(text, mark) for mark in (decimal or ".") + ".,")
    return min(readings, key=lambda values: np.isnan(values).sum())


def _with_unit(words: list[str], decimal: str | None) -> np.ndarray:
    parts = [_WITH_UNIT.fullmatch(word) for word in words]
    one_unit = len({part[2].lower() for part in parts if part}) == 1
    return _plain(
        [part[1] if part and one_unit else word for part, word in zip(parts, words, strict=True)], decimal
    )


def _two_valued(words: list[str], decimal: str | None) -> np.ndarray:
    folded = [word.casefold() for word in words]
    levels = sorted(set(folded))
    if set(levels) <= _YES | _NO:
        return np.array([word in _YES for word in folded], float)
    return np.array([levels.index(word) if len(levels) == 2 else np.nan for word in folded], float)


def _days(words: list[str], decimal: str | None) -> np.ndarray:
    dated = pd.Series([word if re.search(r"\d\D+\d", word) else None for word in words], dtype=object)
    dotted = any(re.match(r"\d\d?\.\d", word) for word in words)
    year_first = any(re.match(r"\d{4}", word) for word in words)
    with warnings.catch_warnings(action="ignore"):
        # One order of day and month must serve the whole column.
        orders = [False] if year_first else [dotted, not dotted]
        readings = [pd.to_datetime(dated, errors="coerce", utc=True, dayfirst=first) for first in orders]
    moments = min(readings, key=lambda moments: moments.isna().sum())
    return ((moments - pd.Timestamp(0, tz="UTC").as_unit("s")) / pd.Timedelta(days=1).as_unit("s")).to_numpy(
        float
    )
