"""How everyday Mandarin differs from its dictionary readings: neutral tones, erhua and third tones.

These changes apply only to free text. Recorded scripts depend on the syllables of fixed text.
"""

import re
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from pathlib import Path

from huiyin.language.characters import DIGITS, LETTERS, NUMERAL, simplified, word_class
from huiyin.language.dialect import Dialect
from huiyin.language.words import Gap, Reading

_NEUTRAL = 5
_STEMS = frozenset(
    "这那哪点会块些下半份们个俩样法玩事孩头门边面口眼手脚腿嘴脸心肚背身皮毛根尖角底顶缝孔洞窝"
    "味劲气声调曲词字号名本信画片球棍绳线针扣兜袋包盒盖罐瓶杯碗盘碟盆壶勺刀刃把柄板条卷圈环"
    "花草叶芽苗枝瓣籽核仁果枣桃豆瓜馅汁丝末沫渣粒饼鸟鸡猫狗虫鱼驴羔崽"
    "院屋房间摊铺馆店村道路弯沿檐台座位地处空档同场站家"
    "天今明昨前后晚早年时阵候岁伴友哥妞丫妇汉官主人伙群堆串对双层排行截段节撮捆沓"
    "活工价钱数谱招错茬碴理礼趣乐戏影景亮光火烟风响闷盹嗝欢笑范型特意烂碎"
    "好慢快远轻悄偷准顺整齐尽命神魂胆性模色纹印记戳题步跟腰腕袖领褂衫帽鞋裙"
)
"""What commonly takes the suffix (model-labelled). After anything else 儿 is more often a child,
as in 女儿 and 婴儿, or ends a name, and to give it a syllable is never a wrong word."""
_LONG_STEMS = ("闺女", "孙女", "侄女", "打小", "花生", "机灵")
_CHILD_BEFORE = frozenset("子女童科歌媳孙时戏")
_OPENS_A_FOOT = ("很", "挺", "好", "老", "小")
"""Words that go with the next one rather than the last: 我 + 很好."""
_LONGEST_FOOT = 3


def colloquial(readings: list[Reading], mandarin: Dialect) -> list[Reading]:
    """Apply the three changes. Third tones come last, since the others take some of them away."""
    return _with_third_tones_raised(_with_erhua(_with_neutral_tones(readings), mandarin))


def _with_neutral_tones(found: list[Reading]) -> list[Reading]:
    """Take the tone from syllables that lose it in speech, though a dictionary gives one."""
    changed: list[Reading] = []
    for _, group in groupby(found, lambda reading: reading.word):
        word = list(group)
        text = simplified("".join(reading.text for reading in word))
        if len(text) == len(word) and not any(reading.is_set for reading in word):
            for place in _weak_places(text):
                word[place] = _in_tone(word[place], _NEUTRAL)
            if _is_doubled_verb(text) and [s.tone for s in word[0].syllables] == [3]:
                word[0] = _in_tone(word[0], 2)  # 想想 has its sandhi, though 姐姐 has none.
        changed += word
    return changed


def _weak_places(word: str) -> Iterator[int]:
    stem = word.removesuffix("儿").removesuffix("们")
    if stem[-2:] in _listed() or _is_doubled_verb(stem):
        yield len(stem) - 1
    if len(word) == 4 and word[:2] in _listed():
        yield 1


def _is_doubled_verb(word: str) -> bool:
    return len(word) == 2 and word[0] == word[1] and word_class(word) == "v"


def _in_tone(reading: Reading, tone: int) -> Reading:
    return reading._replace(syllables=tuple(each.with_tone(tone) for each in reading.syllables))


@cache
def _listed() -> frozenset[str]:
    text = Path(__file__).with_name("neutral_tones.txt").read_text(encoding="utf-8")
    return frozenset(re.sub("#.*", "", text).split())


def _with_erhua(found: list[Reading], mandarin: Dialect) -> list[Reading]:
    """Merge the suffix 儿 into the syllable before it, whose end it makes retroflex."""
    merged: list[Reading] = []
    for index, reading in enumerate(found):
        is_suffix = merged and _is_suffix(found, index)
        if is_suffix and (curled := _curled(merged[-1], reading.text, mandarin)):
            merged[-1] = curled
        else:
            merged.append(reading)
    return merged


def _is_suffix(found: list[Reading], index: int) -> bool:
    previous, reading, *rest = found[index - 1 : index + 2]
    if reading.text not in ("儿", "兒") or reading.is_set or previous.is_set:
        return False
    begins_more = rest and rest[0].word == reading.word
    if begins_more and (previous.word != reading.word or simplified(rest[0].text) in _CHILD_BEFORE):
        return False
    stem = simplified("".join(each.text for each in found[max(index - 2, 0) : index]))
    return stem[-1] in _STEMS or stem.endswith(_LONG_STEMS)


def _curled(stem: Reading, suffix: str, mandarin: Dialect) -> Reading | None:
    *first, last = stem.syllables
    curled = mandarin.parse(f"{last.onset}{last.rime}r{last.tone}")
    return curled and stem._replace(text=stem.text + suffix, syllables=(*first, curled))


def _with_third_tones_raised(found: list[Reading]) -> list[Reading]:
    """Apply third-tone sandhi from word to word. `Dialect.sandhi` applies it beside a value.

    It applies inside each foot first. Then a foot's last third tone rises if the next syllable is
    still a third tone: 可以 + 理解 is ke2 yi3 li2 jie3, and 可以 + 选择 is ke2 yi2 xuan3 ze2.
    Nothing reaches over the end of a phrase.
    """
    raised: list[Reading] = []
    for is_break, group in groupby(found, _is_break):
        run = list(group)
        follows_numeral = bool(raised) and raised[-1].text == NUMERAL
        raised += run if is_break else _raised(run, follows_numeral=follows_numeral)
    return raised


def _is_break(reading: Reading) -> bool:
    return reading.is_pause or reading.text in (NUMERAL, LETTERS)


def _raised(run: list[Reading], *, follows_numeral: bool) -> Iterator[Reading]:
    cited = [syllable.tone for reading in run for syllable in reading.syllables]
    feet = list(_feet(run))
    ends_foot = [place == size - 1 for size in feet for place in range(size)]
    tones = cited.copy()
    owners = [reading for reading in run for _ in reading.syllables]
    for index in reversed(range(len(tones) - 1)):
        if owners[index].gap >= Gap.PHRASE and owners[index].word != owners[index + 1].word:
            continue
        if cited[index] == (tones if ends_foot[index] else cited)[index + 1] == 3:
            tones[index] = 2
    if follows_numeral and sum(len(r.syllables) for r in run if r.word == run[0].word) == 1:
        tones[0] = cited[0]  # The 五 of 5米远 rises only if it sees the third tone of 米.

    spoken = iter(tones)
    for reading in run:
        syllables = tuple(syllable.with_tone(next(spoken)) for syllable in reading.syllables)
        yield reading._replace(syllables=syllables, cited=reading.syllables)


def _feet(run: list[Reading]) -> Iterator[int]:
    """Yield each foot's length: a word, two syllables of a long one, or two lone third tones.

    A string of digits is one foot, as it is in a frame.
    """
    is_waiting = False
    for _, group in groupby((each for each in run if each.syllables), lambda each: each.word):
        word = list(group)
        tones = [syllable.tone for reading in word for syllable in reading.syllables]
        if is_waiting and tones == [3] and word[0].text not in _OPENS_A_FOOT:
            is_waiting = False
            yield 2
            continue
        if is_waiting:
            yield 1
        is_waiting = tones == [3]
        if not is_waiting:
            is_digits = all(reading.text in DIGITS for reading in word)
            pairs = 0 if is_digits else max(len(tones) - _LONGEST_FOOT + 1, 0) // 2
            yield from [*[2] * pairs, len(tones) - 2 * pairs]
    if is_waiting:
        yield 1
