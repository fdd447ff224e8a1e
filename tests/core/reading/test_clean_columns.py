"""Long files skip the text stage, and must give what they would have given with it."""

import random

import pytest

from lwk_core.errors import InputError
from lwk_core.reading import read_table
from lwk_core.reading.formats import clean_columns
from lwk_core.reading.formats.delimited import split

SURPRISES = [
    "",
    "NA",
    "nan",
    "-inf",
    "1e999",
    " 2.5 ",
    "+3",
    "$4",
    "<0.5",
    "7.5 p",
    '"1,5"',
    '"a\nb"',
    "1,2",
    "0x1A",
]


def random_file(rng):
    separator, blank, quote = rng.choice(",;\t"), rng.choice(["", "NA"]), rng.choice(["", '"'])
    kinds = {
        "id": lambda row: f"{quote}S{row}{quote}",
        "zip": lambda row: f"{rng.randrange(9999):05}",
        "x": lambda row: f"{rng.gauss(0, 9):.2f}",
        "y": lambda row: blank if rng.random() < 0.1 else f"{rng.gauss(0, 9):.3f}",
        "n": lambda row: str(rng.randrange(2000)),
        "town": lambda row: rng.choice(["Oslo", " Köln", f'"A{separator} B"']),
    }
    names = rng.sample(list(kinds), rng.randint(4, 6))
    rows = [names, *([kinds[name](row) for name in names] for row in range(300))]
    for _ in range(rng.randint(0, 3)):
        rng.choice(rows[1:])[rng.randrange(len(names))] = rng.choice(SURPRISES)
    for extra in rng.sample([[], ["# remark"], names, ["1"]], rng.randint(0, 1)):
        rows.insert(rng.randrange(2, len(rows)), extra)
    rows = [["A title"], []] * rng.randint(0, 1) + rows + [[], ["Source: here"]] * rng.randint(0, 1)
    return "\n".join(separator.join(row) for row in rows).encode() + b"\n" * rng.randint(0, 1)


def outcome(content, **options):
    try:
        data = read_table(content, **options)
    except InputError as error:
        return str(error)
    return data.features.to_csv(), data.annotations.to_csv(), data.notes, data.layout


@pytest.fixture
def small_pieces(monkeypatch):
    def shrink():
        for name, size in ("FEWEST_BYTES", 0), ("PIECE_BYTES", 1500), ("EDGE_BYTES", 400):
            monkeypatch.setattr(clean_columns, name, size)

    return shrink


@pytest.mark.parametrize("seed", range(40))
def test_both_ways_give_the_same_table(small_pieces, seed):
    content = random_file(random.Random(seed))
    options = {"annotation_columns": "x"} if seed % 3 == 0 else {}
    expected = outcome(content, **options)
    small_pieces()
    assert outcome(content, **options) == expected


def test_clean_cells_are_not_kept_as_text(small_pieces):
    small_pieces()
    grid = clean_columns.read_clean_columns(b"a,b,c\n" + b"p,007,1.50\n" * 1000, ",", 1, split)
    assert len(grid.text) < 1200 and grid.stored[500, 1:].tolist() == [7, 1.5]
    assert grid.row(500) == ["p", "007", "1.50"]
