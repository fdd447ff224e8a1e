"""Splits and names, tied to a cluster's members so that they follow it through any change."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lwk_core.analysis.answer import Analysis
from lwk_core.analysis.settings import Settings, Split
from lwk_core.errors import InputError

# Above a half, at most one cluster can match.
_SAME_CLUSTER = 0.5


@dataclass(frozen=True, eq=False)
class Marks:
    splits: tuple[tuple[pd.Index, Settings], ...] = ()
    names: tuple[tuple[pd.Index, str], ...] = ()

    @classmethod
    def of(cls, analysis: Analysis) -> "Marks":
        samples, settings = analysis.table.prepared.annotations.index, analysis.settings
        done = zip(analysis.divisions, settings.splits, strict=False)
        return cls(
            tuple((samples[division.rows], replace(split.settings, start=None)) for division, split in done),
            tuple((samples[analysis.labels == label], name) for label, name in settings.names),
        )

    def applied_to(self, analysis: Analysis) -> Analysis:
        """`analysis` has no splits or names. A mark whose cluster it does not have is passed over."""
        for members, settings in self.splits:
            if (label := _match(analysis, members)) is not None:
                with suppress(InputError):
                    analysis = analysis.following(analysis.recipe.splitting(Split(label, settings)))
        for members, name in self.names:
            if (label := _match(analysis, members)) is not None:
                with suppress(InputError):
                    analysis = analysis.rename(label + 1, name)
        return analysis


def unmarked(settings: Settings) -> Settings:
    return replace(settings, splits=(), names=())


def _match(analysis: Analysis, members: pd.Index) -> int | None:
    """The cluster that has much the same members, among those that are still there."""
    rows = analysis.table.prepared.annotations.index.get_indexer(members)
    labels = analysis.labels[rows[rows >= 0]]
    if not (analysis.n_kept and labels.size):
        return None
    shared = np.bincount(labels, minlength=analysis.k)
    overlaps = shared / (analysis.sizes + len(labels) - shared)
    return int(overlaps.argmax()) if overlaps.max() > _SAME_CLUSTER else None
