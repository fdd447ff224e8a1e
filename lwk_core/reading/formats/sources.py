"""Gets the bytes of a table out of a path, a file object or an archive, within the limits."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
from collections.abc import Callable
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import IO, Any

from lwk_core.errors import InputError, reason_of
from lwk_core.reading import limits
from lwk_core.reading.context import opening

Readable = str | PathLike[str] | bytes | IO[bytes] | IO[str]

_COMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_TABLE_EXTENSIONS = (
    *("csv", "tsv", "tab", "txt", "dat", "data", "gct"),
    *("xlsx", "xlsm", "xls", "ods", "parquet", "pq", "npy", "npz", "mat"),
    *("feather", "arrow", "json", "jsonl", "ndjson", "arff", "h5ad", "h5", "hdf5", "shared"),
    *("rds", "rdata", "rda", "sav", "zsav", "por", "dta", "sas7bdat", "xpt"),
    *("gz", "bz2", "xz"),
)


def fetch(source: Readable) -> bytes | str:
    """The whole content: text if the source has already decoded it."""
    if isinstance(source, bytes | bytearray | memoryview):
        limits.check_bytes(len(source))
        return bytes(source)
    try:
        if not isinstance(source, str | PathLike):
            return _read_all(source)
        with located(source).open("rb") as file:
            return _read_all(file)
    except InputError:
        raise
    except UnicodeError as error:
        raise InputError("The file was opened with the wrong encoding. Open it in binary mode.") from error
    except (OSError, ValueError) as error:
        raise InputError(
            f"The file cannot be opened ({reason_of(error)}). Check its name and folder."
        ) from error


def located(path: str | PathLike[str]) -> Path:
    """A leading ~ stands for a home folder, unless a file is really called that."""
    return Path(path if os.path.lexists(path) else os.path.expanduser(path))  # noqa: PTH111


def _read_all(file: IO[Any]) -> bytes | str:
    if getattr(file, "seekable", bool)():
        limits.check_bytes(file.seek(0, io.SEEK_END))
        # An upload is read again whenever an override changes.
        file.seek(0)
        return file.read()
    chunks, size = [], 0
    while chunk := file.read(limits.CHUNK_BYTES):
        size += len(chunk)
        limits.check_bytes(size)
        chunks.append(chunk)
    return chunks[0][:0].join(chunks) if chunks else b""


def decompress(content: bytes) -> bytes | None:
    """The inside of a gzip, bzip2 or xz file, or None if `content` is none of those."""
    for signature, opener in _COMPRESSORS.items():
        if re.match(signature, content):
            with opening("compressed file"):
                # These formats declare no size that can be trusted, so a dry run comes first.
                with opener(io.BytesIO(content)) as stream:
                    limits.check_stream(iter(lambda: stream.read(limits.CHUNK_BYTES), b""), len(content))
                with opener(io.BytesIO(content)) as stream:
                    return stream.read()
    return None


def open_zip(content: bytes) -> zipfile.ZipFile:
    with opening("zip archive or workbook"):
        return zipfile.ZipFile(io.BytesIO(content))


def check_members(members: list[zipfile.ZipInfo]) -> None:
    limits.check_unpacked(sum(m.file_size for m in members), sum(m.compress_size for m in members))


def extract(archive: zipfile.ZipFile, name: str) -> bytes:
    with opening("zip archive"):
        member = archive.getinfo(name)
        check_members([member])
        with archive.open(member) as stream:
            # An explicit size stops a member that holds more than it declares.
            return stream.read(member.file_size + 1)


def list_members(archive: zipfile.ZipFile) -> tuple[list[str], str]:
    """The files in an archive, less what operating systems leave there, and the likeliest table."""
    sizes = {
        member.filename: member.file_size
        for member in archive.infolist()
        if not re.search(r"(^|/)(__MACOSX/|\.[^./]|~\$|Thumbs\.db$|desktop\.ini$)|/$", member.filename)
    }
    if not sizes:
        raise InputError("The zip archive is empty. Choose a file that holds a table.")

    def table_score(name: str) -> tuple[bool, bool, bool, bool, int]:
        path = PurePosixPath(name.lower())
        prose = path.name.startswith(("readme", "licen"))
        # Beside the filtered counts, 10x leaves raw ones, which are mostly of empty droplets.
        filtered = "filtered_" in name and "matri" in name
        return not prose, filtered, ".mtx" in path.suffixes, path.suffix[1:] in _TABLE_EXTENSIONS, sizes[name]

    return list(sizes), max(sizes, key=table_score)
