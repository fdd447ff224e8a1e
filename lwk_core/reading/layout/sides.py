"""Gathers what a grid says of its rows and of its columns: their names, and what describes them."""

import numpy as np
import pyarrow as pa

from lwk_core.reading.cells.kinds import TEXT, Cells, take
from lwk_core.reading.cells.spellings import matches
from lwk_core.reading.context import ReadContext
from lwk_core.reading.grid import RawTable
from lwk_core.reading.layout import columns as role
from lwk_core.reading.layout import tools
from lwk_core.reading.layout.body import Body
from lwk_core.reading.layout.building import Side, as_annotations
from lwk_core.reading.layout.columns import Columns
from lwk_core.reading.layout.names import tidy
from lwk_core.reading.layout.naming import names_from
from lwk_core.reading.layout.orientation import SAMPLED
from lwk_core.reading.layout.roles import is_descriptive
from lwk_core.wording import listing, quote


def rows_side(
    table: RawTable, columns: Columns, roles: np.ndarray, naming: list[int], context: ReadContext
) -> Side:
    flipped, kept = context.layout.samples == "columns", pa.array(columns.rows)
    aside = ~np.isin(roles, [role.MEASUREMENT, role.NOTHING, role.OTHER_BLOCK])
    # Numbers that name the rows stay on hand, so that a wrong guess can be moved back into the features.
    if len(naming) == 1 and (
        flipped or roles[naming[0]] != role.IDENTIFIER or not columns.given_name(naming[0])
    ):
        aside[naming] = False
    if flipped:
        # Positions and scores would only clutter a search for a name.
        has_words = (take(columns.cells.kinds, columns.rows[:SAMPLED]) == TEXT).any(axis=0)
        aside &= has_words | np.isin(roles, [role.WORDS, role.IDENTIFIER, role.ASKED])
    beside = np.flatnonzero(aside).tolist()
    side = Side(labels=[(columns.names[c], columns.cells.grid.words(columns.rows, [c])) for c in beside])
    side.categories = {
        columns.names[c] for c in beside if c not in naming and not is_descriptive(columns, roles, c)
    }
    outside = Side(labels=[(name, words.take(kept)) for name, words in as_annotations(table.row_labels)])
    if naming:
        side.names, side.title = names_from(columns, naming, columns.rows), columns.given_name(naming[0])
        where = [quote(columns.names[c]) if columns.given_name(c) else f"column {c + 1}" for c in naming]
        context.note(
            f"The {'features' if flipped else 'samples'} are named by {listing(where, quoted=False)}."
        )
    elif context.asked.row_names is None:
        outside.names = table.row_names and np.array(table.row_names, object)[columns.rows].tolist()
        outside.take_names()
        side.names = outside.names
    side.labels += outside.labels
    chosen = tuple(columns.names[column] for column in naming)
    context.set_layout(row_names=chosen or (None if side.names else False))
    return side


def columns_side(
    table: RawTable,
    columns: Columns,
    body: Body,
    measured: np.ndarray,
    naming: list[int],
    context: ReadContext,
) -> Side:
    side = Side(labels=[(name, words.take(measured)) for name, words in as_annotations(table.column_labels)])
    if columns.given_names is not None:
        side.names = [columns.names[column] for column in measured]
    side.take_names()
    if context.layout.samples == "columns":
        side.labels += [_label_row(row, measured, naming, columns.cells) for row in body.label_rows]
        return side
    side.names = side.names or [columns.names[column] for column in measured]
    # A survey's row of questions, or whatever else stands under the header, describes the features.
    for row in body.label_rows:
        words = columns.cells.grid.words([row], measured)
        if not matches(words, tools.MACHINE_HEADING).any():
            side.labels.append(("description", words))
    return side


def _label_row(row: int, measured: np.ndarray, naming: list[int], cells: Cells) -> tuple[str, pa.Array]:
    leading = cells.grid.words([row], [*naming, *range(int(measured[0]))]).to_pylist() if measured[0] else []
    name = next((word for word in leading if word), f"line {cells.grid.lines[row]}")
    return tidy(name), cells.grid.words([row], measured)
