"""Lasso Weighted k-means and the readers that feed it."""
