"""Each cluster in a few words: a short name, and its leading traits in the file's own units."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from lwk_core.analysis.describe.columns import column_of
from lwk_core.analysis.describe.markers import Marker, figures_of, markers_of
from lwk_core.analysis.result import Result
from lwk_core.wording import percent, shorten

# Traits shown for each cluster.
_TRAITS = 4
# Characters in a name.
LONGEST_NAME = 60
# A name takes a second trait if that tells the cluster from this much more of the other samples.
_WORTH_A_WORD = 0.05
# Among measurements of one kind a cluster is known by what it has, so a lack counts for less.
_LACK = 0.6


@dataclass(frozen=True)
class Trait:
    """`here` and `elsewhere` are means in the file's units, or the shares that have the level `word`."""

    feature: str  # the identifier
    name: str  # the readable name
    word: str  # "high", "low", "middling", or a level
    here: str
    elsewhere: str
    is_level: bool = False


@dataclass(frozen=True)
class Profile:
    name: str  # made from the traits, whatever the user calls the cluster
    traits: tuple[Trait, ...]


def profile_of(result: Result, label: int) -> Profile:
    """An empty cluster, or the only one, has no traits and is called by its number."""
    return result.remember(("profiles", result.key, result.table.key), lambda: _profiles(result))[label]


def names_of(result: Result) -> list[str]:
    """By label: the user's name for the cluster, or else the made one. No two are the same."""
    given = dict(result.settings.names)
    made = made_names(result)
    return [
        given.get(label) or (f"{name} ({label + 1})" if name in given.values() else name)
        for label, name in enumerate(made)
    ]


def made_names(result: Result) -> list[str]:
    return result.remember(made_names_key(result), lambda: _made_names(result))


def made_names_key(result: Result) -> tuple[object, ...]:
    return "made names", result.key, result.table.key


def traits_from(result: Result, found: list[tuple[int, Marker]]) -> list[Trait]:
    """These markers, each with its cluster's label, as text."""
    traits = []
    for (_, marker), figures in zip(found, figures_of(result, found), strict=True):
        feature, is_level = result.table.prepared.feature_names[marker.feature], marker.level is not None
        if is_level:
            here, elsewhere = map(percent, figures)
        elif (
            feature not in result.table.dataset.features and column_of(result.table, feature).kind == "dates"
        ):
            here, elsewhere = map(column_of(result.table, feature).text, figures)
        else:
            here, elsewhere = _told_apart(*figures)
        name = result.table.feature_labels[marker.feature]
        traits.append(Trait(feature, name, marker.word, here, elsewhere, is_level))
    return traits


def _profiles(result: Result) -> tuple[Profile, ...]:
    leading = [_leading(result, label)[:_TRAITS] for label in range(result.k)]
    traits = iter(traits_from(result, [(label, each) for label, some in enumerate(leading) for each in some]))
    names = made_names(result)
    return tuple(
        Profile(name, tuple(next(traits) for _ in some)) for name, some in zip(names, leading, strict=True)
    )


def _leading(result: Result, label: int) -> list[Marker]:
    """The markers that made the cluster. The second is the one that adds most to the first."""
    markers = markers_of(result)[label]
    markers = tuple(marker for marker in markers if result.shares[marker.feature] > 0) or markers
    ordered = sorted(markers, key=lambda marker: -_appeal(result, marker) * round(marker.separation, 9))
    if len(ordered) > 2 and not result.table.prepared.same_unit:
        second = max(ordered[1:], key=lambda marker: round(_added(result, label, ordered[0], marker), 9))
        ordered.insert(1, ordered.pop(ordered.index(second)))
    return ordered


def _appeal(result: Result, marker: Marker) -> float:
    return _LACK if result.table.prepared.same_unit and marker.word in ("low", "middling") else 1


def _added(result: Result, label: int, first: Marker, second: Marker) -> float:
    others = result.sizes / (result.sizes.sum() - result.sizes[label])
    return float(others @ ((1 - first.apart) * second.apart))


def _made_names(result: Result) -> list[str]:
    leading = [_leading(result, label) for label in range(result.k)]
    openings = Counter((some[0].feature, some[0].word) for some in leading if some)

    def needs_two(label: int, first: Marker, second: Marker) -> bool:
        shared = openings[first.feature, first.word] > 1
        return (
            shared or result.table.prepared.same_unit or _added(result, label, first, second) >= _WORTH_A_WORD
        )

    lengths = [2 if some[1:] and needs_two(label, *some[:2]) else 1 for label, some in enumerate(leading)]
    for _ in range(3):
        names = [
            _name(result, some[:length]) or f"Cluster {label + 1}"
            for label, (some, length) in enumerate(zip(leading, lengths, strict=True))
        ]
        uses = Counter(names)
        lengths = [min(3, length + (uses[name] > 1)) for name, length in zip(names, lengths, strict=True)]
    return [f"{name} ({label + 1})" if uses[name] > 1 else name for label, name in enumerate(names)]


def _name(result: Result, markers: list[Marker]) -> str:
    """Such as "High CD79A and MS4A1", or "Contract: Two year, low tenure"."""
    name = ""
    for width in 28, 18, 12, 8:
        name, word = "", None
        for marker in markers:
            feature = shorten(result.table.feature_labels[marker.feature], width)
            if marker.level is not None:
                name, word = f"{name}, {feature}: {shorten(marker.word, width)}", None
            elif marker.word == word:
                name += f" and {feature}"
            else:
                name, word = (
                    f"{name}, {marker.word if name else marker.word.capitalize()} {feature}",
                    marker.word,
                )
        # Room for a number, should two clusters be alike.
        if len(name := name[2:]) <= LONGEST_NAME - 5:
            break
    return shorten(name, LONGEST_NAME - 5)


def _told_apart(one: float, other: float) -> tuple[str, str]:
    """Both means, with enough digits to differ. A mean of no values is missing."""
    gap = abs(one - other)
    if np.isnan(gap):
        form = ".3g"
    else:
        gap = max(gap, 0.02 * abs(one))
        decimals = max(0, 1 - int(np.floor(np.log10(gap)))) if gap else 2
        form = f"z,.{decimals}f" if decimals <= 6 and gap < 1e12 else ".4g"
    first, second = ("missing" if np.isnan(value) else format(value, form) for value in (one, other))
    return first, second
