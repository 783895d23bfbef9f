from huiyin.language import CANTONESE
from huiyin.language.tones import substitution_rank


def ranking(target, wanted):
    tones = CANTONESE.tones
    others = [tone for tone in tones if tone != wanted]
    return sorted(others, key=lambda t: substitution_rank(tones[target], tones[wanted], tones[t]))


def test_fungs_example_of_jat1_after_tone_2():
    assert [tone for tone in ranking(1, wanted=2) if tone in (1, 4, 5)] == [5, 1, 4]


def test_a_step_in_the_wrong_direction_comes_last_and_tone_2_last_of_all():
    # Tone 3 starts at 3. After tone 6 it steps up 1; after 3, 0; after 4, up 2; after 5, 0 but
    # from a rising tone; after 1 and 2 it steps down 2.
    assert ranking(3, wanted=6) == [3, 4, 5, 1, 2]
