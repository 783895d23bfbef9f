"""The marks inside a number, which are read first.

Each reading respells the number in as many characters, so that every later step, and the matching
of replies, sees one spelling.
"""

import re
from collections.abc import Callable

from huiyin.text.normalise.ambiguities.clues import (
    AFTER_A_DATE,
    AFTER_A_QUANTITY,
    AFTER_NO_NOUN,
    CLAUSE_END,
    IS,
    IS_AN_AMOUNT,
    IS_MEASURED,
    TO,
)
from huiyin.text.normalise.evidence import Ambiguity, Sense, follows, left, precedes, right, shape
from huiyin.text.normalise.forms import Match
from huiyin.text.normalise.vocabulary import CURRENCY, VALUE_START
from huiyin.values.calendar import HALF_DAY, PERIOD
from huiyin.values.decimals import PLAIN_NUMBER

Respelling = Callable[[Match], str]


def _with_commas(number: Match) -> str:
    return re.sub(r"\D+", ",", number[0]).rjust(len(number[0]))


def _with_a_minus(number: Match) -> str:
    return f"−{number['bracketed'] or number['trailing']}".rjust(len(number[0]))


def _with_a_colon(time: Match) -> str:
    return f"{time['hour']}:{time['minute']}".ljust(len(time[0]))


THOUSANDS = Ambiguity[Respelling](
    r"(?<![\dA-Za-z])(?<!\d[.:/,， '’])(?<!\d, )[1-9]\d{0,2}"
    r"(?:([， '’])\d{3}(?>(?:\1\d{3})*)(?!\1\d)|, \d{3}(?!, \d))(?![\d:/])",
    Sense(
        _with_commas,
        strong=[left(f"{CURRENCY} ?[-−–]?")],  # ¥7 300
        fair=[
            shape(".*，.*") & IS_AN_AMOUNT,  # 13，500元
            shape(r".*\D0\d\d.*|.*['’].*"),  # 7 050 and 7'300
        ],
        weak=[
            IS_MEASURED | right(r"\.\d"),
            follows("quantity", "signed", "currency", past=f"{IS}[-−–—]? ?") | AFTER_NO_NOUN,
            left("^|[-−，。：:(（]") & IS_MEASURED,
            shape(r"\d\d?(?:\D\d{3}){2,}"),
        ],
        against=[
            follows("id", "dial", "key", "weekday", past=IS) & ~AFTER_A_QUANTITY,  # 房间5，300元
            follows("label", past=IS),  # 方案2 500元
            left(r"[A-Za-z] |\d[月:点-]") & ~left(f"{CURRENCY} "),  # iPhone 15 999元
            precedes("rank", "room"),  # 101，102室
            shape(r"\d*0(?:\D[1-9]\d0){2,}"),  # 50，100，200元
        ],
    ),
)

ACCOUNTANTS_MINUS = Ambiguity[Respelling](
    rf"[(（](?P<bracketed>{CURRENCY}?{PLAIN_NUMBER})[)）]"
    rf"|(?<![-\d.,:/])(?P<trailing>{PLAIN_NUMBER})-(?![-\dA-Za-z]| ?{VALUE_START})",
    Sense(
        _with_a_minus,
        needs=follows("signed", past=f"{IS}(?:{CURRENCY} ?)?"),
        fair=[
            precedes("currency", "scale"),  # 余额(500)元 and 余额500-元
            left(f"{CURRENCY} ?|[是为系]"),  # 余额是(500)
            shape(".*-") & right(CLAUSE_END),  # 余额500-。
        ],
    ),
)

_ANY_TIME = r"\d\d?(?:[.:]?\d\d|[点时])?(?:hrs?)? *"
TIME_WITHOUT_A_COLON = Ambiguity[Respelling](
    r"(?<![\d.:])(?P<hour>\d(?=\.)|[01]\d|2[0-4])(?:\.|(?=\d\d ?hrs?\b))(?P<minute>[0-5]\d)"
    r"(?: ?hrs?\b)?(?!\d|\.\d)",
    Sense(
        _with_a_colon,
        needs=~IS_MEASURED | precedes("event") | right("分(?!钟)"),
        strong=[
            follows("period"),  # 上午9.30
            right(f"(?:{TO}{_ANY_TIME})? ?{HALF_DAY}"),  # 9.30am and 9.30-11am
        ],
        fair=[
            left(f"(?:(?:{PERIOD}) ?{_ANY_TIME}|{HALF_DAY} ?){TO} ?"),  # 上午9点至11.30
            follows("when", past=f"{IS}{_ANY_TIME}{TO}") & left(TO),  # 时间9.30-18.00
            follows("when", past=IS) & right(f"{TO}{_ANY_TIME}"),
            shape(r"0\d{3}.*"),  # 0930hrs
        ],
        weak=[
            shape(r"0\d.*|\d{4}.*"),
            follows("when", past=IS) | AFTER_A_DATE,
            precedes("event"),
            left(rf"\d{{4}}(?:hrs?)? *{TO}"),
        ],
    ),
)

RESPELLINGS = (THOUSANDS, ACCOUNTANTS_MINUS, TIME_WITHOUT_A_COLON)
