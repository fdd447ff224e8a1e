"""The settings as they are typed, and as they are written in a link."""

import math
from collections.abc import Mapping

from lwk_core.analysis.spec import Settings

MAX_CLUSTERS = 30
MIN_BETA, MAX_BETA = 1.1, 16.0
MAX_SEED = 2**31 - 1
URL_NAMES = ("k", "lam", "alpha", "beta", "seed")
# Names an analysis that is more than its settings. Only the computer that kept it can restore it.
TOKEN_NAME = "analysis"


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


def to_query(settings: Settings, defaults: Settings) -> dict[str, str]:
    """Whatever differs from the defaults, in digits that read back exactly."""
    values = {name: getattr(settings, name) for name in URL_NAMES}
    return {
        name: exact(value) for name, value in values.items() if value not in (None, getattr(defaults, name))
    }


def exact(value: float) -> str:
    """The shortest text that reads back as `value`."""
    return repr(float(value)).removesuffix(".0").replace("e+", "e")
