"""The mathematics of one run: the matrix, its partitions, the solver, the penalty, k-means and PCA."""
