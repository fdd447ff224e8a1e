"""Delimited text in the forms that people save it, each worked out by hand."""

import io

import numpy as np
import pandas as pd
import pytest

from lwk_core.errors import InputError
from lwk_core.reading import read_table

NAN = np.nan
VALUES = [[1.5, 20], [2.5, 30], [3.25, 45]]
BODY = "a,1.5,20\nb,2.5,30\nc,3.25,45\n"
PLAIN = "name,x,y\n" + BODY

SAME_TABLE = {
    "carriage returns only": PLAIN.replace("\n", "\r"),
    "doubled carriage returns": PLAIN.replace("\n", "\r\r\n"),
    "declared separator": "sep=;\n" + PLAIN.replace(",", ";"),
    "trailing separators": PLAIN.replace("\n", ",\n"),
    "trailing separators on data only": "name,x,y\n" + BODY.replace("\n", ",\n"),
    "spaces after separators": PLAIN.replace(",", ", "),
    "empty margin": ",,,\n," + PLAIN.replace("\n", "\n,"),
    "comments": "# made by a tool, version 2, today\n#\nname,x,y\na,1.5,20\n# checked\nb,2.5,30\nc,3.25,45\n",
    "commented header": "# a title\n#name,x,y\n" + BODY,
    "numpy header": "# name x y\n" + BODY.replace(",", " "),
    "details above": "Report\nRows,3\nOwner,Ann\nVersion:,2.1\n\n" + PLAIN,
    "title with numbers over spaces": "Run: 3 14\nSurvey of 2024\n" + PLAIN.replace(",", "  "),
    "units": "name,x,y\n,cm,kg\n" + BODY,
    "dashes for units": "name,x,y\n,-,-\n" + BODY,
    "group names above": ",size,size\n" + PLAIN,
    "totals": PLAIN + "Total,7.25,95\n",
    "totals first": "name,x,y\nTotal,7.25,95\n" + BODY,
    "subtotals": "name,x,y\na,1.5,20\nb,2.5,30\nNorth total,4,50\nc,3.25,45\nGrand Total,7.25,95\n",
    "doubled tabs": PLAIN.replace(",", "\t").replace("b\t", "b\t\t"),
    "pandas with two header rows": ",x,y\n,mean,max\nname,,\n" + BODY,
    "summary block": PLAIN + "\nMean,2.4,31.7\nSD,0.9,12.6\n",
    "footnotes": PLAIN + "\nn =,3\n* measured twice, by hand, in 2020, at noon\n",
    "second table": PLAIN + "\nsite,depth,area\nq,7,8\n",
    "joined files": "name,x,y\na,1.5,20\nname,x,y\nb,2.5,30\nc,3.25,45\n",
    "markdown": "| name | x | y |\n|---|--:|--:|\n| a | 1.5 | 20 |\n| b | 2.5 | 30 |\n| c | 3.25 | 45 |\n",
    "psql": " name | x | y\n------+---+---\n a | 1.5 | 20\n b | 2.5 | 30\n c | 3.25 | 45\n(3 rows)\n",
    "code fence": f"```csv\n{PLAIN}```\n",
    "R write.csv": '"","x","y"\n"a",1.5,20\n"b",2.5,30\n"c",3.25,45\n',
    "R write.csv2": '"";"x";"y"\n"a";1,5;20\n"b";2,5;30\n"c";3,25;45\n',
    "R print": "     x  y\na 1.50 20\nb 2.50 30\nc 3.25 45\n",
    "one field short with tabs": "x\ty\n" + BODY.replace(",", "\t"),
    "pandas counter and names": ",name,x,y\n0,a,1.5,20\n1,b,2.5,30\n2,c,3.25,45\n",
    "quoted decimal commas": 'name,x,y\na,"1,5",20\nb,"2,5",30\nc,"3,25",45\n',
    "decimal commas and spaces": "name x y\na 1,5 20\nb 2,5 30\nc 3,25 45\n",
    "mixed decimal marks": "name;x;y\na;1.5;20\nb;2,5;30\nc;3.25;45\n",
    "quoted line break": 'name,x,y,note\na,1.5,20,"one\n2,3,""4"""\nb,2.5,30,5" pipe\nc,3.25,45,\n',
    "each line in quotes": "".join(f'"{line}"\n' for line in PLAIN.split()),
    "single quotes": "'name','x','y'\n'a','1.5','20'\n'b',2.5,30\n'c',3.25,45\n",
    "text forced for Excel": 'name,x,y\n="a",="1.5",20\n="b",="2.5",30\n="c",="3.25",45\n',
    "R's escaped quotes": '"x" "y" "n"\n"a" 1.5 20 "the \\"big\\" one"\n"b" 2.5 30 "u"\n"c" 3.25 45 "u"\n',
    "a backslash before a quote": 'name,x,y,n\na,1.5,20,"C:\\"\nb,2.5,30,"u,v"\nc,3.25,45,\n',
    "last field left off": "name,x,y,note\na,1.5,20\nb,2.5,30,late\nc,3.25,45\n",
}


def read(text, **options):
    return read_table(io.StringIO(text, newline=""), **options)


@pytest.mark.parametrize("form", SAME_TABLE)
def test_form_gives_the_plain_table(form):
    features = read(SAME_TABLE[form]).features
    assert features.to_dict("split") == {"index": ["a", "b", "c"], "columns": ["x", "y"], "data": VALUES}


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1\u00a0234,5", "12\u202f000", "7,25"], [1234.5, 12000, 7.25]),
        (["1'234.5", "1’000’000", "7"], [1234.5, 1e6, 7]),
        (["1.234,5", "2.500", "7"], [1234.5, 2500, 7]),
        (["1.234.567", "2.500", "7"], [1234567, 2500, 7]),
        (["12,34,567.5", "2,500", "7.5"], [1234567.5, 2500, 7.5]),
        (["−1.5", "2.5-", "(3.5)"], [-1.5, -2.5, -3.5]),
        (["-$1.5", "$-2.5", "$ (3.5)"], [-1.5, -2.5, -3.5]),
        (["1,5 €", "R$ 2,5", "3,5 EUR"], [1.5, 2.5, 3.5]),
        (["Rs. 15", "$.5", "12 %"], [15, 0.5, 12]),
        (["$1,200.50", "$ -", "- €", "-"], [1200.5, 0, 0, NAN]),
        (["1.5*", "2.5**", "3"], [1.5, 2.5, 3]),
        (["+1.5", "１２", "1.5D+02"], [1.5, 12, 150]),
        (["5.", ".5", "1E-3"], [5, 0.5, 0.001]),
        (["Inf", "-inf", "1e999", "2"], [NAN, NAN, NAN, 2]),
        (["#VALUE!", ".", "NULL", "—", "2"], [NAN, NAN, NAN, NAN, 2]),
        (["10²", "1", "2", "4"], [NAN, 1, 2, 4]),
        (["0.1", "9007199254740993", "2.2250738585072011e-308"], [0.1, 2.0**53, 2.2250738585072011e-308]),
    ],
)
def test_spellings_of_numbers(cells, values):
    data = read("name\tx\ty\n" + "".join(f"s{i}\t{cell}\t{i * i}\n" for i, cell in enumerate(cells)))
    np.testing.assert_array_equal(data.features["x"], values)


def test_doubtful_decimal_mark_is_noted_and_can_be_set():
    text = "x\ty\n1,234\t5\n2,500\t7\n"
    assert "two ways" in " ".join(read(text).notes)
    assert read(text).features["x"].tolist() == [1234, 2500]
    assert read(text, decimal=",").features["x"].tolist() == [1.234, 2.5]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["532", "2.870", "77", "1.204"], [532, 2870, 77, 1204]),
        (["532", "2,875", "77", "1,204"], [532, 2875, 77, 1204]),
        (["5", "2.875", "7", "1.204"], [5, 2.875, 7, 1.204]),
        (["0", "2,870", "0", "1,204"], [0, 2.87, 0, 1.204]),
    ],
)
def test_whole_numbers_beside_a_doubtful_mark_tell_thousands_from_fractions(cells, values):
    data = read("name;x\n" + "".join(f"s{i};{cell}\n" for i, cell in enumerate(cells)))
    assert data.features["x"].tolist() == values
    assert "two ways" in " ".join(data.notes)


def test_large_file_is_read_exactly():
    values = np.random.default_rng(0).normal(size=(1100, 1000)).round(4)
    text = "\n".join(f"s{i},2024-01-31,{','.join(map(repr, row))}" for i, row in enumerate(values.tolist()))
    np.testing.assert_array_equal(read(text).features, values)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
def test_accents_and_quotes_anywhere_in_a_large_file(encoding):
    names = [f'Zoë "{i}", Ltd' if i in (0, 20_000) else f"customer {i}" for i in range(40_000)]
    frame = pd.DataFrame({"Größe": np.arange(40_000) / 8}, pd.Index(names, name="name"))
    features = read_table(frame.to_csv(lineterminator="\r\n").encode(encoding)).features
    assert features.to_dict() == frame.to_dict()


def test_stray_word_far_down_is_reported():
    data = read("x,y\n" + "1.5,2.5\n" * 50_000 + "oops,3\n4,5\n")
    assert data.features.isna().sum().tolist() == [1, 0]
    assert any("oops" in note and "50002" in note for note in data.notes)


@pytest.mark.parametrize(
    ("first", "names"),
    [
        ("country,2019,2020,2021", ["2019", "2020", "2021"]),
        ("Land,2019,2020,2021", ["2019", "2020", "2021"]),
        (",0,1,2", ["0", "1", "2"]),
        ("sample,400.5,410.7,433.1", ["400.5", "410.7", "433.1"]),
        ("400,410,433", ["400", "410", "433"]),
        ("site,area,2019,2020", ["area", "2019", "2020"]),
    ],
)
def test_numeric_headers(first, names):
    features = read(first + "\np,1.5,0.2,3\nq,2.5,0.1,1\nr,0.5,0.7,2\n").features
    assert (list(features.columns), list(features.index)) == (names, ["p", "q", "r"])


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (
            "5.1,3.5,1.4,setosa\n4.9,3,1.4,setosa\n7,3.2,4.7,other\n",
            [[5.1, 3.5, 1.4], [4.9, 3, 1.4], [7, 3.2, 4.7]],
        ),
        ("1,2,3\n4,5,7\n9,1,1\n", [[1, 2, 3], [4, 5, 7], [9, 1, 1]]),
        ("?,2.5,3\n4,5,7\n", [[NAN, 2.5, 3], [4, 5, 7]]),
        (",,3.5\n4.5,5,7\n1.5,2,4\n", [[NAN, NAN, 3.5], [4.5, 5, 7], [1.5, 2, 4]]),
        ("1.5,oops,2.5\n4,5,7\n1,3,2\n", [[1.5, NAN, 2.5], [4, 5, 7], [1, 3, 2]]),
        ("1,5;2,5\n3,5;1,5\n", [[1.5, 2.5], [3.5, 1.5]]),
        ("My title\n1.5,2\n3.5,1\n", [[1.5, 2], [3.5, 1]]),
        ('18.5  8\t"ford torino"\n15.5  6\t"buick"\n', [[18.5, 8], [15.5, 6]]),
        ("# Created by\n# name: X\n# rows: 2\n# columns: 2\n 1.5 2\n 3.5 1\n", [[1.5, 2], [3.5, 1]]),
        ("1.5\n2.5\n", [[1.5], [2.5]]),
    ],
)
def test_first_row_of_data_is_not_taken_for_a_header(text, values):
    data = read(text)
    np.testing.assert_array_equal(data.features, values)
    assert data.layout.header is False


def test_the_column_numbers_of_pandas_are_a_header_over_whole_numbers_too():
    assert read("0,1,2\n31,50,17\n44,12,90\n").features.to_numpy().tolist() == [[31, 50, 17], [44, 12, 90]]


def test_aligned_text_keeps_names_with_spaces():
    features = read(
        "city        mean age   size\nNew York    31.5       8\nRome        44.5       3\n"
    ).features
    assert features.to_dict("index") == {
        "New York": {"mean age": 31.5, "size": 8},
        "Rome": {"mean age": 44.5, "size": 3},
    }


def test_one_column_with_decimal_commas():
    assert read("x\n1,5\n2,5\n3,75\n").features["x"].tolist() == [1.5, 2.5, 3.75]


@pytest.mark.parametrize("last", ["Max", "average", "Total protein", "#4"])
def test_last_sample_is_not_taken_for_a_summary(last):
    assert read(f"{PLAIN}{last},9,9\n").features.index[-1] == last


def test_sample_with_few_values_after_an_empty_row_is_no_footnote():
    assert len(read("id,a,b,c\nS1,1.5,2,3\nS2,2,1,4\nS3,2,5,4\n\nS4,,,7\n").features) == 4


def test_code_for_missing_is_kept_and_pointed_out():
    data = read("x,y\n1.5,-999\n2,3\n3,5\n")
    assert data.features["y"].tolist() == [-999, 3, 5]
    assert "-999" in data.notes[-1]


def test_an_unnamed_class_column_is_pointed_out():
    classes = "".join(f"{i % 3},{i / 7},{i / 9},{i / 11}\n" for i in range(30))
    assert "“column 1” holds just 3" in read(classes).notes[-1]


def test_overrides_beat_guesses():
    assert read("7,3\n1,2\n5,4\n", header=True).features.columns.tolist() == ["7", "3"]
    assert read("2019,2020\n1,2\n5,4\n", header=False).features.shape == (3, 2)
    assert read("p,q,r\n" + PLAIN, skip_rows=1).features.columns.tolist() == ["x", "y"]
    assert read(PLAIN.replace(",", ":"), separator=":").features.to_numpy().tolist() == VALUES
    assert read(PLAIN, row_names="y").features.to_dict() == {"x": {"20": 1.5, "30": 2.5, "45": 3.25}}
    assert read(PLAIN, row_names=False).annotations["name"].tolist() == ["a", "b", "c"]
    assert read(PLAIN, annotation_columns=["y"]).annotations["y"].tolist() == ["20", "30", "45"]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (PLAIN + "d,1,5,20\n", {}, "Line 5 has 4 fields"),
        ('name,x,y\n"a\nb",1,2\nc,1,2\nd,1,2,3\ne,1,2\n', {}, "Line 5 has 4 fields"),
        ("x y z\n1 2 3\n4 5\n6 7 8\n", {}, "Line 3 has 2 fields"),
        ("name,x,y\na,1,5,2,5\nb,3,5,4,5\n", {}, "header on line 1 has 3 fields"),
        ('name,x,y\na,1,2\n"b,3,4\nc,5,6\n', {}, "line 3 is never closed"),
        ("gene,baseMean,padj\nA,747.1,0.1\nB,2,0.5\n", {}, "No column is a sample"),
        ("name,x,y\n", {}, "no rows"),
        ('{"x": 1}', {}, "JSON file holds no table"),
        ("1 1:0.5 3:2\n0 1:0.1 2:7\n", {}, "LIBSVM"),
        (PLAIN, {"skip_rows": 10}, "Skip fewer"),
        (PLAIN, {"row_names": "z"}, "no column named “z”"),
        (PLAIN, {"encoding": "base64"}, "not a known encoding"),
        (PLAIN, {"samples": "cols"}, "samples must be"),
        ("", {"file_name": "a.csv"}, "^a.csv: .*empty"),
    ],
)
def test_message_names_the_cause(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *[
            (e, ["Größe", "長さ"])
            for e in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]
        ],
        ("cp1252", ["Año", "Größe €"]),
        ("cp1251", ["Длина листа", "Ширина листа"]),
        ("cp1251", ["Гиди Зовуло", "y"]),
        ("cp1250", ["Długość łodygi", "Ciężar właściwy"]),
        ("cp932", ["がくの長さ", "花びらの幅"]),
    ],
)
def test_encodings(encoding, names):
    content = (f"name,{names[0]},{names[1]}\n" + BODY).encode(encoding)
    assert read_table(content).features.columns.tolist() == names
    assert read_table(content, encoding=encoding).features.columns.tolist() == names
