from random import Random

import pytest

from huiyin import HuiyinError, load_voice
from huiyin.language import MANDARIN
from huiyin.language.words import Gap
from huiyin.prosody.break_training import MarkedRun, compare_breaks, read_marked
from huiyin.prosody.places import places_of
from huiyin.text.breaks import TaggedWord
from tests.builders import record


def test_marks_are_read_from_the_field_that_has_them(tmp_path):
    (tmp_path / "t").write_text(
        "01\t今天#1天气#2非常好#3，对#1吗#4？\n\tjin1 tian1\n" * 99, "utf-8"
    )
    (words, gaps), second = read_marked(tmp_path / "t", MANDARIN)[0]
    assert "".join(word.text for word in words) == "今天天气非常好"
    assert Gap.PHRASE in gaps
    assert second.gaps == [Gap.PROSODIC_WORD]


def test_text_with_no_marks_is_refused(tmp_path):
    (tmp_path / "t").write_text("今天天气非常好。\n" * 500, "utf-8")
    with pytest.raises(HuiyinError, match="Mark them like"):
        read_marked(tmp_path / "t", MANDARIN)


def test_only_the_dependency_model_learns_a_rhythm():
    """All words are alike, with a break after every third, in lines too long for CART to count."""
    lengths = Random(0).choices(range(30, 60, 3), k=60)
    rhythm = [Gap.WORD, Gap.WORD, Gap.PROSODIC_WORD] * 20
    scores = compare_breaks(
        [[MarkedRun([TaggedWord("字", "n", 1)] * n, rhythm[: n - 1])] for n in lengths]
    )
    assert scores["dependency"].word_accuracy == 1
    assert scores["cart"].word_accuracy < 0.9


def test_a_bank_breaks_text_by_the_model_that_it_was_built_with(report, tmp_path):
    (tmp_path / "t").write_text("我们#2学习#2中文#4。\n" * 150, "utf-8")
    record(tmp_path / "a", "a", "wo3 men5 xue2 xi2 zhong1 wen2")
    gaps = []
    for option in ("", "--breaks t"):
        report(f"build a --lang cmn -o bank {option}")
        gaps.append(places_of(load_voice("bank").say_text("我们学习中文").utterance)[1].gap)
    assert gaps == [Gap.PROSODIC_WORD, Gap.PHRASE]
