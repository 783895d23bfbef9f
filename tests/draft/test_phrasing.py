import numpy as np

from huiyin.draft.accents import accent_of
from huiyin.draft.intonation import tone_pitch
from huiyin.draft.phrasing import Breath, breaths_of
from huiyin.draft.timing import own_timing, time_phrase
from huiyin.language import CANTONESE, MANDARIN
from huiyin.language.prompt import Prompt
from huiyin.language.words import Gap


def breaths(text, syllables):
    return breaths_of(Prompt("a", text, MANDARIN.syllables(syllables)), MANDARIN)


def test_each_phrase_has_its_words_and_its_ending():
    found = breaths("今天下雨，好吗？好。好，", "jin1 tian1 xia4 yu3 hao3 ma5 hao3 hao3")
    assert [each.ending for each in found] == [Gap.PAUSE, Gap.QUESTION, Gap.SENTENCE, Gap.PAUSE]
    assert found[0].ends_word == (False, True, False, True)


def test_syllables_that_the_text_does_not_explain_are_each_a_word():
    [found] = breaths("文", "jin1 tian1 hao3")
    assert (found.ends_word, found.ending) == ((True, True, True), Gap.SENTENCE)


def test_cantonese_affricates_are_palatal_before_a_rounded_front_vowel():
    said = CANTONESE.syllables("cat1 ceot1 zi6 zyu6 zoeng1 zung1")
    onsets = [accent_of(CANTONESE).phones(syllable).onset for syllable in said]
    assert onsets == ["ʦʰ", "ʨʰ", "ʦ", "ʨ", "ʨ", "ʦ"]


def test_s_after_a_stop_is_50_ms_longer_and_has_no_pitch():
    def hiss(spelling):
        said = tuple(CANTONESE.syllables(spelling))
        slots = time_phrase([accent.phones(syllable) for syllable in said]).slots
        breath, level = Breath(said, (True, True), Gap.SENTENCE), np.full(200, 200.0)
        pitch = tone_pitch(slots, breath, accent, model_pitch=level, middle_hz=200)
        return slots[1].rime - slots[1].start, pitch[2 * slots[1].start] > 0

    accent = accent_of(CANTONESE)
    assert [hiss("gau2 sin1"), hiss("baat3 sin1")] == [(4, True), (6, False)]


def test_the_models_own_rhythm_is_kept_without_its_pauses():
    phones = list(map(accent_of(MANDARIN).phones, MANDARIN.syllables("ba1 shi2 yi1")))
    #                 ^   p  a  →  ʂ  ɨ  ↗  space i →  ,  $
    durations = np.array([10, 2, 3, 1, 1, 1, 3, 30, 3, 9, 9, 1])
    timing = own_timing(phones, [False, True, True], ",", lambda tokens: durations)
    assert timing.tokens == "pa→ʂɨ↗ i→,"
    assert [(slot.start, slot.rime) for slot in timing.slots] == [(8, 10), (16, 20), (27, 31)]
