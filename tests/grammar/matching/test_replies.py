"""The text of a reply sounds the same as its frame does, however the text is written."""

import re
from functools import cache
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from huiyin import HuiyinError
from huiyin.grammar.graph.replies import reply_graph
from huiyin.grammar.matching.reader import TextReader
from huiyin.language.characters import simplified, traditional
from huiyin.language.utterance import steps_of, units_and_pauses, utterance_along
from huiyin.language.words import Pause
from tests.builders import FUNG_QUOTE, FUNG_REPORT, compiled, domain, forex, joined
from tests.forex_frames import frames

LANGS = pytest.mark.parametrize("lang", ["cmn", "yue"])


@cache
def reader(name, lang):
    return TextReader(domain(name, lang))


def sound_of(utterance):
    """Return everything in an utterance that affects its audio, apart from a final pause."""
    steps = [
        step.is_long if isinstance(step, Pause) else step.variant
        for step in units_and_pauses(utterance)
    ]
    return steps[:-1] if isinstance(steps[-1], bool) else steps


@pytest.mark.parametrize(
    "text",
    [
        "美元匯價對港元，買入7.7743，賣出7.7744。",
        "美元匯價對港元，買入七點七七四三，賣出七點七七四四。",
        "美元汇价对港元,买入7.7743,卖出7.7744.",
        "美元匯價對港元買入7.7743賣出7.7744",
        "美元 匯價 對 港元 買入 7.7743 賣出 7.7744",
        "「美元」匯價對「港元」！買入：７．７７４３；賣出：７．７７４４？",
        "**美元**匯價對港元\n買入7點7743\n賣出七點7744",
        "美元，匯價對，港元。買入7.7743……賣出7.7744~",
        "<speak>美元匯價對港元，買入7.7743，賣出7.7744。</speak>",
    ],
)
@LANGS
def test_a_quote_sounds_like_its_frame_however_it_is_written(text, lang):
    wanted = forex(lang).realise("quote", FUNG_QUOTE)
    assert sound_of(reader("forex", lang).read(text)) == sound_of(wanted)


@pytest.mark.parametrize(
    "opening",
    [
        "2001-06-01 08:12",
        "2001/6/1，8:12 AM",
        "2001年6月1日，上午8点12分",
        "2001年06月01号 早上8:12",
        "二〇〇一年六月一号，上午八点十二分",
    ],
)
def test_a_date_and_a_time_may_be_in_any_usual_form(opening):
    wanted = forex("cmn").realise("report", FUNG_REPORT)
    text = opening + wanted.text[wanted.text.index("，欢迎") :]
    assert sound_of(reader("forex", "cmn").read(text)) == sound_of(wanted)


@LANGS
@settings(max_examples=60)
@given(frames)
def test_any_report_in_digits_sounds_like_its_frame(lang, frame):
    wanted = forex(lang).realise("report", frame)
    text = re.sub("^.*?，.*?，", f"{frame['date']} {frame['time']:%H:%M}，", wanted.text)
    text = re.sub("(?<=[买買]入).*?(?=，)", frame["bid"], text)
    text = re.sub("(?<=[卖賣]出).*?(?=。)", frame["ask"], text)
    assert sound_of(reader("forex", lang).read(text)) == sound_of(wanted)


@LANGS
@pytest.mark.parametrize("name", ["forex", "stocks", "transit"])
def test_replies_of_every_domain_are_read_back_whole_and_a_sentence_at_a_time(name, lang):
    graph, chance, read = reply_graph(domain(name, lang)), Random(5), reader(name, lang).read
    for _ in range(60):
        path, node = [], graph.start
        while graph.nodes[node]:
            step, node = chance.choice(graph.nodes[node])
            path.append(step)
        reply = utterance_along(path)
        for text in (reply.text, simplified(reply.text), traditional(reply.text)):
            assert sound_of(read(text)) == sound_of(reply), text
        steps = steps_of(reply)
        ends = [n + 1 for n, step in enumerate(steps) if isinstance(step, Pause) and step.is_long]
        for start, stop in zip([0, *ends], ends, strict=False):
            sentence = utterance_along(steps[start:stop])
            assert sound_of(read(sentence.text)) == sound_of(sentence), sentence.text


@pytest.mark.parametrize(
    ("body", "slots", "text"),
    [
        ('<digits one="yao">n</digits>', {"n": "1201"}, "1201"),
        ('<digits length="8">n</digits>', {"n": "23456789"}, "2345-6789"),
        ("<code>n</code>", {"n": "G102"}, "g102"),
        ("<count>n</count>", {"n": "2"}, "2"),
        ("<number>n</number>", {"n": "12000"}, "12,000"),
        ('<number min="-9" decimals="2">n</number>', {"n": "-2.50"}, "-2.50"),
        ("<ordinal>n</ordinal>", {"n": "2"}, "第2"),
        ('<percent decimals="1">n</percent>', {"n": "2.5"}, "2.5%"),
        ("<price>n</price>", {"n": "3.40"}, "¥3.4"),
        ("<price>n</price>", {"n": "3.40"}, "3元4角"),
        ('<date style="md">n</date>', {"n": "2001-06-12"}, "6月12号"),
        ("<time>n</time>", {"n": "14:05"}, "2:05 pm"),
        ("<text>n</text>", {"n": "重庆银行"}, "重庆银行"),
        ('<repeat slot="n"><number>m</number></repeat>', {"n": ["20", "3"]}, "20、3"),
        ('<if slot="n"><number>n</number><else><fix cmn="空"/></else></if>', {}, "空"),
    ],
)
def test_each_kind_of_slot_is_found(body, slots, text):
    grammar = compiled(f'<fix cmn="结果是"/>{body}<pause/><fix cmn="谢谢"/>')
    assert sound_of(TextReader(grammar).read(f"结果是{text}，谢谢")) == sound_of(
        grammar.realise("r", slots)
    )


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("买入-7.5", "买入负七点五"),
        ("买入77743", "买入七万七千七百四十三"),
        ("买入7.77435", "买入七点七七四三五"),
        ("买入7.5%", "买入百分之七点五"),
        ("买入3-5", "买入三到五"),
        ("买入二十，三", "买入二十，三"),
        ("买入2美元", "买入两美元"),
    ],
)
def test_a_value_outside_the_rules_range_is_never_changed_to_fit(text, said):
    assert reader("forex", "cmn").read(text).text == said


def test_other_text_keeps_the_clauses_and_phrases_that_match():
    utterance = reader("forex", "cmn").read("今天瑞士法郎很强，买入7.7，你好。")
    assert joined(utterance.units) == (
        "0_jin1-tian1_8 1_rui4-shi4-fa3-lang2_2 2_hen3-qiang2_0 "
        "0_mai3-ru4_6 5_qi1_1 4_dian3_6 1_qi1_0 0_ni2-hao3_0"
    )


def test_a_phrase_of_the_grammar_is_not_matched_across_a_word_boundary():
    lexicon = '<lexicon><word lang="cmn" text="行长" say="hang2 zhang3"/></lexicon>'
    read = TextReader(compiled('<fix cmn="行长"/>', "cmn", lexicon)).read
    assert joined(read("进行长期投资").syllables) == "jin4 xing2 chang2 qi1 tou2 zi1"


@LANGS
@settings(max_examples=150)
@given(
    st.lists(st.sampled_from([*"0127.,-:%$ 。，年月日点A<", "买入", "美元", "上午"]) | st.text())
)
def test_any_text_is_read_or_refused(lang, parts):
    try:
        assert reader("forex", lang).read("".join(parts)).syllables
    except HuiyinError as error:
        str(error).encode()
