"""`read_table`: from a file to a `Dataset`."""

from collections.abc import Sequence
from typing import Literal

from lwk_core.dataset import Dataset
from lwk_core.errors import InputError
from lwk_core.reading.assembly import assemble
from lwk_core.reading.formats import load
from lwk_core.reading.job import Job
from lwk_core.reading.sources import Source, fetch


def read_table(
    path_or_file: Source,
    samples: Literal["auto", "rows", "columns"] = "auto",
    *,
    file_name: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    skip_rows: int | None = None,
    row_names: str | Literal[False] | None = None,
    annotation_columns: Sequence[str] = (),
) -> Dataset:
    """Read a table of numbers, guessing its format and layout from its content.

    Every guess is recorded in the result's `layout`, and the argument of the same name overrides it.
    None asks for a guess. Arguments that do not apply to the file's format are ignored.

    Parameters
    ----------
    path_or_file : path, bytes or file object
        A string is a path: wrap pasted text in `io.StringIO`. A file object is read from its start.
    samples : {"auto", "rows", "columns"}
        Where the samples are in the file. "auto" means rows, unless the format or the corner cell says not.
    file_name : str
        What to call the file in error messages.
    sheet : str
        The sheet of a workbook, file in a zip archive, or variable in a .mat or .npz file.
    encoding : str
        Any encoding that Python knows.
    separator : str
        One character. A space stands for any run of spaces and tabs.
    decimal : {".", ","}
    header : bool
        Whether the table has a row of column names.
    skip_rows : int
        How many lines, empty ones included, lie above the header (or the data, if there is no header).
    row_names : str or False
        The column that names the file's rows, or False for none.
    annotation_columns : sequence of str
        Columns of the file that are not measurements, whatever they hold.

    Raises
    ------
    InputError
        If the file cannot be read or is past a limit. The message names the cause and the way out.
    """
    job = Job(samples, sheet, encoding, separator, decimal, header, skip_rows, row_names, annotation_columns)
    try:
        return assemble(load(fetch(path_or_file), job), job)
    except InputError as error:
        if file_name is None:
            raise
        raise InputError(f"{file_name}: {error}") from error
