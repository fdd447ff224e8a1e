"""Each kind of awkward export, in other forms than the example files have."""

import io

import numpy as np
import pandas as pd
import pytest

from lwk_core.errors import InputError
from lwk_core.reading import read_labels, read_table

RNG = np.random.default_rng(0)
SAMPLES = ["liver_1", "liver_2", "liver_10", "lung_1", "lung_2", "lung_10"]
GENES = [f"Zq{number}" for number in range(24)]
COUNTS = RNG.poisson(RNG.lognormal(5, 1.5, (24, 1)), (24, 6)) + 11
NOISE = RNG.normal(10, 2, (24, 6)).round(2)
PEOPLE = [first + last for first in ("Al", "Bo", "Cy", "Di") for last in ("an", "ex", "ia", "on", "us", "yn")]


def read(columns, **options):
    return read_table(pd.DataFrame(columns).to_csv(index=False).encode(), **options)


def text(content, **options):
    return read_table(io.StringIO(content), **options)


def block(pattern, values=COUNTS, names=SAMPLES):
    return {pattern.format(name): column for name, column in zip(names, values.T, strict=True)}


@pytest.mark.parametrize(
    ("corner", "wanted", "others"),
    [
        (
            "Protein.IDs",
            "LFQ.intensity.{}",
            ["Intensity.{}", "iBAQ.{}", "MS.MS.count.{}", "Razor...unique.peptides.{}"],
        ),
        (
            "Protein IDs",
            "Reporter intensity corrected {}",
            ["Reporter intensity {}", "Reporter intensity count {}"],
        ),
        ("PG.ProteinGroups", "{}.raw.PG.Quantity", ["{}.raw.PG.IBAQ", "{}.raw.PG.NrOfPrecursorsIdentified"]),
        ("Accession", "Abundances (Normalized): {}", ["Abundance: {}", "Abundances Count: {}"]),
        ("PROBE_ID", "{}.AVG_Signal", ["{}.Detection Pval", "{}.BEAD_STDERR"]),
        ("gene_id", "{}_count", ["{}_TPM", "{}_FPKM"]),
        ("gene_id", "{}.mean", ["{}.sd", "{}.n"]),
        ("gene_id", "{}", ["{}_FPKM"]),
        ("Protein", "{} Intensity", ["{} Total Spectral Count", "{} Unique Intensity"]),
    ],
)
def test_one_block_gives_the_samples(corner, wanted, others):
    columns = {corner: GENES}
    for pattern in others:
        columns |= block(pattern, COUNTS * 2)
    data = read(columns | block(wanted))
    assert list(data.features.index) == list(block(wanted))
    np.testing.assert_array_equal(data.features, COUNTS.T)
    other = read(columns | block(wanted), block=data.layout.blocks[0])
    assert list(other.features.index) == list(block(others[0]))
    assert len(read(columns | block(wanted), block=False).features) == 6 * (1 + len(others))


def test_groups_of_replicates_are_no_blocks():
    names = [
        f"{organ}_{arm}_{n}" for organ in ("liver", "lung", "gut") for arm, n in (("ctl", 1), ("trt", 1))
    ]
    for pattern in "{}", "LFQ intensity {}", "{} counts":
        assert len(read({"gene": GENES} | block(pattern, names=names)).features) == 6


def test_quantities_that_no_list_names_are_told_by_their_size():
    data = read({"gene": GENES} | block("zq_{}") | block("wq_{}", NOISE / 1e4))
    assert (list(data.features.index), data.layout.blocks) == (list(block("zq_{}")), ("zq", "wq"))


@pytest.mark.parametrize("groups", [("MS", "HC"), ("norm", "tumour"), ("SD", "ctl"), ("area", "edge")])
def test_a_group_may_be_called_like_a_quantity(groups):
    names = [f"{group}_{n}" for group in groups for n in (1, 2, 3)]
    for pattern in "{}", "Intensity {}":
        assert len(read({"gene": GENES} | block(pattern, names=names)).features) == 6


def test_contaminants_and_a_block_of_zeros_are_passed_over():
    columns = {"Protein IDs": GENES, "Number of proteins": 1, "Reverse": ["+"] + [""] * 23}
    columns |= block("Intensity {}") | block("LFQ intensity {}", 0 * COUNTS)
    data = read(columns)
    assert (data.layout.block, list(data.features), data.layout.summary_rows) == ("Intensity", GENES[1:], 1)
    assert list(read(columns, keep_summary_rows=True).features) == GENES
    with pytest.raises(InputError, match="no block named “iBAQ”"):
        read(columns, block="iBAQ")


@pytest.mark.parametrize(
    ("corner", "rows", "names", "values", "outcome"),
    [
        ("", [f"ENSG{n:011}.4" for n in range(24)], "abcdef", NOISE, "flipped"),
        ("id", [f"Q9NQ{n + 10}" for n in range(24)], "abcdef", NOISE, "flipped"),
        ("", [f"k__Bacteria;g__{name}" for name in PEOPLE], "abcdef", COUNTS, "flipped"),
        ("#OTU ID", GENES, "abcdef", COUNTS, "flipped"),
        ("", GENES, [f"GSM{n}" for n in range(6)], NOISE, "flipped"),
        ("Wavenumber [cm-1]", np.arange(4000, 3952, -2), "abcdef", NOISE, "flipped"),
        ("m/z", np.arange(24) * 1.5 + 80, "abcdef", NOISE, "flipped"),
        ("", GENES, SAMPLES, NOISE, "asked"),
        ("", ["TP53", "ACTB", "MYC", *GENES[3:]], "abcdef", NOISE, "asked"),
        ("Compound", PEOPLE, "abcdef", COUNTS, "asked"),
        ("Taxon name", PEOPLE, [f"Sample{n}" for n in range(6)], COUNTS, "flipped"),
        ("", PEOPLE, [f"Sample {n}" for n in range(6)], NOISE, "asked"),
        (
            "symbol",
            PEOPLE,
            ["open", "high", "low", "close", "bid", "volume"],
            COUNTS * [1, 1, 1, 1e3, 1e3, 1e5],
            "",
        ),
        ("name", PEOPLE, ["anx_1", "anx_2", "anx_3", "dep_1", "dep_2", "dep_3"], COUNTS % 5 + 1, ""),
        ("country", PEOPLE, [f"gdp_{year}" for year in range(2015, 2021)], COUNTS, ""),
        ("", PEOPLE, [f"x{n}" for n in range(6)], COUNTS, ""),
        ("sample", GENES, SAMPLES, COUNTS, ""),
        ("", GENES, [f"ENSG{n:011}" for n in range(6)], COUNTS, ""),
        ("ppm", RNG.random(24), "abcdef", NOISE, ""),
    ],
)
def test_orientation_follows_the_weight_of_evidence(corner, rows, names, values, outcome):
    data = read({corner: rows} | block("{}", values, list(names)))
    assert ("flipped" if data.layout.samples == "columns" else "asked" * data.flip_suggested) == outcome
    assert data.features.size == 24 * (7 if corner == "ppm" else 6)


@pytest.mark.parametrize("shape", [(3000, 8), (3000, 60), (8, 3000)])
def test_bare_numbers_are_never_flipped(shape):
    frame = pd.DataFrame(RNG.poisson(RNG.lognormal(4, 2, (shape[0], 1)), shape))
    for prefix in "", "V", "col_", "s":
        assert read_table(frame.add_prefix(prefix).to_csv().encode()).layout.samples == "rows"


def test_descriptions_of_the_features_are_kept():
    codes = [f"ENSG{n:011}" for n in range(24)]
    columns = {"gene_id": codes, "description": "a protein", "gene_name": ["", *GENES[1:]], "Length": 100}
    data = read(columns | {"xref": RNG.permutation(24) + 500} | block("{}"))
    assert (list(data.features), list(data.features.index)) == (codes, SAMPLES)
    assert list(data.feature_info) == ["description", "gene_name", "xref"]
    assert data.feature_labels == (codes[0], *GENES[1:])
    assert "Length" in read(columns | block("{}"), measurement_columns=["Length"]).features.index


def melted(sample, feature, value):
    wide = pd.DataFrame(NOISE[:5], pd.Index(PEOPLE[:5], name=sample), pd.Index(GENES[:6], name=feature))
    return wide.stack().rename(value).reset_index()


@pytest.mark.parametrize(
    "names", [("sample", "gene", "tpm"), ("id", "variable", "value"), ("who", "what", "amount")]
)
def test_a_long_table_is_pivoted(names):
    long = melted(*names)
    for frame in long, long[[names[1], names[0], names[2]]] if names[0] != "who" else long:
        data = read(frame.sample(frac=1, random_state=0))
        np.testing.assert_array_equal(data.features.loc[PEOPLE[:5], GENES[:6]], NOISE[:5])
    assert read(long, pivot=False).features.shape == (30, 1)
    assert read(long, long_sample=names[1]).features.shape == (6, 5)
    assert read_table(long).features.shape == (30, 1)
    assert read_table(long, pivot=True).features.shape == (5, 6)


def test_repeats_in_a_long_table_are_averaged_and_gaps_are_missing():
    data = text(
        "Sample,Target,Ct,Group\na,g,1,x\na,g,2,x\na,h,5,x\nb,g,3,y\nb,g,NA,y\nb,h,7,y\nc,g,4,y\nc,g,6,y\nd,g,1,x\nd,h,2,x\n"
    )
    np.testing.assert_array_equal(data.features, [[1.5, 5], [3, 7], [5, np.nan], [1, 2]])
    assert data.annotations["Group"].tolist() == ["x", "y", "y", "x"]
    assert "2 pairs of sample and feature had several values, which were averaged." in data.notes


def test_indicator_and_year_make_a_feature_together():
    rows = [
        (code, area, item, year)
        for code, area in enumerate(PEOPLE[:4], 40)
        for item in "pq"
        for year in (2001, 2000)
    ]
    frame = pd.DataFrame(rows, columns=["Area Code", "Area", "Item", "Year"]).assign(
        Unit="t", Value=np.arange(16) / 2
    )
    data = read(frame)
    assert data.features.loc[PEOPLE[1]].to_dict() == {"p 2001": 2, "p 2000": 2.5, "q 2001": 3, "q 2000": 3.5}


def test_ordinary_tables_are_not_pivoted():
    groups = {"sex": RNG.choice(list("MF"), 24), "town": RNG.choice(PEOPLE[:4], 24)}
    assert read(groups | {"spend": NOISE[:, 0]}).features.shape == (24, 1)
    panel = read(
        {"country": np.repeat(PEOPLE[:6], 4), "year": [2000, 2001, 2002, 2003] * 6} | block("{}", NOISE)
    )
    assert (panel.features.shape, panel.features.index[1]) == ((24, 6), "Alan 2001")
    with pytest.raises(InputError, match="cannot be pivoted"):
        read(block("{}"), pivot=True)


def test_summaries_are_left_out_wherever_they_stand():
    names = [*GENES[:9], "N_noFeature", "no_feature", *GENES[11:]]
    frame = pd.DataFrame(COUNTS, pd.Index(names, name="gene"), SAMPLES)
    for content in (
        frame.to_csv().encode(),
        frame.to_parquet(),
        frame.T.rename_axis("sample").to_csv().encode(),
    ):
        assert list(read_table(content).features) == GENES[:9] + GENES[11:]
    sorted_total = text("name,x,y\nAl,1,2\nBo,3,5\nTotal,10,14\nVi,6,7\n")
    assert list(sorted_total.features.index) == ["Al", "Bo", "Vi"]


def test_an_axis_under_a_row_of_names():
    data = text("id,b1,b2,b3,b4,b5\nWavelength,400,410,420,430,440\na,.1,.2,.3,.4,.5\nb,.2,.3,.4,.5,.6\n")
    assert list(data.features.index) == ["a", "b"]


@pytest.mark.parametrize(
    "own",
    [
        ["id", "submitdate", "lastpage", "startlanguage", "seed"],
        ["Respondent ID", "Collector ID", "Start Date", "Custom Data 1"],
        ["record_id", "redcap_repeat_instance", "intake_complete"],
        ["Duration (in seconds)", "Progress", "RecordedDate", "Q_RecaptchaScore", "T1_Page Submit"],
        ["state_code", "county_fips", "ISO numeric", "NAICS"],
    ],
)
def test_a_tools_own_columns_and_codes_are_descriptive(own):
    data = read(
        {name: RNG.integers(100, 110, 24) for name in own} | {"lines of code": COUNTS[:, 0], "Q2": 3.5}
    )
    assert list(data.features) == ["lines of code", "Q2"]
    assert set(data.annotations) == data.descriptive


def test_only_categories_are_left_open_to_clustering():
    days = [f"2024-03-{day:02}" for day in range(1, 25)]
    data = read(
        {
            "name": PEOPLE,
            "day": days,
            "shipped": 45_000.25 + COUNTS[:, 0] % 90,
            "plan": list("ab") * 12,
            "x": 1.5,
        }
    )
    assert set(data.annotations) - data.descriptive == {"plan"} and list(data.features) == ["x"]


def test_a_table_of_categories_alone_is_read():
    data = read({"vote": list("yn") * 12, "party": list("abc") * 8})
    assert (data.features.shape, list(data.annotations), data.descriptive) == (
        (24, 0),
        ["vote", "party"],
        set(),
    )
    assert text("vote,party\ny,a\n", header=True).annotations.shape == (1, 2)


@pytest.mark.parametrize(
    ("words", "numbers"),
    [
        (["Strongly Disagree", "Disagree", "Agree", "Strongly Agree"], [1, 2, 3, 4]),
        (
            ["Somewhat disagree", "Neither agree nor disagree", "Strongly agree", "Don't know"],
            [2, 3, 5, None],
        ),
        (["Strongly disagree", "Disagree", "Somewhat disagree", "Neutral", "Agree"], [1, 2, 3, 4, 6]),
        (["Very dissatisfied", "Dissatisfied", "Neutral", "Satisfied", "Very satisfied"], [1, 2, 3, 4, 5]),
        (["Never", "Rarely", "Sometimes", "Often", "Always"], [1, 2, 3, 4, 5]),
        (["Not at all important", "Slightly important", "Important", "Very important"], [1, 2, 3, 4]),
        (["Poor", "Fair", "Good", "Very good", "Excellent"], [1, 2, 3, 4, 5]),
        (["None", "Mild", "Moderate", "Severe"], [1, 2, 3, 4]),
        (["1 - Not at all", "2", "3", "4", "5 - Very much"], [1, 2, 3, 4, 5]),
        (["Very much (5)", "Not at all (1)", "So-so (3)"], [5, 1, 3]),
        (["1 = cold", "2 = warm", "3 = hot"], [1, 2, 3]),
        (["1", "5", "2", "-99", "3"], [1, 5, 2, None, 3]),
        (["1", "5", "2", "99", "3", "98"], [1, 5, 2, None, 3, None]),
        (["1", "4", "2", "-9", "3", "-8", "2"], [1, 4, 2, None, 3, None, 2]),
        (["-3.5", "12.25", "-9999", "7"], [-3.5, 12.25, None, 7]),
        (["-120", "-99", "-60", "4"], [-120, -99, -60, 4]),
        (["0", "1", "99", "2", "45", "0", "1", "17"], [0, 1, 99, 2, 45, 0, 1, 17]),
        (["9.5 p", "7", ": c", "12 be", "4.5(e)", "2.5"], [9.5, 7, None, 12, 4.5, 2.5]),
    ],
)
def test_values_are_read_as_they_were_meant(words, numbers):
    data = read({"first": words * 8, "second": words[::-1] * 8})
    np.testing.assert_array_equal(data.features["first"][: len(words)], np.array(numbers, float))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("region", ["1 - North", "2 - South", "3 - West"]),
        ("risk", ["low", "medium", "high"]),
        ("result", ["positive", "negative", "negative"]),
        ("class", ["Never", "Sometimes", "Always"]),
        ("size", ["12 cup", "14 cup", "9 cup"]),
    ],
)
def test_classes_stay_words(name, words):
    assert read({"x": NOISE[:, 0], name: words * 8}).annotations[name].tolist() == words * 8


def test_guesses_about_values_can_be_overruled():
    columns = {"q": [1, 2, -99, 4, 0] * 4, "a": ["Agree", "Strongly agree", "Disagree", "Agree"] * 5}
    assert read(columns).layout.missing_codes == ("-99",)
    assert read(columns, missing_codes=()).features["q"].min() == -99
    assert read(columns, missing_codes=[0, -99]).features["q"].count() == 12
    assert read(columns, annotation_columns="a").annotations["a"].tolist() == columns["a"]
    with pytest.raises(InputError, match="must be a number"):
        read(columns, missing_codes=["n/a"])


@pytest.mark.parametrize(
    ("headings", "names"),
    [
        (",Spring,,Autumn,\nplot,pH,N,pH,N", ["Spring pH", "Spring N", "Autumn pH", "Autumn N"]),
        ("plot,Spring,Spring,Autumn,Autumn\n,pH,N,pH,N", ["Spring pH", "Spring N", "Autumn pH", "Autumn N"]),
        ("plot,depth,Spring,,Autumn\n,,pH,N,pH", ["depth", "Spring pH", "Spring N", "Autumn pH"]),
        ("plot,Men,,Women,\n,2019,2020,2019,2020", ["Men 2019", "Men 2020", "Women 2019", "Women 2020"]),
        (",soil,soil,air,air\n,min,max,min,max\nplot,,,,", ["soil min", "soil max", "air min", "air max"]),
        (",Soil,,Air,\nplot,pH,N,wind,rain", ["pH", "N", "wind", "rain"]),
    ],
)
def test_heading_rows_are_joined_where_names_repeat(headings, names):
    data = text(headings + "\n" + "".join(f"{who},1.5,2.5,{n},4.5\n" for n, who in enumerate(PEOPLE[:6])))
    assert (list(data.features), list(data.features.index)) == (names, PEOPLE[:6])


@pytest.mark.parametrize(
    "columns",
    [
        {"id": range(1, 25), "Name": PEOPLE},
        {"rownames": range(1, 25), "who": PEOPLE},
        {"": range(24), "kind": list("ab") * 12, "Player Name": PEOPLE},
        {"rank": range(1, 25), "Title": [*PEOPLE[:23], PEOPLE[5]]},
    ],
)
def test_names_come_before_numbers(columns):
    assert list(read(columns | {"x": NOISE[:, 0]}).features.index[:23]) == PEOPLE[:23]


def test_a_column_of_classes_does_not_name_the_features():
    data = read({"type": ["coding", "other"] * 12, "what": GENES} | block("{}"), samples="columns")
    assert (list(data.features), list(data.feature_info)) == (GENES, ["type"])


def test_a_sample_sheet_need_not_repeat_the_quantity():
    sheet = "sample,organ\n" + "".join(f"{name},{name[:4]}\n" for name in reversed(SAMPLES))
    labels, _ = read_labels(sheet.encode(), list(block("LFQ intensity {}")))
    assert labels["organ"].tolist() == ["live"] * 3 + ["lung"] * 3
