"""`analyze`: the whole answer from one call."""

from collections.abc import Hashable, Iterable
from dataclasses import asdict, replace
from typing import Any, Literal

from numpy.typing import ArrayLike

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.spec import AnySource, Recipe, Settings, Source
from lwk_core.analysis.table import build_table
from lwk_core.arrays import Progress
from lwk_core.checks import is_auto
from lwk_core.errors import InputError
from lwk_core.preparation import Preparation
from lwk_core.reading import Reading

Names = Hashable | Iterable[Hashable]


def analyze(
    source: AnySource,
    k: int | str = "auto",
    *,
    samples: Literal["auto", "rows", "columns"] = "auto",
    annotations: AnySource | None = None,
    label: str | Literal[False] | None = None,
    features: Names = None,
    per: Hashable = None,
    exclude: Names = (),
    exclude_samples: Names = (),
    adjust_for: Names = None,
    preparation: Preparation | str = "auto",
    lam: float | str = "auto",
    alpha: float | str = "auto",
    beta: float = 4,
    random_state: Any = 0,
    init: str | ArrayLike = "auto",
    progress: Progress | None = None,
) -> Analysis:
    """Read, prepare and cluster a table, as the app does.

    Columns are typed, missing values imputed and amounts normalised. Then k, the start and λ are chosen, and
    Lasso Weighted k-means [1] clusters the samples and selects the features.

    Parameters
    ----------
    source : path, bytes, file object, DataFrame or Dataset
        For other options of reading, pass `read_table(path, ...)`.
    k : int or "auto", default="auto"
        The number of clusters.
    samples : {"auto", "rows", "columns"}, default="auto"
        Where the samples are in the file.
    annotations : path, bytes, file object or DataFrame, optional
        A second table that describes the samples. It is never clustered on.
    label : str or False, optional
        The column of known classes. It scores the result and never shapes it.
    features : a name or several, optional
        The only columns to cluster on. The others describe the samples.
    per : a name, optional
        A column whose values become the samples, such as a customer's ID in a table of orders. Each one's
        rows are aggregated: their number, sums and means, days since the last date, and shares of categories.
    exclude, exclude_samples : a name or several, optional
        Columns not to cluster on, and samples to leave out.
    adjust_for : a name or several, optional
        Batch correction: columns such as a batch or an age, which are regressed out of the features.
    preparation : "auto" or Preparation, default="auto"
        A `Preparation` is used exactly as given.
    lam, alpha, beta, random_state
        As in `LWKMeans`.
    init : "auto" or array-like of shape (n_samples,), default="auto"
        The start, with one label for each sample that is clustered.
    progress : callable, optional
        Gets (done, total) during the search for k, and cancels it by raising.

    Returns
    -------
    Analysis

    Raises
    ------
    InputError
        The message names the cause and the way out.

    References
    ----------
    [1] S. Chakraborty and S. Das, "A Strongly Consistent Sparse k-means Clustering with Direct l1
    Penalization on Variable Weights".

    Examples
    --------
    >>> from lwk_core import analyze
    >>> from lwk_core.datasets import make_customers
    >>> found = analyze(make_customers()[0])
    >>> found.k, found.verdict
    (4, 'clusters')
    >>> float(found.weights["age"])
    0.0
    """
    if not (is_auto(preparation) or isinstance(preparation, Preparation)):
        raise InputError(f'preparation must be "auto" or a Preparation, not {preparation!r}.')
    settings = Settings.checked(k, lam, alpha, beta, random_state, init)
    sheet = None if annotations is None else Source.of(annotations)
    recipe = Recipe(Source.of(source), Reading(samples=samples), sheet, automatic=is_auto(preparation))
    if isinstance(preparation, Preparation):
        recipe = recipe.prepared_with(**asdict(preparation))
    if per is not None:
        recipe = replace(recipe, per=str(per))
    if features is not None:
        if not (chosen := _names(features)):
            raise InputError("features is empty. Name at least one column, or leave it out to use them all.")
        recipe = recipe.clustering_only_on(*chosen)
    if label is not None:
        recipe = recipe.prepared_with(label=label is not False and str(label))
    recipe = recipe.setting_aside(*_names(exclude)).adjusting_for(*_names(adjust_for))
    return Analysis.of(build_table(recipe.leaving_out(_names(exclude_samples))), settings, progress)


def _names(names: Names) -> list[str]:
    if names is None:
        return []
    several = isinstance(names, Iterable) and not isinstance(names, str)
    return [str(name) for name in (names if several else [names])]  # type: ignore[union-attr]
