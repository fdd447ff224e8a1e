"""Where the λ, α and β sliders stop. The stops come from the data, so the whole travel is useful."""

from dataclasses import replace

import numpy as np
from sklearn.preprocessing import minmax_scale

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.spec import Settings
from lwk_core.analysis.table import Table
from lwk_core.arrays import Floats
from lwk_core.engine import penalty
from lwk_core.path import lam_grid

BETA_STOPS = (1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0, 7.0, 8.0, 9.0, 10.0)
# Every stop of λ is fitted beforehand, so big tables get fewer.
_BIG_TABLE_CELLS = 5_000_000
_EVEN_SHARE = 0.3


def is_big(table: Table) -> bool:
    return table.prepared.matrix.size > _BIG_TABLE_CELLS


def lam_stops(analysis: Analysis) -> list[float]:
    """From keeping every feature to keeping none. They scale with α, so a stop has one outcome at any α."""
    automatic = analysis.automatic_alpha(analysis.fit.beta)
    stops = _rounded(_lams_per_alpha(analysis) * automatic)
    return [float(f"{stop * (analysis.fit.alpha / automatic):.10g}") for stop in stops]


def even_lams(analysis: Analysis) -> list[float]:
    """In equal ratios, to measure plateaus by. They begin early enough to show the weakest weights fall."""
    stops = _lams_per_alpha(analysis) * analysis.fit.alpha
    return _rounded(np.geomspace(stops[0] * (stops[0] / stops[-1]) ** 0.1, stops[-1], len(stops)))


def alpha_stops(analysis: Analysis) -> list[float]:
    """With λ held still, from keeping no feature to keeping all."""
    if analysis.fit.lam == 0:
        return _rounded(analysis.automatic_alpha(analysis.fit.beta) * np.geomspace(0.1, 10, 21))
    return _rounded(analysis.fit.lam / _lams_per_alpha(analysis))


def including(stops: list[float], value: float) -> list[float]:
    return sorted({*stops, value})


def moved(analysis: Analysis, name: str, value: float | None) -> Settings:
    """The settings after λ, α or β is set to `value`, or to automatic by None."""
    settings, fit = analysis.settings, analysis.fit
    if name == "lam":
        return replace(settings, lam=value)
    if name == "alpha":
        # An automatic λ would follow α, and cancel the move.
        return replace(settings, alpha=value, lam=settings.lam if value is None else fit.lam)
    beta = value or penalty.BETA
    # Scaling both as the automatic α scales holds the cutoff, and so the sparsity.
    scale = analysis.automatic_alpha(beta) / analysis.automatic_alpha(fit.beta)
    lam, alpha = (each and float(f"{each * scale:.8g}") for each in (settings.lam, settings.alpha))
    return replace(settings, beta=beta, lam=lam, alpha=alpha)


def _lams_per_alpha(analysis: Analysis) -> Floats:
    """Rising, and closest together where features drop out: even steps would spend the travel on plateaus."""
    problem = analysis.problem

    def spread() -> Floats:
        low, high = lam_grid(problem, analysis.start, 1.0, n_lams=2)
        dispersions = problem.dispersions(analysis.start)
        floored = problem.floored(dispersions)
        drops = np.unique(penalty.lam_for(1.0, 1.0, problem.n_features) / floored[np.isfinite(floored)])
        knots = np.log([low, *drops, high])
        # Going from 20 features to 10 is as large a step as from 2,000 to 1,000.
        dropped = np.pad(-np.log(np.arange(len(drops), -1, -1) + 4), (0, 1), "edge")
        travel = _EVEN_SHARE * minmax_scale(knots) + (1 - _EVEN_SHARE) * minmax_scale(dropped)
        return np.exp(np.interp(np.linspace(0, 1, 24 if is_big(analysis.table) else 60), travel, knots))

    return analysis.remember(("stops", analysis.start_key), spread)


def _rounded(values: Floats) -> list[float]:
    """Short numbers for links, with as many digits as keep nearly all of them apart."""
    for digits in range(4, 17):
        stops = {float(f"{value:.{digits}g}") for value in values}
        if len(stops) >= 0.9 * len(values):
            break
    return sorted(stops)
