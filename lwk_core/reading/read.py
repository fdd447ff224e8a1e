"""`read_table`: from a file to a `Dataset`."""

import inspect
from dataclasses import fields
from typing import Any, Literal

import pandas as pd

from lwk_core.dataset import Dataset, Reading
from lwk_core.errors import InputError
from lwk_core.reading.context import ReadContext
from lwk_core.reading.formats.detection import open_table
from lwk_core.reading.formats.sources import Readable
from lwk_core.reading.layout.assembly import assemble


def read_table(
    path_or_file: Readable | pd.DataFrame,
    samples: Literal["auto", "rows", "columns"] = "auto",
    *,
    file_name: str | None = None,
    **options: Any,
) -> Dataset:
    """Read a table of numbers, guessing its format and layout from its content.

    Every guess is recorded in the result's `layout`, and the argument of the same name overrides it.

    Parameters
    ----------
    path_or_file : path, bytes, file object or DataFrame
        A string is a path: wrap pasted text in `io.StringIO`. A file object is read from its start.
        A DataFrame's index names its rows, which are the samples unless `samples` says otherwise.
    samples : {"auto", "rows", "columns"}
        Where the samples are in the file. "auto" means rows, unless there is strong evidence for columns.
    file_name : str
        What to call the file in error messages.
    **options
        The other fields of `lwk_core.reading.Reading`.

    Raises
    ------
    InputError
        If the file cannot be read or is past a limit. The message names the cause and the way out.
    """
    context = ReadContext(Reading(samples, **options))
    context.asked.check()
    try:
        return assemble(open_table(path_or_file, context), context)
    except InputError as error:
        if file_name is None:
            raise
        raise InputError(f"{file_name}: {error}") from error


# So that help() and a notebook's completion show each option by name.
_signature = inspect.signature(read_table)
_options = [
    inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY, default=option.default)
    for option in fields(Reading)[1:]
]
vars(read_table)["__signature__"] = _signature.replace(
    parameters=[*list(_signature.parameters.values())[:-1], *_options]
)
