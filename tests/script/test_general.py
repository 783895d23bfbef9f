from collections import Counter
from string import ascii_uppercase

import pytest

from huiyin.draft.accents import accent_of
from huiyin.language import CANTONESE, DIALECTS, MANDARIN
from huiyin.language.utterance import utter
from huiyin.script.general import general_script
from huiyin.script.needs import Goal
from huiyin.text.fixed_text import read
from tests.builders import compiled, index_of

# These include neutral tones, tones that only sandhi makes, changed tones and syllabic nasals.
AWKWARD = {MANDARIN: "桌子给我两俩女孩嗯虐谁哟", CANTONESE: "唔五嘅冇啲靴錢包女人掉舐嚿"}


@pytest.mark.parametrize("dialect", DIALECTS, ids=str)
def test_every_syllable_of_common_text_is_recorded_inside_a_carrier(dialect):
    script = general_script(dialect, Goal())
    inside = {syllable for prompt in script.prompts for syllable in prompt.syllables[2:-2]}
    common = [bytes([a, b]).decode("gb2312") for a in range(0xB0, 0xD7) for b in range(0xA1, 0xFF)]
    text = AWKWARD[dialect] + "".join(common)
    assert set(utter(read(text, dialect), dialect).syllables) <= inside
    assert script.units == script.covered > 1500
    assert all(accent_of(dialect).phones(syllable).rime for syllable in inside)

    index, code = index_of(script.prompts), compiled("<code>v</code>", dialect.code)
    for letter in ascii_uppercase:
        assert index.takes_of(tuple(code.realise("r", {"v": letter}).syllables))
        assert any(letter in prompt.text for prompt in script.prompts)


def test_only_what_a_voice_lacks_is_asked_for_and_as_often_as_wanted():
    lacking = MANDARIN.syllables("ma1 gei2")
    goal = Goal(takes=2, recorded=lambda said: [] if said[0] in lacking else ["a take"])
    script = general_script(MANDARIN, goal)
    said = Counter(syllable for prompt in script.prompts for syllable in prompt.syllables)
    assert [said[syllable] for syllable in lacking] == [2, 2]
    assert (len(script.prompts), script.recorded, script.covered) == (
        2,
        script.units - 2,
        script.units,
    )


@pytest.mark.parametrize("dialect", DIALECTS, ids=str)
def test_the_syllables_that_only_english_words_have_are_recorded(dialect):
    said = {str(s) for prompt in general_script(dialect, Goal()).prompts for s in prompt.syllables}
    assert said >= dialect.loan_stand_ins.keys()
