"""Each cluster's name, made from the few markers that tell it from its neighbours."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from lwk_core.analysis.describe.markers import Marker, markers_of
from lwk_core.analysis.describe.traits import Trait, is_assay, phrase_of, trait_of
from lwk_core.analysis.result import Result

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
    key = ("leading markers", result.key, result.table.key)
    return result.remember(key, lambda: [_greedy_choice(result, each) for each in range(result.k)])[label]


def _greedy_choice(result: Result, label: int) -> list[tuple[Marker, float]]:
    """The markers that made the cluster, chosen greedily to tell it from the clusters that it still overlaps.

    Each comes with the most overlap that it removes from any one of them.
    """
    like_genes, markers = is_assay(result), markers_of(result)[label]
    kept = [each for each in markers if result.shares[each.feature] or (like_genes and each.word == "high")]
    candidates = kept or markers
    apart = np.array([each.apart for each in candidates]).reshape(-1, result.k)
    appeal = np.array([_LACK if like_genes and each.word != "high" else 1 for each in candidates])
    # Small neighbours count too, or a name would say only how a cluster differs from the largest.
    others = np.where(np.arange(result.k) == label, 0, np.sqrt(result.sizes))
    told_apart, is_left, chosen = (others == 0) * 1.0, np.ones(len(candidates), bool), []
    for _ in candidates[:_TRAITS]:
        # Only what one does better than those before it counts, so that a near copy adds nothing.
        gains = np.maximum(apart - told_apart, 0)
        # Once nothing overlaps, the strongest come next.
        worth = appeal * ((gains + 0.05 * apart) @ others)
        best = np.where(is_left, worth.round(9), -1).argmax()
        chosen.append((candidates[best], float(gains[best].max())))
        told_apart, is_left[best] = told_apart + gains[best], False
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
