"""How a result was reached, in words that the report and the workbook share. All of it is plain text."""

import platform
from importlib import metadata

from lwk_core.engine.penalty import VARIANCE_FLOOR
from lwk_core.wording import counted
from lwk_ui.finding import kept_of
from lwk_ui.result import Result
from lwk_ui.settings import exact
from lwk_ui.text import number
from lwk_ui.version import app_version

CITATION = (
    "Saptarshi Chakraborty and Swagatam Das, “A Strongly Consistent Sparse k-means Clustering with Direct "
    "l1 Penalization on Variable Weights”."
)


def versions() -> dict[str, str]:
    libraries = {
        name: metadata.version(name) for name in ("numpy", "scipy", "pandas", "scikit-learn", "plotly")
    }
    return {"LWK Explorer": app_version(), "Python": platform.python_version(), **libraries}


def settings_record(result: Result) -> dict[str, str]:
    settings, fit, recipe = result.settings, result.fit, result.table.recipe
    record = {
        "Data": f"{result.table.title}: {result.table.size}",
        "Clusters (k)": str(settings.k),
        "Sparsity (λ)": exact(fit.lam) + (" (automatic)" if settings.lam is None else ""),
        "Reward for weight (α)": exact(fit.alpha) + (" (automatic)" if settings.alpha is None else ""),
        "Evenness of weights (β)": exact(fit.beta),
        "Start": settings.start.name if settings.start else "automatic",
        "Seed": str(settings.seed),
        "Standardised": "yes" if result.table.prepared.standardize else "no",
        "Variance floor": exact(VARIANCE_FLOOR),
    }
    if not result.table.is_demo:
        record["SHA-256 of the file"] = recipe.source.digest
    return record


def methods_paragraph(result: Result) -> str:
    settings, fit, table = result.settings, result.fit, result.table
    n_samples, n_features = table.prepared.matrix.shape
    steps = [
        ("scaled to equal sample totals", table.recipe.preparation.equal_totals),
        ("transformed to log2(1 + x)", table.recipe.preparation.log),
        ("standardised", table.prepared.standardize),
    ]
    done = " and ".join(step for step, taken in steps if taken) or "used in their own units"
    lam, alpha = (
        "set by hand" if given is not None else "chosen from the data"
        for given in (settings.lam, settings.alpha)
    )
    start = (
        "a grouping picked by the user" if settings.start else f"an automatic search (seed {settings.seed})"
    )
    return (
        f"We clustered {n_samples:,} samples on {counted(n_features, 'feature')} with Lasso Weighted k-means "
        f"(Chakraborty and Das), in LWK Explorer {app_version()}. It gives each feature a weight, and "
        f"its l1 penalty sets the weights of uninformative features to zero. Features were {done}. "
        f"We used k = {settings.k}, β = {number(fit.beta)}, λ = {number(fit.lam)} ({lam}) and "
        f"α = {number(fit.alpha)} ({alpha}), and started from {start}. A weight was capped at its value for "
        f"a within-cluster variance of {VARIANCE_FLOOR:.0%} of the feature's total. The fit kept "
        f"{kept_of(result.n_kept, n_features)}. Known labels, if any, had no part in the fit."
    )
