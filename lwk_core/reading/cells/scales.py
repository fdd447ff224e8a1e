"""Answers that have an order: "Agree", "Often", "5 - Very much"."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache


@dataclass(frozen=True)
class Scale:
    """A pattern for each step, from the lowest. Forms differ in which of the steps they offer."""

    steps: tuple[str, ...]
    # Steps that count even if nobody chose them. On a two-sided scale, so does the opposite of a chosen one.
    usual: tuple[int, ...]
    two_sided: bool = False
    # Its words also name classes, so that one column of them is no sign of a questionnaire.
    names_classes: bool = False


_STRONG = "strongly|very|extremely|completely|totally|highly|definitely|entirely"
# A two-sided scale that shows fewer steps than this lacks the one between each end and the middle.
_FEWEST_STEPS = 4
# An answer is matched on this many first characters.
_LONGEST_ANSWER = 100


def _two_sided(low: str, high: str) -> Scale:
    def side(word: str) -> list[str]:
        degrees = (
            _STRONG,
            "moderately|mostly|fairly|quite|rather",
            "somewhat|tend to",
            "slightly|a little|mildly",
        )
        graded = [f"({degree}) ({word})|({word}) ({degree})" for degree in degrees]
        return [graded[0], word, *graded[1:]]

    either = f"({low}|{high})"
    middle = f"neutral|undecided|neither|neither {either} n?or {either}|neither nor"
    return Scale((*side(low), middle, *reversed(side(high))), (0, 10), two_sided=True)


def _degrees(word: str) -> Scale:
    steps = (
        f"not( at all)? ({word})( at all)?|un({word})",
        f"not (very|so|too) ({word})",
        f"slightly ({word})",
    )
    more = (f"({degree}) ({word})" for degree in ("somewhat", "moderately|fairly"))
    return Scale((*steps, *more, word, f"very ({word})", f"extremely ({word})"), (0, 6))


SCALES = (
    _two_sided("disagree", "agree"),
    _two_sided("dissatisfied|unsatisfied", "satisfied"),
    _two_sided("unlikely", "likely"),
    _two_sided("unhappy", "happy"),
    _two_sided("difficult|hard", "easy"),
    _two_sided("negative", "positive"),
    _two_sided("inaccurate|untrue", "accurate|true"),
    _two_sided("uncomfortable", "comfortable"),
    _two_sided("unimportant", "important"),
    _degrees(
        "important|useful|interested|interesting|confident|familiar|concerned|effective|helpful|likely|satisfied"
    ),
    Scale(
        (
            *(
                "never",
                "almost never|very rarely",
                "rarely|seldom",
                "occasionally",
                "sometimes|some of the time",
            ),
            *("about half the time|fairly often", "often|frequently", "usually|most of the time"),
            *("very often|very frequently", "almost always", "always|all (of )?the time"),
        ),
        (0, 4),
    ),
    Scale(
        ("never", "yearly", "(less than )?monthly|once a month", "weekly|once a week", "daily|every day"),
        (2, 3, 4),
    ),
    Scale(("not at all", "several days", "more than half the days", "nearly every day"), (0, 1, 2, 3)),
    Scale(
        (
            *("not at all|none at all", "very little", "a little( bit)?|slightly", "somewhat"),
            *(
                "moderately|a moderate amount",
                "quite a bit",
                "a lot|much|very",
                "very much|extremely|a great deal",
            ),
        ),
        (0,),
    ),
    Scale(
        (
            "very (poor|bad)|terrible",
            "poor|bad",
            "fair",
            "average|okay|ok|neutral|acceptable",
            "good",
            "very good",
            "excellent",
        ),
        (1, 4),
    ),
    Scale(("very low", "low", "medium|moderate|average", "high", "very high"), (1, 2, 3), names_classes=True),
    Scale(
        ("none|absent", "mild", "moderate", "severe", "very severe|extreme"), (1, 2, 3), names_classes=True
    ),
)
_NO_ANSWER = re.compile(
    r"(i )?(do not|don ?t|can ?t|cannot) (know|say|remember)( .*)?|dk( .*)?|refus(ed|al)( .*)?"
    r"|not sure|unsure|does not apply|inapplicable"
    r"|no (answer|response|opinion)|not (applicable|answered|asked|stated|ascertained)"
    r"|prefer not to (say|answer)|declined?( to answer)?|skipped|missing|n ?a|nap|iap"
)
_NUMBERED = (
    re.compile(r"\(?(?P<step>-?\d{1,2})(?: ?[-–—=:)]|\.| (?=\()) ?\(?(?P<words>[^\W\d].*?)\)?"),
    re.compile(r"(?P<words>[^\W\d].*?) ?(?:\(|[-–=] ?)(?P<step>\d{1,2})\)?"),
)
_DEGREE = re.compile(
    rf"(?i)\b({_STRONG}|not at all|somewhat|slightly|least|most|lowest|highest|best|worst)\b"
)


def _folded(word: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", word[:_LONGEST_ANSWER].lower()))


def is_no_answer(word: str) -> bool:
    return _NO_ANSWER.fullmatch(_folded(word)) is not None


def is_emphatic(word: str) -> bool:
    """True of "Agree" and "Very often", which only a scale would use."""
    return bool(_DEGREE.search(word) or "agree" in word.lower())


@lru_cache(maxsize=1)
def _patterns() -> list[re.Pattern[str]]:
    return [re.compile("|".join(f"(?P<s{n}>{step})" for n, step in enumerate(s.steps))) for s in SCALES]


def steps_of(word: str) -> dict[Scale, int]:
    """The scales on which the word is a step, and which step."""
    folded = _folded(word)
    found = ((scale, pattern.fullmatch(folded)) for scale, pattern in zip(SCALES, _patterns(), strict=True))
    return {scale: int(match.lastgroup[1:]) for scale, match in found if match and match.lastgroup}


def numbered(word: str) -> tuple[int, str] | None:
    """The two parts of "5 - Very much" or "Very much (5)"."""
    match = next(filter(None, (pattern.fullmatch(word[:_LONGEST_ANSWER]) for pattern in _NUMBERED)), None)
    return match and (int(match["step"]), match["words"])


def are_steps(words: Sequence[str]) -> bool:
    """Whether these labels of codes speak of degrees, as opposed to kinds."""
    parts = (numbered(word) or (0, word) for word in words)
    graded = [bool(steps_of(word) or _DEGREE.search(word)) for _, word in parts]
    return 2 * sum(graded) >= len(graded) > 0


def ranks(scale: Scale, chosen: Collection[int], few_answers: bool) -> dict[int, int]:
    """The steps that the form seems to have offered, counted from 1."""
    offered = {*chosen, *scale.usual}
    if scale.two_sided:
        last = len(scale.steps) - 1
        offered |= {last - step for step in offered} | ({last // 2} if few_answers else set())
        offered |= {1, last - 1} if len(offered) < _FEWEST_STEPS else set()
    return {step: rank for rank, step in enumerate(sorted(offered), start=1)}
