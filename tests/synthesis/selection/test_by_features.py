import pytest

from huiyin import HuiyinError
from huiyin.language import CANTONESE
from huiyin.language.utterance import Unit, Variant
from huiyin.synthesis.selection.by_features import choose, reason
from huiyin.wavebank.index import TakeIndex


def variant(name, left_tone=1, right_tone=1):
    left, syllables, right = name.split("_")
    unit = Unit(CANTONESE.syllables(syllables.replace("-", " ")), int(left), int(right))
    return Variant(unit, left_tone, right_tone)


def chosen(wanted, takes):
    return [c.take.variant for c in choose(wanted, indexes=[TakeIndex(takes)], dialect=CANTONESE)]


def test_codes_come_before_tones_and_the_left_tone_before_the_right():
    best_first = [
        variant("9_jat1_2", 2, 1),
        variant("9_jat1_2", 2, 4),
        variant("9_jat1_2", 5, 4),
        variant("9_jat1_2", 1, 1),
        variant("9_jat1_2", 4, 1),
        variant("9_jat1_3", 2, 1),
        variant("1_jat1_2", 5, 1),
        variant("1_jat1_3", 2, 1),
    ]
    for start, best in enumerate(best_first):
        assert chosen(best_first[0], best_first[start:][::-1]) == [best]


def test_a_whole_unit_in_any_context_beats_its_syllables():
    whole = variant("0_mei5-jyun4_0", 0, 0)
    parts = [variant("9_mei5_4", 1, 4), variant("9_jyun4_2", 5, 1)]
    assert chosen(variant("9_mei5-jyun4_2"), [*parts, whole]) == [whole]


def test_a_unit_never_said_whole_is_spliced_from_syllables_inside_others():
    takes = [variant("0_mei5-gam1_0", 0, 0), variant("0_gong2-jyun4_0", 0, 0)]
    spliced = chosen(variant("0_mei5-jyun4_0", 0, 0), takes)
    assert spliced == [variant("0_mei5_3", 0, 1), variant("3_jyun4_0", 2, 0)]


def test_a_syllable_in_another_tone_is_never_used():
    with pytest.raises(HuiyinError, match="maai5"):
        chosen(variant("0_maai5_0"), [variant("0_maai6_0")])


def test_the_reason_shows_each_back_off():
    index = TakeIndex([variant("9_jat1_3", 5, 1), variant("9_jat1_3", 4, 1)])
    [choice] = choose(variant("9_jat1_2", 2, 1), indexes=[index], dialect=CANTONESE)
    assert reason(choice) == (
        "left code matches, right code 3 for 2; "
        "left tone 5 for 2, right tone matches, the best left tone by Fung's ranking"
    )
