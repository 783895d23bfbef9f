"""Whatever a reader is given, it ends in a result or a `HuiyinError`."""

import io
import json
import re
import zipfile
from contextlib import suppress
from functools import cache

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import huiyin
from huiyin import HuiyinError
from huiyin.batch.rows import read_rows
from huiyin.grammar.frames.conventions import Conventions
from huiyin.grammar.frames.frame import parse_frame
from huiyin.language import MANDARIN
from huiyin.script.prompts import read_prompts
from huiyin.synthesis.loading import load_pipeline
from huiyin.synthesis.voice import Voice
from huiyin.wavebank.storage import wavebank_in
from tests.builders import ROOT

STARTER = ROOT / "generator/huiyin/grammar/starter"
BANK = (ROOT / "tests/wavebank/version2.wavebank").read_bytes()
SLOTS = {"date": "2001-06-12", "time": "08:12", "currency": "USD", "base": "HKD"}
SLOTS |= {"bid": "7.7743", "ask": "7.7744"}
FRAME = {"grammar": "report", **SLOTS}
XML_FRAME = f"<r>{''.join(f'<{k}>{v}</{k}>' for k, v in FRAME.items())}</r>"
GRAMMAR = re.sub("(?s)<!--.*?-->|  +", "", (STARTER / "grammar.xml").read_text("utf-8"))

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
    encodings = st.sampled_from(["utf-8", "utf-8", "utf-16", "utf-16-be", "gb18030", "big5hkscs"])
    return st.builds(str.encode, edited(text), encodings, st.just("replace")) | st.binary()


@cache
def forex():
    return load_pipeline("forex", lang="cmn")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("any")


@given(grammar=saved(GRAMMAR))
def test_the_grammar_reader(folder, grammar):
    (folder / "shops.csv").write_bytes((STARTER / "shops.csv").read_bytes())
    (folder / "grammar.xml").write_bytes(grammar)
    with suppress(HuiyinError):
        said = huiyin.load_grammar(folder).realise("shops", {"shops": "central"}, lang="cmn")
        assert said.syllables


@given(shops=saved((STARTER / "shops.csv").read_text("utf-8")))
def test_the_list_reader(folder, shops):
    (folder / "shops.csv").write_bytes(shops)
    (folder / "grammar.xml").write_bytes((STARTER / "grammar.xml").read_bytes())
    with suppress(HuiyinError):
        assert huiyin.load_grammar(folder).name == "starter"


@given(saved(json.dumps(FRAME)) | saved(XML_FRAME))
def test_the_frame_readers(data):
    with suppress(HuiyinError):
        assert forex().realise_frame(parse_frame(data, "frame")).syllables


@settings(max_examples=400)
@given(
    st.sampled_from(list(SLOTS)),
    VALUES | edited("12 Jun 01 8:12 pm") | edited("3/4/2026") | edited("2001年6月12日下午3点5分"),
    st.builds(Conventions, st.sampled_from([None, "dmy", "ymd"]), st.booleans(), st.booleans()),
)
def test_a_slot_of_any_value(name, value, conventions):
    grammar = forex().bank.grammar
    with suppress(HuiyinError):
        slots = conventions.applied(SLOTS | {name: value}, grammar.rules["report"])
        assert grammar.realise("report", slots).syllables


@given(data=saved("id;grammar;bid;text\n1;quote;7,5;\n2;;;你好\n"))
def test_the_batch_and_script_readers(folder, data):
    (path := folder / "rows.csv").write_bytes(data)
    with suppress(HuiyinError):
        rows = read_rows(path, [forex().bank.grammar], None, Conventions())
        assert all(row.line > 0 for row in rows)
    with suppress(HuiyinError):
        assert all(prompt.text for prompt in read_prompts(path, MANDARIN))


@given(
    edited("2001年6月12日8:12，美元汇价对港元，买入7.7743，卖出七点七七四四。")
    | edited('<speak><say-as interpret-as="date">2001-06-12</say-as><break time="1s"/>好</speak>')
    | st.text()
)
@example("\ud800好")
def test_the_text_matcher(text):
    with suppress(HuiyinError):
        assert forex().realise_text(text).units


def speak_from(data):
    with suppress(HuiyinError):
        slots = {"a": 1, "t": "单", "o": ["a"], "k": {"c": "G1"}}
        assert Voice(wavebank_in(data)).say("r", slots).samples.size


@given(st.integers(0, len(BANK) - 1), st.binary(max_size=4), st.integers(0, 4) | st.just(len(BANK)))
def test_the_bank_reader_on_damaged_bytes(at, new, lost):
    speak_from(BANK[:at] + new + BANK[at + lost :])


def places_in(table):
    if not isinstance(table, dict | list):
        return []
    keys = table if isinstance(table, dict) else range(len(table))
    return [place for key in keys for place in [(table, key), *places_in(table[key])]]


@settings(max_examples=400)
@given(st.data())
def test_the_bank_reader_on_wrong_tables(data):
    with zipfile.ZipFile(io.BytesIO(BANK)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = data.draw(st.sampled_from([name for name in members if name.endswith(".json")]))
    places = places_in(table := json.loads(members[name]))
    holder, key = places[data.draw(st.integers(0, len(places) - 1))]
    holder[key] = data.draw(VALUES)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for each, content in (members | {name: json.dumps(table)}).items():
            archive.writestr(each, content)
    speak_from(file.getvalue())
