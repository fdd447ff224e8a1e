"""What the names of rows and columns give away. Patterns match whole words, so "lipid" holds no "id"."""

import re
from functools import lru_cache

_THINGS = (
    "sample|subject|patient|participant|respondent|customer|cust|client|user|member|student|employee|emp|"
    "person|passenger|account|order|invoice|ticket|transaction|record|row|case|obs|observation|specimen|"
    "serial|item|product|store|loan|policy|movie|gene|probe|acct|contract|kunden?|cliente|klant"
)
_SAMPLE_WORDS = rf"({_THINGS})( ?(name|id))?|.*\b(id|identifier)|name|names|row ?names?|index|country|label"
_FEATURE_WORDS = (
    r"(genes?|probes?|probe ?sets?|transcripts?|features?|variables?|proteins?|peptides?|metabolites?|"
    r"analytes?|otus?|asvs?|taxon|mi ?rnas?|mi ?r|snps?|cp ?g|ensembl|entrez|hgnc|hugo|refseq|uniprot)"
    r"( ?(genes?|transcript|stable|ids?|names?|symbols?|groups?|identifier|accession( number)?"
    r"|description|id s))*"
    r"|id ref|tracking id|(composite element|hybridization) ref|external gene name"
    r"|ens ?gene|ncbi( gene)?( id)?|target id"
)
_UNITS = (
    r"[(\[].*[)\]]|units?|-|%|‰|°[cf]?|deg ?[cf]?|\W?\$|€|£|usd|eur|gbp|ppm|ppb|mmhg|bpm|years?|yrs?|days?|"
    r"continuous|discrete|numeric|float\d*|int\d*|integer|double|<dbl>|<int>|"
    r"h|hrs?|min|sec|in|ft|lbs?|count|a\.?u\.?|([kcmµμund]?(m|g|l|s|mol|pa|hz|v|w|j)[²³23]?/?){1,2}"
)


@lru_cache(maxsize=64)
def _phrase(name: str) -> str:
    """Lower-case words, whether the name was written CustomerID, customer_id or Customer.Id."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=^ID)(?=[A-Z][a-z])", " ", name[:100])
    return " ".join(re.findall(r"[^\W_]+|#", spaced.lower()))


def _is(pattern: str, name: str) -> bool:
    return re.fullmatch(pattern, _phrase(name)) is not None


def is_placeholder(name: str) -> bool:
    """No name, or the one that pandas or R makes up for an unnamed column."""
    return re.fullmatch(r"|Unnamed: \d+|\.\.\.\d+", name) is not None


def names_identifier(name: str) -> bool:
    """True if whole numbers under this name identify something, even when they repeat."""
    return _is(
        rf".*\b(id|uid|uuid|identifier)|#|row ?names?|subject|participant|respondent"
        r"|sku|barcode|\w+nummer|id (no|nr|number|code)"
        rf"|({_THINGS}) ?(id|key|code|no|nr|num|number|code number|#)"
        r"|(id|n|nº|no|num[eé]ro|n[uú]mero|code|c[oó]digo) (de )?(client|cliente)",
        name,
    )


def names_code(name: str) -> bool:
    """Telephone, postal, card and other codes: no measurements, and no names for the samples either."""
    return _is(
        r".*\b(zip ?code|postal code|post ?code|phone( number| no)?|ssn|isbn)|zip|fax|tel|iban"
        r"|(mobile|fax|card|credit card) (no|number)|t[eé]l[eé](phone|fon[eo]?)"
        r"|plz|postleitzahl|(code|c[oó]digo) postal"
        r"|(?!.* of ).+ (code|cd)|(.* )?(fips|geoid|naics|isco|nace|m49|ccn3|ean|upc)( .*)?|sic|zip ?5"
        r"|(.* )?iso ?(3166 ?1? ?)?(n3|3n|num|numeric|number)"
        r"|(country|state|county|area|post|tax) ?(code|id)",
        name,
    )


def may_name_identifier(name: str) -> bool:
    """True if whole numbers under this name identify something, provided that they are all different."""
    return _is(
        r"id .*|no|nr|s no|sr no|sample|patient|customer|row|case|obs|key"
        r"|pid|mobile|code|c[oó]digo",
        name,
    )


def names_counter(name: str) -> bool:
    # R calls a column of row numbers X when it reads its own file back.
    return (
        is_placeholder(name)
        or name in ("X", "X.1")
        or _is(
            r"row ?names?|(row )?(index|idx|n|no|nr|num|number)"
            r"|row|rank|order|seq|counter|level 0|unnamed 0 \d",
            name,
        )
    )


def names_date(name: str) -> bool:
    return _is(
        r"(.* )?(date|datum|fecha|timestamp|datetime|dob|birthday|born|joined|created|updated)( .*)?", name
    )


def may_name_date(name: str) -> bool:
    """True if numbers under this name are dates, provided that they could be recent days in a spreadsheet."""
    return _is(
        r"(.* )?(opened|closed|started|ended|hired|founded|shipped|delivered|signed|registered"
        r"|admitted|discharged|expires|expiry|due|since|until|signup|start|end|day"
        r"|when|seen|visit|login|purchased?|modified)|.* (at|on)",
        name,
    )


def names_time(name: str) -> bool:
    return _is(
        r"(fiscal |survey )?(year|yr|jahr|ann[eé]e|a[nñ]o)|time( ?(point|period))?|period|quarter"
        r"|month|weeks?|days?|date|hours?|wave|visit|round|session",
        name,
    )


def names_axis(name: str) -> bool:
    return _is(
        r"(wave ?lengths?|wave ?numbers?|(raman|chemical) shift|m z|2 ?theta|binding energy|lambda nm)( .*)?"
        r"|wl|nm|cm 1|1 cm|ppm|mz|.* (in )?(nm|cm 1)|freq(uency)? [kmg]?hz",
        name,
    )


def may_name_features(name: str) -> bool:
    """Also the heading of a table of shares, animals or drugs."""
    return _is(
        r"(symbol|accession|compound|lipid|tax(a|onomy)|genus|species|clade|pathway|marker)s?( name)?", name
    )


def names_variables(name: str) -> bool:
    """The column of a long table that says what was measured."""
    return names_features(name) or _is(
        r"(variable|indicator|measure(ment)?|metric|parameter|question|item|series|attribute|trait|test|assay"
        r"|target|compound|species|symbol|marker|element|key)( (name|id|code))?",
        name,
    )


def names_values(name: str) -> bool:
    return _is(
        r"(obs |observed )?(value|val|wert|valeur|valor)|result|response|answer|rating|expression", name
    )


def names_samples(name: str) -> bool:
    return _is(_SAMPLE_WORDS, name)


def names_a_name(name: str) -> bool:
    return _is(
        r"((?!first|last|middle|given|family)\w+ )?(name|title)|nom|nombre|player|athlete|company|school",
        name,
    )


def names_a_sample(name: str) -> bool:
    """Narrower than `names_samples`: "ID" and "name" could as well head a list of genes."""
    return _is(f"({_THINGS})( ?(name|id))?", name) and not names_features(name)


def names_features(name: str) -> bool:
    return _is(f"(# )?({_FEATURE_WORDS})", name)


def describes_feature(name: str) -> bool:
    """A numeric column that stands beside the samples in a table of genes: a position, a length, a test."""
    return names_features(name) or _is(
        r"chr|chrom|chromosome( name)?|"
        r"(gene |transcript |effective )?(start|end|stop|length|width)( position| bp)?|"
        r"strand|pos|position|base mean|log ?2? ?(fold change|fc)|fold change|lfc se|stat|"
        r"(adj |adjusted )?[pq] ?val(ue)?|"
        r"p ?adj|fdr|ave expr|log cpm|gc( content)?|gweight|total|sum|mean|average|"
        r"(average )?(m z|mz|rt|retention (time|index))( min| s| sec)?|charge|ccs|"
        r"(exact |neutral |monoisotopic )?mass|"
        r"mol weight( k da)?|(razor )?unique peptides|sequence (length|coverage)|ms ms count|score|intensity",
        name,
    )


def names_classes(name: str) -> bool:
    """A column that is better kept in its own words, even if they have an order."""
    return _is(
        r"(.* )?(class|label|target|group|condition|treatment|outcome|diagnosis|cluster|segment)", name
    )


def describes_sample(name: str) -> bool:
    return _is(
        r"group|class|label|batch|condition|treatment|replicate|sex|gender|age|time ?(point)?|eweight", name
    )


def is_generic_feature(name: str) -> bool:
    """A name such as x12 or feature_3, which says that the column is a variable."""
    return _is(r"(x|f|q|pc|feat|feature|var|variable|col|dim|attr|attribute|pixel|px|gene|item) ?\d+", name)


def is_unit(word: str) -> bool:
    return re.fullmatch(_UNITS, word[:100].lower()) is not None


def readability(name: str) -> int:
    """How well a column under this name would label features for a person: 0 for not at all."""
    patterns = (
        r"description|label|question|title",
        r"(\w+ )?names?|metabolite|compound|genus|species",
        r"(.* )?(symbols?|gene names?)|(pg )?genes?|feature name|hugo|hgnc",
    )
    return max((rank for rank, pattern in enumerate(patterns, start=1) if _is(pattern, name)), default=0)


def is_total(word: str) -> bool:
    return _is(
        r"(grand |sub ?|column |overall )?(totals?|sum)|"
        r"summe|gesamt|insgesamt|totale|totaal|итого|合計|合计",
        word,
    )


def is_mean(word: str) -> bool:
    return _is(r"(grand |column |overall )?(mean|average|avg|mittelwert|moyenne)", word)


def is_statistic(word: str) -> bool:
    return _is(r"min(imum)?|max(imum)?|median|count|n|sd|se|sem|std|st ?dev|std dev|standard deviation", word)
