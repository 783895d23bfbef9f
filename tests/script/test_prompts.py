import pytest

from huiyin import HuiyinError
from huiyin.language import MANDARIN
from huiyin.language.prompt import Prompt
from huiyin.script.prompts import read_prompts, write_prompts


def read(tmp_path, content):
    (tmp_path / "p.tsv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_prompts(tmp_path / "p.tsv", MANDARIN)


def test_a_script_reads_back(tmp_path):
    prompts = [Prompt("p1", '"绿"，好。', MANDARIN.syllables("lv4 hao3"), (1, 1))]
    write_prompts(prompts, tmp_path / "p.tsv")
    assert read_prompts(tmp_path / "p.tsv", MANDARIN) == prompts


def test_only_id_and_text_are_needed_in_any_order_and_case(tmp_path):
    prompts = read(tmp_path, '\ufeffText\tnote\tID\r\n\r\n"你好\tx\t1\r\n再见\t\t2\r\n')
    assert prompts == [Prompt("1", '"你好', ()), Prompt("2", "再见", ())]


@pytest.mark.parametrize(
    ("text", "syllables", "lengths"),
    [("你好，再见了。", 5, (2, 3)), ("玩儿，好。", 2, (1, 1)), ("你好，再见。", 3, (3,))],
)
def test_phrases_follow_the_punctuation_if_the_count_fits(text, syllables, lengths):
    assert Prompt("1", text, ()).phrase_lengths(syllables) == lengths


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name,text\n1,好", "p.tsv: the script has no header"),
        ("id\ttext\n", "no prompts"),
        ("id\ttext\na\t好\nA\t好", 'p.tsv:3: the id "A" is used twice'),
        ("id\ttext\n../a\t好", "p.tsv:2: .* can't be the name of a file"),
        ("id\ttext\tsyllables\na\t七\tcat1", 'p.tsv:2: "cat1" is not a Mandarin syllable'),
        ("id,text\na,你好,再见", "p.tsv:2: the row has more cells"),
    ],
)
def test_a_bad_script_is_explained(tmp_path, content, cause):
    with pytest.raises(HuiyinError, match=cause):
        read(tmp_path, content)
