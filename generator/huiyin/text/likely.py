"""Likely names and words, which stand for the free text that a voice will be asked to say."""

from functools import cache
from itertools import accumulate
from random import Random

from huiyin.language.dialect import Dialect
from huiyin.text.names import COMMON_SURNAMES

_GIVEN_NAMES = (
    "明华文英玉小建国伟丽秀芳红志军平晓春海金云林永俊德成生兰荣东美宇嘉子佳杰强敏慧婷涛雨欣梅丹萍凤玲"
    "新思家雪庆辉斌燕霞娟静勇刚峰波飞龙鹏浩天一怡轩涵梓晨琳莉桂珍淑兴忠立学光正世中宏福宝洪振少亚爱清"
    "民利安君艳娜洁颖倩莹雅诗琪瑞博泽凯鑫超磊亮健阳洋彬宁松青月惠芬香琴花莲蓉娥翠素贵长祥元良义山江水"
    "仁昌富有才友大道树根顺全发胜先连传继启锦铭豪贤耀汉达康威乐恩希心梦语若可依悦妍彤萱瑶馨雯璐薇蕾菲"
    "晶媛婉珊琼瑜晴虹露冰秋冬夏旭晖昊然睿哲毅翔航帆扬远锋坤源鸿坚刚武兵卫向南卓越奕辰皓俊宸逸恒承智信"
    "礼孝善和喜来迎朝景万广开定克力进运培绍宗茂柏森栋权荷菊芝芸苗茜蓓妮姿仪咏碧彩巧银珠宜如曼琦璇玮钰"
    "佩嫣灵紫艺欢笑敬书田川洲润滨淼炜烨炳灿政治群众聪奇凡亦之雄彪虎骏腾跃楠桐柳杨竹娣妹娇丰硕冠钧谦诚"
)
"""Common characters of given names, roughly in order of frequency. The list is model-written."""
_LONG_NAME_SHARE = 0.8
"""The share of people whose given name has two characters."""
_SURNAME_OFFSET, _GIVEN_NAME_OFFSET = 3, 25
"""A character is drawn with the weight 1 / (its rank + this). That gives 王 a share of 7%."""
_MOST_CHARACTERS = 2_500
"""How many of the commonest characters the likely words are made of."""


def likely_name(dialect: Dialect, chance: Random) -> str:
    """Return a random name, with each character about as often as real names have it."""
    surnames, given = _name_characters(dialect)
    length = 1 + (chance.random() < _LONG_NAME_SHARE)
    return "".join(
        chance.choices(surnames, cum_weights=_zipf(len(surnames), _SURNAME_OFFSET))
        + chance.choices(given, cum_weights=_zipf(len(given), _GIVEN_NAME_OFFSET), k=length)
    )


def name_book(dialect: Dialect) -> list[str]:
    """Return names that between them have every likely character, each beside others as common."""
    surnames, given = _name_characters(dialect)
    pairs = [first + second for first, second in zip(given[::2], given[1::2], strict=False)]
    count = max(len(surnames), len(pairs))
    return [
        surnames[n * len(surnames) // count] + pairs[n * len(pairs) // count] for n in range(count)
    ]


def likely_word(dialect: Dialect, chance: Random) -> str:
    """Return a random word of two characters. Those of common characters are more likely."""
    words, weights = _words(dialect)
    return dialect.dictionary.in_usual_script(chance.choices(words, cum_weights=weights)[0])


@cache
def _name_characters(dialect: Dialect) -> tuple[list[str], list[str]]:
    surnames, given = (
        list(map(dialect.dictionary.in_usual_script, dict.fromkeys(characters)))
        for characters in (COMMON_SURNAMES, _GIVEN_NAMES)
    )
    return surnames, given


@cache
def _zipf(count: int, offset: int) -> list[float]:
    """Return the cumulative weights of `count` items by the Zipf-Mandelbrot law."""
    return list(accumulate(1 / (rank + offset) for rank in range(1, count + 1)))


@cache
def _words(dialect: Dialect) -> tuple[list[str], list[int]]:
    """Return simplified words, and their cumulative weights."""
    from pypinyin.constants import PHRASES_DICT

    uses = dict(dialect.dictionary.word_counts().most_common(_MOST_CHARACTERS))
    words = [word for word in PHRASES_DICT if len(word) == 2 and set(word) <= uses.keys()]
    return words, list(accumulate(min(map(uses.__getitem__, word)) for word in words))
