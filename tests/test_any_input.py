"""Whatever a reader is given, it ends in a result or a `HuiyinError`.

A reader that refused everything would pass that. So each must also get the right result from the
valid input that its odd ones are made from.
"""

import io
import json
import re
import zipfile
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import huiyin
from huiyin import HuiyinError
from huiyin.batch.rows import FrameRow, read_rows
from huiyin.files.decoding import decode_text
from huiyin.grammar.frames.conventions import Conventions
from huiyin.grammar.frames.frame import parse_frame
from huiyin.language import MANDARIN
from huiyin.script.prompts import read_prompts
from huiyin.synthesis.loading import load_pipeline
from huiyin.wavebank.storage import wavebank_from_bytes
from tests.builders import ROOT, voice_of

STARTER = ROOT / "generator/huiyin/authoring/starter"
BANK = (ROOT / "tests/wavebank/version2.wavebank").read_bytes()
with zipfile.ZipFile(io.BytesIO(BANK)) as packed:
    MEMBERS = {name: packed.read(name) for name in packed.namelist()}
SLOTS = {"date": "2001-06-12", "time": "08:12", "currency": "USD", "base": "HKD"}
SLOTS |= {"bid": "7.7743", "ask": "7.7744"}
FRAME = {"grammar": "report", **SLOTS}
XML_FRAME = f"<r>{''.join(f'<{k}>{v}</{k}>' for k, v in FRAME.items())}</r>"
GRAMMAR = re.sub("(?s)<!--.*?-->|  +", "", (STARTER / "grammar.xml").read_text("utf-8"))

SHOPS = (STARTER / "shops.csv").read_text("utf-8")
ROWS = "id;grammar;bid;text\n1;quote;7,5;\n2;;;你好，欢迎光临\n"
SCRIPT = "id\ttext\tsyllables\n1\t你好，欢迎光临\tni2 hao3 huan1 ying2 guang1 lin2\n"
REPLY = "2001年6月12日8:12，美元汇价对港元，买入7.7743，卖出七点七七四四。"
SSML = '<speak><say-as interpret-as="date">2001-06-12</say-as><break time="1s"/>好</speak>'
ENCODINGS = ["utf-8", "utf-16", "utf-16-be", "gb18030"]
ODD = st.sampled_from(
    [
        *"<>&\"'\\/,;\t\n\0 -.:%{}[]²٣０十点年月😀\ufeff",
        *["", "0", "-1", "99999999999", "1e999", "NaN", "<!--", "&#0;", "&x;", "13/13/13", "pm"],
    ]
)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | ODD | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(ODD, inner, max_size=3),
    max_leaves=4,
)


@st.composite
def edited(draw, text):
    """A valid text with a few of its words dropped, repeated or replaced."""
    words = re.findall(r"[a-z]+|\d+|.", text, re.DOTALL)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(words) - 1))
        words[at] = draw(ODD | st.sampled_from(words))
    return "".join(words)


def saved(text):
    encodings = st.sampled_from(["utf-8", *ENCODINGS, "big5hkscs"])
    return st.builds(str.encode, edited(text), encodings, st.just("replace")) | st.binary()


@cache
def forex():
    return load_pipeline("forex", lang="cmn")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("any")


def survives(read, inputs, *, examples=100):
    """Give a reader odd inputs. Each must end in a result or in an error that says something."""

    @settings(max_examples=examples)
    @given(inputs)
    def check(given_input):
        try:
            outcome = read(given_input)
        except HuiyinError as error:
            outcome = str(error)
        assert outcome

    check()


def reads_file(read, text, expected):
    """Check a reader on a valid file in each encoding, and then on damaged copies of it."""
    for encoding in ENCODINGS:
        assert expected in read(text.encode(encoding)), encoding
    survives(read, saved(text))


def shops_reply(folder, grammar, shops):
    (folder / "grammar.xml").write_bytes(grammar)
    (folder / "shops.csv").write_bytes(shops)
    return huiyin.load_grammar(folder).realise("shops", {"shops": "central"}, lang="cmn").text


def test_the_grammar_reader(folder):
    reads_file(lambda data: shops_reply(folder, data, SHOPS.encode()), GRAMMAR, "中环")


def test_the_list_reader(folder):
    reads_file(lambda data: shops_reply(folder, GRAMMAR.encode(), data), SHOPS, "中环")


@pytest.mark.parametrize("frame", [json.dumps(FRAME), XML_FRAME], ids=["JSON", "XML"])
def test_the_frame_readers(frame):
    def read(data):
        return forex().realise_frame(parse_frame(decode_text(data, "frame"), "frame")).text

    reads_file(read, frame, "买入七点七七四三，卖出七点七七四四")


def test_the_batch_reader(folder):
    def read(data):
        (path := folder / "rows.csv").write_bytes(data)
        rows = list(read_rows(path, [forex().bank.grammar], None, Conventions(decimal_comma=True)))
        assert all(row.line > 0 for row in rows)
        return [[row.frame.slots for row in rows if isinstance(row, FrameRow)]]

    slots = [{"id": "1", "bid": "7.5"}, {"id": "2", "text": "你好，欢迎光临"}]
    reads_file(read, ROWS, slots)


def test_the_script_reader(folder):
    def read(data):
        (path := folder / "prompts.tsv").write_bytes(data)
        prompts = read_prompts(path, MANDARIN)
        assert all(prompt.text for prompt in prompts)
        return [[(prompt.id, prompt.text, len(prompt.syllables)) for prompt in prompts]]

    reads_file(read, SCRIPT, [("1", "你好，欢迎光临", 6)])


def test_a_slot_of_any_value():
    def read(case):
        name, value, conventions = case
        grammar = forex().bank.grammar
        slots = conventions.applied(SLOTS | {name: value}, grammar.rules["report"])
        return grammar.realise("report", slots).text

    valid = {
        ("date", "12 Jun 01 8:12 pm", Conventions()): "二零零一年六月十二日",
        ("date", "3/4/2026", Conventions("dmy")): "二零二六年四月三日",
        ("time", "2001年6月12日下午3点5分", Conventions()): "下午三点零五分",
    }
    for case, words in valid.items():
        assert words in read(case)
    values = st.one_of(VALUES, *(edited(value) for _, value, _ in valid))
    orders = st.sampled_from([None, "dmy", "ymd"])
    conventions = st.builds(Conventions, orders, st.booleans(), st.booleans())
    survives(read, st.tuples(st.sampled_from(list(SLOTS)), values, conventions), examples=400)


def test_the_text_matcher():
    def read(text):
        return forex().realise_text(text).units

    assert forex().realise_text(REPLY).text.endswith("买入七点七七四三，卖出七点七七四四。")
    assert forex().realise_text(SSML).text == "二零零一年六月十二日好"
    survives(read, edited(REPLY) | edited(SSML) | st.text() | st.just("\ud800好"))


def samples_from(bank):
    slots = {"a": 1, "t": "单", "o": ["a"], "k": {"c": "G1"}}
    return voice_of(wavebank_from_bytes(bank)).say("r", slots).samples.size


def test_the_bank_reader_on_damaged_bytes():
    assert samples_from(BANK) > 10_000
    places, lengths = st.integers(0, len(BANK) - 1), st.integers(0, 4) | st.just(len(BANK))
    damaged = st.builds(
        lambda at, new, lost: BANK[:at] + new + BANK[at + lost :],
        places,
        st.binary(max_size=4),
        lengths,
    )
    survives(samples_from, damaged)


def places_in(table):
    if not isinstance(table, dict | list):
        return []
    keys = table if isinstance(table, dict) else range(len(table))
    return [place for key in keys for place in [(table, key), *places_in(table[key])]]


def bank_with(changed):
    """Return the bank, packed again with some of its members replaced."""
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in (MEMBERS | changed).items():
            archive.writestr(name, content)
    return file.getvalue()


@st.composite
def wrong_tables(draw):
    name = draw(st.sampled_from([name for name in MEMBERS if name.endswith(".json")]))
    places = places_in(table := json.loads(MEMBERS[name]))
    holder, key = places[draw(st.integers(0, len(places) - 1))]
    holder[key] = draw(VALUES)
    return {name: json.dumps(table)}


def test_the_bank_reader_on_wrong_tables():
    assert samples_from(bank_with({})) == samples_from(BANK)
    survives(samples_from, wrong_tables().map(bank_with), examples=400)
