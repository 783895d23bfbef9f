"""The marks beside a number: a dash, a point, a comma, a bracket, a plus, an arrow or a slash."""

import re
from decimal import Decimal

from huiyin.language.characters import HAN
from huiyin.text.normalise import amounts, signs
from huiyin.text.normalise.ambiguities.clues import (
    A_NUMBER,
    AFTER_A_QUANTITY,
    AFTER_NO_NOUN,
    CLAUSE_END,
    EARLIER_SCORES,
    IS,
    IS_MEASURED,
    LATER_SCORES,
    MEASURES,
    REST_OF_SUM,
    WEEKDAY,
)
from huiyin.text.normalise.cues import Surroundings, classes_starting, cue_words
from huiyin.text.normalise.dates import YEAR
from huiyin.text.normalise.evidence import (
    Ambiguity,
    Clue,
    Sense,
    follows,
    left,
    near,
    precedes,
    right,
    shape,
)
from huiyin.text.normalise.forms import Form, Match
from huiyin.text.normalise.vocabulary import CURRENCY, CURRENCY_BEFORE, UNIT, VALUE_START
from huiyin.values.calendar import HALF_DAY, PERIOD
from huiyin.values.decimals import NUMBER, PLAIN_NUMBER, plain_digits

_END = re.compile(
    rf"(?P<number>{PLAIN_NUMBER}|\.\d++) ?[万亿]?(?P<words>[^\d，。、；:：,; ]{{0,7}})", re.ASCII
)


def _ends(dash: Surroundings) -> tuple[Match, Match] | None:
    """Return the number on each side of a dash, each with the words after it."""
    low = [each for each in _END.finditer(dash.before) if each.end() == len(dash.before)]
    high = _END.match(re.sub(f"^[-−+第]? ?{CURRENCY_BEFORE}", "", dash.after))
    return (low[0], high) if low and high else None


def _rises(dash: Surroundings) -> bool:
    """Tell whether a dash is between two bare numbers, of which the second is the greater."""
    if not (ends := _ends(dash)) or ends[0]["words"]:
        return False
    low, high = (Decimal(plain_digits(each["number"])) for each in ends)
    is_a_part = low < 100 <= high / 5 and high % 10  # The 11-2304 of an address.
    return (low < high and not is_a_part) or bool(re.search(r"[-−][\d.]+$", dash.before))


def _has_like_ends(dash: Surroundings) -> bool:
    """Tell whether the numbers have the same words after them, or measures of one kind."""
    if not (ends := _ends(dash)):
        return False
    low, high = (re.sub("[(（].*|以[上下]|起$", "", each["words"]) for each in ends)
    shared = cue_words().get(low, frozenset()) & classes_starting(high)
    are_alike = low[:1] == high[:1] and low[-1:] in high[: len(low)]  # 1排A座-15排F座
    return bool(low and (are_alike or shared & {"while", "unit", "currency"}))


_RISES = Clue(_rises)
_IS_SPACED = shape(" . ")
_IS_BETWEEN_DIGITS = left(r"\d") & right(r"\.?\d") & ~shape(" [^ ]+")
_TOUCHES_ITS_NUMBER = shape(" ?[-–−]") & right(f"(?! ){VALUE_START}")
_ITS_NUMBER_IS_MEASURED = precedes(*MEASURES, "rank", past=A_NUMBER)
_AFTER_A_MOMENT = follows("moment") | left(
    rf"[\d一二两三四五六七八九十半] ?[年月日号点时分秒半头尾底初末中旬春夏秋冬代]+[)）]?"
    rf"|\d[:/]\d{{1,4}}|{WEEKDAY}|{HALF_DAY}"
)
_BEFORE_A_MOMENT = right(
    rf"\d+ ?[年月日号点时:]|\d+/\d|{YEAR}[-.]\d|{PERIOD}|次日|[本下今明][年月]|{WEEKDAY}"
)
_AFTER_A_SYMBOL = left(rf"\d ?(?:[%‰万亿]|{UNIT}|{CURRENCY}|{HALF_DAY})|{CURRENCY}{NUMBER}")
_BEFORE_A_VALUE = right(f"[-−+]?{VALUE_START}")
_BEFORE_NO_AMOUNT = right(r"\d{10}|\d+(?:[年月日号:届]|世纪)|\d+[-/]\d+[-/]|\d+-[^-\d元]")
"""The clue that the number is a date, a time, a phone's or a part of a name, and has no sign."""
_AT_AN_OPENING = left(r"^|[-+*/×÷=≈<>≤≥~|^ ,，、。；;：:！!(（【\[「“\"'↑↓\ufffc]")
_NAMES_A_THING = right(rf"\d+(?![时和与及或到至左以]){HAN.pattern}") & ~_ITS_NUMBER_IS_MEASURED
"""The clue that a word follows the number and is no measure, as in 图-154客机."""
_POINTS = r"(?<![\d.])(?:0|[1-9]\d{0,2})"
"""The pattern of one side's score."""

DASH: Form = Ambiguity(
    r" ?(?:[-–−~]|—{1,2}) ?",
    Sense(
        signs.less,
        needs=shape(" ?[-–−] ?"),
        certain=[
            left(r"[\d)]") & right(REST_OF_SUM),  # 5-3=2
            left(f"(?<![不未年])满{A_NUMBER}元?") & right(r"\d") & ~_RISES,  # 满100-20
        ],
    ),
    Sense(
        signs.versus,
        needs=_IS_BETWEEN_DIGITS & ~shape(".*~.*") & left(_POINTS) & right(rf"{_POINTS}(?!\.?\d)"),
        strong=[
            follows("score", past=EARLIER_SCORES + _POINTS) & ~_ITS_NUMBER_IS_MEASURED,  # 比分1-3
            precedes("result", past=_POINTS + LATER_SCORES),  # 0-3不敌
            near("sport") & ~_ITS_NUMBER_IS_MEASURED,
        ],
        fair=[~_RISES & (left(r"\d[-–]\d\d?、\d+") | right(r"\d+、\d\d?[-–]\d"))],  # 6-4、6-1
    ),
    Sense(
        signs.sub_number,
        needs=shape("-") & right(r"\d{1,3}(?![\d.])"),
        strong=[
            follows("road", past=rf"{IS}\d+") & right(r"\d+号(?![线至到窗柜])"),  # 和平路12-1號
            left(r"\d[楼号F]") & ~left(r"月\d+号") & right(rf"\d+(?:{CLAUSE_END}|室)"),  # 3樓-5
        ],
        fair=[_IS_BETWEEN_DIGITS & ~_RISES & right(r"\d+号") & ~near("date")],
    ),
    Sense(
        signs.dash,  # It joins the parts of an address or a seat.
        needs=shape("-") & _IS_BETWEEN_DIGITS & ~precedes("currency", "unit", past=A_NUMBER),
        strong=[
            precedes("place", "room", past=r"\d+号?") & ~_RISES,  # 6-3栋
            precedes("room", past=r"\d{3,4}号?") & left(r"(?<!\d)\d\d?"),  # 8-1203房间
            near("place", "road") & left(r"(?<!\d)\d\d?") & right(rf"\d{{3,4}}{CLAUSE_END}"),
            follows("seat", "id", past=rf"{IS}[A-Z]?\d+") & ~_ITS_NUMBER_IS_MEASURED,  # 车位3-12
        ],
    ),
    Sense(
        signs.to,
        needs=~shape(" [-–−]"),  # With a space only before it, it is a minus.
        strong=[
            Clue(_has_like_ends),  # 1号窗口-5号窗口
            _AFTER_A_MOMENT & _BEFORE_A_MOMENT,  # 即日起-12月31日
            shape(" ?~ ?") & left(r"\d\D{0,4}") & _BEFORE_A_VALUE,  # 3~5
        ],
        fair=[
            _RISES,
            _IS_BETWEEN_DIGITS & _ITS_NUMBER_IS_MEASURED,  # 500-1万
            _AFTER_A_SYMBOL & _BEFORE_A_VALUE,  # 5%-8%
            left(r"\d") & right(rf"(?:[-−+第]|{CURRENCY})\d"),  # 5--3 and 第5-第3
            left(r"\d[-./]\d\d?") & right(r"\d+[-./]\d"),  # 2024.5.20-2024.6.1
        ],
    ),
    Sense(
        signs.minus,
        needs=right(VALUE_START)
        & ~_BEFORE_NO_AMOUNT
        & ~shape(".*(?:~|——).*")
        & ~left("--")
        & (~left(r"\d") | shape(" [^ ]")),
        strong=[
            shape(" ?− ?"),  # It is Unicode's minus sign.
            follows("signed", past=IS) & ~_IS_SPACED,  # 余额—500元
            left("[是为系:：]") & AFTER_A_QUANTITY,  # 金额是 - 500
        ],
        fair=[
            _TOUCHES_ITS_NUMBER & (shape(" .") | _AT_AN_OPENING),  # (-5)
            _TOUCHES_ITS_NUMBER & left("[是为系到至达于负]|零下"),  # 降至-5
            _TOUCHES_ITS_NUMBER & AFTER_A_QUANTITY & ~_NAMES_A_THING,  # 优惠-5元
            _TOUCHES_ITS_NUMBER & AFTER_NO_NOUN & _ITS_NUMBER_IS_MEASURED & ~left(r"\d\D{1,2}"),
            _TOUCHES_ITS_NUMBER & right(rf"{CURRENCY}|0?\.|{NUMBER} ?(?:[%‰点分]|个?百分点|dB)"),
            _TOUCHES_ITS_NUMBER & left(HAN.pattern) & right(r"\d+\.\d++(?! ?[元蚊块])"),
            right(f"{NUMBER} ?(?:[℃℉°度]|摄氏)") & ~_IS_SPACED,  # 北京—5度
            follows("currency") & ~left(r"\d\D{1,5}") & ~_IS_SPACED,  # 港币-500
            left("[是为系]") & precedes("currency", "share sign", past=A_NUMBER),  # 是- 500元
        ],
    ),
    Sense(signs.ornament, needs=shape("~") & right(VALUE_START), fair=[left("约|大概")]),
    Sense(
        signs.about,
        needs=shape(" ?~") & right(VALUE_START),
        fair=[left("^|[ :：(（为是]") | shape(" ~")],
    ),
    Sense(
        signs.dash,  # It may be a minus, which a pause would lose.
        fair=[
            _TOUCHES_ITS_NUMBER & left(rf"{HAN.pattern}|[A-Za-z)）]") & ~_BEFORE_NO_AMOUNT,  # 氦-4
            _IS_SPACED & follows("signed") & right(VALUE_START),  # 余额 - 500元
            shape("-") & left(r"\d") & precedes("currency"),  # 500-元
        ],
    ),
)

LEADING_POINT: Form = Ambiguity(
    rf"(?<=[^\0-\x7f]|[:=<>~/])(?P<number>\.\d++)(?!\.\d){amounts.SUFFIX}",
    Sense(
        signs.as_it_stands,  # It is a full stop, typed in ASCII.
        strong=[
            follows("closing") | left("[。…)）]"),  # 好的.5分钟后见
            precedes("rank") | right(r"[:/]\d|年"),  # 已发货.5月到
        ],
        fair=[
            left(rf"{HAN.pattern}[.,]\D.*") | right(rf".*{HAN.pattern}\.(?!\d)"),  # It has others.
            right(r"(?:天|日|周|分钟|个?小时|个?工作[日天])之?[内后]"),  # 已发货.3天内送达
        ],
    ),
    Sense(
        amounts.number,
        strong=[left("[是为系:：=<>≤≥−±约]"), shape(r".*[%‰]|\.0.*")],  # 是.35
        fair=[
            precedes("unit", "currency", past=r"(?:[-~到至]\d?\.\d+)? ?"),  # 服用.5毫克
            AFTER_A_QUANTITY,
            IS_MEASURED & AFTER_NO_NOUN,
        ],
    ),
    plain=amounts.after_a_point,
)

COMMA: Form = Ambiguity(
    r"(?<=\d),(?=\d)",
    Sense(
        signs.comma,  # It may be a decimal comma, which a pause would lose.
        fair=[
            right(r"(?:\d\d?|\d{4}) ?(?:[%‰€元蚊]|欧元)"),  # 12,5%
            left(rf"{CURRENCY} ?[\d.]+") & right(rf"\d\d{CLAUSE_END}"),  # €12,50
        ],
    ),
)

BRACKET: Form = Ambiguity(
    rf"[(（](?={PLAIN_NUMBER}[)）])",
    Sense(
        signs.bracket,  # It may be an accountant's minus.
        fair=[precedes("currency", past=f"{PLAIN_NUMBER}[)）]"), left(f"{CURRENCY} ?")],  # (500)元
    ),
)

PLUS: Form = Ambiguity(
    rf"(?<![\dA-Za-z%+)])(?<![\d)] )\+(?={VALUE_START})(?! )",
    # Otherwise it adds two amounts, as in 3个+5个.
    Sense(signs.positive, fair=[~left(rf"\d ?{HAN.pattern}{{1,6}}"), AFTER_A_QUANTITY]),
)

SIGN_IN_BRACKETS: Form = Ambiguity(
    r"(?<=[(（])[-+](?=[)）])",
    Sense(signs.lab_result, fair=[near("test"), left(r"[A-Za-z]{2}\d? ?.")]),  # HIV(-)
    plain=signs.by_its_name,
)

ARROW: Form = Ambiguity(
    "[↑↓] ?",
    Sense(
        signs.ornament,
        strong=[
            left("(?:[涨跌升降增减]了?|增[长加]|减少) ?"),  # The word is there already: 上涨↑5%
            right(r"\d+[月日号年:、]|\d\.\D"),  # It is a bullet: ▲3月
        ],
    ),
    Sense(
        signs.rise_or_fall,
        fair=[
            right(rf"[-−+]?(?:{CURRENCY}|{NUMBER} ?(?:[%‰点元]|{UNIT})|\d+\.\d)"),  # 🔻3%
            shape(".") & right(rf"\d+{CLAUSE_END}"),
            shape(".") & right(r"\d") & ~left("^|[。！？：:] ?"),  # 排名↑3位
            left(rf"\d ?(?:[%‰]|{UNIT}(?:/{UNIT})?)? ?"),  # 6.1mmol/L↑
        ],
    ),
    plain=signs.ornament,
)

_AFTER_MONEY = left(f"[元蚊块]|{CURRENCY}{NUMBER}")
_RATES = ("unit", "while", "tally", "measure")
SLASH: Form = Ambiguity(
    " ?/ ?",
    Sense(
        signs.per,
        needs=left(
            rf"\d ?(?:[%‰]|{UNIT}|{CURRENCY}|{HAN.pattern}{{1,3}})?(?:/[^/\d]{{1,3}})?"
            "|(?<![美港欧日澳加韩])元"
        ),
        fair=[
            precedes(*_RATES),  # 5元/斤
            right(f"{UNIT}|[月日季]|[KMGT]B?(?![A-Za-z])") & ~left(r"(?<![$¥\d.])\d+"),  # 5元/GB
            _AFTER_MONEY & precedes(*_RATES, past=A_NUMBER),  # 100元/2小时
            left(r"\D") & precedes("unit", past="100 ?") & ~Clue(_has_like_ends),  # 6L/100km
            _AFTER_MONEY & right(f"{HAN.pattern}{{1,2}}{CLAUSE_END}"),  # 200元/间夜
        ],
    ),
)
