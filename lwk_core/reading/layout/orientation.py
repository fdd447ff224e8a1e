"""Weighs the signs that samples are columns. Strong evidence flips the table; less only asks."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from lwk_core import column_types
from lwk_core.reading.cells.kinds import NUMBER, TEXT, Cells, count
from lwk_core.reading.context import ReadContext
from lwk_core.reading.grid import RawTable
from lwk_core.reading.layout import vocabulary
from lwk_core.reading.layout.axes import is_monotone
from lwk_core.reading.layout.blocks import find_blocks, names_a_quantity
from lwk_core.reading.layout.header import Header
from lwk_core.reading.layout.tools import Tool
from lwk_core.wording import counted, quote

SAMPLED = 500
_FLIP, _ASK = 4, 2
_TOP_ROWS = 20
# Genomes have tens of thousands of genes; a longer table of bare numbers is more likely a log of records.
_MOST_FEATURES = 70_000
_FEATURE_CODE = re.compile(
    r"ENS[A-Z]*[GTP]\d{6}|\S+_at$|ILMN_\d|A_\d\d_P\d|cg\d{8}$|[NX][MRP]_\d|\w{3}-(miR|let)-|AT\dG\d{5}|FBgn\d"
    r"|WBGene\d|Y[A-P][LR]\d{3}[WC]|rs\d{3,}$|HMDB\d|chr\w+[:_-]\d+|(sp|tr)\||(?i:z?otu|asv)[ _]?\d"
    r"|[ACGT]{50}|[dk]__[A-Z]|[pcofgs]__[A-Z]|([OPQ]\d[A-Z][A-Z\d]{2}\d|A0A\w{7})([-;]|$)|GO:\d"
    r"|[A-Z][A-Za-z\d]{1,3}[ (]\(?[dOP]?-?\d\d?:\d\d?(\)|[/_;]|$)"
)
_WELL_KNOWN_GENE = re.compile(
    r"(?i)(ACTB|GAPDH|TP53|MYC|EGFR|BRCA[12]|KRAS|PTEN|TNF|A1BG|A2M|XIST|B2M|VIM|FOS|JUN|ESR1|ERBB2|MT-\w+"
    r"|(RP[LS]|IL|CD|KRT|COL|SLC|ZNF|CXCL|CCL|HOX[A-D]|CYP|ABC[A-G]|SOX|STAT|CDK|MMP)\d{1,3}([A-Z]\d*)?)$"
)
# QIIME names a sequence by its MD5 digest.
_DIGEST = re.compile("[0-9a-f]{32}$")
_SAMPLE_NUMBER = re.compile(r"(?i)(s|c|r|p|id|row|obs|cell|cust(omer)?|user|case|resp|subj)?[ _.-]?\d+$")
_SAMPLE_CODE = re.compile(
    r"GSM\d+|TCGA[-.]|GTEX[-.]|[SED]RR\d+|(.*[_.])?[ACGT]{14,18}\b|(?i:.*\.(bam|cel|raw|mzx?ml|rcc)\b)"
)
_SAMPLE_WORD = re.compile(r"(?i)(sample|patient|subject|donor|mouse)[ _.-]?(\d|[A-Z]$)")
_CONDITION = re.compile(
    r"(?i)(^|[\W_])(ctr?l|control|trt|(un)?treat(ed|ment)?|wt|ko|kd|mut(ant)?|mock|dmso|veh(icle)?|tumou?r|normal"
    r"|rep(licate)?)($|[\W_\d])"
)


@dataclass(frozen=True)
class TablePreview:
    """A sample of a table's names and numbers: enough to judge whether its samples are rows or columns."""

    n_rows: int
    n_columns: int
    # Evenly spaced rows of the first numeric columns, and those columns' names.
    numbers: np.ndarray
    names: list[str]
    # The heading and the first cells of each column that could name the rows.
    name_columns: list[tuple[str, list[str]]] = field(default_factory=list)
    # What the layout says outright, as the end of a sentence.
    statement: str | None = None
    has_label_rows: bool = False
    n_text_columns: int = 0


def preview_table(table: RawTable, cells: Cells, header: Header, tool: Tool) -> TablePreview:
    body = np.arange(header.next_row, cells.grid.shape[0])
    top, spaced = body[:SAMPLED], body[:: len(body) // SAMPLED + 1]
    names = header.names or [""] * cells.grid.shape[1]
    words, numbers = (count(cells.kinds[top] == kind, 0) for kind in (TEXT, NUMBER))
    textual = np.flatnonzero(words > numbers).tolist()
    # The corner may be behind an empty margin or an unnamed counter, or at the far end of the header.
    first = next(
        (c for c, name in enumerate(names) if c in textual[:1] or not column_types.is_placeholder(name)), 0
    )
    statement = f"{tool.name} writes them that way" if tool.samples == "columns" else None
    for column in [first, *(textual if textual == [len(names) - 1] else [])]:
        statement = statement or _corner_statement(names[column], top, column, cells)
    unnamed = header.names is not None and column_types.is_placeholder(names[0])
    numeric = np.flatnonzero(numbers > words)
    numeric = numeric[numeric > 0] if unnamed or column_types.names_identifier(names[0]) else numeric
    name_columns = [] if table.row_names is None else [("", table.row_names[:SAMPLED])]
    name_columns += [("", labels[:SAMPLED]) for labels in list(table.row_labels.values())[:3]]
    for column in textual[:3] or [0] * vocabulary.names_a_sample(names[0]):
        name_columns.append((names[column], cells.grid.words(top, [column]).to_pylist()))
    given = header.names or next(iter(table.column_labels.values()), None)
    return TablePreview(
        len(body),
        len(numeric),
        cells.numbers[np.ix_(spaced, numeric[:SAMPLED])],
        [given[column] for column in numeric[:SAMPLED]] if given else [],
        [(name, words) for name, words in name_columns if 2 * len(set(words)) > len(words)],
        statement,
        any(_groups_columns(row, numeric[:SAMPLED], cells) for row in body[:_TOP_ROWS]),
        len(textual),
    )


def _corner_statement(name: str, rows: np.ndarray, column: int, cells: Cells) -> str | None:
    """Why this heading shows that rows are features, or None.

    "protein" over amounts does not, nor does "gene" over a few repeated categories.
    """
    values = cells.numbers[rows, column]
    values = values[np.isfinite(values)]
    if vocabulary.names_axis(name) and len(values) >= max(5, len(rows) / 2) and is_monotone(values[None])[0]:
        return f"{quote(name)} is the axis of a spectrum"
    if not vocabulary.names_features(name):
        return None
    words = [word for word in cells.grid.words(rows, [column]).to_pylist() if word]
    codes = re.search(r"(?i)id|entrez|gene$|probe", name) and (values == np.rint(values)).all()
    lists = (codes or len(values) <= len(words) / 2) and len(set(words)) > len(words) / 2
    return f"the corner cell {quote(name)} says that rows are features" if lists else None


def _groups_columns(row: int, numeric: np.ndarray, cells: Cells) -> bool:
    """A named row such as "Tissue, liver, liver, lung", as opposed to units or a survey's questions."""
    if not len(numeric) or (cells.kinds[row, numeric] == TEXT).mean() < 0.8:
        return False
    words = set(cells.grid.words([row], numeric).to_pylist())
    units = any(vocabulary.is_unit(word) and not word.isupper() for word in words)
    return (
        (cells.kinds[row, : numeric[0]] == TEXT).any() and 1 < len(words) <= 0.7 * len(numeric) and not units
    )


def orient(preview: TablePreview | None, flip_reason: str | None, context: ReadContext) -> tuple[bool, bool]:
    """Whether to flip, and whether to ask. `preview` is None where the format settles the matter."""
    weight, reason = (_FLIP, flip_reason) if flip_reason else (0, None)
    if preview and not flip_reason and context.asked.samples == "auto":
        signs = sorted(_signs(preview), key=lambda sign: -sign[0])
        weight, reason = (
            sum(each for each, _ in signs),
            " and ".join(why for each, why in signs[:2] if each > 0),
        )
    flipped = context.asked.samples == "columns" or (context.asked.samples == "auto" and weight >= _FLIP)
    context.set_layout(samples="columns" if flipped else "rows")
    if flipped:
        why = "as you asked" if context.asked.samples == "columns" else f"because {reason}"
        context.note(f"The table was flipped: its columns are the samples and its rows the features, {why}.")
    doubtful = not flipped and context.asked.samples == "auto" and weight >= _ASK
    if doubtful and preview:
        context.note(
            f"Rows were read as samples, but {reason}. If the samples are the "
            f"{counted(preview.n_columns, 'column')}, flip it."
        )
    return flipped, doubtful


def _signs(preview: TablePreview) -> list[tuple[int, str]]:
    """Each with its weight, which is negative if it speaks for rows."""
    if preview.statement:
        return [(_FLIP, preview.statement)]
    names, lists = preview.names, [words for _, words in preview.name_columns]
    samples = (
        [name for name in names if not vocabulary.describes_feature(name)]
        if names
        else range(preview.n_columns)
    )
    if len(samples) < 2 or _mostly(_FEATURE_CODE, names) or _has_genes(names):
        return []
    coded = next((words for words in lists if _mostly(_FEATURE_CODE, words)), None)
    corners = [corner for corner, _ in preview.name_columns]
    # Sample names on the rows settle it, unless the rows are plainly something else as well.
    rows_are_samples = not (coded or preview.has_label_rows) and (
        any(map(vocabulary.names_a_sample, corners))
        or any(_mostly(pattern, words) for words in lists[:1] for pattern in (_SAMPLE_CODE, _SAMPLE_WORD))
        or any(map(vocabulary.is_generic_feature, names))
    )
    if rows_are_samples:
        return []
    named = bool(lists) and not _mostly(_SAMPLE_NUMBER, lists[0])
    numbers = np.nan_to_num(preview.numbers).clip(-1e100, 1e100)
    alike = len(samples) > 2 and len(numbers) > 4 and _have_similar_spread(numbers)
    together = alike and len(samples) > 3 and _columns_covary(numbers)
    answers = bool((numbers == np.rint(numbers)).all() and np.abs(numbers).max(initial=0) <= 10)
    unnamed = all(re.fullmatch(r"V?\d+", name) for name in names)
    numbered = sum(bool(re.search(r"\d", name)) for name in names) >= 0.8 * len(names)
    bare = not lists and not preview.n_text_columns
    tall = (named or bare) and alike and max(500, 5 * preview.n_columns) <= preview.n_rows <= _MOST_FEATURES
    tall &= (preview.n_columns >= 20 and (unnamed or (numbered and named))) or (
        together and (unnamed or named)
    )
    quantities = named and any(map(names_a_quantity, names)) and len(find_blocks(names)) > 0
    signs = (
        (4, coded, f"row names such as {quote((coded or [''])[0])} are those of features"),
        (4 if named else 2, _mostly(_SAMPLE_CODE, names), "the columns have the codes of samples"),
        (2, _mostly(_SAMPLE_WORD, names), "the columns are named like samples"),
        (2, named and not answers and _are_replicates(names), "the columns are named like replicates"),
        (1, named and _mostly(_CONDITION, names), "the columns are named after conditions"),
        (3 if numbered else 2, quantities, "the columns give one quantity for several samples"),
        (2, named and alike and _mostly(_DIGEST, lists[0]), "the rows are named like sequence variants"),
        (2, any(map(_has_genes, lists)), "the rows are named like genes"),
        (3, any(map(vocabulary.names_features, corners)), "a column of names lists features"),
        (1, any(map(vocabulary.may_name_features, corners)), "the corner cell could head a list of features"),
        (2, preview.has_label_rows, "a row of text sorts the columns into groups"),
        (1, named and together and not tall, "the columns rise and fall together, as samples do"),
        (2, tall, "the shape suggests many features of a few samples"),
    )
    return [(weight, why) for weight, holds, why in signs if holds]


def _mostly(pattern: re.Pattern[str], names: list[str]) -> bool:
    found = pattern.search if pattern is _CONDITION else pattern.match
    return sum(bool(found(name[:200])) for name in names) > len(names) / 2


def _has_genes(names: list[str]) -> bool:
    families = {name.rstrip("0123456789").upper() for name in names if _WELL_KNOWN_GENE.match(name)}
    return len(families) >= 3


def _are_replicates(names: list[str]) -> bool:
    """Such as liver_1, liver_2, lung_1, lung_2; but not A1, A2, B1, B2, or sales_2019, sales_2020."""
    parts = (re.fullmatch(r"(.*[^\W\d_].*?)(?:(?<!\d)\d\d?|[ _.-][A-Da-d])", name[:200]) for name in names)
    stems = Counter(part[1] for part in parts if part and len(part[1].strip("_.- ")) > 1)
    repeated = [uses for uses in stems.values() if uses > 1]
    return len(repeated) > 1 and sum(repeated) >= 0.7 * len(names)


def _have_similar_spread(numbers: np.ndarray) -> bool:
    spread = np.abs(numbers - np.median(numbers, axis=0)).mean(axis=0)
    low, high = np.quantile(spread, [0.1, 0.9])
    return bool(0 < high < 4 * low)


def _columns_covary(numbers: np.ndarray) -> bool:
    """Whether most of the variance lies between rows, as when samples agree on which genes are abundant."""
    levels = np.arcsinh(numbers)
    return bool(levels.mean(axis=1).var() > 0.7 * levels.var())
