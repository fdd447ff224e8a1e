"""Finds the blocks of a table that gives several quantities for each sample: "Peptides A", "Intensity A"."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np

from lwk_core.reading.context import ReadContext

_WORD = re.compile(r"[^\W_]+")
# What a column can hold of a sample, with the likeliest to be wanted first.
_QUANTITIES = (
    *(
        "maxlfq",
        "lfq",
        "corrected",
        "normali[sz]ed|norm|scaled",
        "quantity|abundances?|intensity|intensities",
    ),
    *("signal|beta|area|expr|expression|conc|concentration", "(read|raw)?counts?|(num)?reads|raw", "tpm"),
    *("[fr]pkm|cpm|rpm|vst|rlog", "mean|median|avg", "r?ibaq|nsaf|empai|top3|height|ratio|log2?"),
)
# What only says how well it was measured.
_DIAGNOSTICS = (
    "peptides?|psms?|spectral|spectra|spc|coverage|detection|pval(ue)?|nbeads|length"
    "|stderr|stdev|sd|se|sem|cv"
)
_ANY = re.compile("|".join([*_QUANTITIES, _DIAGNOSTICS, "unique|total|razor"]))
_SURE = re.compile(r"(max)?lfq|ibaq|intensity|abundances?|tpm|[fr]pkm|area")
# A wider table is not searched for blocks.
_MOST_COLUMNS = 20_000
# This many of the commonest prefixes and suffixes are tried as quantities.
_MOST_AFFIXES = 60
# This many words of each name are looked at.
_MOST_WORDS = 30
# Columns whose typical values are this many times apart hold different quantities, whatever they are called.
_FAR_APART = 50
# Typical values are compared only in a table of at most this many columns.
_MOST_COMPARED = 1000
# They are compared only between blocks that share this many named samples.
_FEWEST_COMPARED = 3


def _words(name: str) -> list[str]:
    return _WORD.findall(name.lower())


def _has_quantity(words: Iterable[str]) -> bool:
    return any(map(_ANY.fullmatch, words))


def _name_two_quantities(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    """True of "LFQ intensity" and "Intensity", but not of "Intensity norm" and "Intensity tumour"."""
    differences = [words for words in (set(one) - set(other), set(other) - set(one)) if words]
    return bool(differences) and all(map(_has_quantity, differences))


def find_blocks(names: Sequence[str], magnitudes: np.ndarray | None = None) -> dict[str, list[int]]:
    """The places in `names` of each quantity, or nothing if they do not come in blocks.

    `magnitudes` has the typical size of each column's values.
    """
    if len(names) > _MOST_COLUMNS:
        return {}
    split = [tuple(_words(name)[:_MOST_WORDS]) for name in names]
    # Every way of cutting a name in two: what stands at one end, and the samples that are left.
    rests: dict[tuple[bool, tuple[str, ...]], dict[tuple[str, ...], int]] = defaultdict(dict)
    for place, words in enumerate(split):
        for cut in range(1, len(words)) if magnitudes is not None or _has_quantity(words) else ():
            rests[True, words[:cut]][words[cut:]] = rests[False, words[cut:]][words[:cut]] = place
    affixes = [a for a in rests if len(rests[a]) > 1 and (magnitudes is not None or _has_quantity(a[1]))]
    # One block may go by the samples' bare names.
    rests[True, ()] = {words: place for place, words in enumerate(split)}
    affixes = sorted(affixes, key=lambda affix: -len(rests[affix]))[:_MOST_AFFIXES]
    shared = []
    for one, other in combinations([*affixes, (True, ())], 2):
        both = {
            rest for rest in rests[one].keys() & rests[other].keys() if not all(map(_ANY.fullmatch, rest))
        }
        named = [rest for rest in both if not rest[0].isdigit()]
        apart = False
        if magnitudes is not None and len(named) >= _FEWEST_COMPARED:
            low, high = sorted(
                (magnitudes[[rests[affix][rest] for rest in named]] for affix in (one, other)), key=max
            )
            apart = 0 < _FAR_APART * low.max() < high.min()
        if apart or _name_two_quantities(one[1], other[1]):
            shared.append(both)
    samples = max(shared, key=lambda found: (len(found), -sum(map(len, found))), default=set())
    if len(samples) < 2:
        lone = next((affix for affix in affixes if any(map(_SURE.fullmatch, affix[1]))), None)
        if (
            lone is None
            or all(rest[0].isdigit() for rest in rests[lone])
            or 2 * len(rests[lone]) < len(names)
        ):
            return {}
        return {" ".join(lone[1]): sorted(rests[lone].values())}
    blocks: dict[str, list[int]] = defaultdict(list)
    lengths = sorted({len(sample) for sample in samples}, reverse=True)
    for place, words in enumerate(split):
        spans = ((start, start + n) for n in lengths for start in range(len(words) - n + 1))
        if span := next((span for span in spans if words[slice(*span)] in samples), None):
            written = _WORD.findall(names[place])
            blocks[" ".join([*written[: span[0]], *written[span[1] :]]) or "plain"].append(place)
    return {name: places for name, places in blocks.items() if 2 * len(places) > len(samples)}


def names_a_quantity(name: str) -> bool:
    return any(map(_SURE.fullmatch, _words(name)))


def choose_block(names: Sequence[str], values: np.ndarray, context: ReadContext) -> list[int] | None:
    """The places in `names` of the columns that are samples, or None if all of them are.

    `values` holds some of their rows.
    """
    sizes = np.abs(np.nan_to_num(values, posinf=0, neginf=0))
    magnitudes = (
        np.ma.median(np.ma.masked_equal(sizes, 0), axis=0).filled(0) if len(names) <= _MOST_COMPARED else None
    )
    blocks = find_blocks(names, magnitudes)
    if len(blocks) < 2:
        return next(iter(blocks.values()), None) if context.asked.block is not False else None
    if context.asked.block is False:
        context.set_layout(block=False, blocks=tuple(blocks))
        return None

    def rank(name: str) -> tuple[bool, bool, int, int]:
        words = _words(name)
        ranks = (n for n, quantity in enumerate(_QUANTITIES) if any(re.fullmatch(quantity, w) for w in words))
        diagnostic = any(re.fullmatch(_DIAGNOSTICS, word) for word in words) or "count" in words[1:]
        return (
            not sizes[:, blocks[name]].any(),
            diagnostic,
            next(ranks, 0 if name == "plain" else len(_QUANTITIES)),
            len(words),
        )

    context.note("Each sample has several columns, which fall into blocks of one quantity each.")
    return blocks[context.choose("block", list(blocks), min(blocks, key=rank), "block")]
