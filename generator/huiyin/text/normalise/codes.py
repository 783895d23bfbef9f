"""The forms that are said a character at a time: phone numbers, ids, codes and Latin words."""

import re

from huiyin.errors import HuiyinError
from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Role
from huiyin.text.lexicon import borrowed_word
from huiyin.text.normalise.amounts import REST_OF_SUM
from huiyin.text.normalise.forms import PAUSE, Match, Said, as_said, followed_by, form, preceded_by
from huiyin.text.normalise.numerals import cardinal, spelled, verbaliser
from huiyin.text.normalise.vocabulary import CERTAIN_QUANTITY, CURRENCY, QUANTITY, UNIT, word_for
from huiyin.values.decimals import NUMBER

_IS = r"(?:号码?)?[是为系]?[:： (（【\[]*(?:\d[-\d ]{2,12}\d ?(?:或者?|[、/和及同]) ?)?"
"""The pattern of what may lie between a cue and its number: 号码是, a colon, or another number."""
_PHONE_CUE = (
    f"(?:电话|手机|热线|传真|[分座总]机|内线|[致请回]电|拨打?|打给|(?i:tel|fax|whatsapp)){_IS}"
)
"""The pattern of words that introduce a phone number."""
_SERVICE = "客服|查询|咨询|联[系络]|专线|投诉|报修"
"""The pattern of words beside which a number of five digits or more, with no unit, is a phone's."""
_SECRET = "[证验件权认取餐密态货机换请单册钥]码|口令|(?i:(?:pin|otp|cvv)码?|code)"
"""The pattern of words for a code that a caller is given, such as 验证码 and 取件码."""
_ID_CUE = (
    f"(?:[编单卡账帐尾工学证票牌型序房座户水件次班]号|[号代编]码|{_SECRET}|邮编|车次|航班|房间|订单"
    rf"|账户|户口|身份证|尾数|[后末尾前头][三四五六3-6]个?(?:位数?字?|数字|字)|(?i:id|qq)){_IS}"
)
"""The pattern of words that introduce an id, such as an order number."""
_NAMED_AFTERWARDS = (
    rf" ?(?:[是为系]|[(（]|[,，]?[此这呢]个?[是为系])[^\d，。,.]{{0,8}}?(?:{_SECRET}|[编单]号)"
)
"""The pattern of words that say what the digits before them were: the rest of 2046是您的验证码."""
_PHONE = (
    r"(?:\+\d{1,3}[- ]?)?(?:1[3-9]\d([- ]?)\d{4}\1\d{4}|[48]00([- ]?)\d{3,4}\2\d{3,4})"
    r"|(?:0\d{2,3}[- ]|\((?:0\d{2,3}|\+?85[23])\) ?)\d{3,4}[- ]?\d{4}|\+\d{1,3}(?:[- ]\d{3,8}){1,3}"
    r"|(?<!\d )(?!(?:19|20)\d\d (?:19|20)\d\d|\d\d00 \d\d00)[2-9]\d{3} \d{4}(?! \d)"
)
"""The pattern of a mainland mobile, 400 or 800 number, one with an area or country code, or one of
Hong Kong's, which are two groups of four. Two years or two round numbers are not that."""


@form(rf"(?:{_PHONE})(?![\dA-Za-z]|[-.]\d|{CERTAIN_QUANTITY})")
def phone_number(match: Match, dialect: Dialect) -> Said:
    """Say anything shaped like a phone number digit by digit, with 幺 for 1: 021-5555 0123."""
    return _dialled(match[0], dialect)


@form(
    r"(?:\d{3}\d*+|\d\d?(?=-\d{3}))(?>(?:-\d++| \d{3}\d*+(?![-:/年])){0,7})"
    r"(?![A-Za-z]|\.\d|,\d{3}(?!\d))"
)
def announced_number(match: Match, dialect: Dialect) -> Said | None:
    """Say three or more digits one by one, if the words beside them mark a phone number or an id.

    拨打110 is 拨打幺幺零, 尾号1234 is 尾号一二三四, and 2046是您的验证码 starts with 二零四六.
    """
    has_measure = followed_by(QUANTITY, match)
    if followed_by(f"{CERTAIN_QUANTITY}| ?[单笔件张份]", match) or (
        has_measure and "-" in match[0][:3]
    ):
        return None
    is_beside_a_service = preceded_by(f"(?:{_SERVICE}){_IS}", match) or followed_by(
        " ?(?:客服|[热专]线|服务热线)", match
    )
    is_long = len(match[0]) >= 5 and not match[0].endswith("000") and not has_measure
    if preceded_by(_PHONE_CUE, match) or (is_beside_a_service and is_long):
        return _dialled(match[0], dialect)
    is_id = preceded_by(_ID_CUE, match) or followed_by(_NAMED_AFTERWARDS, match)
    return _in_groups(match[0], dialect) if is_id else None


@form(
    r"(?<=[(（])(?:60[0135]|68[89]|30[01]|159|51\d)\d{3}(?<!000)(?=[)）])|\d{4,6}(?=\.(?:S[HSZ]|HK|BJ)\b)"
)
def stock_code(match: Match, dialect: Dialect) -> Said | None:
    """Say a stock's code digit by digit, in brackets as in 茅台(600519), or before its exchange."""
    return None if preceded_by("[价额计数量][(（]", match) else spelled(match[0], dialect)


@form(rf"(?!{REST_OF_SUM})(?>(?:\d++(?:-\d++){{2,}}|\d*+(?:\*{{2,32}}+\d++)+)(?:\.\d++)*)")
def chained_digits(match: Match, dialect: Dialect) -> Said:
    """Say digits one by one if they have two or more hyphens, or are masked as in 6222****1234."""
    return _in_groups(match[0], dialect)


@form(
    r"(?>0\d++-\d++|\d++-0\d++|\d{10,}+(?<!0{6})|\d{4}(?: \d{4}){2,4}(?!\d)(?: \d{1,3}(?!\d))?)"
    rf"(?![A-Za-z]|\.\d|{QUANTITY})"
)
def identifier(match: Match, dialect: Dialect) -> Said:
    """Say an id digit by digit, with a pause between its groups.

    An id is two hyphenated groups of which one starts with 0, a card number in groups of four, or
    ten or more digits that do not end in six zeros.
    """
    return _in_groups(match[0], dialect)


@form(rf"(\d{{3,4}})-(\d{{4}})(?![\dA-Za-z]|\.\d|{QUANTITY})")
def local_phone_number(match: Match, dialect: Dialect) -> Said | None:
    """Say a phone number such as 2888-1234 digit by digit. 1000-2500 and 1999-2999 are ranges."""
    is_range = int(match[1]) < int(match[2]) and {match[1][-1], match[2][-1]} <= {"0", "9"}
    return None if is_range else _dialled(match[0], dialect)


@form(r"(?P<letter>[vV]?)(?P<numbers>\d++(?:\.\d++){2,})")
def dotted(match: Match, dialect: Dialect) -> Said:
    """Say a version or an IP address: 2.10.1 is 二点十点一.

    A part of two digits is said as a number, and any other digit by digit: 192 is 一九二.
    """
    said = spelled(match["letter"], dialect)
    for part in re.findall(r"\.|\d+", match["numbers"]):
        said += (cardinal if len(part) == 2 else spelled)(part, dialect)
    return said


@form(r"(?>(?:[A-Za-z]\.){2,})(?![A-Za-z]{2}|\d)")
def initials(match: Match, dialect: Dialect) -> Said:
    """Spell initials without their points: J.K.罗琳 is JK罗琳."""
    return spelled(match[0].replace(".", ""), dialect)


@form(
    r"([A-Za-z]++(?:-[A-Za-z]++)?)(?![._@][A-Za-z\d]|\d{3}|\d\d?[A-Za-z]\d)(?: (?=([A-Za-z]++)))?"
)
def english_word(match: Match, dialect: Dialect) -> Said | None:
    """Say a word that Chinese speakers say as a word, such as WiFi. Two in a row have no pause."""
    if not (phrase := borrowed_word(match[1], dialect)):
        return None
    return [phrase, PAUSE] if match[2] and not borrowed_word(match[2], dialect) else [phrase]


@form(rf"(?!{CURRENCY} ?-?\d)[A-Za-z]++(?=-?{NUMBER}{CERTAIN_QUANTITY})")
def word_before_amount(match: Match, dialect: Dialect) -> Said:
    """Spell only the letters before an amount, so that GDP5.2% is not read as one code."""
    return spelled(match[0], dialect)


@form(
    rf"(?!{CURRENCY} ?-?\.?\d|\d++(?:{UNIT}(?!\d)|{CURRENCY}|[eE][-+]\d|x\d++(?![A-F])))"
    r"(?=[A-Za-z]|\d++[A-Za-z]++\d|\d{5}\d*+[A-Za-z](?!B|bps)"
    rf"|(?<=[A-Za-z])(?<!\dx)(?=\d{{3}})(?!{NUMBER}{CERTAIN_QUANTITY}))"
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


def _dialled(text: str, dialect: Dialect) -> Said:
    """Say a phone number as a `phone` slot does, or as it is grouped if that would refuse it."""
    try:
        return as_said(verbaliser("phone", dialect).read(text))
    except HuiyinError:
        return _in_groups(text, dialect, one="yao")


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
    stock_code,
    chained_digits,
    identifier,
    local_phone_number,
    dotted,
    initials,
    english_word,
    word_before_amount,
    code,
)
