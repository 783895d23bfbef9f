"""Synthesising syllabic nasals, such as Cantonese 五 and 唔, as a sum of harmonics.

Whatever its input, the model puts a vowel in front of the nasal, and 五 is then heard as another
digit or as no digit at all. A nasal murmur is nearly a fixed spectrum on a moving pitch, so it is
synthesised directly.
"""

from collections.abc import Sequence

import numpy as np

from huiyin.audio import Samples
from huiyin.draft.intonation import LOWEST_VOICE_HZ
from huiyin.draft.kokoro import FRAME, RATE, Floats
from huiyin.draft.timing import TimedSyllable

# The murmur's spectral envelope: a strong first formant, and weak ones near 1,000 and 2,600 Hz.
_ENVELOPE_HZ = (0, 280, 450, 700, 1000, 1300, 1800, 2400, 2900, 3400, 5000)
_ENVELOPE_DB = (0, 0, -14, -33, -33, -36, -48, -42, -42, -58, -70)
_LEVEL = 1.2
"""The murmur's RMS amplitude, relative to the phrase's."""
_FADE = RATE * 30 // 1000
"""The crossfade at each end of the murmur, in samples."""
_LEAD = FRAME
"""How early the murmur starts, in samples. The model's sound comes earlier than its frames."""


def with_hums(samples: Samples, syllables: Sequence[TimedSyllable], pitch: Floats) -> Samples:
    """Return a phrase's samples with each syllabic nasal replaced by a murmur.

    `pitch` is the phrase's F0 in Hz, with two values a frame.
    """
    level = _LEVEL * samples[syllables[0].rime * FRAME : syllables[-1].stop * FRAME].std()
    voiced = np.flatnonzero(pitch > LOWEST_VOICE_HZ)
    samples = samples.copy()
    for syllable in syllables:
        if syllable.phones.is_hummed:
            span = np.arange(syllable.start * FRAME - _LEAD, syllable.stop * FRAME)
            hum = _murmur(np.interp(span, voiced * FRAME / 2, pitch[voiced]).astype(np.float32))
            from_edge = np.minimum(span - span[0], span[-1] - span)
            mix = np.sin(np.minimum(from_edge / _FADE, 1) * np.pi / 2) ** 2
            samples[span] += mix * (level * hum - samples[span])
    return samples


def _murmur(pitch: Floats) -> Floats:
    """Return a murmur of unit power, given its pitch in Hz at each sample."""
    harmonics = np.arange(1, _ENVELOPE_HZ[-1] / pitch.max())[:, np.newaxis]
    amplitudes = 10 ** (np.interp(harmonics * pitch, _ENVELOPE_HZ, _ENVELOPE_DB) / 20)
    # Harmonics that all start in phase would buzz.
    phases = harmonics * np.cumsum(pitch, dtype=np.float64) * 2 * np.pi / RATE + 0.3 * harmonics**2
    murmur = (amplitudes * np.sin(phases)).sum(axis=0)
    return np.asarray(murmur / murmur.std(), np.float32)
