"""Independent jobs, on the local cores or on Dask."""
