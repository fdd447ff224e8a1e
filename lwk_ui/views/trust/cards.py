"""What there is to say about each alternative grouping. No Streamlit here."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lwk_core import metrics
from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.projections import drawn_rows, pca_projection, spread_if_flat
from lwk_core.analysis.table import Table
from lwk_core.arrays import Floats, Labels, Progress
from lwk_core.column_types import holds_classes
from lwk_core.trust.alternatives import Grouping, alternative_groupings

MAP_POINTS = 500
_TOP_FEATURES, _MOST_ANNOTATIONS = 3, 3


@dataclass(frozen=True, eq=False)
class Card:
    start: Labels
    labels: Labels
    n_kept: int
    top_features: Labels
    points: Floats  # of drawn_rows(n_samples, MAP_POINTS)
    agreements: dict[str, float]  # ARI by annotation: the label first, then the closest others


def cards_of(analysis: Analysis, progress: Progress | None = None) -> list[Card]:
    """One card a grouping, the automatic one first. Clusters that overlap share a number, so a colour."""
    groupings = alternative_groupings(analysis.search, analysis.fitted_k, progress=progress)
    classes = _annotations_with_classes(analysis.table)
    return [_card(analysis, grouping, groupings[0].fit.labels, classes) for grouping in groupings]


def _card(analysis: Analysis, grouping: Grouping, reference: Labels, classes: dict[str, Labels]) -> Card:
    fit, label = grouping.fit, analysis.table.prepared.label
    labels = metrics.match_labels(reference, fit.labels)
    rows = drawn_rows(len(labels), MAP_POINTS)
    scores = {name: metrics.ari(codes[codes >= 0], labels[codes >= 0]) for name, codes in classes.items()}
    shown = sorted(scores, key=lambda name: (name != label, -scores[name]))[:_MOST_ANNOTATIONS]
    n_kept = int(np.count_nonzero(fit.kept))
    return Card(
        start=metrics.match_labels(labels, grouping.start),
        labels=labels,
        n_kept=n_kept,
        top_features=fit.ranking[: min(n_kept, _TOP_FEATURES)],
        points=spread_if_flat(pca_projection(analysis.problem, fit.distance_weights, rows))[0],
        agreements={name: scores[name] for name in shown},
    )


def _annotations_with_classes(table: Table) -> dict[str, Labels]:
    """As codes, with −1 where a sample has no value. Identifiers and free text are left out."""
    return {
        str(name): pd.factorize(column)[0]
        for name, column in table.prepared.annotations.items()
        if holds_classes(column) or (name == table.prepared.label and column.count())
    }
