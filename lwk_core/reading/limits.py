"""How much a file may hold. Each limit is checked before the memory that it guards is taken."""

from collections.abc import Iterable

from lwk_core.errors import InputError

# The size of a file as it is given, and once it is unpacked.
MAX_BYTES, MAX_UNPACKED_BYTES = 1_000_000_000, 1_500_000_000
# Rows times columns or, in a sparse matrix, the values that are not zero.
MAX_CELLS = 60_000_000
# The limit on values, in formats whose every value becomes a Python object on the way.
MAX_OBJECTS = 10_000_000
# A sparse matrix with more cells than this stays sparse.
MOST_DENSE_CELLS = 25_000_000
# The file's own rows and columns, before any flip.
MAX_ROWS, MAX_COLUMNS = 5_000_000, 1_000_000
# Real tables do not shrink this much, so past this many bytes the ratio gives a zip bomb away early.
MAX_PACKING_RATIO, RATIO_APPLIES_FROM = 300, 200_000_000

CHUNK_BYTES = 1 << 22
_WAY_OUT = "Keep fewer rows or columns, and try again."


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"The file is too large: the limit is {MAX_BYTES / 1e6:,.0f} MB. {_WAY_OUT}")


def check_unpacked(size: int, packed_size: int | None = None) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The file is too large once unpacked: the limit is {MAX_UNPACKED_BYTES / 1e6:,.0f} MB. "
            + _WAY_OUT
        )
    if packed_size is not None and size > max(RATIO_APPLIES_FROM, MAX_PACKING_RATIO * packed_size):
        raise InputError(
            f"The file is too large once unpacked: it grows past the limit of {MAX_PACKING_RATIO} times its "
            "size. If it really is a table, unpack it first."
        )


def check_stream(chunks: Iterable[bytes], packed_size: int) -> None:
    """Measure a compressed stream without keeping any of it."""
    size = 0
    for chunk in chunks:
        size += len(chunk)
        check_unpacked(size, packed_size)


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(
            f"The table is too large: {count:,} cells, and the limit is {MAX_CELLS:,}. {_WAY_OUT}"
        )


def check_objects(count: int) -> None:
    if count > min(MAX_OBJECTS, MAX_CELLS):
        raise InputError(
            f"The table is too large for this format: about {count:,} values, and the limit is "
            f"{min(MAX_OBJECTS, MAX_CELLS):,}. Save it as CSV or Parquet, or keep fewer rows."
        )


def check_shape(n_rows: int, n_columns: int, n_stored: int | None = None) -> None:
    """Of a sparse matrix, only the `n_stored` values that are not zero count as cells."""
    for count, limit, noun in (n_rows, MAX_ROWS, "rows"), (n_columns, MAX_COLUMNS, "columns"):
        if count > limit:
            raise InputError(
                f"The table is too large: {count:,} {noun}, and the limit is {limit:,}. {_WAY_OUT}"
            )
    check_cells(n_rows * n_columns if n_stored is None else n_stored)
