"""The mathematics of one run: the matrix, its partitions, the solver, the penalty and plain k-means."""
