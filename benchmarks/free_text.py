"""Compare readings of free text with other libraries' number tests and a speaker's Pinyin.

    python -m benchmarks.free_text PEER_NUMBERS LABELLED_TEXT

PEER_NUMBERS is a folder with WeTextProcessing's `NAME.txt` files (`written => said`) and cn2an's
`an2cn.tsv`. LABELLED_TEXT has lines of `id|text|spoken Pinyin`, as in Databaker's CSMSC.
"""

import argparse
import csv
import re
from collections.abc import Iterator
from pathlib import Path
from timeit import repeat
from typing import NamedTuple

from huiyin import HuiyinError
from huiyin.language import MANDARIN
from huiyin.language.utterance import Utterance, utter
from huiyin.text.free_text import read_free_text

_BREAK_MARK = re.compile(r"#\d")
_ERHUA = re.compile(r"(?<!\be)r\d")


class Sentence(NamedTuple):
    """A sentence of the labelled text."""

    text: str
    labels: list[str]
    """The syllables that the speaker said."""
    said: list[str]
    """The syllables that Huiyin reads, or none if it refused the text."""

    @property
    def has_erhua(self) -> bool:
        return any(map(_ERHUA.search, self.labels))

    @property
    def right(self) -> int:
        """The number of syllables that match by position.

        One syllable too many or too few misaligns all those after it.
        """
        return sum(label == said for label, said in zip(self.labels, self.said, strict=False))


def spoken(text: str) -> Utterance:
    return utter(read_free_text(text, MANDARIN), MANDARIN)


def peer_cases(path: Path) -> list[tuple[str, str]]:
    lines = path.read_text("utf-8").splitlines()
    if path.suffix == ".tsv":
        return [(row["input"], row["low"]) for row in csv.DictReader(lines, delimiter="\t")]
    return [(written, said) for written, _, said in (line.partition(" => ") for line in lines)]


def report_numbers(folder: Path) -> None:
    for path in sorted([*folder.glob("*.txt"), *folder.glob("*.tsv")]):
        cases = peer_cases(path)
        differences = []
        for written, theirs in cases:
            try:
                ours = spoken(written).text
            except HuiyinError as error:
                ours = f"refused: {error}"
            if ours != theirs:
                differences.append(f"  {written}: {ours} (peer: {theirs})")
        print(f"{path.name}: {len(cases) - len(differences)} of {len(cases)} the same")
        print(*differences, sep="\n", end="\n" if differences else "")


def sentences_in(path: Path) -> Iterator[Sentence]:
    for line in path.read_text("utf-8").splitlines():
        _, marked, labels = line.split("|")
        text = _BREAK_MARK.sub("", marked)
        try:
            said = [str(syllable) for syllable in spoken(text).syllables]
        except HuiyinError:
            said = []
        yield Sentence(text, labels.split(), said)


def report_syllables(path: Path) -> None:
    sentences = list(sentences_in(path))
    halves = {"all": sentences, "odd lines": sentences[::2], "even lines": sentences[1::2]}
    for has_erhua in (False, True):
        print(f"Sentences {'with' if has_erhua else 'without'} erhua:")
        for name, half in halves.items():
            chosen = [sentence for sentence in half if sentence.has_erhua == has_erhua]
            total = sum(len(sentence.labels) for sentence in chosen)
            right = sum(sentence.right for sentence in chosen)
            refused = sum(not sentence.said for sentence in chosen)
            print(
                f"  {name}: {right / max(total, 1):.2%} of {total} syllables right "
                f"in {len(chosen)} sentences, {refused} refused"
            )


def report_growth() -> None:
    """Time repetitive texts, on which a careless regular expression would take quadratic time."""

    def seconds(part: str, length: int) -> float:
        text = part * (length // len(part))
        return min(repeat(lambda: read_free_text(text, MANDARIN), number=1, repeat=3))

    parts = ["1", "1-", "1,111", "1x", "a.", "**a", "(", "一个", "为", "哪儿"]
    ratio, part = max((seconds(part, 8000) / seconds(part, 1000), part) for part in parts)
    print(f"8 times the text takes at most {ratio:.1f} times as long, for {part} repeated")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("peer_numbers", type=Path)
    parser.add_argument("labelled_text", type=Path)
    arguments = parser.parse_args()
    report_numbers(arguments.peer_numbers)
    report_syllables(arguments.labelled_text)
    report_growth()


if __name__ == "__main__":
    main()
