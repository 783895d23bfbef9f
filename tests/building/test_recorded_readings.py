"""Building again from recordings whose script has a reading that Huiyin has since corrected."""

import pytest

from huiyin import load_voice
from tests.builders import joined, record

SAID = "ceng2 yi1 sheng1 hen2 hao3"


@pytest.fixture
def built(huiyin, tmp_path):
    """Build a voice for 曾医生很好 from one take, and return the command's warnings."""

    def build(said, lexicon=""):
        rule = '<rule name="r"><fix cmn="曾医生很好"/></rule>'
        grammar = f'<grammar name="g"><lexicon>{lexicon}</lexicon>{rule}</grammar>'
        (tmp_path / "g.xml").write_text(grammar.replace("<lexicon></lexicon>", ""), "utf-8")
        record(tmp_path / "takes", "a", said)
        script = f"id\ttext\tsyllables\na\t曾医生很好\t{said}\n"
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
