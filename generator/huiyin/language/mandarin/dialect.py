"""Mandarin: Pinyin, context classes and tone sandhi."""

import re
from collections.abc import Collection, Iterator
from typing import ClassVar

from huiyin.language.characters import NUMERAL
from huiyin.language.dialect import Dialect
from huiyin.language.mandarin.dictionary import MandarinDictionary
from huiyin.language.mandarin.polyphones import (
    MANDARIN_GIVEN_NAMES,
    MANDARIN_RULES,
    MANDARIN_SURNAMES,
)
from huiyin.language.mandarin.sentences import MANDARIN_SENTENCES
from huiyin.language.mandarin.spellings import numbered_pinyin, pinyin_phones
from huiyin.language.mandarin.terms import MANDARIN_TERMS
from huiyin.language.mandarin.transcriptions import numbered_transcription
from huiyin.language.phones import Phones
from huiyin.language.syllable import Syllable, classes
from huiyin.language.tones import Tone
from huiyin.language.words import Gap, Lead, Reading, Role, Word
from huiyin.messages import tr_later

# Fung 2001, table 3.2.
_ONSET_CLASSES = {
    "": 5,
    **classes(
        {1: "d t n z c s", 2: "g k h", 3: "b p m f", 4: "l", 6: "j q x", 7: "y w", 8: "zh ch sh r"}
    ),
}
_CODA_CLASSES = classes(
    {
        1: "an en in un ian uan n m",
        2: "ang eng ing ong iang iong uang ng",
        3: "er",
        4: "i ie ue ve",
        5: "u v o uo ao iao ou iu",
        6: "ai ei ui uai",
        7: "a e ia ua",
    }
)
_RETROFLEX, _MID_FRONT = 3, 4
"""The coda classes that some syllables have in spite of their rime's spelling: shi, ye."""
_SPELLING = re.compile(r"([zcs]h|[bpmfdtnlgkhjqxrzcsyw](?!g?\d)|)([a-z]+)([1-5])")

_YI, _BU = ("y", "i", 1), ("b", "u", 4)
_DIGITS = "零〇一二三四五六七八九十"
_MULTIPLIERS = "百千万亿"
_ORDINAL_MARKERS = ("月", "号", "楼")
"""Characters that make the number before them an ordinal."""
_AFTER_A_KEY = (
    "[确查返转进继取重收退选修办咨挂留播接结听再后是为可即了获订预激开申投缴充续报表就然并加]"
)
"""The pattern of the start of a word that follows a key's name, and is no measure word."""
_NAMED_BY_ONE = re.compile(
    # A key: 按一确认, but not 按一下 or 按一定比例.
    f"(?:(?<=[按拨选])|(?<=选择|输入|回复|按下))一(?=字?键|或|人工|回[到主]|{_AFTER_A_KEY})"
    # A place whose noun is never a measure word: 一站台, but not 下一站台北 or 每一窗口.
    "|(?<![上下前后每这那哪另同某任唯单统])一(?=站台(?![北中南东湾州山])|[月柜]台|窗口|诊室|车厢|航站楼|航厦"
    "|候[车机诊][室厅区]|[检登][票机]口|单元|病区|车间|食堂|年级|教学楼|考场|停车场|通道|展厅)"
    # A place that could be a count, as the 一层 of 一层灰 is, unless the words around it say so.
    "|(?<=[到在往至去从于路街巷弄栋幢座])一(?=[层区排段巷弄栋幢厅馆期](?:$|\\W|[的和或入就办候等]|大厅"
    f"|[{_DIGITS}{NUMERAL}])|[出入]口)"
)
"""Matches an 一 that names a key or a place, and so keeps its tone. It is model-labelled."""


class Mandarin(Dialect):
    code = "cmn"
    name = "Mandarin"
    chinese_names = ("普通话", "普通話", "国语", "國語")
    locale = "zh-CN"
    language_tags = ("zh-CN", "zh-TW")
    subtags = frozenset({"cmn", "cn", "tw", "sg"})
    title = tr_later("Mandarin")
    spelling = tr_later("Pinyin with a tone from 1 to 5, such as lv4")
    currency = "CNY"
    context_rules = MANDARIN_RULES
    surnames, given_names = MANDARIN_SURNAMES, MANDARIN_GIVEN_NAMES
    loan_stand_ins: ClassVar = {"fai1": "fa1 yi5"}
    free_text_samples = (
        "孙唐董邓高何孔顾潘白马孟拉林李陆安敖尔艾金徐许谢温王伟魏张陈史赵沈范施石志西齐崔夏"
    )
    dictionary = MandarinDictionary()
    sound_sentences = MANDARIN_SENTENCES
    carrier = ("先说", "再说", "就好。")
    neutral_tone = 5
    tones: ClassVar = {
        1: Tone(5, 5, "level"),
        2: Tone(3, 5, "rising"),
        3: Tone(2, 1, "falling"),
        4: Tone(5, 1, "falling"),
        5: Tone(3, 3, "level"),
    }
    terms = MANDARIN_TERMS

    def transcribed(self, transcription: str, text: str) -> tuple[Syllable, ...]:
        return self.syllables(numbered_transcription(transcription, text, self))

    def named_syllables(self, names: Collection[str]) -> dict[str, Syllable]:
        numbered = numbered_pinyin(names)
        known = super().named_syllables(numbered.values())
        return {name: known[spelling] for name, spelling in numbered.items() if spelling in known}

    def phones(self, syllable: Syllable) -> Phones:
        return pinyin_phones(syllable)

    def parse(self, spelling: str) -> Syllable | None:
        match = _SPELLING.fullmatch(spelling.replace("ü", "v").replace("u:", "v"))
        if not match:
            return None
        onset, rime, tone = match.groups()
        # One spelling for each sound: ü is u after j, q, x and y, and v elsewhere.
        if onset in ("j", "q", "x", "y"):
            rime = rime.replace("v", "u")
        elif rime.startswith("ue"):
            rime = rime.replace("u", "v")
        if rime.removesuffix("r") not in _CODA_CLASSES:
            return None
        if rime.endswith("r") or (rime == "i" and onset in ("zh", "ch", "sh", "r")):
            coda_class = _RETROFLEX
        elif (onset, rime) == ("y", "e"):
            coda_class = _MID_FRONT
        else:
            coda_class = _CODA_CLASSES[rime]
        return Syllable(onset, rime, int(tone), _ONSET_CLASSES[onset], coda_class)

    def sandhi(self, word: Word, following: Lead | None) -> tuple[Syllable, ...]:
        """Raise a third tone before another in its prosodic word, and change the tone of 一 and 不.

        A word of one syllable, such as any numeral, forms a prosodic word with the next word,
        unless a prosodic phrase ends between them.
        """
        *inner, last = word.syllables
        spoken = [
            _spoken_before(syllable, role, after.tone)
            for syllable, role, after in zip(inner, word.roles, word.syllables[1:], strict=False)
        ]
        same_prosodic_word = (
            following and word.gap < Gap.PHRASE and (not inner or following.joins_previous)
        )
        if following and (last.tone != 3 or same_prosodic_word):
            is_ordinal = following.makes_ordinal and word.roles[-1] is Role.QUANTITY
            last = _spoken_before(
                last, Role.ORDINAL if is_ordinal else word.roles[-1], following.tone
            )
        return (*spoken, last)

    def colloquial(self, readings: list[Reading], *, trusts_breaks: bool = False) -> list[Reading]:
        from huiyin.language.mandarin.colloquial import colloquial

        return colloquial(readings, self, trusts_breaks=trusts_breaks)

    def spoken_forms(self, cited: Syllable) -> Iterator[Syllable]:
        """Yield the syllable, its neutral tone and its sandhi, each also with erhua."""
        tones = {cited.tone, self.neutral_tone, 2 if cited.tone == 3 else cited.tone}
        spellings = (f"{cited.onset}{cited.rime}{r}{tone}" for tone in tones for r in ("", "r"))
        return filter(None, map(self.parse, spellings))

    def erhua_syllables(self) -> set[Syllable]:
        from huiyin.language.mandarin.colloquial import ERHUA_STEMS

        stems = (spelling for stem in ERHUA_STEMS for spelling in self.dictionary.readings(stem))
        return set(filter(None, (self.parse(f"{each[:-1]}r{each[-1]}") for each in stems)))

    def approximations(self, syllable: Syllable) -> Iterator[tuple[Syllable, ...]]:
        """Yield erhua as two syllables, and a neutral-tone syllable in each of the full tones.

        An interjection with no vowel, such as 嗯, may be said with the rime en.
        """
        yield from super().approximations(syllable)
        if syllable.rime in ("m", "n", "ng"):
            yield from (self.syllables(f"{syllable.onset}en{tone}") for tone in (syllable.tone, 4))
        if syllable.has_erhua:
            stem = self.syllable(f"{syllable.onset}{syllable.rime[:-1]}{syllable.tone}")
            for each in ((stem,), *self.approximations(stem)):
                yield from ((*each, self.syllable(er)) for er in ("er5", "er2"))
        elif syllable.tone == self.neutral_tone:
            yield from ((syllable.with_tone(tone),) for tone in (4, 3, 1, 2))

    def role_in_text(self, text: str, index: int, word: range) -> Role:
        """Return a character's role. 一 changes its tone only where it is a quantity.

        A 月, 号 or 楼 that starts the text is marked as ordinal, since it may follow a slot's
        number.
        """
        if text[index] == "不":
            return Role.NEGATION
        if index == 0 and text[0] in _ORDINAL_MARKERS:
            return Role.ORDINAL
        if text[index] != "一":
            return Role.PLAIN
        before, after = text[max(index - 2, 0) : index], text[index + 1 : index + 3]
        in_word = text[max(word.start, index - 1) : index]
        if before.endswith(("第", "星期", "礼拜")) or in_word.endswith(("初", "周")):
            return Role.ORDINAL
        if _NAMED_BY_ONE.match(text, index):
            return Role.ORDINAL
        if after.startswith(_ORDINAL_MARKERS):
            return Role.DATE
        if re.match(f"[{_MULTIPLIERS}]", after) and not before.endswith("十"):
            return Role.QUANTITY
        if re.search(f"[{_DIGITS}{_MULTIPLIERS}]点?$", before) or re.match(
            f"点?[{_DIGITS}]", after
        ):
            return Role.QUANTITY if _is_repeated_measure(text, index) else Role.DIGIT
        ends_word = bool(in_word) and index == word.stop - 1 and in_word[-1] not in "这那哪每另某同"
        return Role.PLAIN if ends_word or in_word.endswith(("统", "唯", "之")) else Role.QUANTITY

    def printed(self, syllable: Syllable) -> str:
        from pypinyin.contrib.tone_convert import to_tone

        return to_tone(str(syllable))


def _spoken_before(syllable: Syllable, role: Role, next_tone: int) -> Syllable:
    """Return `syllable` as it is spoken before a syllable whose citation tone is `next_tone`."""
    if syllable.tone == next_tone == 3:
        return syllable.with_tone(2)
    if role is Role.QUANTITY and syllable[:3] == _YI:
        return syllable.with_tone(2 if next_tone in (4, 5) else 4)
    if role is Role.NEGATION and syllable[:3] == _BU and next_tone == 4:
        return syllable.with_tone(2)
    return syllable


def _is_repeated_measure(text: str, index: int) -> bool:
    """Return whether the 一 at `index` is in 一点一点 or 一点一滴, and not the decimal 一点一."""
    return any(
        start >= 0 and text.startswith(("一点一点", "一点一滴"), start)
        for start in (index, index - 2)
    )
