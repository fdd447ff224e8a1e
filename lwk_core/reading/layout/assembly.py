"""Takes a grid through the stages of guessing and builds the `Dataset`."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lwk_core.dataset import Dataset
from lwk_core.errors import InputError
from lwk_core.reading.cells.kinds import TEXT, Cells, classify, take
from lwk_core.reading.cells.spellings import NO_VALUE, matches
from lwk_core.reading.grid import Table
from lwk_core.reading.job import Job
from lwk_core.reading.layout import columns as role
from lwk_core.reading.layout import vocabulary
from lwk_core.reading.layout.body import Body, find_body
from lwk_core.reading.layout.columns import Columns
from lwk_core.reading.layout.header import Header, find_header
from lwk_core.reading.layout.names import numbered, tidy, unique_names
from lwk_core.reading.layout.orientation import samples_are_columns, shape_suggests_flip
from lwk_core.reading.layout.remarks import describe_values
from lwk_core.reading.layout.rows import no_numbers, survey
from lwk_core.wording import counted, listing, quote

Annotations = list[tuple[str, pa.Array]]


def assemble(table: Table, job: Job) -> Dataset:
    cells = classify(table.grid, job)
    header, body, flipped = _locate(table, cells, job)
    width = cells.grid.shape[1]
    names = numbered("column", width) if header.names is None else unique_names(header.names, "column", job)
    columns = Columns(cells, body.rows, header.names, names)
    roles = role.assign_roles(columns, table, flipped, job)
    indexed = table.row_names is not None and job.asked.row_names is None
    naming = None if indexed else role.choose_row_names(columns, roles, flipped, job)
    if naming is not None and roles[naming] == role.MEASUREMENT:
        roles[naming] = role.ASKED
    measured = np.flatnonzero(roles == role.MEASUREMENT)
    matrix = take(cells.numbers, body.rows, measured)
    if not (np.isfinite(matrix[0]).any() or np.isfinite(matrix).any()):
        raise _nothing_measured(columns, roles)
    job.found(
        row_names=None if indexed else False if naming is None else names[naming],
        columns=tuple(name for name, its_role in zip(names, roles, strict=True) if its_role != role.NOTHING),
    )
    role.describe_roles(columns, roles, naming, job)
    describe_values(columns, measured, matrix, job)
    matrix[np.isinf(matrix)] = np.nan

    by_row = [(name, _text(words)) for name, words in table.row_labels.items()]
    by_column = [(name, _text(words).take(measured)) for name, words in table.column_labels.items()]
    row_names = (
        unique_names(table.row_names or [], "row", job)
        if indexed
        else _row_names(columns, naming, by_row, job)
    )
    column_names = [names[c] for c in measured] if header.names else _take_names(by_column, "column", job)
    if flipped:
        by_column += [_label_row(row, measured, naming, cells) for row in body.label_rows]
        if by_column:
            job.note(f"Kept as annotations of the samples: {listing([name for name, _ in by_column])}.")
        samples = column_names or numbered("", len(measured))
        features = row_names or numbered("row", len(matrix))
        return _dataset(np.ascontiguousarray(matrix.T), samples, features, by_column, job)

    beside = _annotation_columns(columns, roles, naming)
    features = column_names or [names[column] for column in measured]
    labelled = any(_groups_columns(row, measured, cells) for row in body.label_rows)
    open_question = (
        job.asked.samples == "auto" and not table.samples_are_rows and (labelled or len(beside) < 3)
    )
    corner = "" if naming is None else columns.given_name(naming)
    if not labelled and (vocabulary.names_a_sample(corner) or (beside and not row_names)):
        open_question = False
    suggested = open_question and shape_suggests_flip(matrix, row_names, column_names, labelled)
    if suggested:
        job.note(
            f"Rows were read as samples, but the shape suggests that samples are columns: that would be "
            f"{counted(len(measured), 'sample')} with {counted(len(matrix), 'feature')}. If so, flip it."
        )
    dataset = _dataset(matrix, row_names or numbered("", len(matrix)), features, beside + by_row, job)
    return replace(dataset, flip_suggested=suggested)


def _locate(table: Table, cells: Cells, job: Job) -> tuple[Header, Body, bool]:
    if table.bare:
        header = Header(table.names, None, 0)
        return (
            header,
            Body(np.arange(cells.grid.shape[0]), []),
            samples_are_columns(table, cells, header, job),
        )
    rows = survey(cells)
    header = find_header(table, cells, rows, job)
    flipped = samples_are_columns(table, cells, header, job)
    body = find_body(table, cells, rows, header, flipped, job)
    top = header.next_row if header.row is None else header.row
    if len(skipped := np.setdiff1d(np.flatnonzero(rows.filled[:top]), body.label_rows)):
        opening = quote(" ".join(cells.grid.row(skipped[0])))
        job.note(f"Skipped {counted(len(skipped), 'row')} above the table, starting with {opening}.")
    return header, body, flipped


def _groups_columns(row: int, measured: np.ndarray, cells: Cells) -> bool:
    """A named row such as "Tissue, liver, liver, lung", as opposed to a survey's row of questions."""
    named = (cells.kinds[row, : measured[0]] == TEXT).any()
    return bool(named) and len(cells.grid.words([row], measured).unique()) < len(measured)


def _nothing_measured(columns: Columns, roles: np.ndarray) -> InputError:
    described = np.flatnonzero(
        (roles == role.DESCRIPTION) & np.isfinite(columns.cells.numbers[columns.rows[0]])
    )
    if len(described) and role.MEASUREMENT not in roles:
        return InputError(
            f"No column is a sample: the numbers in {listing([columns.names[c] for c in described])} "
            "describe the features. Load the measurements or, to cluster these rows, set samples to rows."
        )
    aside = np.flatnonzero(np.isin(roles, [role.IDENTIFIER, role.COUNTER, role.DATE, role.MIXED, role.ASKED]))
    if not len(aside):
        return no_numbers(columns.cells)
    return InputError(
        "No numeric column is left to cluster. These hold identifiers, dates or text, or were set aside: "
        f"{listing([columns.names[column] for column in aside])}. Check the separator, or add measurements."
    )


def _text(words: list[str]) -> pa.Array:
    return pa.array(words, pa.large_string())


def _row_names(columns: Columns, naming: int | None, by_row: Annotations, job: Job) -> list[str] | None:
    if naming is None:
        return None if job.asked.row_names is False else _take_names(by_row, "row", job)
    what = "features" if job.layout.samples == "columns" else "samples"
    where = quote(columns.names[naming]) if columns.given_name(naming) else f"column {naming + 1}"
    job.note(f"The {what} are named by {where}.")
    words = columns.cells.grid.words(columns.rows, [naming])
    if words[0].as_py().endswith(".0") and matches(words, r"^(\d+\.0)?$").all():
        # pandas writes whole numbers this way once one of them is missing.
        words = pc.replace_substring(words, ".0", "")
    return unique_names(words.to_pylist(), "row", job)


def _take_names(labels: Annotations, noun: str, job: Job) -> list[str] | None:
    """Remove from `labels` the first vector of text that is nearly all different, and give it as names."""
    for place, (_, words) in enumerate(labels):
        if len(words.unique()) > 0.8 * len(words) and matches(words, r"^\D|_").mean() > 0.5:
            return unique_names(labels.pop(place)[1].to_pylist(), noun, job)
    return None


def _label_row(row: int, measured: np.ndarray, naming: int | None, cells: Cells) -> tuple[str, pa.Array]:
    leading = (
        cells.grid.words([row], [naming or 0, *range(int(measured[0]))]).to_pylist() if measured[0] else []
    )
    name = next((word for word in leading if word), f"line {cells.grid.lines[row]}")
    return tidy(name), cells.grid.words([row], measured)


def _annotation_columns(columns: Columns, roles: np.ndarray, naming: int | None) -> Annotations:
    aside = (roles != role.MEASUREMENT) & (roles != role.NOTHING)
    # Numbers that name the rows stay on hand, so that a wrong guess can be moved back into the features.
    if naming is not None and not (roles[naming] == role.IDENTIFIER and columns.given_name(naming)):
        aside[naming] = False
    return [
        (columns.names[c], columns.cells.grid.words(columns.rows, [c]))
        for c in np.flatnonzero(aside).tolist()
    ]


def annotation_frame(annotations: Annotations, index: pd.Index) -> pd.DataFrame:
    """Columns of text, with NaN where a value is empty or spelled as missing."""
    names = unique_names([name for name, _ in annotations], "column")
    texts = [pc.if_else(matches(words, NO_VALUE), None, words) for _, words in annotations]
    frame = pa.table(texts, names=names).to_pandas(use_threads=False) if texts else pd.DataFrame(index=index)
    return frame.set_axis(index)


def _dataset(
    matrix: np.ndarray, samples: list[str], features: list[str], annotations: Annotations, job: Job
) -> Dataset:
    index = pd.Index(samples)
    taken = set(features)
    # A column can move between the two frames only if its name is free in both.
    annotations = [(f"{name} (annotation)" if name in taken else name, words) for name, words in annotations]
    frame = pd.DataFrame(matrix, index, features, copy=False)
    return Dataset(frame, annotation_frame(annotations, index), tuple(job.notes), job.layout)
