"""Lasso Weighted k-means and the readers that feed it."""

from lwk_core.errors import InputError, NoFeaturesWarning
from lwk_core.estimator import LWKMeans
from lwk_core.path import regularization_path
from lwk_core.reading import read_table

__all__ = ["InputError", "LWKMeans", "NoFeaturesWarning", "read_table", "regularization_path"]
