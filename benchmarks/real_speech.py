"""Build a voice from a person's speech, and have it say sentences that she never said.

The corpus is a folder of Mandarin recordings with `prompts.tsv`.
"""

import argparse
import tempfile
from pathlib import Path
from random import Random

from benchmarks.recogniser import Recogniser
from huiyin.audio.sound import Sound, from_pcm
from huiyin.language import MANDARIN
from huiyin.language.characters import HAN
from testbed.weather import all_frames, build_voice


def sounds_of(text: str) -> list[str]:
    """Return each character's syllable, so that a homophone (大物 for 大雾) counts as correct."""
    return [
        MANDARIN.dictionary.look_up(character, [range(1)])[0] for character in HAN.findall(text)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    with tempfile.TemporaryDirectory() as scratch:
        voice = build_voice(parser.parse_args().corpus, Path(scratch))
    replies = [voice.say("warning", frame) for frame in Random(2026).sample(all_frames(), 20)]
    right, sounds = 0, (Sound(from_pcm(reply.samples), reply.rate) for reply in replies)
    for reply, transcript in zip(replies, Recogniser().transcribe(sounds), strict=True):
        right += (is_right := sounds_of(transcript) == sounds_of(reply.text))
        print("ok  " if is_right else "MISS", reply.text, transcript)
    print(f"every syllable and tone in {right} of {len(replies)} replies")


if __name__ == "__main__":
    main()
