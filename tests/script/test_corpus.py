import pytest

from huiyin import HuiyinError
from huiyin.language import MANDARIN
from huiyin.script.corpus import corpus_script
from huiyin.script.needs import Goal


def script_of(tmp_path, text, most=None):
    (tmp_path / "text.txt").write_text(text, "utf-8")
    return corpus_script(tmp_path / "text.txt", MANDARIN, Goal(), most=most)


def texts(script):
    return [prompt.text for prompt in script.prompts]


def test_the_most_frequent_new_units_go_first(tmp_path):
    # 天, 地 and 人 occur 4, 3 and 1 times; the others once.
    text = "山，水，火。天，地。天，人。\n天，地。天！地？"
    script = script_of(tmp_path, text)
    assert texts(script) == ["天，地。", "山，水，火。", "天，人。"]
    assert (script.units, script.covered, script.share) == (6, 6, 1)
    first = script_of(tmp_path, text, most=1)
    assert (texts(first), first.covered, first.share) == (["天，地。"], 2, 7 / 11)


def test_a_long_sentence_is_divided_where_its_clauses_end(tmp_path):
    script = script_of(tmp_path, "，".join(["天" * 14, "地" * 14, "人" * 14]))
    assert sorted(len(prompt.syllables) for prompt in script.prompts) == [14, 28]


def test_digits_and_letters_are_written_out(tmp_path):
    script = script_of(tmp_path, "涨了3.5元。去a.cn看")
    assert sorted(texts(script)) == ["去A点CN看。", "涨了三点五元。"]


def test_a_sentences_length_is_counted_in_spoken_syllables(tmp_path):
    # Each amount is 15 syllables, and one more for 元.
    script = script_of(tmp_path, "23456789元，98765432元。")
    assert [len(prompt.syllables) for prompt in script.prompts] == [16, 16]


def test_what_cannot_be_read_is_reported_whole_with_its_line(tmp_path):
    folder = tmp_path / "vol. 1"
    folder.mkdir()
    script = script_of(folder, "你好。\n涨了ж。再见\n" + "天" * 31)
    assert sorted(texts(script)) == ["你好。", "再见。"]
    assert 'vol. 1/text.txt:2: "ж" (U+0436) in "涨了ж。" has no' in script.skipped[0]
    assert script.skipped[0].endswith("reading. Take it out, or write it in Chinese words.")
    assert "text.txt:3: over 30 syllables" in script.skipped[1]


@pytest.mark.parametrize("text", ["", "。。", "привет"])
def test_a_text_with_nothing_to_read_is_refused(tmp_path, text):
    with pytest.raises(HuiyinError, match="no sentence can be read in Mandarin"):
        script_of(tmp_path, text)
