"""The Trust page, the verdict, and the choice of a Dask cluster."""
