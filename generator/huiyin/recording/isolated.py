"""A folder of isolated syllables, each named by how it is spelled (Fung 2001, 6.2)."""

import re
import unicodedata
from pathlib import Path

import numpy as np

from huiyin.audio.spectra import FRAMES_A_SECOND
from huiyin.errors import located
from huiyin.files import read_bytes
from huiyin.language import Dialect
from huiyin.language.syllable import Syllable
from huiyin.recording.cache import cached, digest
from huiyin.recording.checks.measuring import TakeAudio, measure, open_take, require_speech
from huiyin.recording.folder import sound_paths
from huiyin.recording.labels.syllables import Label
from huiyin.recording.takes import Measures, Recording
from huiyin.script.prompts import Prompt

_REPEAT = re.compile(r"(?:[-_ .].*|\(.*\))$")
"""What tells takes of one syllable apart, as in `ma1_2` and `ma1 (2)`."""
_RANGE, _OVER_NOISE = 33, 10
"""In dB. The syllable is what lies this near to the peak, and this far above the noise."""
_LONGEST_GAP_FRAMES = 20
_CLOSURE_SECONDS = 0.1


def syllable_files(folder: Path, dialect: Dialect) -> tuple[dict[Prompt, Path], dict[str, Path]]:
    """Return the files that are named as syllables, and the others by their ids.

    A syllable is `NAME.wav`, `NAME/SPEAKER.wav` or `SPEAKER/NAME.wav`.
    """
    found: dict[tuple[str, ...], Path] = {(n,): path for n, path in sound_paths(folder).items()}
    for inner in sorted(path for path in folder.iterdir() if path.is_dir()):
        found |= {(inner.name, name): path for name, path in sound_paths(inner).items()}
    spelled = {
        name: _REPEAT.sub("", unicodedata.normalize("NFC", name)) for key in found for name in key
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


def isolated_recording(prompt: Prompt, path: Path) -> Recording:
    def work() -> tuple[tuple[Label, ...], Measures]:
        with located(str(path)):
            require_speech(take := open_take(data))
            label = _trimmed(take, prompt.syllables[0])
            return (_with_closure(label, take),), measure(take, [label], checks_ends=False)

    name = digest(data := read_bytes(path))
    labels, measures = cached(("isolated", name, prompt.syllables), work)
    return Recording(prompt, path, name, labels, frozenset(), measures)


def _trimmed(take: TakeAudio, syllable: Syllable) -> Label:
    """Return the sound around the loudest frame, less any click or breath apart from it."""
    level, peak = take.level, take.level.max()
    # A file that is already trimmed has no noise to go by.
    floor = min(np.percentile(level, 5) + _OVER_NOISE, peak - _RANGE + _OVER_NOISE)
    loud = np.flatnonzero(level >= max(peak - _RANGE, floor))
    runs = np.split(loud, np.flatnonzero(np.diff(loud) > _LONGEST_GAP_FRAMES) + 1)
    run = max(runs, key=lambda run: np.sum(10 ** (level[run] / 10)))
    start, stop = (
        int(frame * take.sound.rate / FRAMES_A_SECOND) for frame in run[[0, -1]] + [0, 1]
    )
    return Label(syllable, start, stop)


def _with_closure(label: Label, take: TakeAudio) -> Label:
    """An unreleased -p, -t or -k is heard only by the silence after the vowel."""
    if not label.syllable or not label.syllable.is_checked:
        return label
    stop = label.stop + round(_CLOSURE_SECONDS * take.sound.rate)
    return label._replace(stop=min(stop, len(take.sound.samples)))
