"""Decides whether samples are rows or columns: on evidence only, with mere suspicion left to the user."""

import re

import numpy as np

from lwk_core.reading.cells.kinds import TEXT, Cells, count
from lwk_core.reading.grid import Table
from lwk_core.reading.job import Job
from lwk_core.reading.layout import vocabulary
from lwk_core.reading.layout.header import Header
from lwk_core.wording import quote

_SAMPLED = 500
_FEATURE_CODE = re.compile(
    r"ENS[A-Z]*[GT]\d{6}|\S+_at$|ILMN_\d|cg\d{8}$|[NX][MR]_\d|\w{3}-(miR|let)-|AT\dG\d{5}"
)
_SAMPLE_NUMBER = re.compile(r"(?i)(s|c|r|id|row|obs|cell|cust(omer)?|user|case)[ _.-]?\d+$")
_SAMPLE_CODE = re.compile(r"(?i)GSM\d+|TCGA[-.]|[SE]RR\d+|(sample|patient|subject)[ _.-]?\d|.*\.(bam|cel)$")
# Genomes have tens of thousands of genes; a longer table of bare numbers is more likely a log of records.
_MOST_FEATURES = 70_000


def samples_are_columns(table: Table, cells: Cells, header: Header, job: Job) -> bool:
    reason = table.flip_reason or (None if table.samples_are_rows else _corner_evidence(cells, header))
    flipped = job.asked.samples == "columns" or (job.asked.samples == "auto" and reason is not None)
    job.found(samples="columns" if flipped else "rows")
    if flipped:
        why = "as you asked" if job.asked.samples == "columns" else f"because {reason}"
        job.note(f"The table was flipped: its columns are the samples and its rows the features, {why}.")
    return flipped


def _corner_evidence(cells: Cells, header: Header) -> str | None:
    if header.names is None:
        return None
    rows = np.arange(header.next_row, cells.grid.shape[0])[:_SAMPLED]
    textual = np.flatnonzero(count(cells.kinds[rows] == TEXT, 0) > len(rows) / 2).tolist()
    # The corner may be behind an empty margin or an unnamed counter, or at the far end of the header.
    named = (
        c for c, name in enumerate(header.names) if c in textual[:1] or not vocabulary.is_placeholder(name)
    )
    corners = [next(named, 0), *(textual if textual == [len(header.names) - 1] else [])]
    for column in corners:
        if _lists_features(header.names[column], rows, column, cells):
            return f"the corner cell {quote(header.names[column])} says that rows are features"
    return None


def _lists_features(name: str, rows: np.ndarray, column: int, cells: Cells) -> bool:
    """Not so for "protein" over amounts, or "gene" over a few repeated categories."""
    if not vocabulary.names_features(name):
        return False
    values = cells.numbers[rows, column]
    values = values[np.isfinite(values)]
    words = [word for word in cells.grid.words(rows, [column]).to_pylist() if word]
    codes = re.search(r"(?i)id|entrez|gene$|probe", name) and (values == np.rint(values)).all()
    return bool(codes or len(values) <= len(words) / 2) and len(set(words)) > len(words) / 2


def shape_suggests_flip(
    matrix: np.ndarray, row_names: list[str] | None, column_names: list[str] | None, has_label_rows: bool
) -> bool:
    """Whether a table that was read with samples as rows looks like many features by few samples.

    Being tall is not enough, since most tables are. The columns must also look interchangeable.
    """
    n_rows, n_columns = matrix.shape
    if n_columns < 3 or all(map(vocabulary.describes_feature, column_names or [""])):
        return False
    if has_label_rows or _mostly(_FEATURE_CODE, row_names) or _mostly(_SAMPLE_CODE, column_names):
        return True
    if not max(500, 5 * n_columns) <= n_rows <= _MOST_FEATURES or _mostly(_SAMPLE_CODE, row_names):
        return False
    if _mostly(_SAMPLE_NUMBER, row_names):
        return False
    names = (column_names or [])[:_SAMPLED]
    if any(map(vocabulary.is_generic_feature, names)):
        return False
    sample = matrix[:: n_rows // _SAMPLED + 1, :_SAMPLED]
    sample = np.nan_to_num(sample).clip(-1e100, 1e100)
    spread = np.abs(sample - np.median(sample, axis=0)).mean(axis=0)
    low, high = np.quantile(spread, [0.1, 0.9])
    if not 0 < high < 4 * low:
        return False
    unnamed = all(re.fullmatch(r"V?\d+", name) for name in names)
    numbered = sum(bool(re.search(r"\d", name)) for name in names) >= 0.8 * len(names)
    if n_columns >= 20 and (unnamed or (numbered and row_names is not None)):
        return True
    return n_columns >= 4 and (unnamed or row_names is not None) and _rise_and_fall_together(sample)


def _mostly(pattern: re.Pattern[str], names: list[str] | None) -> bool:
    first = (names or [])[:_SAMPLED]
    return sum(bool(pattern.match(name)) for name in first) > len(first) / 2


def _rise_and_fall_together(sample: np.ndarray) -> bool:
    """Samples agree on which genes are abundant, so most of the variation lies between rows."""
    levels = np.arcsinh(sample)
    return bool(levels.mean(axis=1).var() > 0.7 * levels.var())
