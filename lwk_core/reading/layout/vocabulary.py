"""What the names of rows and columns say about a table's layout. `column_types` has those for types."""

import re

from lwk_core.column_types import THINGS, is_named

# A unit is matched on this many first characters.
_LONGEST_UNIT = 100
_SAMPLE_WORDS = rf"({THINGS})( ?(name|id))?|.*\b(id|identifier)|name|names|row ?names?|index|country|label"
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


def names_axis(name: str) -> bool:
    return is_named(
        r"(wave ?lengths?|wave ?numbers?|(raman|chemical) shift|m z|2 ?theta|binding energy|lambda nm)( .*)?"
        r"|wl|nm|cm 1|1 cm|ppm|mz|.* (in )?(nm|cm 1)|freq(uency)? [kmg]?hz",
        name,
    )


def may_name_features(name: str) -> bool:
    """Also the heading of a table of shares, animals or drugs."""
    return is_named(
        r"(symbol|accession|compound|lipid|tax(a|onomy)|genus|species|clade|pathway|marker)s?( name)?", name
    )


def names_variables(name: str) -> bool:
    """The column of a long table that says what was measured."""
    return names_features(name) or is_named(
        r"(variable|indicator|measure(ment)?|metric|parameter|question|item|series|attribute|trait|test|assay"
        r"|target|compound|species|symbol|marker|element|key)( (name|id|code))?",
        name,
    )


def names_values(name: str) -> bool:
    return is_named(
        r"(obs |observed )?(value|val|wert|valeur|valor)|result|response|answer|rating|expression", name
    )


def names_samples(name: str) -> bool:
    return is_named(_SAMPLE_WORDS, name)


def names_a_name(name: str) -> bool:
    return is_named(
        r"((?!first|last|middle|given|family)\w+ )?(name|title)|nom|nombre|player|athlete|company|school",
        name,
    )


def names_a_sample(name: str) -> bool:
    """Narrower than `names_samples`: "ID" and "name" could as well head a list of genes."""
    return is_named(f"({THINGS})( ?(name|id))?", name) and not names_features(name)


def names_features(name: str) -> bool:
    return is_named(f"(# )?({_FEATURE_WORDS})", name)


def describes_feature(name: str) -> bool:
    """A numeric column that stands beside the samples in a table of genes: a position, a length, a test."""
    return names_features(name) or is_named(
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


def describes_sample(name: str) -> bool:
    return is_named(
        r"group|class|label|batch|condition|treatment|replicate|sex|gender|age|time ?(point)?|eweight", name
    )


def is_generic_feature(name: str) -> bool:
    """A name such as x12 or feature_3, which says that the column is a variable."""
    return is_named(
        r"(x|f|q|pc|feat|feature|var|variable|col|dim|attr|attribute|pixel|px|gene|item) ?\d+", name
    )


def is_unit(word: str) -> bool:
    return re.fullmatch(_UNITS, word[:_LONGEST_UNIT].lower()) is not None


def readability(name: str) -> int:
    """How well a column under this name would label features for a person: 0 for not at all."""
    patterns = (
        r"description|label|question|title",
        r"(\w+ )?names?|metabolite|compound|genus|species",
        r"(.* )?(symbols?|gene names?)|(pg )?genes?|feature name|hugo|hgnc",
    )
    return max((rank for rank, pattern in enumerate(patterns, start=1) if is_named(pattern, name)), default=0)


def is_total(word: str) -> bool:
    return is_named(
        r"(grand |sub ?|column |overall )?(totals?|sum)|"
        r"summe|gesamt|insgesamt|totale|totaal|итого|合計|合计",
        word,
    )


def is_mean(word: str) -> bool:
    return is_named(r"(grand |column |overall )?(mean|average|avg|mittelwert|moyenne)", word)


def is_statistic(word: str) -> bool:
    return is_named(
        r"min(imum)?|max(imum)?|median|count|n|sd|se|sem|std|st ?dev|std dev|standard deviation", word
    )
