"""How everyday Mandarin differs from its dictionary readings: neutral tones, erhua and third tones.

These changes apply only to free text, because recorded scripts depend on fixed text's syllables.
"""

import re
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from pathlib import Path

from huiyin.language.characters import DIGITS, LETTERS, NUMERAL, simplified, word_class
from huiyin.language.dialect import Dialect
from huiyin.language.words import Gap, Reading

_NEUTRAL_TONE = 5
ERHUA_STEMS = frozenset(
    "这那哪点会块些下半份们个俩样法玩事孩头门边面口眼手脚腿嘴脸心肚背身皮毛根尖角底顶缝孔洞窝"
    "味劲气声调曲词字号名本信画片球棍绳线针扣兜袋包盒盖罐瓶杯碗盘碟盆壶勺刀刃把柄板条卷圈环"
    "草叶芽苗枝瓣籽核仁果枣桃豆瓜馅汁丝末沫渣粒饼鸡猫狗虫驴羔崽"
    "院屋房间摊铺馆店村道路弯沿檐台座位地处空档同场站家"
    "天今明昨前后晚早年时阵候岁伴友哥妞丫妇汉官主人伙群堆串对双层排行截段节撮捆沓"
    "活工价钱数谱招错茬碴理礼趣乐戏影景亮光火烟响闷盹嗝欢笑范型特意烂碎"
    "好慢快远轻悄偷准顺整齐尽命神魂胆性模色纹印记戳题步跟腰腕袖领褂衫帽鞋裙"
)
"""Characters that commonly take the suffix 儿 (model-labelled).

After any other character, 儿 more often means "child", as in 女儿 and 婴儿, or ends a name. Keeping
it as a syllable is the safe choice, since that never makes a wrong word. It is also how the bookish
花儿, 鸟儿, 鱼儿 and 风儿 are read.
"""
_LONG_ERHUA_STEMS = ("闺女", "孙女", "侄女", "打小", "花生", "机灵")
_NOT_DOUBLED_AS_VERBS = "死整处满哼呵叉叨往连重足统偷默频久生时"
"""Characters that jieba tags as verbs when doubled, though they then are adverbs or sounds."""
_NO_SUFFIX_BEFORE = frozenset("子女童科歌媳孙时戏庄山沟河村")
"""Characters before which 儿 is no suffix: it means "child" in 儿童, and 台儿庄 is a name."""
_OPENS_A_FOOT = ("很", "挺", "好", "老", "小")
"""Words that form a foot with the next word rather than the previous one: 我 + 很好."""
_OPENS_A_PREDICATE = ("也", "已")
"""Adverbs that show the phrase before them to be a subject."""
_LONGEST_FOOT = 3
"""The most syllables in a foot, which is the group within which third-tone sandhi applies first."""


def colloquial(readings: list[Reading], mandarin: Dialect, *, trusts_breaks: bool) -> list[Reading]:
    """Apply neutral tones, erhua and third-tone sandhi.

    Sandhi comes last, because the other two remove some third tones.
    """
    merged = _with_erhua(_with_neutral_tones(readings), mandarin)
    return _with_third_tones_raised(merged, trusts_breaks=trusts_breaks)


def _with_neutral_tones(readings: list[Reading]) -> list[Reading]:
    """Give the neutral tone to syllables that have it in speech, but not in the dictionary."""
    changed: list[Reading] = []
    for word in _words(readings):
        text = simplified("".join(reading.text for reading in word))
        if len(text) == len(word) and not any(reading.is_user_defined for reading in word):
            for index in _neutral_indices(text):
                word[index] = _in_tone(word[index], _NEUTRAL_TONE)
            if _is_doubled_verb(text) and [s.tone for s in word[0].syllables] == [3]:
                word[0] = _in_tone(word[0], 2)  # 想想 has third-tone sandhi, but 姐姐 does not.
        changed += word
    return changed


def _words(readings: list[Reading]) -> Iterator[list[Reading]]:
    """Yield the readings of each word. A doubled verb is one word, though jieba may split it."""
    words = [list(group) for _, group in groupby(readings, lambda reading: reading.word)]
    for text, same in groupby(words, lambda word: "".join(each.text for each in word)):
        run = list(same)
        is_doubled = len(run) == 2 and _is_doubled_verb(simplified(text * 2))
        yield from [run[0] + run[1]] if is_doubled else run


def _neutral_indices(word: str) -> Iterator[int]:
    """Yield the index of each character of a simplified word that has the neutral tone."""
    stem = word.removesuffix("儿").removesuffix("们")
    if stem[-2:] in _neutral_tone_words() or _is_doubled_verb(stem):
        yield len(stem) - 1
    if len(word) == 4 and word[:2] in _neutral_tone_words():
        yield 1


def _is_doubled_verb(word: str) -> bool:
    """Return whether a word is like 看看, and not an adverb like 处处 or a sound like 哼哼."""
    is_doubled = len(word) == 2 and word[0] == word[1] and word[0] not in _NOT_DOUBLED_AS_VERBS
    return is_doubled and word_class[word,] == "v"


def _in_tone(reading: Reading, tone: int) -> Reading:
    return reading._replace(syllables=tuple(each.with_tone(tone) for each in reading.syllables))


@cache
def _neutral_tone_words() -> frozenset[str]:
    text = Path(__file__).with_name("neutral_tones.txt").read_text(encoding="utf-8")
    return frozenset(re.sub("#.*", "", text).split())


def _with_erhua(readings: list[Reading], mandarin: Dialect) -> list[Reading]:
    """Merge each suffix 儿 into the syllable before it, which then ends in -r."""
    merged: list[Reading] = []
    for index, reading in enumerate(readings):
        is_suffix = merged and _is_suffix(readings, index)
        if is_suffix and (erhua := _with_suffix_merged(merged[-1], reading.text, mandarin)):
            merged[-1] = erhua
        else:
            merged.append(reading)
    return merged


def _is_suffix(readings: list[Reading], index: int) -> bool:
    """Return whether `readings[index]` is the suffix 儿, rather than the noun "child"."""
    previous, reading, *rest = readings[index - 1 : index + 2]
    if reading.text not in ("儿", "兒") or reading.is_user_defined or previous.is_user_defined:
        return False
    word_continues = rest and rest[0].word == reading.word
    if word_continues and (
        previous.word != reading.word or simplified(rest[0].text) in _NO_SUFFIX_BEFORE
    ):
        return False
    stem = simplified("".join(each.text for each in readings[max(index - 2, 0) : index]))
    return stem[-1] in ERHUA_STEMS or stem.endswith(_LONG_ERHUA_STEMS)


def _with_suffix_merged(stem: Reading, suffix: str, mandarin: Dialect) -> Reading | None:
    """Return `stem` with -r on its last syllable, or None if Mandarin has no such syllable."""
    *first, last = stem.syllables
    erhua = mandarin.parse(f"{last.onset}{last.rime}r{last.tone}")
    return erhua and stem._replace(text=stem.text + suffix, syllables=(*first, erhua))


def _with_third_tones_raised(readings: list[Reading], *, trusts_breaks: bool) -> list[Reading]:
    """Apply third-tone sandhi within and between words. `Dialect.sandhi` does so beside a value.

    Sandhi applies inside each foot first. Then a foot's last third tone rises if the next syllable
    is still a third tone: 可以 + 理解 is ke2 yi3 li2 jie3, and 可以 + 选择 is ke2 yi2 xuan3 ze2. It
    stops at the end of a prosodic phrase. Speakers raise the tone across most of the ends that the
    rule predicts, so of those it stops only where a subject ends: 记者 + 也.
    """
    raised: list[Reading] = []
    for is_break, group in groupby(readings, _is_break):
        run = list(group)
        follows_numeral = bool(raised) and raised[-1].text == NUMERAL
        raised += (
            run
            if is_break
            else _raised(run, follows_numeral=follows_numeral, trusts_breaks=trusts_breaks)
        )
    return raised


def _is_break(reading: Reading) -> bool:
    return reading.is_pause or reading.text in (NUMERAL, LETTERS)


def _raised(run: list[Reading], *, follows_numeral: bool, trusts_breaks: bool) -> Iterator[Reading]:
    """Yield a run of readings with third-tone sandhi applied. The run has no pause or value."""
    cited = [syllable.tone for reading in run for syllable in reading.syllables]
    feet = list(_feet(run))
    ends_foot = [index_in_foot == size - 1 for size in feet for index_in_foot in range(size)]
    tones = cited.copy()
    reading_at = [reading for reading in run for _ in reading.syllables]
    for index in reversed(range(len(tones) - 1)):
        before, after = reading_at[index : index + 2]
        ends_phrase = before.gap >= Gap.PHRASE and before.word != after.word
        is_sure = trusts_breaks or after.text in _OPENS_A_PREDICATE
        if before.is_special_surname or (ends_phrase and is_sure):
            continue
        if cited[index] == (tones if ends_foot[index] else cited)[index + 1] == 3:
            tones[index] = 2
    if follows_numeral and sum(len(r.syllables) for r in run if r.word == run[0].word) == 1:
        # Leave this to `Dialect.sandhi`: the 五 of 5米远 rises only if 米 is still a third tone.
        tones[0] = cited[0]

    spoken = iter(tones)
    for reading in run:
        syllables = tuple(syllable.with_tone(next(spoken)) for syllable in reading.syllables)
        # Only a phrase break keeps `Dialect.sandhi` from raising a surname after all.
        is_kept = reading.is_special_surname and [each.tone for each in syllables] == [3]
        gap = Gap.PHRASE if is_kept else reading.gap
        yield reading._replace(syllables=syllables, cited=reading.syllables, gap=gap)


def _feet(run: list[Reading]) -> Iterator[int]:
    """Yield the length of each foot, in syllables.

    A foot is a word, two syllables of a long word, or two monosyllables in the third tone. A string
    of digits is one foot, as it is in a frame.
    """
    has_unpaired_third = False
    for _, group in groupby((each for each in run if each.syllables), lambda each: each.word):
        word = list(group)
        tones = [syllable.tone for reading in word for syllable in reading.syllables]
        if has_unpaired_third and tones == [3] and word[0].text not in _OPENS_A_FOOT:
            has_unpaired_third = False
            yield 2
            continue
        if has_unpaired_third:
            yield 1
        has_unpaired_third = tones == [3]
        if not has_unpaired_third:
            is_digits = all(reading.text in DIGITS for reading in word)
            pairs = 0 if is_digits else max(len(tones) - _LONGEST_FOOT + 1, 0) // 2
            yield from [*[2] * pairs, len(tones) - 2 * pairs]
    if has_unpaired_third:
        yield 1
