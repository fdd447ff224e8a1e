"""Lasso Weighted k-means and the readers that feed it."""

from lwk_core.analysis.answer import Analysis
from lwk_core.analysis.entry import analyze
from lwk_core.analysis.saved.whole import open_analysis
from lwk_core.errors import InputError, NewRowsWarning, NoFeaturesWarning
from lwk_core.estimator import LWKMeans
from lwk_core.jobs.dask_scheduler import ClusterError, use_cluster
from lwk_core.methods.ifpca import IFPCA
from lwk_core.methods.sparse_kmeans import SparseKMeans
from lwk_core.methods.wkmeans import WKMeans
from lwk_core.path import regularization_path
from lwk_core.reading import read_table
from lwk_core.trust.count import suggest_k
from lwk_core.trust.resampling import stability
from lwk_core.trust.structure import structure_test

__all__ = [
    "IFPCA",
    "Analysis",
    "ClusterError",
    "InputError",
    "LWKMeans",
    "NewRowsWarning",
    "NoFeaturesWarning",
    "SparseKMeans",
    "WKMeans",
    "analyze",
    "open_analysis",
    "read_table",
    "regularization_path",
    "stability",
    "structure_test",
    "suggest_k",
    "use_cluster",
]
