"""The Kokoro draft voice, which turns syllables into sound and labels."""

from collections.abc import Iterable
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from huiyin.audio import Samples
from huiyin.audio.joins import window
from huiyin.caches import Cache
from huiyin.draft.accents import accent_of
from huiyin.draft.edges import syllable_edges
from huiyin.draft.english import english_phones
from huiyin.draft.intonation import LOWEST_VOICE_HZ, sustained, tone_pitch
from huiyin.draft.kokoro import MOST_TOKENS, RATE, Kokoro, Prosody
from huiyin.draft.phrasing import Breath
from huiyin.draft.timing import Timing, own_timing, time_phrase
from huiyin.errors import HuiyinError
from huiyin.language import Dialect
from huiyin.language.utterance import utter
from huiyin.language.words import Gap
from huiyin.recording.labels.syllables import Label
from huiyin.values.strings import Digits

_SILENCE = RATE // 6
"""The silence before and after each phrase, in samples."""
_FADE_IN, _FADE_OUT = RATE // 25, RATE // 10
"""The fades before the start of each phrase and after its end, in samples."""
_MARKS = {Gap.PAUSE: ",", Gap.SENTENCE: ".", Gap.QUESTION: "?"}


class Speaker:
    """A Kokoro voice that reads a dialect's syllables with their tones imposed."""

    rate = RATE

    def __init__(self, dialect: Dialect, name: str, voices: Path | None) -> None:
        self._accent = accent_of(dialect)
        self._model = Kokoro(name, voices, self._accent.blends)
        # All prompts share one pitch register, or their units would not join smoothly.
        digits = tuple(utter(Digits(dialect).read("1234567890"), dialect).syllables)
        counting = self._timing(Breath(digits, (True,) * len(digits), Gap.SENTENCE))
        model_pitch = self._model.prosody(counting.tokens, counting.durations).pitch
        self._middle_hz = float(np.median(model_pitch[model_pitch > LOWEST_VOICE_HZ]))
        # Phrases are cached, because a script repeats its fixed text.
        self._phrase = Cache(self._render, megabytes=16, size=lambda said, _: said[0].nbytes)

    def read(self, phrases: Iterable[Breath]) -> tuple[Samples, list[Label]]:
        """Return the samples and labels of the phrases, spoken with a pause after each."""
        sounds: list[Samples] = []
        labels: list[Label] = []
        for phrase in phrases:
            samples, edges = self._phrase(phrase)
            offset = sum(map(len, sounds))
            labels += (
                Label(syllable, offset + start, offset + stop)
                for syllable, (start, stop) in zip(phrase.syllables, pairwise(edges), strict=True)
            )
            sounds.append(samples)
        return np.concatenate(sounds), labels

    def read_english(self, text: str) -> Samples:
        """Return the samples of English text, in the model's own rhythm and intonation."""
        if not 0 < len(phones := english_phones(text)) <= MOST_TOKENS:
            raise HuiyinError.tr("the draft voice can't say this in one breath. Divide it.")
        durations = self._model.durations(phones)
        samples = self._model.waveform(phones, durations, self._model.prosody(phones, durations))
        return np.pad(samples, _SILENCE)

    def _render(self, phrase: Breath) -> tuple[Samples, list[int]]:
        """Return a phrase's samples, and the sample at each edge of its syllables."""
        timing = self._timing(phrase)
        model_pitch, energy = self._model.prosody(timing.tokens, timing.durations)
        pitch = tone_pitch(
            timing.slots, phrase, self._accent, model_pitch=model_pitch, middle_hz=self._middle_hz
        )
        prosody = Prosody(pitch, sustained(energy, timing.slots))
        samples = self._model.waveform(timing.tokens, timing.durations, prosody)
        edges = syllable_edges(samples, timing.slots)
        return _cut_out(samples, edges[0], edges[-1]), [_SILENCE + e - edges[0] for e in edges]

    def _timing(self, breath: Breath) -> Timing:
        phones, mark = list(map(self._accent.phones, breath.syllables)), _MARKS[breath.ending]
        if len("".join(f"{each.onset}{each.rime} " for each in phones)) > MOST_TOKENS:
            raise HuiyinError.tr(
                "a phrase of {n} syllables is too long for the draft voice. Add a comma.",
                n=len(phones),
            )
        if pace := self._accent.own_pace:
            durations_of = partial(self._model.durations, speed=pace)
            return own_timing(phones, breath.ends_word, mark, durations_of)
        return time_phrase(phones, mark)


def _cut_out(samples: Samples, start: int, stop: int) -> Samples:
    """Return speech with its attack and decay, and then zeros for the model's breaths and hums."""
    position = np.arange(start - _SILENCE, stop + _SILENCE)
    fade = np.interp(position, [start - _FADE_IN, start, stop, stop + _FADE_OUT], [0, 1, 1, 0])
    speech = window(samples, start - _SILENCE, stop + _SILENCE)
    return np.asarray(speech * np.sin(fade * np.pi / 2) ** 2, np.float32)
