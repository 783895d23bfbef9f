"""Compare each onset, rime and tone of the draft voice with a person's isolated syllables.

The voice says syllables in random phrases, and each is cut out as a build would cut it. It is then
compared with the person's syllables that differ from it only in their onset, or only in their rime.
The distance is by dynamic time warping, on a middle layer of wav2vec 2.0, which hears phones much
alike from any speaker. The listener of the other benchmarks has no part in this one.
"""

import argparse
import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import starmap
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np
import parselmouth

from benchmarks.recogniser import RATE, cached
from huiyin import HuiyinError
from huiyin.audio.sound import Sound, read_sound
from huiyin.draft.accents import accent_of
from huiyin.draft.phrasing import Breath
from huiyin.draft.speaker import Speaker
from huiyin.language import Dialect, dialect_named
from huiyin.language.syllable import Syllable
from huiyin.language.words import Gap
from huiyin.recording.isolated import isolated_recording, syllable_files

MODEL, LAYER = "facebook/wav2vec2-base-960h", 6
_SYLLABLES_A_PHRASE, _POINTS, _YARDSTICK_SYLLABLES = 12, 8, 30
_PADDING = 1_600
"""The silence on each side of a syllable, in samples. It is five of the model's frames."""


class Said(NamedTuple):
    syllable: Syllable
    sound: Sound


class Verdict(NamedTuple):
    """How one onset, rime or tone of one syllable was heard."""

    meant: str
    nearest: str
    margin: float
    """How much nearer the meant one is than any other, as a share of its distance."""


def person(folder: Path, dialect: Dialect, speaker: str | None = None) -> list[Said]:
    """Return one speaker's take of each toneless syllable, in a random tone."""
    files, _ = syllable_files(folder, dialect)
    speaker = speaker or Counter(prompt.speaker for prompt in files).most_common(1)[0][0]
    prompts = [p for p in sorted(files, key=files.get) if p.speaker == speaker]
    prompts = [p for p in prompts if p.syllables[0].tone != dialect.neutral_tone]
    Random(0).shuffle(prompts)

    def cut() -> Iterator[tuple[Syllable, Sound]]:
        for prompt in {each.syllables[0][:2]: each for each in prompts}.values():
            try:
                [label] = isolated_recording(prompt, files[prompt], *prompt.syllables).labels
            except HuiyinError:
                continue
            sound = read_sound(files[prompt])
            yield label.syllable, Sound(sound.samples[label.start : label.stop], sound.rate)

    key = ascii([files[each].resolve() for each in prompts]).encode()
    return list(starmap(Said, cached(key, lambda: list(cut()))))


def sample_of(syllables: Sequence[Syllable], dialect: Dialect, each: int, seed: int) -> list:
    """Return syllables in random tones, among which each onset and rime occurs `each` times."""
    chance, counts, chosen = Random(seed), Counter[str](), []
    for syllable in chance.sample(syllables, len(syllables)):
        if min(counts[syllable.onset + "-"], counts[syllable.rime]) < each:
            counts.update([syllable.onset + "-", syllable.rime])
            tones = [t for t, tone in dialect.tones.items() if t != dialect.neutral_tone]
            if syllable.is_checked:
                tones = [t for t in tones if dialect.tones[t].start == dialect.tones[t].end]
            chosen.append(syllable.with_tone(chance.choice(tones)))
    return chance.sample(chosen, len(chosen))


def drafted(speaker: Speaker, syllables: Sequence[Syllable]) -> Iterator[Said]:
    for start in range(0, len(syllables), _SYLLABLES_A_PHRASE):
        phrase = tuple(syllables[start : start + _SYLLABLES_A_PHRASE])
        in_pairs = tuple(bool(index % 2) for index in range(len(phrase)))
        samples, labels = speaker.read([Breath(phrase, in_pairs, Gap.PAUSE)])
        for label in labels:
            yield Said(label.syllable, Sound(samples[label.start : label.stop], speaker.rate))


def features(said: Sequence[Said]) -> list[np.ndarray]:
    """Return each syllable's frames, less the speaker's mean and as vectors of length 1."""

    def frames(samples: np.ndarray) -> np.ndarray:
        import torch

        with torch.no_grad():
            heard = torch.tensor(np.pad(samples / samples.std(), _PADDING))
            return _model()(heard[None]).last_hidden_state[0, 4:-4].numpy()

    sounds = (each.sound.at_rate(RATE) for each in said)
    key = f"{MODEL} {LAYER}".encode()
    found = [cached(key + each.tobytes(), lambda s=each: frames(s)) for each in sounds]
    mean = np.concatenate(found).mean(axis=0)
    return [(each - mean) / np.linalg.norm(each - mean, axis=1, keepdims=True) for each in found]


@cache
def _model() -> Any:
    from transformers import Wav2Vec2Model, logging

    logging.set_verbosity_error()
    return Wav2Vec2Model.from_pretrained(MODEL, num_hidden_layers=LAYER).eval()


def distance(one: np.ndarray, other: np.ndarray) -> float:
    """Return the mean cosine distance between two syllables' frames, along their best alignment."""
    costs = 1 - one @ other.T
    totals = costs[0].cumsum() + costs[0, 0]
    for row in costs[1:]:
        # A diagonal step counts twice, so that every path has the same weight.
        entries = row + np.minimum(totals, np.append(np.inf, totals[:-1]) + row)
        totals = np.minimum.accumulate(entries - row.cumsum()) + row.cumsum()
    return float(totals[-1] / (len(one) + len(other)))


def verdict(meant: str, distances: Mapping[str, float]) -> Verdict:
    rival = min(found for name, found in distances.items() if name != meant)
    return Verdict(meant, min(distances, key=distances.get), rival / distances[meant] - 1)


def phone_verdicts(
    said: Sequence[Said], references: Sequence[Said], part: str
) -> Iterator[Verdict]:
    """Judge each syllable's `part`, "onset" or "rime", among those that share its other part."""
    same = "rime" if part == "onset" else "onset"
    rivals: dict[str, dict[str, tuple[np.ndarray, float]]] = defaultdict(dict)
    heard = features(said)
    yardstick = heard[:: max(len(heard) // _YARDSTICK_SYLLABLES, 1)]
    for (syllable, _), frames in zip(references, features(references), strict=True):
        # A short syllable is near to everything in running speech, so each has its own scale.
        usual = np.mean([distance(each, frames) for each in yardstick])
        rivals[getattr(syllable, same)][getattr(syllable, part) or "none"] = frames, usual
    for (syllable, _), frames in zip(said, heard, strict=True):
        meant, known = getattr(syllable, part) or "none", rivals[getattr(syllable, same)]
        if meant in known and len(known) > 1:
            yield verdict(
                meant, {n: distance(frames, f) / usual for n, (f, usual) in known.items()}
            )


def contours(said: Sequence[Said]) -> list[tuple[str, np.ndarray]]:
    """Return each voiced syllable's tone and its pitch by Praat, in the speaker's own spread."""
    found = []
    for syllable, sound in said:
        praat = parselmouth.Sound(np.pad(sound.samples, _PADDING), sound.rate)
        hertz = praat.to_pitch(0.005, 65, 500).selected_array["frequency"]
        voiced = np.flatnonzero(hertz)
        if len(run := max(np.split(voiced, np.flatnonzero(np.diff(voiced) > 1) + 1), key=len)) > 3:
            places = np.linspace(run[0], run[-1], _POINTS + 2)[1:-1]
            found.append((str(syllable.tone), np.interp(places, run, np.log(hertz[run]))))
    low, middle, high = np.percentile([contour for _, contour in found], [10, 50, 90])
    return [(tone, (contour - middle) / (high - low)) for tone, contour in found]


def tone_verdicts(said: Sequence[Said], references: Sequence[Said]) -> Iterator[Verdict]:
    known = contours(references)
    usual = {tone: np.median([c for t, c in known if t == tone], axis=0) for tone, _ in known}
    for tone, contour in contours(said):
        yield verdict(tone, {t: float(np.linalg.norm(contour - c)) for t, c in usual.items()})


def margin(verdicts: Iterable[Verdict]) -> float:
    return float(np.median([each.margin for each in verdicts]))


def report(part: str, verdicts: Iterable[Verdict], most: int) -> None:
    """Print the share that was nearest to what was meant, and then the worst sounds."""
    by_sound: dict[str, list[Verdict]] = defaultdict(list)
    for each in (verdicts := list(verdicts)):
        by_sound[each.meant].append(each)
    right = np.mean([each.margin > 0 for each in verdicts])
    print(f"{part}s: {right:.0%} of {len(verdicts)} right, by a margin of {margin(verdicts):+.1%}")
    for sound, its in sorted(by_sound.items(), key=lambda pair: margin(pair[1]))[:most]:
        heard = Counter(each.nearest for each in its).most_common(3)
        print(f"  {sound:5}{margin(its):+7.1%}  most like", ", ".join(f"{s} {n}" for s, n in heard))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("syllables", type=Path, help="a folder of a person's isolated syllables")
    add("--lang", required=True)
    add("--speaker", help="another of Kokoro's speakers")
    add("--person", help="judge this speaker of the folder, and not the draft voice")
    add("--each", type=int, default=4, help="how often each onset and rime is said")
    add("--worst", type=int, default=12, help="how many sounds of each kind to list")
    add("--seed", type=int, default=0)
    add("--voices", type=Path, default=os.environ.get("HUIYIN_VOICES"))
    options = parser.parse_args()
    dialect = dialect_named(options.lang)
    references = person(options.syllables, dialect)
    if options.person:
        said = person(options.syllables, dialect, options.person)
    else:
        speaker = Speaker(dialect, options.speaker or accent_of(dialect).speaker, options.voices)
        known = [each.syllable for each in references]
        said = list(drafted(speaker, sample_of(known, dialect, options.each, options.seed)))
    for part in ("onset", "rime"):
        report(part, phone_verdicts(said, references, part), options.worst)
    report("tone", tone_verdicts(said, references), options.worst)


if __name__ == "__main__":
    main()
