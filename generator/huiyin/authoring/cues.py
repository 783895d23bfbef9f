"""Guessing a slot's type from its name, and from the words on each side of it."""

import re
from collections.abc import Iterator

from huiyin.authoring.outline import SlotGuess, SlotType
from huiyin.language.characters import half_width, simplified
from huiyin.text.normalise.vocabulary import CURRENCY, MEASURE, RANKING, UNIT

TEXT = SlotType("text")
_PRICE = SlotType.of("price", max="9999999.99")
_PERCENT = SlotType.of("percent", max=100, decimals=2)
_TEMPERATURE = SlotType.of("number", min=-50, max=999, decimals=2, minus="lingxia")
_COUNT = SlotType.of("count", max=99999)
_AMOUNT = SlotType.of("count", max=999999, decimals=2)
NUMBER = SlotType.of("number", max=999999, decimals=2)
_LABEL = SlotType.of("label", max=9999)
_CODE, _DIGITS = SlotType.of("code", length="1-24"), SlotType.of("digits", length="1-20")
_DATE = SlotType.of("date", min=2000, max=2099)


def _by_word(types: dict[str, SlotType]) -> dict[str, SlotType]:
    return {word: type for words, type in types.items() for word in words.split()}


_CERTAIN = _by_word(
    {
        "phone telephone tel mobile hotline helpline fax 电话 手机 手机号 热线": SlotType("phone"),
        "plate licence license 车牌 车牌号": SlotType("plate"),
        "otp pin passcode last4 tail zip postcode 验证码 尾号": _DIGITS,
        "id code ticket ref reference serial flight train tracking "
        "编号 单号 订单号 车次 航班": _CODE,
        "city station stop place location address destination origin area product item goods "
        "device weather status state reason dept department clinic shop store company brand "
        "title song message mode color colour currency unit weekday type "
        "城市 地点 车站 商品 设备 天气 科室": TEXT,
    }
)
"""The types that a word in a slot's name gives, unless a unit or a sign is beside the slot."""
_LIKELY = _by_word(
    {
        "price fee cost amount balance fare charge money salary bill refund payment total "
        "金额 价格 费用 余额": _PRICE,
        "percent percentage pct humidity battery brightness probability 湿度 百分比 电量": _PERCENT,
        "temp temperature 温度 气温": _TEMPERATURE,
        "duration elapsed wait stay eta 时长": SlotType.of("duration", max=604800),
        "birthday dob 生日": SlotType.of("date", min=1900, max=2099),
        "date deadline expiry due 日期": _DATE,
        "time clock 时间": SlotType("time"),
        "name surname username nickname user customer patient doctor guest caller driver "
        "姓名 名字 客户 患者 医生": SlotType("name"),
        "count qty quantity spaces people days hours minutes seconds times points "
        "数量 人数": _COUNT,
        "window floor platform gate counter lane row table key 窗口 楼层 站台": _LABEL,
        "order account card 订单 账号 卡号": _CODE,
        "n num number no score level index rate rank age": NUMBER,
    }
)
"""The types that a word in a slot's name gives, unless the words beside the slot give another."""
_UNINFORMATIVE = {"n", "num", "number", "no", "name", "total"}
"""The words that yield to any other in the same name, as in phone_number and city_name."""
_OF_A_DURATION = {"wait", "waiting", "remaining", "left", "parking", "travel", "total", "elapsed"}
_OF_A_PERSON = {"name", "first", "last", "full", "real", "nick", "given", "family", "person"}

_DOUBTFUL_MEASURE = "[对处所站把回面头本下家行门道声样成种类组包名口部字句题起场单项批节列排局]"
"""The measure words that also start ordinary words, so that they don't show a number."""
_UNITS_AFTER = {
    "[元块蚊]|(?:港|美|欧|日|澳|加)元": _PRICE,
    "%": _PERCENT,
    "度(?!电)|℃|°|摄氏": _TEMPERATURE,
    f"{UNIT}|[万亿]|公[里斤升]|[厘毫千]米|小时|平方|[米斤克吨升倍折度]|{CURRENCY}": _AMOUNT,
    "月": SlotType.of("label", min=1, max=12),
    f"(?!{_DOUBTFUL_MEASURE}){MEASURE}|[名场单项节]$": _COUNT,
}
_SIGNS_BEFORE = {
    "第": SlotType.of("ordinal", min=1, max=9999),
    "百分之": _PERCENT,
    "[¥￥$€£]|[港台]币|人民币": _PRICE,
}
_WORDS_BEFORE = {
    "请[按揿㩒]": SlotType.of("label", max=9),
    "电话|手机|热线|致电|拨打": SlotType("phone"),
    "车牌": SlotType("plate"),
    "验证码|尾号|密码": _DIGITS,
    "[编单卡账帐票]号|[号代编件餐]码|航班|车次": _CODE,
    "余额|金额|费用|价格|票价|[缴收]费": _PRICE,
}
_TITLE = "先生|女士|小姐|太太|老师|同学|师傅|医生|大夫"


def guesses_for(name: str, before: str, after: str) -> Iterator[SlotGuess]:
    """Yield the types that a slot may have, the likeliest first."""
    before, after = (half_width(simplified(each)) for each in (before, after))
    word = _telling_word(name)
    is_text = _CERTAIN.get(word) == TEXT
    if found := re.match(f" ?({_TITLE})", after):
        yield SlotGuess(SlotType("name"), f"{found[1]} follows it")
    if re.match(" ?年", after) and re.search("(?i)y(?:ea)?r|yy|年", name):
        yield SlotGuess(SlotType.of("digits", length=4), "it is a year")
    for pattern, type in () if is_text else _SIGNS_BEFORE.items():
        is_scaled = type == _PRICE and re.match(" ?[万亿]", after)  # ¥3万 is not said in coins.
        if (found := re.search(f"({pattern}) ?$", before)) and not is_scaled:
            yield SlotGuess(type, f"{found[1]} comes before it")
    for pattern, type in () if is_text else _UNITS_AFTER.items():
        if found := re.match(f" ?({pattern})", re.split("[,。!?;、]", after)[0]):
            yield SlotGuess(type, f"{found[1]} follows it")
    if word in _CERTAIN:
        yield SlotGuess(_CERTAIN[word], f'its name has "{word}"')
    for pattern, type in _WORDS_BEFORE.items():
        is_overruled = word in _LIKELY and word not in _UNINFORMATIVE and type != _DIGITS
        found = re.search(f"({pattern})(?:号码?)?[是为系]?[: ]*$", before)
        if found and not is_overruled:
            yield SlotGuess(type, f"{found[1]} comes before it")
    if found := re.match(f" ?({RANKING}|站台|月台|窗口|诊室|排(?!队)|日)", after):
        is_days = found[1] == "日" and not before.endswith("月") and word != "date"
        yield SlotGuess(_COUNT if is_days else _LABEL, f"{found[1]} follows it")
    if word in _LIKELY:
        yield SlotGuess(_LIKELY[word], f'its name has "{word}"')


def _telling_word(name: str) -> str:
    """Return the known word that best tells what a slot is, or an empty string.

    That is usually the last, as in order_date.
    """
    words = _words_in(name)
    known = [
        each
        for word in reversed(words)
        for each in (*_CERTAIN, *_LIKELY)
        if word == each or (not word.isascii() and word.endswith(each))
    ]
    if known[:1] == ["time"] and not _OF_A_DURATION.isdisjoint(words):
        return "duration"
    if known == ["name"] and not _OF_A_PERSON.issuperset(words):
        return ""
    return min(known, key=_UNINFORMATIVE.__contains__, default="")


def _words_in(name: str) -> list[str]:
    """Split a name such as orderID or last4_digits into words in lower case."""
    words = re.findall(r"last4|[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\0-\x7f]+", name)
    return [simplified(word).lower() for word in words]
