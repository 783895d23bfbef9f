"""Runs of digits, which may be dialled, spelled, counted or ranked, and the letters beside them."""

import re

from huiyin.language.characters import HAN
from huiyin.text.normalise import amounts, codes, dates, signs
from huiyin.text.normalise.ambiguities.clues import (
    A_NUMBER,
    AFTER_A_QUANTITY,
    CLAUSE_END,
    IS,
    IS_AN_AMOUNT,
    IS_MEASURED,
    IS_TRADITIONAL,
    OTHER_END,
    RECENT_YEAR,
    REST_OF_SUM,
    TO,
    UNITS,
    numbers_that,
)
from huiyin.text.normalise.cues import Surroundings
from huiyin.text.normalise.dates import YEAR
from huiyin.text.normalise.evidence import (
    Ambiguity,
    Clue,
    Sense,
    follows,
    left,
    listed_as,
    near,
    precedes,
    right,
    shape,
)
from huiyin.text.normalise.forms import Form
from huiyin.text.normalise.vocabulary import CURRENCY, DASH, UNIT, word_for
from huiyin.values.currencies import currency_marks
from huiyin.values.decimals import NUMBER
from huiyin.values.strings import PLATE_ENDINGS, PROVINCES

_IN_A_LIST = rf"(?:号码?)?{IS}(?:\d[-\d ]{{1,12}}\d[A-Z]?[号路线]? ?(?:或者?|[、/和及同]) ?){{0,3}}"
"""The pattern of what may lie between a cue and one of its numbers: 号码是2345 6789或."""
_WHOLE = r"(?![\dA-Za-z]|[-.,:/]\d)"
_EXTENSION = r"(?: ?(?:#|(?i:ext)\.? ?)\d{1,5}(?![\d#]))?"
_IS_ROUND = shape(r"\d+00")

_PHONES = (
    r"(?:\+\d{1,3}[- ]?)?1[3-9]\d([- ]?)\d{4}\1\d{4}",  # A mainland mobile.
    r"(?:\+\d{1,3}[- ]?)?[48]00([- ]?)\d{3,4}\2\d{3,4}",  # A 400 or 800 number.
    r"(?:0\d{1,3}[- ]|\((?:0\d{1,3}|\+?85[23])\) ?)\d{3,4}[- ]?\d{4}",  # One with an area code.
    r"\+\d{1,3}(?:[- ]\d\d?)?(?:[- ]\d{3,8}){1,3}",  # One with a country code.
    r"(?<!\d )[2-9]\d{3} \d{4}(?! \d)|[2-9]\d{2,3}-\d{4}",  # Two groups, as in Hong Kong.
)
_MAY_BE_A_RANGE = shape(r"\d+[09]-\d+[09]") & numbers_that(lambda low, high: low < high)
PHONE_SHAPED: Form = Ambiguity(
    rf"(?:{'|'.join(_PHONES)}){_EXTENSION}(?![\dA-Za-z]|[-.]\d)",
    Sense(
        codes.dialled,
        needs=~IS_AN_AMOUNT,
        fair=[
            ~shape(r"\d{3,4}[- ]\d{4}"),
            shape(r"\d{4} \d{4}") & ~shape(f"{RECENT_YEAR} {RECENT_YEAR}|..00 ..00"),
            shape(r"\d{3,4}-\d{4}") & ~_MAY_BE_A_RANGE & ~IS_MEASURED & ~precedes("room"),
        ],
        against=[follows("id", past=IS) & shape(r"\d{3,4}-\d{4}")],
    ),
)

_HAS_THREE_DIGITS = shape(r".*\d{3}.*")
_IS_LONG = shape(r"[-\d ]{5,}(?<!000)")
_IS_A_CHAIN = shape(r"\d+(?:-\d+){2,}")
_STOCK_CODE = r"(?:60[0135]|68[89]|30[01]|159|51\d)\d{3}(?<!000)"
DIGIT_GROUPS: Form = Ambiguity(
    rf"(?:\d{{3}}\d*+|\d\d?(?=-\d))(?>(?:-\d++| \d{{3}}\d*+(?![-:/年])){{0,7}}){_EXTENSION}"
    r"(?![A-Za-z]|\.\d|,\d{3}(?!\d))",
    Sense(
        codes.dialled,
        needs=_HAS_THREE_DIGITS & ~IS_AN_AMOUNT & ~(shape(r"\d\d?-.*") & IS_MEASURED),
        strong=[follows("dial", past=_IN_A_LIST)],  # 拨打110
        fair=[
            ~IS_MEASURED
            & follows("service", past=_IN_A_LIST)
            & (_IS_LONG | listed_as("emergency")),
            precedes("hotline", past="市民|服务|免费")
            & ~follows("vehicle")
            & (_IS_LONG | listed_as("emergency")),
            ~IS_MEASURED & listed_as("helpline") & ~AFTER_A_QUANTITY,  # 12306
        ],
    ),
    Sense(
        dates.packed_date,
        needs=shape(rf"{RECENT_YEAR}(?:0[1-9]|1[0-2])[0-3]\d") & ~IS_MEASURED,
        fair=[follows("date", past=IS)],  # 日期20240520
    ),
    Sense(codes.digits, certain=[_IS_A_CHAIN & ~right(REST_OF_SUM)]),
    Sense(
        codes.digits,
        needs=_HAS_THREE_DIGITS & ~IS_AN_AMOUNT & ~(shape(r"\d\d?-.*|\d+00") & IS_MEASURED),
        strong=[
            follows("id", past=_IN_A_LIST),  # 尾号1234
            left(f"[后末尾前头首][三四五六3-6]个?(?:位数?字?|数字|[字码位]){IS}"),  # 末三码357
            right(" ?(?:[,，]?[此这呢]个?)?[是为系(（]") & near("secret"),  # 2046是验证码
        ],
        fair=[
            ~IS_MEASURED & shape(r"0\d+-\d+|\d+-0\d+|\d{10,}(?<!0{6})"),
            ~IS_MEASURED & shape(r"\d{4}(?: \d{4}){2,4}(?: \d{1,3})?"),  # A card's number.
            shape(_STOCK_CODE) & left("[(（]") & right("[)）]") & ~AFTER_A_QUANTITY,
            shape(r"\d+") & left(r"[A-Za-z](?<!\dx)|[a-z]\d*:(?<=\d:)"),  # App120 and db1:5432
        ],
    ),
)

_MAY_BE_A_NAME = ~_IS_ROUND & (~IS_MEASURED | shape(r"\d+[A-Z]"))
DIGITS: Form = Ambiguity(
    r"\d{2,6}+(?>[A-Z](?![A-Za-z])|)(?![A-Za-z]|[.,:]\d)",
    Sense(
        codes.digits,  # A year.
        needs=shape(r"1\d{3}|2[01]\d\d") & ~(_IS_ROUND & right(" ?[级版款]")),
        strong=[precedes("year", past=f"(?:[、到至和]{YEAR}){{0,9}} ?")],
        fair=[
            _MAY_BE_A_NAME & shape(RECENT_YEAR) & right(f"{HAN.pattern}|[)）《“]"),  # 2020冠军
            _MAY_BE_A_NAME & left("[年代朝][(（]") & right("[)）]"),  # 光绪元年(1875)
        ],
        against=[
            follows("age", past=IS) | right("年的?历史"),  # 距今1200年
            AFTER_A_QUANTITY & ~precedes("year"),
        ],
    ),
    Sense(
        codes.digits,  # A room, a route or a model. People say a round one as a number: 一百路.
        needs=shape(r"\d{3,4}[A-Z]?"),
        strong=[precedes("room", past=" ?号?")],
        fair=[
            ~_IS_ROUND & precedes("route", "model", past=r"(?:[、和及或/]\d{1,3}[A-Z]?){0,5} ?号?"),
            _MAY_BE_A_NAME & follows("vehicle", past=_IN_A_LIST),  # 九巴968
            _MAY_BE_A_NAME & left(r"[\dA-Z] ?(?:单元|号?[栋幢座楼])[-:： ]*"),  # 2单元502
            _MAY_BE_A_NAME & left(r"(?<![\d.])\d\d?-") & shape(r"(?:[5-9]|\d\d)\d[1-9]"),  # 11-2304
        ],
    ),
    Sense(codes.digits, fair=[shape(r"\d{3}(?:\d{2,3})?") & precedes("city")]),  # 106台北市
    Sense(
        codes.discount,
        needs=shape(r"(?!10)[1-9]\d"),
        fair=[right(rf"(?:{TO}[1-9]\d?)? ?折(?![叠合算])")],  # 85折
    ),
    Sense(
        codes.digits,  # A generation.
        needs=shape("[5-9][05]|10") & ~AFTER_A_QUANTITY & ~left("[到过了$¥] ?"),
        fair=[right("后(?![面再才就即可方会])")],  # 90后
    ),
)


def _counts_days(at: Surroundings) -> bool:
    """Tell whether the dialect's word for days follows. In Cantonese, dates have it too."""
    return bool(re.match(OTHER_END + word_for("measure", "days", at.dialect), at.after))


_COUNTS_NO_NOUN = right(rf" ?.(?:{CLAUSE_END}|[\dA-Za-z的嘅门入出附旁和及或是在系])")
AMOUNT: Form = Ambiguity(
    amounts.AMOUNT,
    Sense(
        amounts.share,
        certain=[shape(".*[%‰]"), ~shape(YEAR) & right(f"{DASH}[-−]?{NUMBER} ?[%‰]")],  # 3-5%
    ),
    Sense(amounts.priced, certain=[precedes("currency", past=" ?[多余]?")]),
    Sense(
        amounts.ranked,
        needs=shape(r"0|[1-9]\d*") | (shape("0[1-9]") & right(" ?[月日]")),
        strong=[
            follows("key") & ~precedes(*UNITS, "while", "tally", past=OTHER_END),  # 按2查询
            follows("weekday") & shape("[1-7]") & (~IS_MEASURED | precedes("deadline")),  # 周2
            follows("road") & right("段"),
            left("点[搭踏]"),  # Cantonese 9點搭2 is 9:10.
            left("月 ?") & right(f"{OTHER_END}日"),  # 本月2日
            precedes("place") & (_COUNTS_NO_NOUN | left(r"\d-")) & ~follows("counting"),  # 2栋3单元
        ],
        fair=[precedes("rank", past=OTHER_END)],  # 2楼
    ),
    Sense(
        amounts.counted,
        strong=[
            shape(".*[百千万亿].?"),
            precedes("storey") & follows("counting"),  # 共2层
            right(r"室\d厅") | (left(r"\d[室房厅]") & right("[厅卫厕]")),  # 2室2厅
            Clue(_counts_days) & ~left("月 ?"),
        ],
        fair=[IS_MEASURED, right(f" ?{UNIT}")],
    ),
    plain=amounts.number,
)


def _is_named_before(at: Surroundings) -> bool:
    """Tell whether a currency's name comes before a sign that may stand for it, as in 加币$5."""
    marks, before = currency_marks(), re.sub(f"{IS}[-−–—]? ?$", "", at.before)
    names = (before[-length:] for length in range(2, 7) if HAN.match(before[-length:]))
    named = {code for name in names for code in marks.get(name, ())}
    return not named.isdisjoint(marks.get(at.match["sign"].upper(), ()))


_IS_A_BARE_DOLLAR = shape(r"\$.*") & ~left("(?:美[元金国股]|USD).*") & ~right(".*(?:美[元金]|USD)")
MONEY: Form = Ambiguity(
    rf"(?<![A-Za-z](?=[A-Za-z])){amounts.MONEY}",
    Sense(
        signs.as_it_stands,
        needs=Clue(lambda at: re.fullmatch(amounts.DOUBTFUL_SIGN, at.match["sign"])),
        certain=[~shape(r".*[$,.].*") & ~precedes("currency") & ~AFTER_A_QUANTITY],  # RM25
    ),
    Sense(
        amounts.dollars,
        needs=Clue(lambda at: not at.match["code"]),
        fair=[
            Clue(_is_named_before),
            _IS_A_BARE_DOLLAR & left("[A-Za-z]"),  # The sign of a currency that we don't know.
            _IS_A_BARE_DOLLAR & (IS_TRADITIONAL | near("dollar country")),  # Taiwan's 售價$350.
        ],
    ),
    plain=amounts.money,
)

LETTERS_BEFORE_A_NUMBER: Form = Ambiguity(
    r"[A-Za-z]++(?=-?\d)",
    Sense(
        codes.letters,  # The number is an amount, and no part of a code.
        fair=[
            precedes(*UNITS, past=f"-?{NUMBER} ?"),  # GDP5.2%
            right(rf"-?{NUMBER} ?(?:[个人股]|分钟)"),
            right(r"-?\d{1,3},\d{3}(?!\d)|-\d+\.\d+(?![.\d])"),  # NT1,380 and EPS-0.5
        ],
    ),
)

_MAY_BE_DATA = shape(" ?[gm]")
_IS_A_CAPITAL = shape("[A-Z]")
UNIT_OR_LETTER: Form = Ambiguity(
    rf"(?:(?<=[\d百千万亿]) ?|(?<=/)|(?<=/ )){UNIT}(?!\d)",
    # After a slash, letters are a unit only in a rate such as 5元/kg.
    Sense(
        signs.as_it_stands,
        certain=[left("/ ?") & ~left(r"[\d元次][^\d/]{0,6}(?:/[^/]{1,3})? ?/ ?")],
    ),
    Sense(
        codes.letters,
        fair=[
            _MAY_BE_DATA & (near("data") | precedes("plan")),  # 500m流量 and 5g套餐
            _IS_A_CAPITAL & follows("seat", "id", "vehicle", "label", past=IS + A_NUMBER),
            _IS_A_CAPITAL & precedes("place", "room", "route", "rank", past="号"),  # 12L室
            shape("s") & (left(r"[A-Za-z] \d+|(?:19|20)\d0") | right("店")),  # iPhone 6s
            shape(" ?[WVA]") & ~near("electric") & ~left(r"\d[VW].{0,6}|220|380"),  # 12A
        ],
    ),
    plain=signs.unit,
)

PLATE: Form = Ambiguity(
    rf"[{PROVINCES}] ?[A-Z][-·•・. ]?(?:[A-Z\d]{{5,6}}|[A-Z\d]{{4}}[{PLATE_ENDINGS}]){_WHOLE}",
    Sense(codes.plate, fair=[shape(r".*\d\d.*") & ~IS_AN_AMOUNT]),
)

SPACED_CODE: Form = Ambiguity(
    rf"(?!{CURRENCY})(?:[A-Z][A-Z\d]?|\d[A-Z]) \d{{3,4}}{_WHOLE}",
    Sense(
        codes.unspaced,  # A flight, a train or a Hong Kong plate.
        fair=[
            shape("[A-Z]{2} .*") & ~IS_MEASURED,
            follows("id", past=IS),
            precedes("route", past=" ?号?"),
        ],
    ),
)

FLOOR: Form = Ambiguity(
    r"(\d{1,3}|[LU]?G|M|[BP]\d)/?F(?![A-Za-z\d])",
    Sense(codes.floor, fair=[shape(".*/F"), shape(r"\d\d?F") & left(r"\d号 ?")]),  # 8號3F
)

NUMBER_SIGN: Form = Ambiguity(
    r"(\d{1,3}) ?#(?= ?(?:[楼栋幢线门车机柜桩窗厅仓口站泊电]|[汽柴]油))",
    Sense(codes.numbered, fair=[~follows("key") & ~left("输入 ?")]),  # 3#楼, but not 按3#
)
