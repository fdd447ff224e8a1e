"""What is known about the exports of particular tools. To add a tool, add a row to `TOOLS`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Tool:
    """Patterns for columns match whole names, in lower case and with only their letters and digits."""

    name: str
    # The tool is recognised if `needed` of a file's columns match `signs`.
    signs: str = ""
    needed: int = 2
    samples: Literal["rows", "columns"] | None = None
    # The column that names the rows; of several, the first in the file.
    row_names: str = ""
    # Its columns that are no measurements.
    own: str = ""
    # Columns in which a + marks a row that is not data.
    flags: str = ""
    # These two match cells as they are written, in any file, since joining files loses the other signs.
    summary_rows: str = ""
    machine_heading: str = ""

    def columns(self, pattern: str, names: Sequence[str] | None) -> list[int]:
        return (
            [c for c, name in enumerate(names or ()) if re.fullmatch(pattern, _alphanumeric(name))]
            if pattern
            else []
        )


TOOLS = (
    Tool(
        "MaxQuant",
        signs="proteinids|majorityproteinids|numberofproteins|peptidecounts.*|leadingrazorprotein"
        "|onlyidentifiedbysite|(potential)?contaminant|razoruniquepeptides|fastaheaders?",
        samples="columns",
        own="id|numberofproteins|peptides|(?!protein).*ids|(unique|razor)*sequencecoverage|peptidecounts.*|bestmsms"
        "|sequencelengths?|ibaq(peptides)?|fraction(average|stddev|\\d+)|mass|pep|charges|.*position",
        flags="reverse|(potential)?contaminant|onlyidentifiedbysite",
    ),
    Tool(
        "FragPipe",
        signs="proteinprobability|toppeptideprobability|combined.*|indistinguishableproteins|numberpsm"
        "|maxpepprob|referenceintensity",
        samples="columns",
        own="proteinlength|.*probability|combined.*|numberpsm|maxpepprob|referenceintensity|coverage",
    ),
    Tool(
        "DIA-NN",
        signs="proteingroup|proteinids|firstproteindescription|n(proteotypic)?sequences|precursorid",
        samples="columns",
        row_names="precursorid",
        own="n(proteotypic)?sequences|proteotypic|precursorcharge|firstproteindescription",
    ),
    Tool("Spectronaut", signs="pg(protein|genes).*", needed=1, samples="columns", own="(pg|eg|pep)[a-z]+"),
    Tool(
        "Proteome Discoverer",
        signs="proteinfdrconfidence.*|sumpepscore|expqvalue.*|psms|aas|calcpi|mwkda",
        samples="columns",
        row_names="accession",
        own="sumpepscore|expqvalue.*|psms|aas|calcpi|mwkda|coverage|proteingroups|(razor|unique)?peptides.*|score.*",
    ),
    Tool("MZmine", signs="rowmz|rowretentiontime", samples="columns", row_names="rowid", own="row.*"),
    Tool(
        "XCMS", signs="mz(min|max|med)|rt(min|max|med)", samples="columns", own="(mz|rt)(min|max|med)?|npeaks"
    ),
    Tool("NanoString", signs="codeclass|accession", samples="columns", row_names="(probe)?name"),
    Tool("MetaPhlAn", signs="cladename", needed=1, samples="columns", own="ncbitaxid|cladetaxid"),
    Tool(
        "mothur", signs="num(otus|asvs)", needed=1, samples="rows", row_names="group", own="label|group|num.*"
    ),
    Tool(
        "PLINK",
        signs="fid|iid|pat|mat",
        needed=4,
        samples="rows",
        row_names="iid",
        own="[fi]id|[pm]at|sex|phenotype",
    ),
    Tool(
        "CellProfiler",
        signs="imagenumber|objectnumber",
        samples="rows",
        own="(image|object)number|numberobjectnumber|(metadata|location|parent).*|areashape(center|boundingboxm).*",
    ),
    Tool(
        "Qualtrics",
        signs="responseid|progress|durationinseconds|recordeddate|locationl(at|ong)itude"
        "|distributionchannel|responseset",
        samples="rows",
        row_names="responseid",
        own="(start|end|recorded)date|status|ipaddress|progress|durationinseconds|finished|response(id|set)"
        "|recipient.*|external(data)?reference|location(latitude|longitude|accuracy)|distributionchannel"
        "|userlanguage|q(recaptcha|relevantid).*|.*(firstclick|lastclick|pagesubmit|clickcount)",
        machine_heading=r"""^\{["']ImportId["']""",
    ),
    Tool(
        "SurveyMonkey",
        signs="respondentid|collectorid",
        samples="rows",
        row_names="respondentid",
        own="(respondent|collector)id|(start|end)date|(ip|email)address|(first|last)name|customdata\\d*",
    ),
    Tool(
        "LimeSurvey",
        signs="submitdate|lastpage|startlanguage|datesubmitted",
        samples="rows",
        own="(submit|start)date|date(stamp|submitted|started|lastaction)|lastpage|startlanguage|seed|token|ipaddr"
        "|refurl|(interview|total)time|(group|question)time.*",
    ),
    Tool(
        "REDCap", signs="redcap.*|recordid|.+complete", samples="rows", own="redcap.*|.+(complete|timestamp)"
    ),
    Tool(
        "Microsoft Forms",
        signs="starttime|completiontime|email",
        needed=3,
        samples="rows",
        own="(start|completion|lastmodified)time|email|name",
    ),
    Tool(
        "KoboToolbox",
        signs="uuid|submissiontime|validationstatus|submittedby",
        samples="rows",
        own="start|end|today|deviceid|uuid|submissiontime|(validation)?status|submittedby|index|version|notes|tags",
    ),
    Tool("HTSeq", summary_rows=r"__\w+|no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique"),
    Tool("STAR", summary_rows="N_(unmapped|multimapping|noFeature|ambiguous)"),
    Tool("featureCounts", summary_rows=r"Unassigned_[A-Z]\w+"),
    Tool("HUMAnN", summary_rows=r"UN(MAPPED|INTEGRATED|GROUPED)(\|.*)?"),
)
UNKNOWN = Tool("")
SUMMARY_ROW = "^(" + "|".join(tool.summary_rows for tool in TOOLS if tool.summary_rows) + ")$"
MACHINE_HEADING = "|".join(tool.machine_heading for tool in TOOLS if tool.machine_heading)

# A tool is recognised from this many columns at each end of the table, where its own columns stand.
_COLUMNS_SEARCHED = 60
# A column's name is matched on this many first characters.
_LONGEST_NAME = 200


def _alphanumeric(name: str) -> str:
    return re.sub(r"[\W_]+", "", name[:_LONGEST_NAME].lower())


def recognise(names: Sequence[str] | None) -> Tool:
    names = names or ()
    ends = set(map(_alphanumeric, [*names[:_COLUMNS_SEARCHED], *names[-_COLUMNS_SEARCHED:]]))
    for tool in TOOLS:
        if tool.signs and sum(bool(re.fullmatch(tool.signs, name)) for name in ends) >= tool.needed:
            return tool
    return UNKNOWN
