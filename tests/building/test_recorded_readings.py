"""Building again from recordings whose script has a reading that Huiyin has since corrected."""

import pytest

from huiyin import load_voice
from tests.builders import joined, record, write_grammar

SAID = "ceng2 yi1 sheng1 hen2 hao3"


@pytest.fixture
def built(huiyin, tmp_path):
    """Build a voice for one phrase from one take, and return the command's warnings."""

    def build(said, lexicon="", text="曾医生很好"):
        rule = f'<rule name="r"><fix cmn="{text}"/></rule>'
        grammar = f'<grammar name="g"><lexicon>{lexicon}</lexicon>{rule}</grammar>'
        (tmp_path / "g.xml").write_text(grammar.replace("<lexicon></lexicon>", ""), "utf-8")
        record(tmp_path / "takes", "a", said)
        script = f"id\ttext\tsyllables\na\t{text}\t{said}\n"
        (tmp_path / "takes/prompts.tsv").write_text(script, "utf-8")
        code, _, errors = huiyin(
            "build takes --grammar g.xml --lang cmn --keep-flagged -o a.wavebank"
        )
        assert code == 0, errors
        return errors

    return build


def test_the_voice_keeps_the_recorded_reading_and_says_so(built):
    assert "曾医生很好 keeps the reading that it was recorded in: ceng2 for zeng1" in built(SAID)
    assert joined(load_voice("a.wavebank").say("r", {}).utterance.syllables) == SAID


def test_a_take_in_the_present_reading_changes_nothing(built):
    assert "keeps the reading" not in built(SAID.replace("ceng2", "zeng1"))


def test_the_lexicon_overrules_the_recordings(built):
    errors = built(SAID, '<word lang="cmn" text="曾医生" say="zeng1 yi1 sheng1"/>')
    assert "no take at all: zeng1" in errors


def test_a_lexicon_word_elsewhere_in_the_phrase_leaves_the_recorded_reading(built):
    assert "ceng2 for zeng1" in built(SAID, '<word lang="cmn" text="很好" say="hen3 hao3"/>')


def test_a_key_keeps_the_tone_that_it_was_recorded_in(built):
    said = "qing3 an4 yi2 que4 ren4"
    assert "yi2 for yi1" in built(said, text="请按一确认")
    assert joined(load_voice("a.wavebank").say("r", {}).utterance.syllables) == said


def test_a_lone_please_that_was_recorded_as_ceng2_is_still_said(huiyin, tmp_path):
    write_grammar(tmp_path, '<fix yue="請"/><label min="3" max="3">n</label>')
    record(tmp_path / "takes", "a", "ceng2 saam1", lang="yue")
    code, _, errors = huiyin(
        "build takes --grammar test.xml --lang yue --keep-flagged -o a.wavebank"
    )
    assert code == 0, errors
    please, _ = load_voice("a.wavebank").say("r", {"n": 3}).explain()
    assert "ceng2" in please["chosen"]
