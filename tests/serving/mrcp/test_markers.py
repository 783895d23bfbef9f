import pytest

from huiyin import load_voice
from huiyin.serving.mrcp.markers import mark_times
from huiyin.synthesis.speech import syllable_spans
from huiyin.text.ssml.document import sections_of


@pytest.mark.parametrize(
    ("text", "syllable", "edge"),
    [
        ("买入|卖出", 2, "start"),
        ("买入|，卖出", 1, "stop"),
        ("买入。|卖出", 2, "start"),
        ('买入|<break time="1s"/>卖出', 1, "stop"),
        ('买入<break time="1s"/>|卖出', 2, "start"),
        ("买入1234.5|元", 11, "start"),
        ("买入|1234.5元", 2, "start"),
        ("1000，|2", 2, "start"),
        ("買入|。", 1, "stop"),
        ('<prosody rate="fast">买入</prosody>|<sub alias="美元">USD</sub>', 2, "start"),
        ("美元汇价对港元，买入7.5，|卖出7.6。", 12, "start"),
    ],
)
def test_a_mark_is_at_the_edge_of_its_syllable(text, syllable, edge):
    document = "<speak>{}</speak>".format(text.replace("|", '<mark name="m"/>'))
    speech = load_voice("forex", lang="cmn").say_text(document)
    sample = list(syllable_spans(speech))[syllable][edge == "stop"]
    assert mark_times(sections_of(document), speech) == [(sample / speech.rate, "m")]
