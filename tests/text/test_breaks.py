import pytest

from huiyin.language import CANTONESE, MANDARIN
from huiyin.language.words import Gap
from huiyin.text.breaks import TaggedWord, breaks_by_rule
from huiyin.text.fixed_text import read


def marked(tagged):
    words = [TaggedWord(word[:-1], word[-1], len(word) - 1) for word in tagged.split()]
    marks = {Gap.WORD: "", Gap.PROSODIC_WORD: " ", Gap.PHRASE: " | "}
    pairs = zip(words, breaks_by_rule(words), strict=True)
    return "".join(word.text + marks[gap] for word, gap in pairs).strip()


@pytest.mark.parametrize(
    ("tagged", "expected"),
    [
        ("我r 的u 朋友n 来v 了u", "我的 朋友 来了"),
        ("桌子n 上f 有v 很多m 书n", "桌子上 有很多 书"),
        ("今天t 下午t 的u 会议n 已经d 改到v 明天t", "今天 下午的 会议 | 已经 改到 明天"),
    ],
)
def test_monosyllables_join_a_neighbour_and_a_long_phrase_is_divided(tagged, expected):
    assert marked(tagged) == expected


@pytest.mark.parametrize(
    ("dialect", "text"),
    [(MANDARIN, "今天下午的会议已经改到明天上午"), (CANTONESE, "今日下晝嘅會議已經改咗去聽日朝早")],
)
def test_a_long_fixed_phrase_has_a_break_inside(dialect, text):
    [phrase] = read(text, dialect)
    assert Gap.PHRASE in [word.gap for word in phrase.words[:-1]]
