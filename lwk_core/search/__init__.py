"""The automatic choice of the start, of k and of λ, without labels. docs/method.md has the rules.

`search` is the entry point. It takes a `subsample` of rows, finds promising features by `screening`, builds a
few `embeddings`, clusters each into a `consensus` ensemble, and ranks the `candidates` by that and by their
features' `support`. `select_k` and `select_lam` then choose k and λ.
"""
