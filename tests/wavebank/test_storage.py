import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

from huiyin import HuiyinError, load_voice
from huiyin.wavebank.storage import load_wavebank, wavebank_bytes
from huiyin.wavebank.stored_grammar import grammar_from_json, grammar_to_json
from tests.builders import build_wavebank, compiled, domain, joined, record

GRAMMAR = compiled(
    '<fix cmn="不，每一"/><option>o</option><pause length="long"/><price max="9">v</price>',
    definitions='<options id="o"><item value="a" cmn="个"/><item value="b" cmn=""/></options>',
)


@pytest.fixture
def saved(tmp_path):
    record(tmp_path, "a", "bu4 , mei3 yi2 ge4 , san1 yuan2")
    bank = build_wavebank(tmp_path, GRAMMAR).bank
    (tmp_path / "bank").write_bytes(wavebank_bytes(bank))
    return bank, tmp_path / "bank"


def test_a_bank_reads_back_whole(saved):
    bank, path = saved
    assert load_wavebank(path) == bank


@pytest.mark.parametrize("name", ["stocks", "transit", "free"])
def test_every_kind_of_part_reads_back(name):
    definitions = """<lexicon><word lang="cmn" text="单" say="shan4"/></lexicon>
        <options id="o" cover="syllables"><item value="a" cmn="北京"/></options>"""
    free = compiled(
        '<if slot="a" is="1|2"><text>t</text></if><option>o</option>', "cmn", definitions
    )
    grammar = free if name == "free" else domain(name, "cmn")
    stored = json.loads(json.dumps(grammar_to_json(grammar)))
    assert grammar_from_json(stored, grammar.dialect) == grammar


def test_a_truncated_or_altered_bank_is_refused_by_name(saved):
    _, path = saved
    data = path.read_bytes()
    middle = len(data) // 2
    for damaged in (b"", data[:middle], data[:middle] + b"damage" + data[middle + 6 :]):
        path.write_bytes(damaged)
        with pytest.raises(HuiyinError, match=r"bank: .* damaged"):
            load_wavebank(path)


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    with zipfile.ZipFile(tmp_path / "bank", "w") as archive:
        archive.writestr("manifest.json", json.dumps({"format": "huiyin-wavebank", "version": 5}))
    with pytest.raises(HuiyinError, match=r"format version 5, .* Upgrade"):
        load_wavebank(tmp_path / "bank")


def test_a_bank_of_format_version_2_still_speaks():
    """Never regenerate version2.wavebank: it stands for the banks that users already have."""
    voice = load_voice(Path(__file__).with_name("version2.wavebank"))
    speech = voice.say("r", {"a": 1, "t": "单", "o": ["a"], "k": {"c": "G1"}})
    last = speech.explain()[-1]
    spectrum = np.abs(np.fft.rfft(speech.samples[last["start"] : last["stop"]], speech.rate))
    assert joined(speech.utterance.syllables) == "shan4 bei3 jing1 ji4 yi1"
    assert np.argmax(spectrum) == pytest.approx(1525, abs=2)  # The stored take of yi1.


def test_a_bank_of_format_version_1_still_speaks():
    """Never regenerate version1.wavebank: it stands for the banks that users already have."""
    speech = load_voice(Path(__file__).with_name("version1.wavebank")).say("r", {"o": "a", "v": 3})
    last = speech.explain()[-1]
    spectrum = np.abs(np.fft.rfft(speech.samples[last["start"] : last["stop"]], speech.rate))
    assert joined(speech.utterance.syllables) == "bu4 mei3 yi2 ge4 san1 yuan2"
    assert np.argmax(spectrum) == pytest.approx(1575, abs=2)  # The stored take of yuan2.
