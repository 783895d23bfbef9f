"""Measure how many characters of free text are read as people labelled them.

    python -m benchmarks.readings POLYPHONES LABELLED_TEXT

POLYPHONES is a folder with the CPP set's `dev.sent` and `dev.lb`. LABELLED_TEXT has lines of
`id|text|spoken Pinyin`, as in Databaker's CSMSC. HKCanCor comes with PyCantonese.

Tuning used the odd-numbered lines and conversations, so the even ones give the fair figures.
"""

import argparse
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

from huiyin.language import CANTONESE, MANDARIN, Dialect
from huiyin.language.characters import HAN
from huiyin.language.utterance import utter
from huiyin.text.breaks import phrased
from huiyin.text.free_text import read_free_text, readable, with_placeholders
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise.tidying import tidied
from huiyin.text.reading import readings

T = TypeVar("T")


class Labelled(NamedTuple):
    """A text, with the reading of some of its characters by their indices."""

    text: str
    labels: dict[int, str]


def conversations(left_out: str = "y") -> list[list[Labelled]]:
    """Return HKCanCor's utterances, by conversation. English and punctuation become commas.

    A word has no labels if its tag starts with a letter of `left_out`: y for a final particle, and
    e for an interjection.
    """
    import pycantonese

    def labelled(tokens: Sequence[pycantonese.corpus.Token]) -> Labelled:
        text, labels = "", {}
        for token in tokens:
            syllables = re.findall(r"[a-z]+\d", token.jyutping or "")
            is_chinese = len(syllables) == len(token.word) and all(map(HAN.match, token.word))
            if is_chinese and not token.pos.startswith(tuple(left_out)):
                labels.update(enumerate(syllables, len(text)))
            text += token.word if is_chinese else "，"
        return Labelled(text, labels)

    talks = pycantonese.hkcancor().utterances(by_file=True)
    return [[labelled(utterance.tokens) for utterance in talk] for talk in talks]


def polyphones(folder: Path) -> Iterator[Labelled]:
    files = ((folder / f"dev.{kind}").read_text("utf-8").splitlines() for kind in ("sent", "lb"))
    for marked, label in zip(*files, strict=True):
        yield Labelled(marked.replace("▁", ""), {marked.index("▁"): label.replace("u:", "v")})


def misread(sentence: Labelled, dialect: Dialect) -> Iterator[tuple[int, str]]:
    """Yield the index and our reading, before sandhi, of each character that has another label."""
    text, lexicon = sentence.text, Lexicon(dialect)
    sayable, _ = readable(tidied(text), dialect, lexicon)
    masked, _ = with_placeholders([sayable], dialect, lexicon)
    found = phrased(list(readings(masked, dialect, lexicon, is_free=True)), dialect, None)
    said: dict[str, list[str]] = {}
    for reading in dialect.colloquial(found):
        syllables = [str(each) for each in reading.cited or reading.syllables]
        # The 儿 of erhua has no syllable of its own, and CPP labels it r5.
        for character, syllable in zip(reading.text, [*syllables, "r5"], strict=False):
            said.setdefault(character, []).append(syllable)
    for index, label in sentence.labels.items():
        occurrence = text.count(text[index], 0, index)
        ours = "".join(said.get(text[index], [])[occurrence:][:1])
        if ours != label:
            yield index, ours


def spoken_errors(line: str) -> tuple[int, int]:
    """Count a line's wrong and labelled syllables. One too many misaligns all those after it."""
    _, marked, labels = line.split("|")
    text, _ = readable(tidied(re.sub(r"#\d", "", marked)), MANDARIN, Lexicon(MANDARIN))
    said = utter(read_free_text(text, MANDARIN), MANDARIN).syllables
    right = sum(label == str(ours) for label, ours in zip(labels.split(), said, strict=False))
    return len(labels.split()) - right, len(labels.split())


def report(name: str, items: Sequence[T], errors: Callable[[T], tuple[int, int]]) -> None:
    """Print the share that is right in each half. `errors` counts the wrong labels, and all."""
    shares = []
    for half, chosen in (("even", items[1::2]), ("odd", items[::2])):
        wrong, total = map(sum, zip(*map(errors, chosen), strict=True))
        shares.append(f"{half} {1 - wrong / total:.2%} of {total:,}")
    print(f"{name}: {', '.join(shares)}", flush=True)


def counted(sentences: Sequence[Labelled], dialect: Dialect) -> tuple[int, int]:
    wrong = sum(len(list(misread(each, dialect))) for each in sentences)
    return wrong, sum(len(each.labels) for each in sentences)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("polyphones", type=Path)
    parser.add_argument("labelled_text", type=Path)
    arguments = parser.parse_args()
    report("Polyphones", [*polyphones(arguments.polyphones)], lambda s: counted([s], MANDARIN))
    lines = arguments.labelled_text.read_text("utf-8").splitlines()
    report("Spoken Mandarin", lines, spoken_errors)
    for name, left_out in (("final particles", "y"), ("those or interjections", "ye")):
        talks = conversations(left_out)
        report(f"HKCanCor without {name}", talks, lambda talk: counted(talk, CANTONESE))


if __name__ == "__main__":
    main()
