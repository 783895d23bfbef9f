"""Write the table of Chinese characters that are other forms of ones which the dictionaries read.

    python -m tools.variant_characters /usr/share/unicode

The folder has the Unicode Character Database, as Debian's package unicode-data installs it.
"""

import argparse
import bz2
import re
from collections.abc import Iterator
from pathlib import Path

from huiyin.language import DIALECTS
from huiyin.language.characters import VARIANTS

_RELATIONS = ("Spoofing", "Z", "Semantic", "Simplified", "Traditional")
"""Unihan's kinds of variant, the closest first."""
_HEADER = """\
# Pairs of a rare character or a radical, and the usual character that it stands for.
# Don't edit this file: tools/variant_characters.py writes it from Unihan and the property
# Equivalent_Unified_Ideograph (Unicode, Inc., under the Unicode licence).
"""
_PAIRS_IN_A_LINE = 20


def is_read(character: str) -> bool:
    return all(dialect.dictionary.look_up(character, [range(1)])[0] for dialect in DIALECTS)


def radicals(folder: Path) -> Iterator[tuple[str, str]]:
    table = (folder / "EquivalentUnifiedIdeograph.txt").read_text("utf-8")
    for first, last, usual in re.findall(r"^(2\w{3})(?:\.\.(\w+))? *; (\w+)", table, re.MULTILINE):
        for code in range(int(first, 16), int(last or first, 16) + 1):
            yield chr(code), chr(int(usual, 16))


def variants(folder: Path) -> Iterator[tuple[str, str]]:
    """Yield each character that a dictionary lacks with its variants, the best one first."""
    table = bz2.decompress((folder / "Unihan_Variants.txt.bz2").read_bytes()).decode()
    uses = DIALECTS[0].dictionary.word_counts()
    for relation in _RELATIONS:
        for code, listed in re.findall(
            rf"^U\+(\w+)\tk{relation}Variant\t(.*)", table, re.MULTILINE
        ):
            if not is_read(character := chr(int(code, 16))):
                others = (chr(int(each, 16)) for each in re.findall(r"U\+(\w+)", listed))
                for usual in sorted(filter(is_read, others), key=lambda other: -uses[other]):
                    yield character, usual


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("unicode", type=Path)
    folder = parser.parse_args().unicode
    best = dict(reversed([*radicals(folder), *variants(folder)]))
    pairs = sorted(map("".join, best.items()))
    starts = range(0, len(pairs), _PAIRS_IN_A_LINE)
    lines = (" ".join(pairs[start : start + _PAIRS_IN_A_LINE]) + "\n" for start in starts)
    VARIANTS.write_text(_HEADER + "".join(lines), "utf-8")
    print(f"{VARIANTS.name}: {len(pairs)} characters")


if __name__ == "__main__":
    main()
