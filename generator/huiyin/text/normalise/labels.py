"""The forms of numbers that name things: plates, flights, rooms, routes, floors and discounts."""

import re
from contextlib import suppress

from huiyin.errors import HuiyinError
from huiyin.language.dialect import Dialect
from huiyin.text.normalise.forms import DASH, Match, Said, as_said, followed_by, form, preceded_by
from huiyin.text.normalise.numerals import rank, spelled, verbaliser
from huiyin.text.normalise.vocabulary import CERTAIN_QUANTITY, CURRENCY, QUANTITY, word_for
from huiyin.values.strings import PLATE_ENDINGS, PROVINCES

_WHOLE = r"(?![\dA-Za-z]|[-.,:/]\d)"
"""No more of a number or a code may follow."""
_ROOM = (
    " ?号?(?:房间?(?![租价贷款源])|包[厢间房]|病[房床]|宿舍"
    "|(?:[诊教寝]|会议|办公|实验|检查|治疗)?室)"
)
"""The pattern of a word for a room, which follows its number."""
_ROUTE = " ?(?:路|号?(?:巴士|小巴|公交|公车|专线|[国省]道)|次(?:列车|航班|车|高铁|动车)|号?航班)"
"""The pattern of a word for a bus, a road, a train or a flight, which follows its number."""


@form(
    rf"[{PROVINCES}] ?[A-Z][-·•・. ]?(?:[A-Z\d]{{5,6}}|[A-Z\d]{{4}}[{PLATE_ENDINGS}])"
    rf"{_WHOLE}(?!{CERTAIN_QUANTITY})"
)
def plate(match: Match, dialect: Dialect) -> Said | None:
    """Say a mainland number plate, whose province may have a reading of its own: 藏A23456."""
    if re.search(r"\d\d", match[0]):
        with suppress(HuiyinError):
            return as_said(verbaliser("plate", dialect, region="mainland").read(match[0]))
    return None


@form(rf"(?!{CURRENCY})([A-Z][A-Z\d]?|\d[A-Z]) (\d{{3,4}}){_WHOLE}")
def spaced_code(match: Match, dialect: Dialect) -> Said | None:
    """Say a flight, a train or a Hong Kong plate that has a space in it: CA 1234."""
    is_named = preceded_by("(?:航班|车次|车牌)(?:号码?)?[是为系]?[:： ]*", match)
    is_like_one = len(match[1]) == 2 and match[1].isalpha() and not followed_by(QUANTITY, match)
    if is_named or is_like_one or followed_by(_ROUTE, match):
        return spelled(match[1] + match[2], dialect)
    return None


@form(rf"\d{{3,4}}[A-Z]?{_WHOLE}")
def room_or_route(match: Match, dialect: Dialect) -> Said | None:
    """Say the number of a room or a route digit by digit: 205诊室, 2单元502, 302路 and 269D巴士.

    A round hundred is said as a number, since people say 一百路.
    """
    has_letter, is_round = match[0][-1].isalpha(), match[0].endswith("00")
    is_route = followed_by(_ROUTE, match) or (has_letter and followed_by(" ?号?线", match))
    follows_its_cue = preceded_by(
        r"(?:[\dA-Z] ?(?:单元|号?[栋幢座楼])|搭乘?|乘坐|[换转]乘|巴士|小巴|公交车?|路线)[:： ]*",
        match,
    )
    is_label = followed_by(_ROOM, match) or (
        not is_round and (is_route or (follows_its_cue and not followed_by(QUANTITY, match)))
    )
    is_measured = has_letter and re.fullmatch(f"\\d+{CERTAIN_QUANTITY}", match[0]) and not is_route
    return spelled(match[0], dialect) if is_label and not is_measured else None


@form(r"(\d{1,3}) ?#(?= ?(?:[楼栋幢线门车机柜桩窗厅仓口站泊电]|[汽柴]油))")
def numbered_with_a_sign(match: Match, dialect: Dialect) -> Said | None:
    """Say the # of 3#楼 as 号. After 按 or 输入 it is a key."""
    if preceded_by("(?:[按揿㩒]|输入) ?", match):
        return None
    return [*rank(match[1], dialect), word_for("word", "number", dialect)]


@form(r"(?:(?P<number>\d{1,3})|(?P<name>[LU]?G|M|[BP]\d))/F(?![A-Za-z\d])")
def floor(match: Match, dialect: Dialect) -> Said:
    """Say a floor as Hong Kong writes it: 12/F is 十二樓, and G/F is 地下."""
    if match["name"] == "G":
        return [word_for("word", "ground", dialect)]
    said = spelled(match["name"], dialect) if match["name"] else rank(match["number"], dialect)
    return [*said, word_for("word", "floor", dialect)]


@form(rf"(?!10)[1-9]\d(?=(?:(?:{DASH}|[到至])[1-9]\d?)? ?折(?![叠合算]))")
def discount(match: Match, dialect: Dialect) -> Said:
    """Say the hundredths of a discount digit by digit: 85折 is 八五折, and 80折 is 八折."""
    return spelled(match[0].rstrip("0"), dialect)


@form(r"(?:[5-9][05]|10)(?=后(?![面再才就即可方会]))")
def generation(match: Match, dialect: Dialect) -> Said | None:
    """Say the decade of a generation digit by digit: 90后 is 九零后, but 满90后 has an amount."""
    return None if preceded_by("[满到过达付了值$¥] ?", match) else spelled(match[0], dialect)


FORMS = (plate, spaced_code, room_or_route, numbered_with_a_sign, floor, discount, generation)
