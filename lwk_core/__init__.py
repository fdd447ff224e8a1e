"""Lasso Weighted k-means and the readers that feed it."""

from lwk_core.analysis.analysis import Analysis, open_analysis
from lwk_core.analysis.api import analyze
from lwk_core.compatibility import register_released_modules
from lwk_core.errors import InputError, NewRowsWarning, NoFeaturesWarning
from lwk_core.estimator import LWKMeans
from lwk_core.jobs.dask_scheduler import ClusterError, DaskError, use_cluster, use_dask
from lwk_core.methods.ifpca import IFPCA
from lwk_core.methods.sparse_kmeans import SparseKMeans
from lwk_core.methods.wkmeans import WKMeans
from lwk_core.path import regularization_path
from lwk_core.reading import read_table
from lwk_core.search.select_k import suggest_k
from lwk_core.trust.resampling import stability
from lwk_core.trust.structure import structure_test
from lwk_core.version import __version__

__all__ = [
    "IFPCA",
    "Analysis",
    "ClusterError",
    "DaskError",
    "InputError",
    "LWKMeans",
    "NewRowsWarning",
    "NoFeaturesWarning",
    "SparseKMeans",
    "WKMeans",
    "__version__",
    "analyze",
    "open_analysis",
    "read_table",
    "regularization_path",
    "stability",
    "structure_test",
    "suggest_k",
    "use_cluster",
    "use_dask",
]


register_released_modules()
