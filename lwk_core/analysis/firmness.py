"""How firmly a row belongs to its cluster: one measure for the clustered samples and for new rows."""

from typing import NamedTuple

import numpy as np

from lwk_core.arrays import Floats, Labels
from lwk_core.engine.centres import Centres

FIRMNESS_IN_WORDS = "1 at its cluster's centre, and 0 on the border with the next."
# Below this, a row is nearly as close to another cluster as to its own.
BORDERLINE = 0.2


class Standing(NamedTuple):
    firmness: Floats  # (n,)
    rivals: Labels  # (n,), the nearest other cluster; the row's own if there is no other


def firmness_of(distances: Floats, labels: Labels) -> Standing:
    """1 − own / rival, of the squared distances (n, k): 0 on a border and 1 at a centre."""
    rows = np.arange(len(labels))
    others = distances.copy()
    others[rows, labels] = np.inf
    rivals = others.argmin(axis=1)
    own, rival = distances[rows, labels], others[rows, rivals]
    ratio = np.divide(own, rival, out=np.ones(len(rows)), where=rival > 0)
    return Standing(np.clip(1 - ratio, 0, 1), np.where(np.isfinite(rival), rivals, labels))


def standing_of(centres: Centres, matrix: Floats, labels: Labels) -> Standing:
    """The same for the rows of `matrix` (n, kept columns). After a split, take the least along the way."""
    distances = centres.distances(matrix)
    # An empty cluster repeats an earlier one's centre, and is nobody's rival.
    places = np.hstack([centres.centres, centres.level_distances.T])
    for label in range(1, len(places)):
        if (places[:label] == places[label]).all(axis=1).any():
            distances[labels != label, label] = np.inf
    return firmness_of(distances, labels)
