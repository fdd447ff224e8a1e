"""A few conditions on the file's own values that pick out each cluster."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from operator import attrgetter

import numpy as np
import pandas as pd

from lwk_core.analysis.describe.columns import Column, column_of, is_numeral
from lwk_core.analysis.describe.markers import markers_of
from lwk_core.analysis.describe.traits import SHORT_SCALE, with_range
from lwk_core.analysis.result import Result
from lwk_core.arrays import Floats, Labels, Mask

# Conditions in a rule, and levels in a condition.
_MOST_CONDITIONS, _MOST_LEVELS = 4, 3
# Conditions are sought among this many markers, and this many of the heaviest features.
_MARKERS_TRIED, _HEAVIEST_TRIED = 15, 10
# Of the cluster, and again of the others. A rule is scored on all the samples.
_ROWS_SEARCHED = 4000
# The gain in F1 that pays for another condition, and the share of it that pays for another digit.
_WORTH_A_CONDITION, _WORTH_A_DIGIT = 0.01, 0.003


@dataclass(frozen=True)
class Condition:
    """A missing value meets no condition."""

    feature: str
    relation: str  # "≥", "≤", "is" or "is not"
    threshold: float = np.nan
    levels: tuple[int, ...] = ()

    def holds(self, values: Floats) -> Mask:
        if self.levels:
            return np.isin(values, self.levels, invert=self.relation == "is not") & ~np.isnan(values)
        return values >= self.threshold if self.relation == "≥" else values <= self.threshold


@dataclass(frozen=True)
class Rule:
    conditions: tuple[str, ...]
    precision: float  # the share of the samples that meet them all that are in the cluster
    coverage: float  # the share of the cluster that meets them all

    @property
    def text(self) -> str:
        return " and ".join(self.conditions)


def rule_of(result: Result, label: int) -> Rule | None:
    """None for an empty cluster, for the only one, and where no feature varies among the file's values."""
    key = ("rule", result.key, result.table.key, label)
    return result.remember(key, lambda: (_find(result, label),))[0]


def rules_table(result: Result) -> pd.DataFrame:
    rules = [(label + 1, rule) for label in range(result.k) if (rule := rule_of(result, label))]
    rows = [(cluster, rule.text, rule.precision, rule.coverage) for cluster, rule in rules]
    types = {"cluster": int, "rule": str, "precision": float, "coverage": float}
    return pd.DataFrame(rows, columns=list(types)).astype(types)


def _find(result: Result, label: int) -> Rule | None:
    inside = result.labels == label
    if inside.all() or not inside.any():
        return None
    tried = [marker.feature for marker in markers_of(result)[label][:_MARKERS_TRIED]]
    tried += [at for at in np.argsort(-result.shares, kind="stable")[:_HEAVIEST_TRIED] if result.shares[at]]
    features = np.array(list(dict.fromkeys(tried)))
    rows, weights = _searched(inside)
    columns = (column_of(result.table, name) for name in result.feature_names(features))
    search = _Search(
        {each.name: replace(each, values=each.values[rows]) for each in columns}, inside[rows], weights
    )
    if not (conditions := search.best()):
        return None
    # Two genes may share a symbol, and a rule must say which it means.
    uses = Counter(result.table.dataset.feature_labels)
    readable = dict(zip(result.feature_names(features), result.feature_labels(features), strict=True))
    met, texts = np.ones(len(inside), dtype=bool), []
    for feature, some in groupby(conditions, key=attrgetter("feature")):
        column, name, together = column_of(result.table, feature), readable[feature], list(some)
        holds = np.all([condition.holds(column.values) for condition in together], axis=0)
        texts.append(_condition_text(name if uses[name] < 2 else feature, column, together, holds))
        met &= holds
    return Rule(tuple(texts), float(inside[met].mean()), float(met[inside].mean()))


def _condition_text(name: str, column: Column, conditions: list[Condition], holds: Mask) -> str:
    """All that is asked of one column, as a person would write it: "= 2", "20 to 70" or "is “North”"."""
    values = np.unique(column.values[holds])
    if column.levels or column.answers:
        others = np.unique(column.values[column.known & ~holds])
        is_denial = len(others) < len(values) and any(each.relation == "is not" for each in conditions)
        words = [column.text(value) for value in (others if is_denial else values)]
        if all(map(is_numeral, words)):
            return f"{name} {'≠' if is_denial else '='} {' or '.join(words)}"
        return f"{name} {'is not' if is_denial else 'is'} {' or '.join(f'“{word}”' for word in words)}"
    if len(values) == 1 and (holds.sum() > 1 or conditions[1:]):
        return f"{name} = {_exact(column, values[0])}"
    if column.is_whole and np.nanmax(column.values) - np.nanmin(column.values) <= SHORT_SCALE:
        # Bounds that occur: "≥ 1", and not "≥ 0", where the only lower value is −1.
        conditions = [
            replace(each, threshold=values[0 if each.relation == "≥" else -1]) for each in conditions
        ]
    bounds = {
        relation: _exact(column, tightest(thresholds))
        for relation, tightest in (("≥", max), ("≤", min))
        if (thresholds := [each.threshold for each in conditions if each.relation == relation])
    }
    return (
        with_range(name, *bounds.values())
        if len(bounds) == 2
        else " ".join([name, *bounds, *bounds.values()])
    )


def _exact(column: Column, value: float) -> str:
    if column.kind == "dates":
        return column.text(value)
    is_plain = 1e-6 <= abs(value) < 1e15 or not value
    return np.format_float_positional(value + 0.0, trim="-") if is_plain else repr(float(value))


def _searched(inside: Mask) -> tuple[Labels, Floats]:
    """Some rows from each side, and how many samples each stands for."""
    rng = np.random.default_rng(0)
    sides = [np.flatnonzero(side) for side in (inside, ~inside)]
    drawn = [rng.choice(side, min(len(side), _ROWS_SEARCHED), replace=False) for side in sides]
    weights = [np.full(len(some), len(side) / len(some)) for side, some in zip(sides, drawn, strict=True)]
    return np.concatenate(drawn), np.concatenate(weights)


class _Search:
    """Adds the condition that raises F1 most, and then lets the earlier ones adapt to it."""

    def __init__(self, columns: dict[str, Column], inside: Mask, weights: Floats) -> None:
        self.columns, self.weights, self.hits = columns, weights, weights * inside
        self.size = self.hits.sum()
        self.orders = {name: np.argsort(each.values)[: each.known.sum()] for name, each in columns.items()}

    def best(self) -> list[Condition]:
        rule: list[Condition] = []
        for _ in range(_MOST_CONDITIONS):
            if not (longer := self._extended(rule)):
                break
            for _ in rule:
                longer = max(longer[1:] + longer[:1], self._extended(longer[1:]), key=self._score)
            if rule and self._score(longer) < self._score(rule) + _WORTH_A_CONDITION:
                break
            rule = longer
        for condition in list(rule):
            rest = [other for other in rule if other is not condition]
            rule = rest if rest and self._score(rest) >= self._score(rule) else rule
        order = list(self.columns)
        return sorted(rule, key=lambda each: (order.index(each.feature), each.relation))

    def _met(self, rule: list[Condition]) -> Mask:
        met = np.ones(len(self.hits), dtype=bool)
        for condition in rule:
            met &= condition.holds(self.columns[condition.feature].values)
        return met

    def _f1(self, hits: Floats, taken: Floats) -> Floats:
        return 2 * hits / (taken + self.size)

    def _score(self, rule: list[Condition]) -> float:
        met = self._met(rule)
        return round(float(self._f1(self.hits @ met, self.weights @ met)), 9) if rule else 0.0

    def _extended(self, rule: list[Condition]) -> list[Condition]:
        """With the best further condition, or empty. Of equals, the first that is no denial wins."""
        met = self._met(rule)
        options = (
            option
            for column in self.columns.values()
            for option in (self._sets if column.levels else self._cuts)(column, met)
        )
        score, condition = max(
            options,
            key=lambda option: (round(option[0], 9), option[1].relation != "is not"),
            default=(0, None),
        )
        if condition is None or not score:
            return []
        return [*rule, condition if condition.levels else self._rounded(rule, condition, score)]

    def _cuts(self, column: Column, met: Mask) -> Iterator[tuple[float, Condition]]:
        order = self.orders[column.name]
        order = order[met[order]]
        values = column.values[order]
        if not (ends := np.flatnonzero(values[1:] > values[:-1])).size:
            return
        hits, taken = self.hits[order].cumsum(), self.weights[order].cumsum()
        above, below = (
            self._f1(hits[-1] - hits[ends], taken[-1] - taken[ends]),
            self._f1(hits[ends], taken[ends]),
        )
        for relation, scores in ("≥", above), ("≤", below):
            end = ends[scores.argmax()]
            yield scores.max(), Condition(column.name, relation, float(values[end] / 2 + values[end + 1] / 2))

    def _sets(self, column: Column, met: Mask) -> Iterator[tuple[float, Condition]]:
        rows = met & column.known
        codes, n_levels = column.values[rows].astype(np.intp), len(column.levels)
        hits, taken = (np.bincount(codes, each[rows], n_levels) for each in (self.hits, self.weights))
        present = np.flatnonzero(taken)
        order = present[np.argsort(-hits[present] / taken[present], kind="stable")]
        scores = self._f1(hits[order].cumsum(), taken[order].cumsum())
        for count in range(1, len(order)):
            chosen, spare = np.sort(order[:count]).tolist(), np.sort(order[count:]).tolist()
            # With missing values, "is not" would leave the reader wondering about them.
            if len(spare) == 1 < count and column.known.all():
                yield scores[count - 1], Condition(column.name, "is not", levels=tuple(spare))
            elif count <= _MOST_LEVELS:
                yield scores[count - 1], Condition(column.name, "is", levels=tuple(chosen))

    def _rounded(self, rule: list[Condition], exact: Condition, score: float) -> Condition:
        """With the fewest digits that do about as well, and no fraction for whole numbers or days."""
        column = self.columns[exact.feature]
        coarsest = -int(np.floor(np.log10(np.nanstd(column.values))))
        finest = coarsest + 16
        if column.kind == "dates" or column.is_whole:
            inwards = np.ceil if exact.relation == "≥" else np.floor
            exact, finest = replace(exact, threshold=float(inwards(exact.threshold))), -1
            if column.kind == "dates":
                return exact
        for digits in range(coarsest, finest + 1):
            nearest = round(exact.threshold, digits)
            other = round(nearest + np.copysign(10.0**-digits, exact.threshold - nearest), digits)
            for threshold in nearest, float(other):
                if self._score([*rule, replace(exact, threshold=threshold)]) >= score * (1 - _WORTH_A_DIGIT):
                    return replace(exact, threshold=threshold)
        return exact
