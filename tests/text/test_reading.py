import pytest

from huiyin import HuiyinError
from huiyin.language import MANDARIN
from tests.builders import compiled, joined, spoken


def lexicon(lang, text, say):
    return f'<lexicon><word lang="{lang}" text="{text}" say="{say}"/></lexicon>'


def test_punctuation_divides_a_phrase_into_units_and_quotation_marks_do_not():
    utterance = compiled('<fix cmn="请按“一”，再见！”"/>').realise("r", {})
    assert utterance.text == "请按“一”，再见！”"
    assert joined(utterance.units) == "0_qing3-an4-yi1_0 0_zai4-jian4_0"


def test_a_grammars_lexicon_overrules_the_projects_in_either_script():
    assert (
        spoken('<fix cmn="還款"/>', definitions=lexicon("cmn", "还款", "hai2 kuan3"))
        == "hai2 kuan3"
    )


def test_a_lexicon_gives_latin_words_their_syllables():
    words = lexicon("yue", "ATM", "ei1 ti1 em1")
    assert spoken('<fix yue="去ATM"/>', "yue", words) == "heoi3 ei1 ti1 em1"


def test_a_single_character_in_a_lexicon_does_not_match_its_simplified_form():
    assert spoken('<fix yue="只有"/>', "yue", lexicon("yue", "隻", "zek3")) == "zi2 jau5"


@pytest.mark.parametrize(
    ("lang", "text", "expected"),
    [
        ("yue", "二零二六年十九號", "ji6 ling4 ji6 luk6 nin4 sap6 gau2 hou6"),
        ("yue", "等吓", "dang2 haa5|dang2 haa2"),
        ("yue", "听歌", "teng1 go1|ting3 go1"),
        ("yue", "中獎率", "zung3 zoeng2 leot2"),
        ("yue", "積分為", "zik1 fan1 wai4"),
        ("cmn", "积分为", "ji1 fen1 wei2"),
        ("cmn", "正在为", "zheng4 zai4 wei4"),
        ("cmn", "为您", "wei4 nin2"),
    ],
)
def test_text_that_a_dictionary_misreads_is_read_correctly(lang, text, expected):
    assert spoken(f'<fix {lang}="{text}"/>', lang) in expected.split("|")


@pytest.mark.parametrize("lang", ["cmn", "yue"])
@pytest.mark.parametrize(
    ("text", "cause"),
    [("24小時", '"24" .* in characters'), ("去ATM", '"ATM" .* lexicon'), ("好😀", "U\\+1F600")],
)
def test_a_character_with_no_reading_is_named(lang, text, cause):
    with pytest.raises(HuiyinError, match=cause):
        compiled(f'<fix {lang}="{text}"/>', lang)


@pytest.mark.parametrize(
    ("spelling", "has_erhua"), [("zher4", True), ("nar4", True), ("er4", False)]
)
def test_erhua_is_distinguished_from_the_syllable_er(spelling, has_erhua):
    assert MANDARIN.syllable(spelling).has_erhua == has_erhua
