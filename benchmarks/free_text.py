"""Compare readings of numbers in free text with other libraries' tests, and time long texts.

    python -m benchmarks.free_text PEER_NUMBERS

PEER_NUMBERS is a folder with WeTextProcessing's `NAME.txt` files (`written => said`) and cn2an's
`an2cn.tsv`.
"""

import argparse
import csv
from pathlib import Path
from timeit import repeat

from huiyin import HuiyinError
from huiyin.language import MANDARIN
from huiyin.language.utterance import Utterance, utter
from huiyin.text.free_text import read_free_text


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


def report_growth() -> None:
    """Time repetitive texts, on which a careless regular expression would take quadratic time."""

    def seconds(part: str, length: int) -> float:
        text = part * (length // len(part))
        return min(repeat(lambda: read_free_text(text, MANDARIN), number=1, repeat=3))

    parts = ["1", "1-", "1,111", "1x", "a.", "**a", "(", "[a](", "1😊", "一个", "为", "哪儿"]
    ratio, part = max((seconds(part, 8000) / seconds(part, 1000), part) for part in parts)
    print(f"8 times the text takes at most {ratio:.1f} times as long, for {part} repeated")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("peer_numbers", type=Path)
    arguments = parser.parse_args()
    report_numbers(arguments.peer_numbers)
    report_growth()


if __name__ == "__main__":
    main()
