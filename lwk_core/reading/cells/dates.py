"""The format of a column of dates, so that another file's "3/4/2021" is read as the first file's was."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lwk_core.errors import InputError
from lwk_core.reading.cells.conversion import to_numbers


@dataclass(frozen=True)
class DateFormat:
    pattern: str  # as strptime takes it, or "mixed"
    day_first: bool

    def days(self, words: pd.Series) -> np.ndarray:
        """Since 1970, or NaN. A date with its year first is taken too, since it can mean only one day."""
        with warnings.catch_warnings(action="ignore"):
            plain = pd.to_datetime(
                words.where(words.str.match(r"\d{4}-")), format="ISO8601", errors="coerce", utc=True
            )
            told = pd.to_datetime(
                words, format=self.pattern, dayfirst=self.day_first, errors="coerce", utc=True
            )
        epoch, day = pd.Timestamp(0, tz="UTC").as_unit("s"), pd.Timedelta(days=1).as_unit("s")
        first, second = (((moments - epoch) / day).to_numpy(float) for moments in (plain, told))
        return np.where(np.isnan(first), second, first)


def date_format(column: pd.Series) -> DateFormat | None:
    """The one that gives the same days as `to_numbers`, if the column holds dates."""
    words = pd.Series(column.dropna().unique(), dtype=str)
    try:
        days = to_numbers(words).to_numpy()
    except InputError:
        return None
    example = words[np.isfinite(days)].iloc[0]
    for day_first in (True, False) if "." in example else (False, True):
        with warnings.catch_warnings(action="ignore"):
            guessed = pd.tseries.api.guess_datetime_format(example, dayfirst=day_first)
        for pattern in filter(None, (guessed, "mixed")):
            candidate = DateFormat(pattern, day_first)
            if np.array_equal(candidate.days(words)[np.isfinite(days)], days[np.isfinite(days)]):
                return candidate
    return None
