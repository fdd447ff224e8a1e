"""How people write numbers and missing values. Each function works on a whole array of strings."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

PLAIN_NUMBER = r"^-?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
# Spellings that mean "no value" in any column, and those that could be a category in a column of text.
NO_VALUE = r"(?i)^(|n/?a|nan|<na>|nat|null|\?|\\N|#n/a)$"
MISSING = (
    rf"{NO_VALUE}|^(n\.\s?[ad]\.?|n/?d|k\.\s?a\.|none|nil|missing|unknown|undefined|not available|\(?blank\)?"
    r"|[-+]nan|-?1\.#(ind|qnan)\d*|[-–—−.?*_…:]+|#[^!?]{3,12}[!?]|#nv|#{2,}|err:\d+|: ?@?[a-z]{1,3})$"
)
# Statistical offices mark a figure as provisional, estimated or the like: "9.36 ep", "7.2(p)".
_FLAG = r"[a-fipruz]{1,3}"
FLAGS = rf"([ \x{{a0}}]{_FLAG}| ?[(\[](?i:{_FLAG})[)\]])$"
FLAGGED = rf"^-?\d[\d.,]*{FLAGS}"
_INFINITY = r"(?i)^[-+−]?(inf|infinity|∞|1\.#inf)$"
_CURRENCY = (
    r"([A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|BRL|Rs\.?|kr\.?|zł|Kč|円|元)"
)
_GROUPED = r"[1-9]\d{0,2}((,\d{3})+|( \d{3})+|('\d{3})+)|[1-9]\d?(,\d\d)+,\d{3}"
_DIGITS = rf"(({_GROUPED}|\d+)(\.\d*)?|\.\d+)([eE][-+]?\d+|[dD][-+]\d+)?"
_AMOUNT = rf"({_CURRENCY} ?)?{_DIGITS} ?(%|{_CURRENCY}|[*†‡]+)?"
_NUMBER = (
    rf"^'?([-+]? ?{_AMOUNT}|{_CURRENCY} ?- ?{_DIGITS}|{_AMOUNT}-"
    rf"|({_CURRENCY} ?)?\( ?{_AMOUNT}\) ?(%|{_CURRENCY})?)$"
)
# Excel's accounting format writes zero as a currency sign and a dash.
_ACCOUNTING_ZERO = rf"^({_CURRENCY} *-|- *{_CURRENCY})$"
_SWAP_MARKS = np.arange(256, dtype=np.uint8)
_SWAP_MARKS[[ord("."), ord(",")]] = ord(","), ord(".")


def matches(text: pa.Array, pattern: str) -> np.ndarray:
    # Arrow compiles the pattern at every call, even for no strings.
    if not len(text):
        return np.zeros(0, bool)
    return pc.match_substring_regex(text, pattern).to_numpy(zero_copy_only=False)


def swap_marks(data: np.ndarray) -> bytes:
    """Exchange points and commas, after which a decimal comma reads like a decimal point."""
    return data.tobytes().translate(_SWAP_MARKS.tobytes())


def parse_numbers(text: pa.Array, decimal: str) -> np.ndarray:
    """The value of each string as typed (12% is 12), or NaN if it is no number under that decimal mark."""
    values = np.full(len(text), np.nan)
    values[matches(text, _INFINITY)] = np.inf
    text = _plain_characters(text)
    dashed = matches(text, r"^\D*-\D*$")
    values[np.flatnonzero(dashed)[matches(text.filter(dashed), _ACCOUNTING_ZERO)]] = 0
    if decimal == ",":
        # "12," is a number with its separator still attached, where "12." is a number.
        text = pc.replace_substring_regex(text, ",$", ",,")
        for old, new in (".", "\0"), (",", "."), ("\0", ","):
            text = pc.replace_substring(text, old, new)
    plain = matches(text, PLAIN_NUMBER)
    values[plain] = text.filter(plain).cast(pa.float64()).to_numpy()
    valid = ~plain & matches(text, r"\d")
    valid[valid] = matches(text.filter(valid), _NUMBER)
    if not valid.any():
        return values
    text = text.filter(valid)
    negative = matches(text, r"^\D*[-(]|-$")
    digits = pc.replace_substring_regex(text, r"^\D*[a-z]\. ?|^[^\d.]+|\D+$|[, ']", "")
    digits = pc.replace_substring(pc.ascii_lower(digits), "d", "e")
    parsable = matches(digits, PLAIN_NUMBER)
    magnitude = pc.if_else(parsable, digits, None).cast(pa.float64()).to_numpy(zero_copy_only=False)
    values[valid] = np.where(negative, -magnitude, magnitude)
    return values


def _plain_characters(text: pa.Array) -> pa.Array:
    """Full-width digits, typographic dashes and apostrophes and no-break spaces, as their ASCII forms."""
    if pc.all(pc.string_is_ascii(text)).as_py() is not False:
        return text
    # Normalising would turn 10² into 102.
    text = pc.utf8_normalize(pc.replace_substring_regex(text, r"\p{No}", "^"), "NFKC")
    return pc.replace_substring(pc.replace_substring_regex(text, "[−–‒‐‑]", "-"), "’", "'")
