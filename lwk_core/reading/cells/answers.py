"""Finds the columns whose words stand for numbers, and reads them so."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import pyarrow.compute as pc

from lwk_core.reading.cells import scales
from lwk_core.reading.cells.kinds import MISSING, NUMBER, TEXT, Cells, count
from lwk_core.reading.cells.scales import Scale

# Columns of answers are recognised from this many first rows.
_ROWS_SAMPLED = 200
# At most this many columns of text are tried.
_MOST_COLUMNS = 2000
# This many cells of text may stand above a column's first answer.
_MOST_HEADINGS = 3
# A column with more distinct words than this is no scale.
_MOST_WORDS = 25
# This share of a column's answers may be off its scale.
_STRAY_SHARE = 0.05
# With fewer answers than this, a middle step that nobody chose is still taken to have been offered.
_FEW_ANSWERS = 30


@dataclass(frozen=True)
class _Column:
    place: int
    # The rows that hold words, below any headings, and each one's word as a place in `words`.
    rows: np.ndarray
    codes: np.ndarray
    words: list[str]

    def answers(self) -> Counter[str]:
        uses = zip(self.words, np.bincount(self.codes, minlength=len(self.words)).tolist(), strict=True)
        return Counter({word: n for word, n in uses if n and not scales.is_no_answer(word)})


def read_answers(cells: Cells, has_headings: bool) -> dict[int, dict[str, float]]:
    """Put numbers in `cells` for ordered answers. Gives the meaning of each word, by column."""
    steps_of = cache(scales.steps_of)
    columns = _candidates(cells, has_headings, lambda word: bool(steps_of(word) or scales.numbered(word)))
    shared = Counter(frozenset(column.answers()) for column in columns)
    meanings = {}
    on_scale: dict[Scale, list[_Column]] = {}
    for column in columns:
        has_numbers = int((cells.kinds[column.rows[0] :, column.place] == NUMBER).sum()) > 1
        if own := _own_numbers(column, has_numbers, shared[frozenset(column.answers())] > 1):
            meanings[column.place] = own
        elif not has_numbers and (scale := _scale_of(column, steps_of)):
            on_scale.setdefault(scale, []).append(column)
    for scale, members in on_scale.items():
        answers = sum((column.answers() for column in members), Counter())
        steps = {word: steps_of(word)[scale] for word in answers if scale in steps_of(word)}
        # Two words, such as "low" and "high" or "positive" and "negative", are more often classes.
        graded = len(set(steps.values())) > 2 or any(map(scales.is_emphatic, steps))
        if graded and not (scale.names_classes and len(columns) == 1):
            ranks = scales.ranks(scale, set(steps.values()), answers.total() < _FEW_ANSWERS)
            meanings |= {
                column.place: {word: float(ranks[steps[word]]) for word in steps} for column in members
            }
    for column in columns:
        if column.place in meanings:
            _write(cells, column, meanings[column.place])
    return meanings


def _candidates(cells: Cells, has_headings: bool, is_step: Callable[[str], bool]) -> list[_Column]:
    top = cells.kinds[:_ROWS_SAMPLED] == TEXT
    found = []
    for place in np.flatnonzero(count(top, 0) > 1)[:_MOST_COLUMNS].tolist():
        sample = cells.grid.words(np.flatnonzero(top[:, place]), [place]).unique()
        if len(sample) > _MOST_WORDS or not any(map(is_step, sample.to_pylist())):
            continue
        # "None" is a step on some scales, though it also spells a missing value.
        rows = np.flatnonzero(np.isin(cells.kinds[:, place], [TEXT, MISSING]))
        text = cells.grid.words(rows, [place])
        kept = (cells.kinds[rows, place] == TEXT) | np.asarray(pc.equal(pc.ascii_lower(text), "none"))
        coded = pc.dictionary_encode(text.filter(kept))
        words, codes, rows = coded.dictionary.to_pylist(), coded.indices.to_numpy(), rows[kept]
        if len(words) > _MOST_WORDS:
            continue
        is_answer = np.array([is_step(word) or scales.is_no_answer(word) for word in words])[codes]
        # A heading may read like an answer, as "Q-1" or "Good" does, but it does not come back.
        is_answer[0] &= rows[0] > 0 or np.count_nonzero(codes == codes[0]) > 1 or not has_headings
        if (first := int(np.argmax(is_answer))) <= _MOST_HEADINGS and is_answer.any():
            found.append(_Column(place, rows[first:], codes[first:], words))
    return found


def _own_numbers(column: _Column, has_numbers: bool, is_shared: bool) -> dict[str, float]:
    """The number in each answer such as "5 - Very much". "1 - North" has one too, so order must show."""
    answers = column.answers()
    parts = {word: part for word in answers if (part := scales.numbered(word))}
    labels = [label for _, label in parts.values()]
    one_to_one = len({step for step, _ in parts.values()}) == len(set(labels)) == len(parts) == len(answers)
    if not parts or not one_to_one:
        return {}
    ordered = (
        scales.are_steps(labels)
        or (has_numbers and len(parts) > 1)
        or (is_shared and 2 < len(parts) < answers.total())
    )
    return (
        {w: float(step) for w, (step, label) in parts.items() if not scales.is_no_answer(label)}
        if ordered
        else {}
    )


def _scale_of(column: _Column, steps_of: Callable[[str], dict[Scale, int]]) -> Scale | None:
    answers = column.answers()
    covered = {
        scale: sum(n for word, n in answers.items() if scale in steps_of(word)) for scale in scales.SCALES
    }
    best = max(covered, key=covered.__getitem__)
    return best if covered[best] >= max(1, (1 - _STRAY_SHARE) * answers.total()) else None


def _write(cells: Cells, column: _Column, meanings: dict[str, float]) -> None:
    def kind(word: str) -> int:
        label = (scales.numbered(word) or (0, word))[1]
        return NUMBER if word in meanings else MISSING if scales.is_no_answer(label) else TEXT

    cells.numbers[column.rows, column.place] = np.array([meanings.get(w, np.nan) for w in column.words])[
        column.codes
    ]
    cells.kinds[column.rows, column.place] = np.array(list(map(kind, column.words)))[column.codes]
