"""The Kokoro draft voice, which turns syllables into sound and labels."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

import numpy as np

from huiyin.audio import Samples
from huiyin.draft.accents import accent_of
from huiyin.draft.edges import syllable_edges
from huiyin.draft.hum import with_hums
from huiyin.draft.intonation import LOWEST_VOICE_HZ, tone_pitch
from huiyin.draft.kokoro import MOST_TOKENS, RATE, Kokoro
from huiyin.draft.timing import Timing, time_phrase
from huiyin.errors import HuiyinError
from huiyin.language import Dialect
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import utter
from huiyin.recording.labels.syllables import Label
from huiyin.values.strings import Digits

_SILENCE = RATE // 8
"""The silence before and after each phrase, in samples."""
_FADE_IN, _FADE_OUT = RATE // 100, RATE // 25
"""The fades at the start and end of each phrase, in samples."""


class Speaker:
    """A Kokoro voice that reads a dialect's syllables with imposed durations and tones."""

    rate = RATE

    def __init__(self, dialect: Dialect, name: str, voices: Path | None) -> None:
        self._accent = accent_of(dialect)
        self._model = Kokoro(name, voices)
        # All prompts share one pitch register, or their units would not join smoothly.
        counting = self._timing(utter(Digits(dialect).read("1234567890"), dialect).syllables)
        model_pitch = self._model.pitch(counting.tokens, counting.durations)
        self._middle_hz = float(np.median(model_pitch[model_pitch > LOWEST_VOICE_HZ]))
        # Phrases are cached, because a script repeats its fixed text.
        self._phrase = lru_cache(maxsize=64)(self._render)

    def read(self, phrases: Iterable[tuple[Syllable, ...]]) -> tuple[Samples, list[Label]]:
        """Return the samples and labels of the phrases, spoken with a pause after each."""
        sounds: list[Samples] = []
        labels: list[Label] = []
        for phrase in phrases:
            samples, edges = self._phrase(phrase)
            offset = sum(map(len, sounds))
            labels += (
                Label(syllable, offset + start, offset + stop)
                for syllable, (start, stop) in zip(phrase, pairwise(edges), strict=True)
            )
            sounds.append(samples)
        return np.concatenate(sounds), labels

    def _render(self, phrase: tuple[Syllable, ...]) -> tuple[Samples, list[int]]:
        """Return a phrase's samples, and the sample at each edge of its syllables."""
        timing = self._timing(phrase)
        if len(timing.tokens) > MOST_TOKENS:
            raise HuiyinError(
                f"a phrase of {len(phrase)} syllables is too long for the draft voice. Add a comma."
            )
        model_pitch = self._model.pitch(timing.tokens, timing.durations)
        tones = [syllable.tone for syllable in phrase]
        pitch = tone_pitch(
            timing.slots, tones, self._accent, model_pitch=model_pitch, middle_hz=self._middle_hz
        )
        samples = self._model.waveform(timing.tokens, timing.durations, pitch)
        samples = with_hums(samples, timing.slots, pitch)
        edges = syllable_edges(samples, timing.slots)
        return _faded_and_padded(samples[edges[0] : edges[-1]]), [
            _SILENCE + e - edges[0] for e in edges
        ]

    def _timing(self, phrase: Sequence[Syllable]) -> Timing:
        return time_phrase(
            [self._accent.phones(syllable) for syllable in phrase], self._accent.lead_in_ms
        )


def _faded_and_padded(speech: Samples) -> Samples:
    """Fade speech in and out and pad it with zeros, in place of the model's breaths and hums."""
    position = np.arange(len(speech), dtype=np.float32)
    fade = np.minimum(position / _FADE_IN, position[::-1] / _FADE_OUT).clip(max=1)
    return np.pad(speech * fade, _SILENCE)
