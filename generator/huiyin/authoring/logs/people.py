"""Finding people's names in a log, so that none is written in a grammar.

`text.surnames` finds a name in order to pronounce it, and treats a doubtful one as an ordinary
word. Here, missing a name is the worse mistake, so a doubtful one is treated as a name. All text is
simplified and half-width. The lists of names and places are model-written.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from huiyin.caches import cached
from huiyin.language.characters import HAN, word_class, word_of_each_character, word_spans
from huiyin.text.surnames import GIVEN_NAMES, PERSONAL_TITLE, TITLE

_CLEAR_SURNAMES = (
    "王李张刘陈杨赵吴徐孙朱郭罗郑梁宋唐邓韩冯曹彭肖董潘袁蔡蒋杜魏苏吕卢姚沈姜崔谭汪廖韦贾邹孟秦邱侯尹薛闫"
    "黎陶郝龚邵覃萧傅冼邝甄缪翟詹阮俞葛聂岑佘邢倪樊柯裴祁欧伍涂鲍屈芮卞殷虞滕庞娄邬褚靳骆郁瞿阎湛谌蔺晏雍"
    "奚臧岳耿荀戚巫麦莫丘冉窦闵邰郜佟丛逄栾仝桑柴牟琚亓蒲隋鄢漆卓阚郇隗乜贲禤苑荆胥裘钮廉敖竺蒯訾嵇邸"
)
"""Surnames that are seldom words by themselves."""
_WORDLIKE_SURNAMES = (
    "黄周马胡何林高谢许曾田余叶程丁任钟陆范石金夏方熊白江雷龙史贺毛段顾万武钱戴严孔常汤康易乔赖文施洪温关"
    "于向付区华纪宁朴仇柏曲梅苗盛蓝庄颜鲁齐章尚祝焦毕舒辛牛兰季童甘凌左柳霍艾饶卫"
)
"""Common surnames that are also ordinary words."""
_RARE_SURNAMES = (
    "燕乐解查蒙宿简房楼平成官管游包符申尤代路谷席米古吉景党连宫沙池司安时明刁容劳植利车商应花全费盖贝荣云"
    "海阳班狄伊冷宗占喻蔚诸练单仲"
)
"""Surnames that are far more often words. They need stronger evidence."""
_COMPOUND_SURNAMES = "欧阳|司马|司徒|上官|诸葛|皇甫|尉迟|令狐|慕容|夏侯|公孙|长孙|端木|宇文|澹台"
_SURNAME = re.compile(
    f"{_COMPOUND_SURNAMES}|[{_CLEAR_SURNAMES}{_WORDLIKE_SURNAMES}{_RARE_SURNAMES}]"
)
_FUNCTION_WORDS = "于向付关任曾应常查解连时全代车单占"
"""Surnames that usually link other words, as in 请向医生咨询. They need stronger evidence."""
_NEVER_GIVEN = "的了您你我他她佢们嘅喺咗啲系是已请到去在给俾把被与及或吗呢啦就都也还不没未这那号"
_SELDOM_LAST = "有可来之如和向中发开先连才全道若进为于会要将等从"
"""Characters that more often begin the next words than end a name."""
_NAMELIKE_WORDS = re.compile(
    "黄大仙|何文田|石硖尾|石门|金钟|马鞍山|沙田|林村|罗湖|蓝田|乐富|康城|黄埔|黄竹坑|苏屋|利东|海怡|柯士甸|"
    "王府井|徐家汇|陆家嘴|朱家角|张江|张家[口界港]|唐山|秦皇岛|石家庄|金华|宁波|安庆|吉林|海宁|阳江|江阴|"
    "韩[元圆圜国]|卢[布比]|林吉特|高峰|白云|周大福|周生生"
)
"""Matches a place, a currency or a shop that is easily taken for a person."""
_NOT_A_PERSON = re.compile(
    ".*(?:[站线路街巷镇县市省区州湾岛港涌店厂局院科部馆场厅室币卡费券奖票单险]|银行|[分支]行|公司)"
)
"""Matches the name of a place, a firm or a product, by its last word."""

_HIDDEN = "[*×○某Xx]"
_MASKED = re.compile(
    rf"(?:{_SURNAME.pattern}){_HIDDEN}{{1,3}}(?![A-Za-z\d*])|(?<![\dA-Za-z*])\*{{1,2}}"
)
_TITLE = re.compile(rf"{TITLE}|[太生总姐哥叔姨伯](?=$|\W|[你您好请嘅系喺的]|早晨)")
_ROLE = (
    "患者|病人|客户|顾客|用户|旅客|乘客|学生|考生|会员|机主|车主|业主|户主|司机|骑手|家长|家属|医生|护士|"
    "老师|经理|专员|师傅|顾问|姓名|名字|户名|[件款卡系收保请约诊货络]人|[递送件货务]员"
)
_BEFORE_A_NAME = re.compile(
    rf"(?:{_ROLE}|尊敬[的嘅]|亲爱[的嘅]|恭喜|感谢|多谢|欢迎(?:回来)?,?|[您你]好,?|早晨,?|我[是系叫]|"
    r"[给俾畀]|[\d一二三四五六七八九十零]号)[是为系]?[:( ]*$"
)
_GREETING = re.compile("[, ]?(?:[您你]好|早晨|[早晚]上好|[上下]午好)")
_AFTER_A_NAME = re.compile(f"{_GREETING.pattern}|[, ](?:[您你]|请|欢迎)")
_OWNED = re.compile(
    "[的嘅](?:订单|快递|包裹|外卖|报告|处方|病历|[账帐]户|户口|来电|留言|家属|预约|申请)"
)
_BEFORE_A_SUBJECT = re.compile(r"(?:^|[\W请为由帮]|通知|好友)$")
_SURNAME_PREFIX = re.compile(r"(?:^|[\W请找揾叫是系给俾和跟同向员手机])([老小阿])$")
_BEFORE_A_MEASURE = re.compile(r"[\d一二两三四五六七八九十几这那每哪此该本首多呢个]$")
_TRANSCRIBED = re.compile(rf"{HAN.pattern}{{1,5}}(?:[·•・]{HAN.pattern}{{1,6}})+")

_LATIN_NAMES = (
    "au bai cai cao chan chang chau chen cheng cheung chiu choi chong chow chu chung cui deng ding "
    "dong du feng fok fong fu fung gao guo han ho hu huang hui hung ip jiang jin ko kong kwan kwok "
    "kwong lai lam lau law lee leung li liang liao lin liu lo lu lui luk luo ma mak mok ng pang "
    "peng poon qian shen shum siu song su tam tan tang tian tong tsang tse tsui wan wang wei wong "
    "woo wu xiao xie xu yan yang yao yau ye yeung yip yiu yu yuan yuen zeng zhang zhao zheng zhou "
    "zhu brown davis garcia johnson jones kim miller nguyen patel singh smith taylor williams "
    "wilson alan alex alice amy andrew andy angela ann anna anthony ben betty bill bob brian candy "
    "carmen carol catherine charles chris christine cindy daniel david eddie edward emily emma "
    "eric eva fiona frank gary george grace helen henry ivy jack jacky james jane janet jason "
    "jennifer jenny jessica jimmy joe joey john joyce judy karen kate kelly kelvin ken kenneth "
    "kevin leo lily linda lisa lucy maggie mandy maria mark mary michael michelle mike nancy nick "
    "olivia patrick paul peter rachel raymond richard robert sam sandy sarah simon sophie stephen "
    "steven susan thomas tim tom tommy tony vincent vivian wendy william winnie"
)
_LATIN_WORDS = re.compile(r"(?<![\dA-Za-z])[A-Za-z]+(?:(?:[-'/ ]|[.,] ?)[A-Za-z]+)*(?![\dA-Za-z])")
_LATIN_TITLE = re.compile(r"(?i)(?:mrs?|ms|miss|dr|madam)\b.")


class NameSpan(NamedTuple):
    """Where a name is in a text. The span includes any title after the name."""

    start: int
    stop: int
    is_sure: bool
    """Whether a title, a mask or the words beside it show that it is a person's."""


def people_in(text: str) -> list[NameSpan]:
    """Return the names in a text. They may overlap, and the likelier kinds come first."""
    spans = [*_latin_names(text), *_masked_names(text)]
    spans += (_with_title(text, *found.span()) for found in _TRANSCRIBED.finditer(text))
    if _SURNAME.search(text):
        word_at = word_of_each_character(word_spans(text))
        spans += filter(None, (_name_at(text, at, word_at) for at in range(len(text))))
    spans += _names_with_no_surname(text)
    known = {at for found in _NAMELIKE_WORDS.finditer(text) for at in range(*found.span())}
    return [span for span in spans if span.is_sure or not {span.start, span.stop - 1} <= known]


def may_be_a_name(word: str) -> bool:
    """Return whether a word, out of context, has the form of a name and is not an ordinary word."""
    if _LATIN_WORDS.fullmatch(word):
        return _has_a_latin_name(word)
    if not (surname := _SURNAME.match(word)) or _NOT_A_PERSON.fullmatch(word):
        return False
    return _may_be_given(word[surname.end() :]) and not _is_an_ordinary_word(word)


def is_a_usual_name(word: str) -> bool:
    """Return whether a word is a common surname and a usual given name, as even 白雪 is."""
    surname = _SURNAME.match(word)
    if not surname or surname[0] in _RARE_SURNAMES or _NOT_A_PERSON.fullmatch(word):
        return False
    return _may_be_given(given := word[surname.end() :]) and set(given) <= set(GIVEN_NAMES)


def is_surely_a_name(word: str) -> bool:
    """Return whether a word that looks like a name is unlikely to be a brand or a place."""
    if _LATIN_WORDS.fullmatch(word):
        return True
    if len(word) > 2 and _is_clear(word[0]):
        return _is_tagged_as_a_name(word) or is_a_usual_name(word)
    return is_a_usual_name(word) and not _is_in_the_dictionary(word)


def is_namelike(word: str) -> bool:
    """Return whether a word is a known place, currency or shop that only looks like a name."""
    return bool(_NAMELIKE_WORDS.fullmatch(word))


def has_no_ordinary_word(name: str) -> bool:
    """Return whether a name holds no ordinary word, other than a usual given name like 建国."""
    words = (name[span.start : span.stop] for span in word_spans(name) if len(span) > 1)
    return all(
        _is_tagged_as_a_name(word) or word.isascii() or (word == name[1:] and _is_usual(word))
        for word in words
    )


def _is_an_ordinary_word(word: str) -> bool:
    """Return whether jieba's dictionary has a word, as anything but a person's name."""
    return _is_in_the_dictionary(word) and not _is_tagged_as_a_name(word)


def _is_in_the_dictionary(word: str) -> bool:
    return len(word_spans(word)) == 1


def _name_at(text: str, start: int, word_at: Sequence[range]) -> NameSpan | None:
    """Return the longest name that starts with a surname at an index."""
    if not (found := _SURNAME.match(text, start)):
        return None
    before, surname, given = text[max(start - 8, 0) : start], found[0], found.end()
    is_introduced, prefix = _BEFORE_A_NAME.search(before), _SURNAME_PREFIX.search(before)
    if word_at[start].start < start and not (is_introduced or prefix):
        return None
    is_linking = surname in _FUNCTION_WORDS and not is_introduced
    if is_linking and text[given : given + 1] in tuple(_CLEAR_SURNAMES):
        return None  # As in 向王先生.
    # A married woman in Hong Kong may have two surnames, as 陈李美玲 has.
    longest = 3 if text[given : given + 1] in tuple(f"{_CLEAR_SURNAMES}黄周林何") else 2
    for stop in range(min(given + longest, len(text)), given - 1, -1):
        name, rest = text[start:stop], text[given:stop]
        if rest and (not _may_be_given(rest[-2:]) or _TITLE.match(text, stop - 1, stop + 1)):
            continue
        if title := _TITLE.match(text, stop):
            is_personal = re.fullmatch(PERSONAL_TITLE, title[0])
            is_plausible = may_be_a_name(name) if rest else not is_linking
            if (is_personal or is_plausible) and not _is_an_ordinary_word(name + title[0]):
                return NameSpan(start, title.end(), is_sure=True)
        if rest and (span := _full_name(text, start, given, stop, word_at)):
            return span
    # A surname is alone in 小王, and in 张** once its stars have been taken for Markdown.
    if _is_clear(surname) and word_at[start].stop == given:
        if prefix:
            return NameSpan(start - 1, given, bool(is_introduced))
        if _stands_apart(text, start, given):
            return NameSpan(start, given, is_sure=False)
    return None


def _full_name(
    text: str, start: int, given: int, stop: int, word_at: Sequence[range]
) -> NameSpan | None:
    """Return the span of `text[start:stop]` if that is a name with no title, or else `None`.

    `given` is the index at which the surname ends. `word_at` has the span of each character's word.
    """
    before, surname, rest = text[max(start - 8, 0) : start], text[start:given], text[given:stop]
    if word_at[stop - 1].stop > stop or not _ends_a_name(text, stop):
        return None
    if is_a_usual_name(name := surname + rest) and _OWNED.match(text, stop):
        return NameSpan(start, stop, is_sure=False)
    if not may_be_a_name(rest if len(rest) > 2 else name):
        return None
    is_greeted = not before[-1:].isalnum() and _GREETING.match(text, stop)
    is_odd = surname in _RARE_SURNAMES and not _is_usual(rest[0])
    is_cued = is_greeted or (_BEFORE_A_NAME.search(before) and not is_odd)
    if is_cued and (_is_clear(surname) or has_no_ordinary_word(name)):
        return NameSpan(start, stop, is_sure=True)
    # If 余婉 is a name, so is 余婉岚, unless its last character is part of a word.
    shorter = rest[:1] if len(word_at[stop - 1]) == 1 else rest
    stands_apart = _stands_apart(text, start, stop)
    is_likely = any(
        _is_likely(surname, each, stands_apart=stands_apart) for each in (rest, shorter)
    )
    if is_likely and not _BEFORE_A_MEASURE.search(before):
        return NameSpan(start, stop, is_sure=False)
    return None


def _stands_apart(text: str, start: int, stop: int) -> bool:
    """Return whether the words on both sides of a span often stand beside a name, as in 请…到."""
    ends_a_phrase = not text[stop : stop + 1].isalnum() or text[stop] in "的嘅到去已为办取"
    return ends_a_phrase and bool(_BEFORE_A_SUBJECT.search(text[max(start - 2, 0) : start]))


def _is_likely(surname: str, given: str, *, stands_apart: bool) -> bool:
    """Return whether a surname and a given name are likely to be a name, out of context."""
    name = surname + given
    is_usual = _is_usual(given)
    has_a_usual_form = len(given) > 1 and _is_usual(given[-1]) and surname not in _RARE_SURNAMES
    if len(surname) > 1 or (has_a_usual_form and _is_tagged_as_a_name(name)):
        return True
    if _is_in_the_dictionary(name):
        is_clear = _is_clear(surname) or len(name) > 2 or stands_apart
        return is_usual and is_clear and _is_tagged_as_a_name(name)
    if _is_clear(surname):
        return is_usual or has_no_ordinary_word(name)
    if surname in _RARE_SURNAMES or (surname in _FUNCTION_WORDS and not stands_apart):
        return is_usual and len(given) > 1 and _is_tagged_as_a_name(name)
    return has_no_ordinary_word(name) and (
        is_usual or (stands_apart and _is_tagged_as_a_name(name))
    )


def _names_with_no_surname(text: str) -> Iterator[NameSpan]:
    """Yield the other words that a reply greets or gives a title, as in 阿依古丽女士."""
    pattern = (
        rf"(?:^|(?<=[\W请给俾向为])|(?<=尊敬[的嘅]|亲爱[的嘅]))((?![请给俾向为]|尊敬|亲爱)"
        rf"[^\W\dA-Za-z_{_NEVER_GIVEN}]{{1,6}}?)(?:(先生|女士|小姐|太太)|(?=,?(?:[您你]好|早晨)))"
    )
    for found in re.finditer(pattern, text):
        words = [found[1][span.start : span.stop] for span in word_spans(found[1])]
        is_common = re.search(f"{_ROLE}|位|各|大家|朋友|欢迎|[谢喂嗨亲]|先生|女士|小姐", found[1])
        is_unknown = all(len(word) == 1 for word in words) or any(map(_is_tagged_as_a_name, words))
        is_unknown |= _is_a_first_name(found[1])
        if not is_common and (found[2] or (is_unknown and not _NOT_A_PERSON.fullmatch(found[1]))):
            yield NameSpan(*found.span(), is_sure=True)
    for found in re.finditer(r"(?:欢迎回来|[您你]好|早晨),?(\w{2})(?!\w)", text):
        if _is_a_first_name(found[1]):
            yield NameSpan(*found.span(1), is_sure=True)


def _is_a_first_name(word: str) -> bool:
    return len(word) == 2 and _is_usual(word.removeprefix("阿"))


def _latin_names(text: str) -> Iterator[NameSpan]:
    for found in _LATIN_WORDS.finditer(text):
        before, after = text[: found.start()], text[found.end() :]
        is_addressed = not before[-1:].isalnum() and _AFTER_A_NAME.match(after)
        starts_a_word = " " not in found[0] and _may_be_given(after[:1])  # As Visa does in Visa卡.
        is_cued = is_addressed or (_BEFORE_A_NAME.search(before) and not starts_a_word)
        is_acronym = found[0].isupper() and len(found[0]) <= 4
        is_known = _has_a_latin_name(found[0])
        has_title = re.match(f" ?(?:{PERSONAL_TITLE})", after) or _LATIN_TITLE.match(found[0])
        if has_title or (is_cued and (is_known or not is_acronym)):
            yield _with_title(text, *found.span())
        elif is_known and not is_acronym:
            yield NameSpan(*found.span(), is_sure=False)


def _has_a_latin_name(words: str) -> bool:
    return any(f" {word} " in f" {_LATIN_NAMES} " for word in re.findall("[a-z]+", words.lower()))


def _with_title(text: str, start: int, stop: int) -> NameSpan:
    title = re.compile(f" ?(?:{TITLE})").match(text, stop)
    return NameSpan(start, title.end() if title else stop, is_sure=True)


def _is_clear(surname: str) -> bool:
    return len(surname) > 1 or surname in _CLEAR_SURNAMES


def _may_be_given(name: str) -> bool:
    return bool(re.fullmatch(f"(?:(?![{_NEVER_GIVEN}]){HAN.pattern}){{1,2}}", name))


def _is_usual(given: str) -> bool:
    return all(each in GIVEN_NAMES or each in "三四五" for each in given)


def _ends_a_name(text: str, stop: int) -> bool:
    """Return whether the character before `stop` ends a name, and doesn't begin the next words."""
    last, after = text[stop - 1], text[stop : stop + 1]
    if not HAN.match(after) or after in "的嘅" or _AFTER_A_NAME.match(text, stop):
        return True
    is_a_word = word_class[last,] in "vpducrqmf" and after not in _NEVER_GIVEN
    return last not in _SELDOM_LAST and (_is_usual(last) or not is_a_word)


def _masked_names(text: str) -> Iterator[NameSpan]:
    """Yield the names that the log has partly blanked out, such as 张*明 or 王某."""
    for found in _MASKED.finditer(text):
        stop = found.end()
        has_more = _may_be_given(text[stop : stop + 1]) and not _TITLE.match(text, stop)
        if (
            has_more
            and _ends_a_name(text, stop + 1)
            and not _is_an_ordinary_word(text[stop : stop + 2].ljust(2))
        ):
            yield _with_title(text, found.start(), stop + 1)
        elif HAN.match(found[0]):
            yield _with_title(text, *found.span())


@cached(megabytes=4)
def _is_tagged_as_a_name(word: str) -> bool:
    """Return whether jieba takes a word for one name. It does so for some places too."""
    import rjieba

    return [tag[:2] for _, tag in rjieba.tag(word, hmm=True)] == ["nr"]
