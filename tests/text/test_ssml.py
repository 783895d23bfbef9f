import pytest

from huiyin import HuiyinError, load_voice
from huiyin.grammar.matching.reader import TextReader
from tests.builders import FUNG_QUOTE, forex, joined


def read(content, lang="cmn"):
    return TextReader(forex(lang)).read(f"<speak>{content}</speak>")


@pytest.mark.parametrize(
    ("attributes", "text", "said"),
    [
        ('interpret-as="cardinal"', "13800138000", "一百三十八亿零一十三万八千"),
        ('interpret-as="cardinal"', "-1,200.50", "负一千二百点五零"),
        ('interpret-as="digits"', "120", "一二零"),
        ('interpret-as="characters"', "AB12", "AB一二"),
        ('interpret-as="telephone"', "021-1234", "零二幺，幺二三四"),
        ('interpret-as="ordinal"', "2", "第二"),
        ('interpret-as="date"', "20010612", "二零零一年六月十二日"),
        ('interpret-as="date" format="dmy"', "03/04/2026", "二零二六年四月三日"),
        ('interpret-as="date" format="md"', "2-29", "二月二十九日"),
        ('interpret-as="time" format="hms24"', "14:05", "十四点零五分"),
        ('interpret-as="currency"', "¥12", "十二元"),
    ],
)
def test_say_as_settles_a_reading(attributes, text, said):
    assert read(f"<say-as {attributes}>{text}</say-as>").text == said


def test_say_as_overrules_the_grammar():
    assert read('买入<say-as interpret-as="digits">120</say-as>').text == "买入一二零"


def test_a_reply_with_say_as_still_has_the_units_of_its_frame():
    bid = '<say-as interpret-as="cardinal">7.7743</say-as>'
    reply = read(f"<s>美元汇价对港元，买入{bid}，卖出7.7744</s>")
    assert reply.units == forex("cmn").realise("quote", FUNG_QUOTE).units


@pytest.mark.parametrize("ph", ["mei2 yuan4", "mei2yuan4", "mei 2 - yuan 4"])
def test_a_phoneme_overrules_the_grammar(ph):
    assert joined(read(f'<phoneme ph="{ph}">美元</phoneme>').syllables) == "mei2 yuan4"


def test_other_elements_contribute_only_their_text():
    text = (
        '<?xml version="1.0"?><speak xmlns="http://www.w3.org/2001/10/synthesis" version="1.1">'
        '<voice name="x"><p>你<!-- no --><mark name="m"/>好</p><sub alias="美元">USD</sub></voice>'
        "</speak>"
    )
    assert TextReader(forex("cmn")).read(text).text == "你好。美元"


@pytest.mark.parametrize(
    ("content", "seconds"),
    [
        ('買入7<break time="1s"/>賣出8', 0.8),
        ('買入7。<break time="50ms"/>賣出8', -0.15),
        ('買入7<break time="1s"/><break time=".5s"/>，賣出8', 1.3),
        ('買入7<break strength="strong"/>賣出8', 0.3),
        ('<break time="1s"/>買入7，賣出8<break time="2s"/>', 3),
    ],
)
def test_a_break_lasts_as_long_as_it_says(content, seconds):
    voice = load_voice("forex", lang="yue")
    more = (
        voice.say_text(f"<speak>{content}</speak>").seconds - voice.say_text("買入7，賣出8").seconds
    )
    assert more == pytest.approx(seconds)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("你<b>好", "the SSML:1: the XML is malformed"),
        ('好<break time="11s"/>', "at most 10s"),
        ('好<break strength="huge"/>', "strength must be one of"),
        ('<break time="1s"/>', "nothing to say"),
        ('<phoneme ph="ma">妈</phoneme>', '"ma" is not a Mandarin syllable'),
        ('<say-as interpret-as="expletive">妈</say-as>', "not supported. Use cardinal"),
        ('<say-as interpret-as="date" format="dmy">31/2/2026</say-as>', "no such date"),
        ('<audio src="/etc/passwd"/>', "not played"),
    ],
)
def test_a_mistake_in_ssml_is_explained(content, cause):
    with pytest.raises(HuiyinError, match=cause):
        read(content)


@pytest.mark.parametrize(("kind", "mark"), [("characters", "，"), ("telephone", "-")])
def test_a_say_as_that_holds_only_punctuation_is_a_pause(kind, mark):
    said = read(f'你好<say-as interpret-as="{kind}">{mark}</say-as>朋友')
    assert joined(said.units) == joined(read("你好，朋友").units)
