"""The long stretch of λ over which the same few features are kept, where the path has one."""

import numpy as np

from lwk_core.arrays import Floats

_GAP = 5.0


def plateau_shares(unexplained: Floats, threshold: float) -> Floats:
    """For each row of unexplained shares (m, p), the share in the middle of its plateau, or else `threshold`.

    A feature's strength is −log of its unexplained share. The plateau is where, going down the
    significant features, one is first `_GAP` times as strong as the next.
    """
    weakest = max(-np.log(threshold), 1e-12)
    count = int((unexplained < threshold).sum(axis=1).max()) + 1
    padded = np.hstack([unexplained, np.ones((len(unexplained), 1))])
    leading = np.sort(np.partition(padded, count - 1, axis=1)[:, :count], axis=1)
    strength = np.maximum(-np.log(np.clip(leading, 1e-12, 1)), weakest)
    if count == 1:
        return np.full(len(unexplained), threshold)
    drops = strength[:, :-1] / strength[:, 1:]
    rows, at = np.arange(len(drops)), (drops >= _GAP).argmax(axis=1)
    middle = np.exp(-np.sqrt(strength[rows, at] * strength[rows, at + 1]))
    return np.where(drops[rows, at] >= _GAP, middle, threshold)
