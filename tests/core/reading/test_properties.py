"""Random tables survive random dialects, and no bytes give anything but a table or an InputError."""

import contextlib
import csv
import io
import random
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lwk_core.errors import InputError
from lwk_core.reading import read_labels, read_table

EXAMPLES = sorted(
    path for path in (Path(__file__).parents[2] / "data" / "inputs").iterdir() if path.stat().st_size
)
NAMES = ["mass", "Größe", "a,b", "x;y", 'say "hi"', "two words", "fat %", "lipid", "pH", "t|u", "CO2", "NA"]
PIECES = [
    *',;\t "\n\n\n#-.%|',
    "1",
    "2.5",
    "3,5",
    "NA",
    "a",
    "id",
    "gene",
    "Total",
    "1e999",
    "\r",
    "é",
    "sep=",
    "#1.2\n",
]


def random_file(rng):
    """A table, and one of the ways to save it."""
    n_rows, n_columns = rng.randint(4, 25), rng.randint(2, 8)
    separator = rng.choice(",;\t| ")
    decimal = rng.choice(".,") if separator != "," else "."
    has_header, has_names, has_groups = (rng.random() < 0.7 for _ in range(3))
    missing = rng.choice(["NA", "NaN", "?", "#N/A", "null", *([""] if separator != " " else [])])
    digits = rng.choice([1, 2, 5, 17])
    values = np.array([[round(rng.gauss(0, 300), digits) for _ in range(n_columns)] for _ in range(n_rows)])
    for row in rng.sample(range(n_rows), rng.randint(0, 2)):
        values[row, rng.randrange(n_columns)] = np.nan
    names = rng.sample(NAMES, n_columns)
    rows = [["sample"] * has_names + names + ["kind"] * has_groups] * has_header
    for number, row in enumerate(values.tolist()):
        cells = [missing if np.isnan(value) else repr(value).replace(".", decimal) for value in row]
        rows.append([f"S{number}"] * has_names + cells + [rng.choice(["low", "very high"])] * has_groups)
    if rng.random() < 0.3:
        rows = [["Field survey"], [], *rows]
    if rng.random() < 0.3:
        rows += [[], ["Source: site office"]]
    file = io.StringIO()
    quoting, ending = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), rng.choice(["\n", "\r\n", "\r"])
    csv.writer(file, delimiter=separator, quoting=quoting, lineterminator=ending).writerows(rows)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
    return file.getvalue().encode(encoding), values, names if has_header else None


@pytest.mark.parametrize("seed", range(150))
def test_random_table_in_a_random_dialect(seed):
    content, values, names = random_file(random.Random(seed))
    features = read_table(content).features
    np.testing.assert_array_equal(features, values)
    assert names in (None, list(features))


@settings(max_examples=100)
@given(st.lists(st.text('a,"é\n', max_size=5).map("<{}>".format), min_size=2, max_size=4), st.booleans())
def test_quoted_cells_come_back_as_they_were_written(notes, quote_all):
    file = io.StringIO()
    writer = csv.writer(file, quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL)
    writer.writerows([["x", "note", "y"], *([row / 4, note, 0.5] for row, note in enumerate(notes))])
    assert read_table(file.getvalue().encode(), row_names=False).annotations["note"].tolist() == notes


def check_table_or_input_error(content, **options):
    with contextlib.suppress(InputError):
        assert len(read_labels(content, ["1", "2", "a"])[0]) == 3
    with contextlib.suppress(InputError):
        data = read_table(content, **options)
        assert data.features.size and not np.isinf(data.features.to_numpy()).any()
        assert data.features.index.is_unique and data.features.columns.is_unique
        assert data.annotations.index.equals(data.features.index)


@given(st.binary(max_size=200))
def test_arbitrary_bytes(content):
    check_table_or_input_error(content)


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from(PIECES), max_size=60),
    st.sampled_from(["auto", "columns"]),
    st.sampled_from([None, True, False]),
    st.sampled_from([None, 0, 2]),
)
def test_table_like_noise(pieces, samples, header, skip_rows):
    check_table_or_input_error("".join(pieces).encode(), samples=samples, header=header, skip_rows=skip_rows)


def damaged(content, rng):
    content = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        place = rng.randrange(len(content))
        content[place : place + rng.choice([1, 1, 1, 0, 9])] = rng.choice(
            [rng.randbytes(1), b"\n", b",", b'"']
        )
    return bytes(content)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_damaged_examples(path):
    rng = random.Random(0)
    for _ in range(6):
        check_table_or_input_error(damaged(path.read_bytes(), rng))
