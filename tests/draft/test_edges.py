import numpy as np
import pytest

from huiyin.draft.accents import accent_of
from huiyin.draft.edges import syllable_edges
from huiyin.draft.kokoro import FRAME, RATE
from huiyin.draft.timing import own_timing, time_phrase
from huiyin.language import dialect_named


def cut_into_a_murmur(lang, said, murmur_ms):
    """Return how many ms into a murmur the cut falls, between a vowel and a louder vowel."""
    dialect = dialect_named(lang)
    phones = [accent_of(dialect).phones(dialect.syllable(each)) for each in said.split()]
    if accent_of(dialect).own_pace:
        slots = own_timing(phones, [True, True], ".", lambda text: np.full(len(text) + 2, 2)).slots
    else:
        slots = time_phrase(phones).slots
    index = np.arange((slots[1].stop + 20) * FRAME)
    opens = slots[1].start * FRAME
    closes = opens - murmur_ms * RATE // 1000
    voice, *overtones = (np.sin(2 * np.pi * 200 * n * index / RATE) for n in range(1, 40))
    samples = voice + sum(overtones) * np.select([index < closes, index < opens], [0.1, 0.01], 0.4)
    samples *= (index > (slots[0].start - 1) * FRAME) & (index < slots[1].stop * FRAME)
    return (syllable_edges(samples, slots)[1] - closes) * 1000 / RATE


@pytest.mark.parametrize(
    ("lang", "said"), [("cmn", "yi1 ling2"), ("cmn", "jia4 mai4"), ("yue", "ji6 nin4")]
)
def test_a_nasal_or_lateral_onset_is_not_left_on_the_syllable_before(lang, said):
    assert abs(cut_into_a_murmur(lang, said, 55)) <= 15


def test_a_nasal_coda_keeps_its_share_of_a_murmur():
    assert 30 <= cut_into_a_murmur("cmn", "san1 nian2", 75) <= 55
