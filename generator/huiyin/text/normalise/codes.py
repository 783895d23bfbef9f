"""Strings that name something, and are said a character at a time: phone numbers, ids, words."""

import re

from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Role
from huiyin.text.normalise.amounts import REST_OF_SUM
from huiyin.text.normalise.forms import PAUSE, Match, Said, followed_by, form, preceded_by
from huiyin.text.normalise.numerals import cardinal, spelled
from huiyin.text.normalise.vocabulary import CURRENCY, CURRENCY_NAME, MEASURE, UNIT, word_for
from huiyin.values.decimals import NUMBER

_IS = "(?:号码?)?[是为系]?[:： ]*"
_PHONE_CUE = f"(?:电话|手机|热线|传真|分机|座机|致电|拨打?|打给|(?i:tel)){_IS}"
_ID_CUE = (
    "(?:[编单卡账帐尾工学证票牌型序房座户水件次班]号|[号代编密证件权认取餐]码|邮编|车次|航班|房间"
    f"|订单|账户|户口|身份证|(?i:id|qq)){_IS}"
)
_PHONE = (
    r"(?:\+\d{1,3}[- ]?)?(?:1[3-9]\d([- ]?)\d{4}\1\d{4}|[48]00([- ]?)\d{3,4}\2\d{3,4})"
    r"|0\d{2,3}[- ]\d{3,4}[- ]?\d{4}|\+\d{1,3}(?:[- ]\d{3,8}){1,3}"
)
_QUANTITY = rf" ?[多余]?(?:[%‰]|{UNIT}|{CURRENCY}|{MEASURE})"
_PLAIN_QUANTITY = rf" ?(?:[%‰]|{UNIT}|{CURRENCY}|{CURRENCY_NAME}|[万亿个人股]|分钟)"


@form(rf"(?:{_PHONE})(?![\dA-Za-z]|[-.]\d|{_PLAIN_QUANTITY})")
def phone_number(match: Match, dialect: Dialect) -> Said:
    return _in_groups(match[0], dialect, one="yao")


@form(r"\d{3}\d*+(?>(?:-\d++| \d{3}\d*+(?![-:/年])){0,7})(?![A-Za-z]|\.\d|,\d{3}(?!\d))")
def announced_number(match: Match, dialect: Dialect) -> Said | None:
    """Digits that the words beside them make a phone number or an id: 拨打110, 尾号1234."""
    if followed_by(f"{_PLAIN_QUANTITY}| ?[单笔件张份]", match):
        return None
    if preceded_by(_PHONE_CUE, match):
        return _in_groups(match[0], dialect, one="yao")
    is_id = preceded_by(_ID_CUE, match) or followed_by(" ?(?:室|号?房间|号房)", match)
    return _in_groups(match[0], dialect) if is_id else None


@form(rf"(?!{REST_OF_SUM})(?>(?:\d++(?:-\d++){{2,}}|\d*+(?:\*{{2,32}}+\d++)+)(?:\.\d++)*)")
def chained_digits(match: Match, dialect: Dialect) -> Said:
    """Three groups or more with hyphens, or a number that is partly hidden: 6222****1234."""
    return _in_groups(match[0], dialect)


@form(
    r"(?>0\d++-\d++|\d++-0\d++|\d{10,}+(?<!0{6})|\d{4}(?: \d{4}){2,4}(?!\d)(?: \d{1,3}(?!\d))?)"
    rf"(?![A-Za-z]|\.\d|{_QUANTITY})"
)
def identifier(match: Match, dialect: Dialect) -> Said:
    """Padded groups, a card number, or ten digits or more that are not a round number."""
    return _in_groups(match[0], dialect)


@form(rf"(\d{{3,4}})-(\d{{4}})(?![\dA-Za-z]|\.\d|{_QUANTITY})")
def local_phone_number(match: Match, dialect: Dialect) -> Said | None:
    """2888-1234, but not the ranges 1000-2500 and 1999-2999."""
    is_range = int(match[1]) < int(match[2]) and {match[1][-1], match[2][-1]} <= {"0", "9"}
    return None if is_range else _in_groups(match[0], dialect, one="yao")


@form(r"(?P<letter>[vV]?)(?P<numbers>\d++(?:\.\d++){2,})")
def dotted(match: Match, dialect: Dialect) -> Said:
    """A version or an address: 2.10.1 is 二点十点一, and 192 in one is 一九二."""
    said = spelled(match["letter"], dialect)
    for part in re.findall(r"\.|\d+", match["numbers"]):
        said += (cardinal if len(part) == 2 else spelled)(part, dialect)
    return said


@form(rf"(?!{CURRENCY} ?-?\d)[A-Za-z]++(?=-?{NUMBER}{_PLAIN_QUANTITY})")
def word_before_amount(match: Match, dialect: Dialect) -> Said:
    """The letters of GDP5.2%, which is no code."""
    return spelled(match[0], dialect)


@form(
    rf"(?!{CURRENCY} ?-?\.?\d|\d++(?:{UNIT}(?!\d)|{CURRENCY}|[eE][-+]\d|x\d++(?![A-F])))"
    r"(?=[A-Za-z]|\d++[A-Za-z]++\d|\d{5}\d*+[A-Za-z](?!B|bps)"
    rf"|(?<=[A-Za-z])(?<!\dx)(?=\d{{3}})(?!{NUMBER}{_PLAIN_QUANTITY}))"
    r"(?>[A-Za-z\d]+(?:[-.][A-Za-z\d]+)*)"
)
def code(match: Match, dialect: Dialect) -> Said:
    """A word, or letters with digits. 12A and 128GB are a number and then a word."""
    return _in_groups(re.sub("(?<=[A-Za-z])-", "", match[0]), dialect)


@form("@")
def at_sign(match: Match, dialect: Dialect) -> Said:
    return [dialect.term("at", Role.PLAIN)]


@form(r"(?<=[A-Za-z\d]@)[A-Za-z\d]++(?:\.[A-Za-z\d]++)+|[A-Za-z\d]{1,64}+(?=@[A-Za-z\d])")
def mail_address(match: Match, dialect: Dialect) -> Said:
    """Either side of the @ in 12345@163.com."""
    return spelled(match[0], dialect)


def _in_groups(text: str, dialect: Dialect, *, one: str = "yi") -> Said:
    """Spell a string, and pause where it has a space or a hyphen."""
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
