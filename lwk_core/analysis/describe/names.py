"""Each cluster's name, made from the few markers that tell it from its neighbours."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from lwk_core.analysis.describe.markers import Marker, markers_of
from lwk_core.analysis.describe.traits import Trait, is_assay, phrase_of, trait_of
from lwk_core.analysis.result import Result
from lwk_core.arrays import Floats

# Traits shown for each cluster, and the most that a name may need.
_TRAITS = 4
# Characters in a name that the user gives.
LONGEST_NAME = 500
# A name takes a second and a third trait if that removes this much of its overlap with some other cluster.
_WORTH_A_TRAIT = (0.1, 0.35)
# But not once it has this many characters, unless another cluster would have the same name.
_LONG_ENOUGH = (70, 40)
# A merged cluster is named by its own markers if the best has this separation.
_ONE_KIND = 0.7
# In an assay a cluster is known by what it has, so a lack counts for less.
_LACK = 0.3


def traits_of(result: Result, label: int) -> list[Trait]:
    """The leading ones. An empty cluster, or the only one, has none."""
    return result.remember(
        ("traits", result.key, result.table.key),
        lambda: [[trait_of(result, at, each) for each, _ in _leading(result, at)] for at in range(result.k)],
    )[label]


def names_of(result: Result) -> list[str]:
    """By label: the user's name for the cluster, or else the made one. No two are the same."""
    given = dict(result.settings.names)
    made = made_names(result)
    return [
        given.get(label) or (f"Cluster {label + 1}" if name in given.values() else name)
        for label, name in enumerate(made)
    ]


def made_names(result: Result) -> list[str]:
    return result.remember(made_names_key(result), lambda: _made_names(result))


def made_names_key(result: Result) -> tuple[object, ...]:
    return "made names", result.key, result.table.key


def _leading(result: Result, label: int) -> list[tuple[Marker, float]]:
    """The markers that made the cluster, chosen greedily to tell it from the clusters that it still overlaps.

    Each comes with the most overlap that it removes from any one of them.
    """
    like_genes, markers = is_assay(result), markers_of(result)[label]
    kept = [each for each in markers if result.shares[each.feature] or (like_genes and each.word == "high")]
    left = kept or list(markers)
    chosen: list[tuple[Marker, float]] = []
    # Small neighbours count too, or a name would say only how a cluster differs from the largest.
    others = np.where(np.arange(result.k) == label, 0, np.sqrt(result.sizes))
    overlap = (others > 0).astype(float)

    def gains(marker: Marker) -> Floats:
        # Only what it does better than those before it counts, so that a near copy of one adds nothing.
        return np.maximum(marker.apart - (1 - overlap), 0)

    def worth(marker: Marker) -> float:
        appeal = _LACK if like_genes and marker.word != "high" else 1
        # Once nothing overlaps, the strongest come next.
        return round(appeal * float(others @ (gains(marker) + 0.05 * marker.apart)), 9)

    while left and len(chosen) < _TRAITS:
        left.remove(best := max(left, key=worth))
        chosen.append((best, float(gains(best).max())))
        overlap = overlap - gains(best)
    return chosen


def _made_names(result: Result) -> list[str]:
    options = [_wordings(result, label) for label in range(result.k)]
    names = [next(each) for each in options]
    while (uses := Counter(names)).most_common(1)[0][1] > 1:
        names = [
            next(each, name) if uses[name] > 1 else name for name, each in zip(names, options, strict=True)
        ]
    return names


def _wordings(result: Result, label: int) -> Iterator[str]:
    """The best name first, then ever more exact ones, for as long as another cluster has the same."""
    leading = _leading(result, label)
    last = result.before_last_merge()
    if last and label == last[1].labels[0] and not (leading and leading[0][0].separation >= _ONE_KIND):
        # Merged clusters that share no trait are best named as what they were.
        yield "; or ".join(made_names(last[0])[part] for part in last[1].labels)
    elif last and label != last[1].labels[0]:
        yield np.delete(np.array(made_names(last[0]), object), last[1].labels[1:])[label]
    phrases = [phrase_of(result, label, marker) for marker, _ in leading[:1]]
    for (marker, gain), needed, enough in zip(leading[1:], _WORTH_A_TRAIT, _LONG_ENOUGH, strict=False):
        # One gene is thin evidence, so two are named.
        is_wanted = gain >= needed or (is_assay(result) and len(phrases) == 1)
        if not is_wanted or len(_joined(phrases)) > enough:
            break
        phrases.append(phrase_of(result, label, marker))
    if phrases:
        yield _joined(phrases)
    for count in range(len(phrases), len(leading) + 1) if phrases else ():
        yield _joined([phrase_of(result, label, marker, exactly=True) for marker, _ in leading[:count]])
    yield f"Cluster {label + 1}"


def _joined(phrases: list[tuple[str, str]]) -> str:
    """Such as "High income and spending, age 20 to 35"."""
    parts: list[str] = []
    last = ""
    for adjective, subject in phrases:
        if adjective and adjective == last:
            parts[-1] += f" and {subject}"
        else:
            parts.append(f"{adjective if parts else adjective.capitalize()} {subject}".strip())
        last = adjective
    return ("; " if any(", " in part for part in parts) else ", ").join(parts)
