"""The evidence for a slot's type in one use of it: its name, and the words on each side of it."""

import re
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from huiyin.authoring.outline import SlotGuess, SlotType
from huiyin.caches import cached
from huiyin.language.characters import half_width, simplified, word_spans
from huiyin.messages import Message, tr_later
from huiyin.text.normalise.ambiguities.clues import MEASURES
from huiyin.text.normalise.cues import any_cue
from huiyin.text.normalise.vocabulary import CURRENCY, UNIT


class Strength(IntEnum):
    """How much a cue shows, the least first."""

    START_OF_A_WORD = 0
    """A measure word that also starts a longer word, as 轮 does in 轮渡."""
    VAGUE_NAME = 1
    """A name such as `n` or `total`, which shows only that the slot is a number."""
    CHARACTER = 2
    """One character that may also follow a noun, such as 路 or 款."""
    LIKELY_NAME = 3
    WORD_BEFORE = 4
    MEASURE_WORD = 5
    """One character that follows only numbers, such as 个."""
    CERTAIN_NAME = 6
    UNIT = 7
    """A sign, a currency, a title or a longer unit."""
    NAME_OF_WORDS = 8
    """A name such as `city`. Free text can say a number too, so this can't refuse a value."""


class Cue(NamedTuple):
    strength: Strength
    guess: SlotGuess


TEXT, _PERSON = SlotType("text"), SlotType("name")
PRICE = SlotType.of("price", max="9999999.99")
_PERCENT = SlotType.of("percent", max=100, decimals=2)
_TEMPERATURE = SlotType.of("number", min=-50, max=999, decimals=2, minus="lingxia")
_COUNT = SlotType.of("count", max=99999)
AMOUNT = SlotType.of("count", max=999999, decimals=2)
NUMBER = SlotType.of("number", max=999999, decimals=2)
LABEL = SlotType.of("label", max=9999)
_CODE, _DIGITS = SlotType.of("code", length="1-24"), SlotType.of("digits", length="1-20")
DATE = SlotType.of("date", min=2000, max=2099)


def _by_word(types: dict[str, SlotType]) -> dict[str, SlotType]:
    return {word: type for words, type in types.items() for word in words.split()}


_CERTAIN = _by_word(
    {
        "phone telephone tel mobile hotline helpline fax 电话 手机 手机号 热线": SlotType("phone"),
        "plate licence license 车牌 车牌号": SlotType("plate"),
        "otp pin passcode last4 tail zip postcode 验证码 尾号": _DIGITS,
        "id code ticket ref reference serial flight train tracking "
        "编号 单号 订单号 车次 航班": _CODE,
        "_name city station stop place location address destination origin area product item goods "
        "device weather status state reason dept department clinic shop store company brand "
        "title song message mode color colour currency unit weekday type way road street "
        "direction nth modifier instruction district country region province branch bank merchant "
        "hospital hotel restaurant airline airport dish category attribute field label text "
        "content description action app file email topic subject artist album scene "
        "城市 地点 车站 商品 设备 天气 科室 地址 名称 站名 路名 店名 地名 方向 目的地 状态 原因 "
        "品牌 公司 内容": TEXT,
        "name surname username nickname user customer patient doctor guest caller driver "
        "sender recipient payee payer contact passenger courier "
        "姓名 名字 客户 患者 医生 用户 用户名 昵称": _PERSON,
    }
)
"""The types that a word in a slot's name gives, unless a unit or a sign is beside the slot."""
_LIKELY = _by_word(
    {
        "price fee cost amount amt balance fare charge money salary bill refund payment total "
        "rent deposit tax 金额 价格 费用 余额 单价 总价 票价 运费": PRICE,
        "percent percentage pct humidity battery brightness probability 湿度 百分比 电量": _PERCENT,
        "temp temperature 温度 气温": _TEMPERATURE,
        "duration elapsed wait stay eta 时长": SlotType.of("duration", max=604800),
        "birthday dob 生日": SlotType.of("date", min=1900, max=2099),
        "date deadline expiry due 日期": DATE,
        "time clock 时间": SlotType("time"),
        "count qty quantity spaces people days hours minutes seconds times points "
        "数量 人数": _COUNT,
        "window floor platform gate counter lane row table key 窗口 楼层 站台": LABEL,
        "order account card 订单 账号 卡号": _CODE,
        "n num number no score level index rate rank age": NUMBER,
    }
)
"""The types that a word in a slot's name gives, unless the words beside the slot give another."""
_OF_A_NUMBER = {"n", "num", "number", "no", "total"}
"""The words that yield to another kind of number in the same name, as in phone_number."""
_OF_A_THING = "_name"
"""What stands for the word name where that is not a person's."""
_OF_ANY_QUANTITY = {"total", "amount"}
_OF_A_DURATION = {"wait", "waiting", "remaining", "left", "parking", "travel", "total", "elapsed"}
_OF_A_PERSON = {"name", "first", "last", "full", "real", "nick", "given", "family", "person"}

_RANK = f"(?!日[内后游元币圆]|等[于待候]){any_cue('rank')}"
_NO_MEASURE = "对处所把回下起头门道声样成口通则转打客球国省县贴板管"
"""The measure words that more often are ordinary words after a slot, as in {date}起."""
_AFTER_NOUNS_TOO = "站本家行种类组包名部字句题场单项批节列排局轮段款集章房里米"
_STILL_A_MEASURE = (
    "个.*|号[^码称召].*|.(?:[后前内钟半多余份级元股吨人次数]|[左以之].|[美港欧日澳加]元)"
)
"""The pattern of a word whose first character is a measure word all the same: 天后, 分钟, 万元."""
_SCALE = " ?(?:[多余]?[十百千]?[万亿]|[百千多余](?=[元块蚊])|[kKwW](?![A-Za-z]))"
_UNITS_AFTER = {
    "[元块蚊]|(?:港|美|欧|日|澳|加)元": PRICE,
    "%": _PERCENT,
    "度(?!电)|℃|°|摄氏": _TEMPERATURE,
    f"{UNIT}|[万亿]|{_SCALE}|公[里斤升]|[厘毫千]米|小时|平方|[米斤克吨升倍折度]|{CURRENCY}": AMOUNT,
    "月": SlotType.of("label", min=1, max=12),
    f"(?![{_NO_MEASURE}]|{_RANK}){any_cue(*MEASURES)}": _COUNT,
}
_SIGNS_BEFORE = {
    "第": SlotType.of("ordinal", min=1, max=9999),
    "百分之": _PERCENT,
    "[¥￥$€£]|[港台]币|人民币|(?<![A-Za-z])(?:HKD|USD|NTD|TWD|RMB|CNY|MOP)": PRICE,
}
_WORDS_BEFORE = {
    "请[按揿㩒]": SlotType.of("label", max=9),
    "电话|手机|热线|致电|拨打": SlotType("phone"),
    "车牌": SlotType("plate"),
    "验证码|尾[号数]|密码": _DIGITS,
    "[编单卡账帐票]号|[号代编件餐]码|航班|车次": _CODE,
    "余额|金额|费用|价格|票价|[缴收]费": PRICE,
}
_TITLE = "先生|女士|小姐|太太|老师|同学|师傅|医生|大夫"


def cues_for(name: str, before: str, after: str) -> Iterator[Cue]:
    """Yield each type that a slot may have. Of equally strong cues, the first is the likeliest."""
    before, after = (half_width(simplified(each)) for each in (before, after))
    word = _telling_word(name)
    named = _CERTAIN.get(word) or _LIKELY.get(word)

    def cue(strength: Strength, type: SlotType, reason: Message) -> Cue:
        return Cue(strength, SlotGuess(type, reason))

    if found := re.match(f" ?({_TITLE})", after):
        yield cue(Strength.UNIT, _PERSON, tr_later("{found} follows it", found=found[1]))
    if re.match(" ?年", after) and re.search("(?i)y(?:ea)?r|yy|年|^y$", name):
        yield cue(Strength.UNIT, SlotType.of("digits", length=4), tr_later("it is a year"))
    for pattern, type in _SIGNS_BEFORE.items():
        if found := re.search(f"({pattern}) ?$", before):
            type = AMOUNT if type == PRICE and is_scaled(after) else type
            yield cue(Strength.UNIT, type, tr_later("{found} comes before it", found=found[1]))
    for pattern, type in _UNITS_AFTER.items():
        if found := re.match(f" ?({pattern})", after):
            yield cue(
                _strength_after(found[1], after.lstrip()),
                type,
                tr_later("{found} follows it", found=found[1]),
            )
    for pattern, type in _WORDS_BEFORE.items():
        is_overruled = word in _LIKELY and word not in _OF_A_NUMBER and type != _DIGITS
        found = re.search(f"({pattern})(?:号码?)?[是为系]?[: ]*$", before)
        if found and not is_overruled:
            yield cue(
                Strength.WORD_BEFORE, type, tr_later("{found} comes before it", found=found[1])
            )
    if found := re.match(f" ?({_RANK}|排(?!队))", after):
        is_a_day = found[1] in "日号" and (before.endswith("月") or named == DATE)
        type = _COUNT if found[1] == "日" and not is_a_day else LABEL
        strength = _strength_after(found[1], after.lstrip())
        if strength is Strength.MEASURE_WORD and not is_a_day:
            strength = Strength.CHARACTER
        yield cue(
            min(strength, Strength.MEASURE_WORD),
            type,
            tr_later("{found} follows it", found=found[1]),
        )
    if named:
        yield cue(_strength_of_name(word), named, tr_later('its name has "{word}"', word=word))


def guesses_for(name: str, before: str, after: str) -> Iterator[SlotGuess]:
    """Yield the types that a slot may have, the likeliest first."""
    cues = sorted(cues_for(name, before, after), key=lambda cue: -cue.strength)
    return (cue.guess for cue in cues)


def is_scaled(after: str) -> bool:
    """Return whether the words after a slot multiply it, so that it can't be said as a price."""
    return bool(re.match(_SCALE, simplified(after)))


def is_money(name: str, before: str, after: str) -> bool | None:
    """Return whether a slot is money, or `None` if neither its name nor its neighbours tell."""
    cues = [cue for cue in cues_for(name, before, after) if cue.strength > Strength.START_OF_A_WORD]
    if is_scaled(after):
        return any(cue.guess.type == PRICE for cue in cues) or None
    best = max(cues, key=lambda cue: cue.strength, default=None)
    if not best or best.guess.type == NUMBER or _telling_word(name) == "due":
        return None
    return best.guess.type == PRICE


def is_a_slots_name(text: str) -> bool:
    """Return whether a word is one that people give to a slot, such as 姓名 or user_name."""
    if text.isascii():
        return len(text) > 2 and bool(_telling_word(text))
    return simplified(text) in _CERTAIN or simplified(text) in _LIKELY


def _strength_after(unit: str, after: str) -> Strength:
    """Return how much it shows that the words after a slot start with `unit`."""
    if len(unit) > 1 or not unit.isalpha():
        return Strength.UNIT
    first = after[: word_spans(after)[0].stop]
    if len(first) > 1 and not re.fullmatch(_STILL_A_MEASURE, first):
        return Strength.START_OF_A_WORD
    if unit in "元块蚊万亿":
        return Strength.UNIT
    return Strength.CHARACTER if unit in _AFTER_NOUNS_TOO else Strength.MEASURE_WORD


def _strength_of_name(word: str) -> Strength:
    if word in _CERTAIN:
        return Strength.NAME_OF_WORDS if _CERTAIN[word] == TEXT else Strength.CERTAIN_NAME
    is_vague = _LIKELY[word] == NUMBER or word in _OF_ANY_QUANTITY
    return Strength.VAGUE_NAME if is_vague else Strength.LIKELY_NAME


@cached(megabytes=2)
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
    if known[:1] == ["name"]:  # A user_name is a person's, and a way_name or a train_name is not.
        people = (word in _OF_A_PERSON or _CERTAIN.get(word) == _PERSON for word in words[-2:])
        return "name" if all(people) else _OF_A_THING
    if not _OF_A_NUMBER.isdisjoint(known):  # A stop_number is no stop.
        known = [word for word in known if _CERTAIN.get(word) not in (TEXT, _PERSON)]
    return min(known, key=lambda word: word in _OF_A_NUMBER and word != "total", default="")


def _words_in(name: str) -> list[str]:
    """Split a name such as orderID or last4_digits into words in lower case."""
    words = re.findall(r"last4|[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\0-\x7f]+", name)
    return [simplified(word).lower() for word in words]
