"""Finding people's names in text, since a surname may not sound as it does in a word."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from huiyin.language.characters import LETTERS, NUMERAL, word_spans
from huiyin.language.dialect import Dialect

COMMON_SURNAMES = (
    "王李张刘陈杨黄赵吴周徐孙马朱胡郭何林高罗郑梁谢宋唐许邓韩冯曹彭曾肖田董潘袁蔡蒋余于杜叶程魏苏吕丁任卢"
    "姚沈钟姜崔谭陆范汪廖石金韦贾夏付方邹熊白孟秦邱侯江尹薛闫雷龙黎史陶贺毛段郝顾龚邵万覃武钱戴严莫孔向常"
    "汤康易乔赖文施洪欧麦温关萧傅"
)
"""Common Chinese surnames in simplified characters, roughly in order of frequency."""
GIVEN_NAMES = (
    "明华文英玉小建国伟丽秀芳红志军平晓春海金云林永俊德成生兰荣东美宇嘉子佳杰强敏慧婷涛雨欣梅丹萍凤玲"
    "新思家雪庆辉斌燕霞娟静勇刚峰波飞龙鹏浩天一怡轩涵梓晨琳莉桂珍淑兴忠立学光正世中宏福宝洪振少亚爱清"
    "民利安君艳娜洁颖倩莹雅诗琪瑞博泽凯鑫超磊亮健阳洋彬宁松青月惠芬香琴花莲蓉娥翠素贵长祥元良义山江水"
    "仁昌富有才友大道树根顺全发胜先连传继启锦铭豪贤耀汉达康威乐恩希心梦语若可依悦妍彤萱瑶馨雯璐薇蕾菲"
    "晶媛婉珊琼瑜晴虹露冰秋冬夏旭晖昊然睿哲毅翔航帆扬远锋坤源鸿坚刚武兵卫向南卓越奕辰皓俊宸逸恒承智信"
    "礼孝善和喜来迎朝景万广开定克力进运培绍宗茂柏森栋权荷菊芝芸苗茜蓓妮姿仪咏碧彩巧银珠宜如曼琦璇玮钰"
    "佩嫣灵紫艺欢笑敬书田川洲润滨淼炜烨炳灿政治群众聪奇凡亦之雄彪虎骏腾跃楠桐柳杨竹娣妹娇丰硕冠钧谦诚"
)
"""Common characters of given names, roughly in order of frequency. The list is model-written."""
PERSONAL_TITLE = "先生|女士|小姐|太太|夫人|姑娘|同学|同志|阿姨|叔叔|伯伯|奶奶|爷爷|婆婆|师奶|某"
"""The pattern of a title that says nothing of a person's work."""
TITLE = (
    f"{PERSONAL_TITLE}|老师|师傅|医生|医师|大夫|护士|教授|博士|律师|警官|教练|老板|工程师|秘书|主管|顾问"
    "|副?(?:主任|总?经理|总监|总裁|书记|董事长|[校院行部局科处厂店队班组市县所站]长)"
)
"""The pattern of a title that follows a name."""
_TITLE = re.compile(
    rf"{TITLE}|[太生总工姐哥叔姨伯](?=$|\W|[你您好请嘅系喺话呀啊的说]|早晨|唔该|多谢)"
)
"""Matches a title, or a short one such as the 太 of 區太 where it can't be another word."""
_BEFORE_A_NAME = re.compile(
    r"(?:[请找揾叫]|姓名|名字|患者|病人|客户|顾客|用户|旅客|乘客|学生|考生|会员|[件系请款]人|司机|骑手"
    rf"|[医先]生|老师|尊敬的|亲爱的|恭喜|感谢|欢迎|我[是系]|{NUMERAL}号)[是为系]?[:： ]?$"
)
_BEFORE_A_SURNAME = re.compile("(?:(?<![百大同异])姓|(?<![^\\W请找揾叫是系给和跟同向问])[老小阿])$")
_BEFORE_A_VERB = re.compile(
    "(?:[我你您他她佢]们?|[曾现原历兼出时升改再先去来要想会能可不没未已也还都就并又帮]|可以|怎么|如何)$"
)
_BEFORE_A_NOUN = re.compile(
    f"[东南西北中本该各全每这那哪呢𠮶边大小一二两三四五六七八九十{NUMERAL}{LETTERS}]$"
)
_NEVER_GUESSED = "那都要能过长行干少重难乘"
"""Surnames that are such common words that even 那先生 is more often "then, sir"."""
_RARE_SURNAMES = "员句折祭车藏舍种相房楼平成官哈"
"""Surnames that are far more often ordinary words, and so need a title such as 先生."""
_VERBS = "曾任查应解盖召蒙"
"""Surnames that are also verbs or adverbs, as in 他曾任经理 and 帮您查医生."""
_NOUNS = "区单宿曲"
"""Surnames that are also nouns, as in 华南区经理 and 这单师傅接了."""
_PLACE_ENDINGS = "县镇乡村邨路街"
"""Characters that make what looks like a name before them a place."""
_GRAMMAR_WORDS = "有可来之如和向中发开先连才全道若进"
"""Characters of given names that, as words by themselves, are more often part of the sentence."""


class PersonalName(NamedTuple):
    """The spans of a person's name in a text. `given` is empty if a surname stands alone."""

    surname: range
    given: range
    is_certain: bool
    """Whether it has a title, or is a whole clause. Only such a name changes fixed text."""


def names_in(text: str, word_at: Sequence[range], dialect: Dialect) -> Iterator[PersonalName]:
    """Yield the names in simplified text. `word_at[i]` is the span of the word around `text[i]`."""
    stop = 0
    for start in range(len(text)):
        if start >= stop and (name := _name_at(text, start, word_at, dialect)):
            yield name
            stop = name.given.stop


def before_titles(text: str, word_at: Sequence[range], dialect: Dialect) -> dict[int, str]:
    """Map the index of each word that could be a surname before a title to that reading."""
    return {
        index: dialect.surnames[character]
        for index, character in enumerate(text)
        if character in dialect.surnames
        and word_at[index].start == index
        and re.compile(TITLE).match(text, index + 1)
    }


def spellings_in_name(text: str, surname: range, given: range, dialect: Dialect) -> dict[int, str]:
    """Map the index of each character that has a reading of its own in a name to that reading."""
    spellings = dialect.surnames.get(text[surname.start : surname.stop], "").split()
    return dict(zip(surname, spellings, strict=False)) | {
        at: dialect.given_names[text[at]] for at in given if text[at] in dialect.given_names
    }


def _name_at(
    text: str, start: int, word_at: Sequence[range], dialect: Dialect
) -> PersonalName | None:
    """Return the longest name that starts at an index, if the words around it allow one."""
    surname = (
        text[start : start + 2] if text[start : start + 2] in dialect.surnames else text[start]
    )
    before, given = text[max(start - 6, 0) : start], start + len(surname)
    starts_a_word = word_at[start].start >= start - before.endswith("姓")
    if not starts_a_word or not _may_be_a_surname(surname, before, dialect):
        return None
    if surname in _RARE_SURNAMES and not re.compile(PERSONAL_TITLE).match(text, given):
        return None
    has_prefix = bool(_BEFORE_A_SURNAME.search(before))
    is_introduced = bool(_BEFORE_A_NAME.search(before))
    for stop in range(min(given + 2, len(text)), given - 1, -1):
        title = _TITLE.match(text, stop)
        # A title may start a compound such as 老师上课, but not end in another word as in 经理解.
        if title and word_at[title.end() - 1].stop == title.end() + 1:
            title = None
        is_inside_a_word = word_at[stop - 1].stop > (title.end() if title else stop)
        if is_inside_a_word or text[stop : stop + 1] in tuple(_PLACE_ENDINGS):
            continue
        is_whole = not before[-1:].isalnum() and not text[stop : stop + 1].isalnum()
        words = [text[w.start : w.stop] for w in dict.fromkeys(word_at[start:stop])]
        if stop == given:
            is_name = bool(title) or has_prefix
        else:
            has_cue = bool(title) or is_introduced or is_whole
            is_name = _is_full_name(words, text[given:stop], has_cue=has_cue)
        if is_name:
            is_certain = bool(title) or before.endswith("姓") or (is_whole and stop - start > 2)
            return PersonalName(range(start, given), range(given, stop), is_certain)
    return None


def _may_be_a_surname(word: str, before: str, dialect: Dialect) -> bool:
    """Tell whether a word is a surname that the text before it doesn't make an ordinary word."""
    if word in _NEVER_GUESSED or not (word in dialect.surnames or word in COMMON_SURNAMES):
        return False
    is_a_verb = word in _VERBS and _BEFORE_A_VERB.search(before)
    return not (is_a_verb or (word in _NOUNS and _BEFORE_A_NOUN.search(before)))


def _is_full_name(words: list[str], given: str, *, has_cue: bool) -> bool:
    """Tell whether some words, which are a surname and then `given`, are likely to be a name.

    jieba's tag for a name is nr, though it gives that to ordinary words too.
    """
    import rjieba

    def is_tagged(text: str) -> bool:
        return [tag[:2] for _, tag in rjieba.tag(text, hmm=True)] == ["nr"]

    whole, usual = "".join(words), sum(each in GIVEN_NAMES for each in given)
    starts_as_a_word = len(word_spans(whole[:2])) == 1 and len(whole) - len(given) == 1
    if len(words) == 1:
        return usual > 0 and not starts_as_a_word and is_tagged(whole)
    if starts_as_a_word and len(words[0]) > 1:
        return has_cue and usual == len(given) > 1 and is_tagged(words[0])
    if usual < len(given) or words[1] in _GRAMMAR_WORDS:
        return False
    if longer := [word for word in words if len(word) > 1]:
        return is_tagged(longer[0])
    return has_cue or (len(given) > 1 and is_tagged(whole))
