"""A folder of isolated syllables, each in a file named by its spelling (Fung 2001, 6.2)."""

import re
import unicodedata
from pathlib import Path

import numpy as np

from huiyin.audio.spectra import FRAMES_A_SECOND
from huiyin.errors import located
from huiyin.files.access import read_bytes
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.language.syllable import Syllable
from huiyin.messages import tr_later
from huiyin.recording.cache import cached, digest
from huiyin.recording.checks.measuring import TakeAudio, measure, open_take, require_speech
from huiyin.recording.folder import sound_paths
from huiyin.recording.labels.syllables import Label
from huiyin.recording.takes import Fault, Measures, Recording

_TAKE_SUFFIX = re.compile(r"(?:[-_ .].*|\(.*\))$")
"""The suffix that distinguishes takes of one syllable, as in `ma1_2` and `ma1 (2)`."""
_BELOW_PEAK_DB, _ABOVE_NOISE_DB = 33, 10
"""A syllable's sound is at most this far below the peak, and at least this far above the noise."""
_LONGEST_GAP_FRAMES = 20
"""Sound beyond a longer gap than this is not part of the syllable."""
_LONGEST_CONSONANT_FRAMES, _CONSONANT_BELOW_PEAK_DB = 30, 42
_CLOSURE_SECONDS = 0.1
_LONGEST_SECONDS = 1.5


def syllable_files(folder: Path, dialect: Dialect) -> tuple[dict[Prompt, Path], dict[str, Path]]:
    """Return the files that are named as syllables, by prompt, and the other files, by id.

    A syllable's file is `NAME.wav`, `NAME/SPEAKER.wav` or `SPEAKER/NAME.wav`.
    """
    found: dict[tuple[str, ...], Path] = {(n,): path for n, path in sound_paths(folder).items()}
    for inner in sorted(path for path in folder.iterdir() if path.is_dir()):
        found |= {(inner.name, name): path for name, path in sound_paths(inner).items()}
    spelled = {
        name: _TAKE_SUFFIX.sub("", unicodedata.normalize("NFC", name))
        for key in found
        for name in key
    }
    known = dialect.named_syllables(set(spelled.values()))

    prompts, others = {}, {}
    for names, path in found.items():
        if name := next((name for name in names if spelled[name] in known), None):
            speaker = next((other for other in names if other != name), "")
            syllable = known[spelled[name]]
            prompts[Prompt("-".join(names), str(syllable), (syllable,), (1,), speaker)] = path
        else:
            others["-".join(names)] = path
    return prompts, others


def isolated_recording(prompt: Prompt, path: Path, syllable: Syllable) -> Recording:
    """Label and measure a file that holds one syllable. That needs no aligner."""

    def compute() -> tuple[tuple[Label, ...], Measures]:
        with located(str(path)):
            require_speech(audio := open_take(data, path.suffix))
            label = _syllable_label(audio, syllable)
            measures = measure(audio, [label], checks_ends=False)
        if (seconds := (label.stop - label.start) / measures.rate) > _LONGEST_SECONDS:
            why = tr_later(
                "it doesn't match its text: {seconds:.1f} s is too long for one syllable.",
                seconds=seconds,
            )
            measures = measures._replace(faults=(*measures.faults, Fault("mismatch", why)))
        return (_with_closure(label, audio),), measures

    sound_digest = digest(data := read_bytes(path))
    labels, measures = cached(("isolated", sound_digest, syllable), compute)
    return Recording(prompt, path, sound_digest, labels, frozenset(), measures)


def _syllable_label(audio: TakeAudio, syllable: Syllable) -> Label:
    """Label the run of sound with the most energy, leaving out any separate click or breath."""
    level, peak = audio.level, audio.level.max()
    # The floor is capped, because a file that is already trimmed has no noise to measure.
    floor = min(np.percentile(level, 5) + _ABOVE_NOISE_DB, peak - _BELOW_PEAK_DB + _ABOVE_NOISE_DB)
    loud = np.flatnonzero(level >= max(peak - _BELOW_PEAK_DB, floor))
    runs = np.split(loud, np.flatnonzero(np.diff(loud) > _LONGEST_GAP_FRAMES) + 1)
    run = max(runs, key=lambda run: np.sum(10 ** (level[run] / 10)))
    if max(run[0], len(level) - 1 - run[-1]) < _LONGEST_CONSONANT_FRAMES:
        # The clip is trimmed, so weak sound at its edge is a consonant, such as s at 8 kHz.
        run = np.flatnonzero(level >= peak - _CONSONANT_BELOW_PEAK_DB)
    start, stop = (
        int(frame * audio.sound.rate / FRAMES_A_SECOND) for frame in run[[0, -1]] + [0, 1]
    )
    return Label(syllable, start, stop)


def _with_closure(label: Label, audio: TakeAudio) -> Label:
    """Extend the label of a checked syllable over the silence of its closure.

    An unreleased -p, -t or -k is heard only as the silence after the vowel.
    """
    if not label.syllable or not label.syllable.is_checked:
        return label
    stop = label.stop + round(_CLOSURE_SECONDS * audio.sound.rate)
    return label._replace(stop=min(stop, len(audio.sound.samples)))
