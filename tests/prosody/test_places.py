from huiyin.language import MANDARIN
from huiyin.language.words import Gap
from huiyin.prosody.places import COLUMN, features_of, places_of
from tests.builders import compiled


def column(name, text):
    places = places_of(compiled(f'<fix cmn="{text}"/>').realise("r", {}))
    return list(features_of(places, MANDARIN)[:, COLUMN[name]])


def test_a_pause_hides_the_tone_beyond_it_and_restarts_the_breath_but_not_the_sentence():
    assert column("tone before", "今天，下雨") == [0, 1, 0, 4]
    assert column("in breath", "今天，下雨") == [0, 1, 0, 1]
    assert column("left in sentence", "今天，下雨") == [3, 2, 1, 0]


def test_the_ending_feature_is_the_gap_at_the_next_pause():
    assert column("ending", "好，对吗？") == [Gap.PAUSE, Gap.QUESTION, Gap.QUESTION]
