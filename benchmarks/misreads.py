"""Count the misread numerals that a build keeps out, and the good ones that it drops with them.

Each folder has 20 takes, and six of them say another numeral than their script does. Half of those
slips are to a numeral that sounds similar.
"""

import argparse
import os
from bisect import bisect
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, cycle
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import soundfile

from huiyin import build_voice
from huiyin.grammar.frames.samples import random_frame
from huiyin.grammar.parts import pieces_of
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import read_document
from huiyin.language import Dialect, dialect_named
from huiyin.language.characters import HAN
from huiyin.language.numerals import NumeralTerm, numerals_of
from huiyin.language.prompt import Prompt
from huiyin.language.utterance import utter
from huiyin.language.words import phrase_of
from huiyin.recording.folder import SCRIPT_NAME, sound_paths
from huiyin.recording.review import review_folder
from huiyin.recording.transcript import pronounced
from huiyin.script.prompts import prompt_for, read_prompts, write_prompts
from huiyin.synthesis.loading import load_pipeline
from huiyin.synthesis.settings import Delivery

TAKES, MISREAD_TAKES = 20, 6
GRAMMAR = Path(__file__).with_name("numbers.xml")
SIMILAR = {
    "cmn": "四十 一七 六九 七十 三四 八百 二八 零六 七千 两零 点千 五负",
    "yue": "四十 一七 三十 七十 三四 八百 仙千 一億 一二 五零 六九 蚊萬",
}
"""The pairs of numerals that speakers and listeners confuse."""


class Place(NamedTuple):
    """A prompt's id, and the index of one of its syllables."""

    id: str
    syllable: int


def spoken_folder(voice: str, dialect: Dialect, folder: Path, chance: Random) -> set[Place]:
    """Have a voice read random replies, each at its own speed and pitch. Return its slips."""
    speaker = load_pipeline(voice, lang=dialect.code, fallback="general")
    grammar = compile_grammar(read_document(GRAMMAR), dialect)
    slips = dict(zip(chance.sample(range(TAKES), MISREAD_TAKES), range(TAKES), strict=False))
    prompts, wrong = [], set()
    for number, (rule, parts) in zip(range(TAKES), cycle(grammar.rules.items())):
        pieces = pieces_of(parts, random_frame(parts, chance), rule)
        prompts.append(prompt := prompt_for(f"t{number}", utter(pieces, dialect)))
        if number in slips:
            changes = changes_of(prompt, dialect, is_similar=slips[number] % 2 == 0)
            index, other = chance.choice(changes)
            ends = list(accumulate(len(HAN.findall(piece.text)) for piece in pieces))
            pieces[bisect(ends, index)] = phrase_of(other.text, (other.cited,))
            wrong.add(Place(prompt.id, index))
        delivery = Delivery(chance.uniform(0.85, 1.2), chance.uniform(-2, 2))
        speech = speaker.speak(utter(pieces, dialect), delivery)
        samples = np.pad(speech.samples / 32768, speech.rate * 3 // 10) * chance.uniform(0.5, 1)
        samples += np.random.default_rng(number).normal(0, 3e-4, len(samples))
        soundfile.write(folder / f"{prompt.id}.wav", samples, speech.rate)
    write_prompts(prompts, folder / SCRIPT_NAME)
    return wrong


def read_folder(corpus: Path, dialect: Dialect, folder: Path, chance: Random) -> set[Place]:
    """Draw from the 40 takes of a corpus that have the most numerals, and change their script.

    A speaker slips on a numeral as often as the script has it, so the new ones are drawn that way.
    """
    prompts = [pronounced(each, dialect) for each in read_prompts(corpus / SCRIPT_NAME, dialect)]
    plain = [p for p in prompts if len(HAN.findall(p.text)) == len(p.syllables)]
    plain = sorted(plain, key=lambda prompt: -len(numerals_in(prompt, dialect)))[: 2 * TAKES]
    prompts = chance.sample([p for p in plain if numerals_in(p, dialect)], TAKES)
    counts, sounds = Counter("".join(prompt.text for prompt in prompts)), sound_paths(corpus)
    wrong = set()
    for count, number in enumerate(chance.sample(range(TAKES), MISREAD_TAKES)):
        prompt = prompts[number]
        similar = changes_of(prompt, dialect, is_similar=count % 2 == 0)
        changes = [each for each in similar if counts[each[1].text]]
        changes = changes or changes_of(prompt, dialect, is_similar=False)
        [(index, other)] = chance.choices(changes, [counts[each.text] for _, each in changes])
        at = list(HAN.finditer(prompt.text))[index].start()
        text = prompt.text[:at] + other.text + prompt.text[at + 1 :]
        syllables = (*prompt.syllables[:index], other.cited, *prompt.syllables[index + 1 :])
        prompts[number] = replace(prompt, text=text, syllables=syllables)
        wrong.add(Place(prompt.id, index))
    for prompt in prompts:
        (folder / sounds[prompt.id].name).symlink_to(sounds[prompt.id].resolve())
    write_prompts(prompts, folder / SCRIPT_NAME)
    return wrong


def numerals_in(prompt: Prompt, dialect: Dialect) -> dict[int, str]:
    texts = {numeral.text for numeral in numerals_of(dialect).values()}
    return {index: each for index, each in enumerate(HAN.findall(prompt.text)) if each in texts}


def changes_of(
    prompt: Prompt, dialect: Dialect, *, is_similar: bool
) -> list[tuple[int, NumeralTerm]]:
    """Return each syllable and a numeral that it could slip to, a similar one if that is wanted."""
    pairs = [pair[::step] for pair in SIMILAR[dialect.code].split() for step in (1, -1)]
    said = numerals_in(prompt, dialect)
    changes = [
        (index, other)
        for index in said
        for other in dict.fromkeys(numerals_of(dialect).values())
        if other.cited[:2] != prompt.syllables[index][:2]
    ]
    return [
        (n, other) for n, other in changes if is_similar and said[n] + other.text in pairs
    ] or changes


def outcomes(folder: Path, dialect: Dialect, wrong: set[Place]) -> Iterator[str]:
    """Check a folder as a build does. Yield what became of each numeral, and of each syllable."""
    review, numerals = review_folder(folder, dialect), numerals_of(dialect)
    usable = review.usable(keep_flagged=False)
    well_read, kept = set(), set()
    for recording in review.faults:
        used = {label for stretch in usable.get(recording, ()) for label in stretch.labels}
        for index, (syllable, _, _) in enumerate(recording.labels):
            kept |= {syllable} if index in used else set()
            if Place(recording.prompt.id, index) in wrong:
                is_listed = index in review.unconfirmed[recording]
                yield "kept out" if index not in used else "unconfirmed" if is_listed else "missed"
            else:
                well_read.add(syllable)
                if syllable in numerals:
                    yield "kept" if index in used else "dropped"
    for syllable in well_read - kept:
        if syllable not in numerals:
            yield "other lost"
        elif numerals[syllable].cited not in kept:
            yield "numeral lost"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    help_text = "a voice; a folder of syllables, to build one from; or a corpus with its script"
    parser.add_argument("source", help=help_text)
    parser.add_argument("--lang", default="cmn")
    parser.add_argument("--speaker", help="the speaker in a folder of syllables")
    parser.add_argument("--spliced", action="store_true", help="build a voice from the corpus too")
    parser.add_argument("--seeds", type=int, default=20)
    help_text = "the settings were chosen on seeds under 200"
    parser.add_argument("--first-seed", type=int, default=1000, help=help_text)
    options = parser.parse_args()
    source, dialect, counts = options.source, dialect_named(options.lang), Counter[str]()

    with TemporaryDirectory() as scratch:
        os.environ["XDG_CACHE_HOME"] = scratch
        is_read = Path(source, SCRIPT_NAME).is_file() and not options.spliced
        if Path(source).is_dir() and not is_read:
            bank = f"{scratch}/voice.wavebank"
            build_voice(source, bank, lang=options.lang, grammar=GRAMMAR, speaker=options.speaker)
            source = bank
        for seed in range(options.first_seed, options.first_seed + options.seeds):
            (folder := Path(scratch, str(seed))).mkdir()
            if is_read:
                wrong = read_folder(Path(source), dialect, folder, Random(seed))
            else:
                wrong = spoken_folder(source, dialect, folder, Random(seed))
            counts.update(outcomes(folder, dialect, wrong))

    misread, good = options.seeds * MISREAD_TAKES, counts["kept"] + counts["dropped"]
    print(
        f"misread numerals kept out: {counts['kept out']} of {misread}, "
        f"{counts['kept out'] / misread:.1%}; listed as unconfirmed: {counts['unconfirmed']}\n"
        f"good numerals dropped: {counts['dropped']} of {good}, {counts['dropped'] / good:.1%}\n"
        f"syllables left with no take: {counts['numeral lost']} numerals, "
        f"{counts['other lost']} others"
    )


if __name__ == "__main__":
    main()
