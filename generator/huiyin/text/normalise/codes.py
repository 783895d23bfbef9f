"""The forms that are said a character at a time: phone numbers, ids, codes and Latin words."""

import re

from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Role
from huiyin.text.normalise.amounts import REST_OF_SUM
from huiyin.text.normalise.forms import PAUSE, Match, Said, followed_by, form, preceded_by
from huiyin.text.normalise.numerals import cardinal, spelled
from huiyin.text.normalise.vocabulary import CURRENCY, CURRENCY_NAME, MEASURE, UNIT, word_for
from huiyin.values.decimals import NUMBER

_IS = "(?:号码?)?[是为系]?[:： ]*"
"""The pattern of what may lie between a cue and its number, such as 号码是 or a colon."""
_PHONE_CUE = f"(?:电话|手机|热线|传真|分机|座机|致电|拨打?|打给|(?i:tel)){_IS}"
"""The pattern of words that introduce a phone number."""
_ID_CUE = (
    "(?:[编单卡账帐尾工学证票牌型序房座户水件次班]号|[号代编密证件权认取餐]码|邮编|车次|航班|房间"
    f"|订单|账户|户口|身份证|(?i:id|qq)){_IS}"
)
"""The pattern of words that introduce an id, such as an order number."""
_PHONE = (
    r"(?:\+\d{1,3}[- ]?)?(?:1[3-9]\d([- ]?)\d{4}\1\d{4}|[48]00([- ]?)\d{3,4}\2\d{3,4})"
    r"|0\d{2,3}[- ]\d{3,4}[- ]?\d{4}|\+\d{1,3}(?:[- ]\d{3,8}){1,3}"
)
"""The pattern of a mainland mobile, 400 or 800 number, or of one with an area or country code."""
_QUANTITY = rf" ?[多余]?(?:[%‰]|{UNIT}|{CURRENCY}|{MEASURE})"
"""The pattern of any unit, currency or measure word that makes the digits before it an amount."""
_CERTAIN_QUANTITY = rf" ?(?:[%‰]|{UNIT}|{CURRENCY}|{CURRENCY_NAME}|[万亿个人股]|分钟)"
"""The pattern of the suffixes that mark an amount even where the digits look like a code."""


@form(rf"(?:{_PHONE})(?![\dA-Za-z]|[-.]\d|{_CERTAIN_QUANTITY})")
def phone_number(match: Match, dialect: Dialect) -> Said:
    """Say anything shaped like a phone number digit by digit, with 幺 for 1: 021-5555 0123."""
    return _in_groups(match[0], dialect, one="yao")


@form(r"\d{3}\d*+(?>(?:-\d++| \d{3}\d*+(?![-:/年])){0,7})(?![A-Za-z]|\.\d|,\d{3}(?!\d))")
def announced_number(match: Match, dialect: Dialect) -> Said | None:
    """Say three or more digits one by one, if the words beside them mark a phone number or an id.

    拨打110 is 拨打幺幺零, and 尾号1234 is 尾号一二三四.
    """
    if followed_by(f"{_CERTAIN_QUANTITY}| ?[单笔件张份]", match):
        return None
    if preceded_by(_PHONE_CUE, match):
        return _in_groups(match[0], dialect, one="yao")
    is_id = preceded_by(_ID_CUE, match) or followed_by(" ?(?:室|号?房间|号房)", match)
    return _in_groups(match[0], dialect) if is_id else None


@form(rf"(?!{REST_OF_SUM})(?>(?:\d++(?:-\d++){{2,}}|\d*+(?:\*{{2,32}}+\d++)+)(?:\.\d++)*)")
def chained_digits(match: Match, dialect: Dialect) -> Said:
    """Say digits one by one if they have two or more hyphens, or are masked as in 6222****1234."""
    return _in_groups(match[0], dialect)


@form(
    r"(?>0\d++-\d++|\d++-0\d++|\d{10,}+(?<!0{6})|\d{4}(?: \d{4}){2,4}(?!\d)(?: \d{1,3}(?!\d))?)"
    rf"(?![A-Za-z]|\.\d|{_QUANTITY})"
)
def identifier(match: Match, dialect: Dialect) -> Said:
    """Say an id digit by digit, with a pause between its groups.

    An id is two hyphenated groups of which one starts with 0, a card number in groups of four, or
    ten or more digits that do not end in six zeros.
    """
    return _in_groups(match[0], dialect)


@form(rf"(\d{{3,4}})-(\d{{4}})(?![\dA-Za-z]|\.\d|{_QUANTITY})")
def local_phone_number(match: Match, dialect: Dialect) -> Said | None:
    """Say a phone number such as 2888-1234 digit by digit. 1000-2500 and 1999-2999 are ranges."""
    is_range = int(match[1]) < int(match[2]) and {match[1][-1], match[2][-1]} <= {"0", "9"}
    return None if is_range else _in_groups(match[0], dialect, one="yao")


@form(r"(?P<letter>[vV]?)(?P<numbers>\d++(?:\.\d++){2,})")
def dotted(match: Match, dialect: Dialect) -> Said:
    """Say a version or an IP address: 2.10.1 is 二点十点一.

    A part of two digits is said as a number, and any other digit by digit: 192 is 一九二.
    """
    said = spelled(match["letter"], dialect)
    for part in re.findall(r"\.|\d+", match["numbers"]):
        said += (cardinal if len(part) == 2 else spelled)(part, dialect)
    return said


@form(rf"(?!{CURRENCY} ?-?\d)[A-Za-z]++(?=-?{NUMBER}{_CERTAIN_QUANTITY})")
def word_before_amount(match: Match, dialect: Dialect) -> Said:
    """Spell only the letters before an amount, so that GDP5.2% is not read as one code."""
    return spelled(match[0], dialect)


@form(
    rf"(?!{CURRENCY} ?-?\.?\d|\d++(?:{UNIT}(?!\d)|{CURRENCY}|[eE][-+]\d|x\d++(?![A-F])))"
    r"(?=[A-Za-z]|\d++[A-Za-z]++\d|\d{5}\d*+[A-Za-z](?!B|bps)"
    rf"|(?<=[A-Za-z])(?<!\dx)(?=\d{{3}})(?!{NUMBER}{_CERTAIN_QUANTITY}))"
    r"(?>[A-Za-z\d]+(?:[-.][A-Za-z\d]+)*)"
)
def code(match: Match, dialect: Dialect) -> Said:
    """Spell a Latin word, or a mix of letters and digits: G1234 is G一二三四.

    12A and 128GB are not codes. Each is said as a number and then a word.
    """
    return _in_groups(re.sub("(?<=[A-Za-z])-", "", match[0]), dialect)


@form("@")
def at_sign(match: Match, dialect: Dialect) -> Said:
    """Say @ as the dialect's word for "at": 艾特 in Mandarin."""
    return [dialect.term("at", Role.PLAIN)]


@form(r"(?<=[A-Za-z\d]@)[A-Za-z\d]++(?:\.[A-Za-z\d]++)+|[A-Za-z\d]{1,64}+(?=@[A-Za-z\d])")
def mail_address(match: Match, dialect: Dialect) -> Said:
    """Spell either side of the @ in an email address, so that 12345@163.com has no amounts."""
    return spelled(match[0], dialect)


def _in_groups(text: str, dialect: Dialect, *, one: str = "yi") -> Said:
    """Spell a string, with a pause at each space or hyphen. `one` is as for `spelled`."""
    said: list[str | Phrase] = []
    for part in re.findall(r"[-+* ]|[^-+* ]+", text):
        if part in "+*":
            said.append(word_for("sign", part, dialect))
        else:
            said += [PAUSE] if part in "- " else spelled(part, dialect, one=one)
    return said


FORMS = (
    at_sign,
    mail_address,
    phone_number,
    announced_number,
    chained_digits,
    identifier,
    local_phone_number,
    dotted,
    word_before_amount,
    code,
)
