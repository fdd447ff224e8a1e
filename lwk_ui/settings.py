"""What the user chose, and how it is written in a link."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from lwk_ui.cache import digest

MAX_CLUSTERS = 30
MIN_BETA, MAX_BETA = 1.1, 16.0
MAX_SEED = 2**31 - 1
URL_NAMES = ("k", "lam", "alpha", "beta", "seed")


@dataclass(frozen=True)
class Start:
    """A grouping adopted as the start of every fit. Equal when the labels are."""

    key: str
    name: str = field(compare=False)
    labels: np.ndarray = field(compare=False, repr=False)

    @classmethod
    def from_labels(cls, labels: np.ndarray, name: str) -> "Start":
        codes = np.unique(labels, return_inverse=True)[1]
        return cls(digest(codes), name, codes)


@dataclass(frozen=True)
class Settings:
    """Everything besides the table that decides a fit. None means automatic."""

    k: int = 2
    lam: float | None = None
    alpha: float | None = None
    beta: float = 4.0
    seed: int = 0
    start: Start | None = None


_WANTED = {
    "k": f"k must be a whole number from 2 to {MAX_CLUSTERS}",
    "lam": "λ must be a number, 0 or more, or “auto”",
    "alpha": "α must be a number above 0, or “auto”",
    "beta": f"β must be a number from {MIN_BETA:g} to {MAX_BETA:g}",
    "seed": f"the seed must be a whole number from 0 to {MAX_SEED:,}",
}


def parse_setting(name: str, text: str) -> float | None:
    """The value of a typed or linked setting. Raises ValueError, saying what is wanted."""
    text = text.strip().lower()
    if name in ("lam", "alpha") and text in ("", "auto", "automatic"):
        return None
    try:
        value = float(text.replace(",", ".", 1) if text.startswith("0,") else text)
    except ValueError:
        value = math.nan
    allowed = {
        "k": value.is_integer() and 2 <= value <= MAX_CLUSTERS,
        "lam": value == 0 or 1e-250 < value < 1e250,
        "alpha": 1e-250 < value < 1e250,
        "beta": MIN_BETA <= value <= MAX_BETA,
        "seed": value.is_integer() and 0 <= value <= MAX_SEED,
    }
    if not allowed[name]:
        raise ValueError(_WANTED[name])
    return int(value) if name in ("k", "seed") else value


def from_query(query: Mapping[str, str]) -> tuple[dict[str, float | None], list[str]]:
    """The usable settings in a link, and a sentence about each of the others."""
    values, complaints = {}, []
    for name in URL_NAMES:
        if name in query:
            try:
                values[name] = parse_setting(name, query[name])
            except ValueError as wanted:
                complaints.append(f"The link's {name}={query[name][:40]} was ignored: {wanted}.")
    return values, complaints


def to_query(settings: Settings) -> dict[str, str]:
    """k, and whatever differs from the defaults, in digits that read back exactly."""
    return {
        name: exact(getattr(settings, name))
        for name in URL_NAMES
        if name == "k" or getattr(settings, name) != getattr(Settings, name)
    }


def exact(value: float) -> str:
    """The shortest text that reads back as `value`."""
    return repr(float(value)).removesuffix(".0").replace("e+", "e")
