"""Compare how free text reads numbers and dashes with people's labels.

The file has a character and its tag on each line, such as B-DIGIT or S-HYPHEN_RANGE, and a blank
line after each sentence. The cues were worked on with its odd sentences, so the even ones give the
fair figure.
"""

import argparse
import re
from collections import Counter
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import cn2an

from huiyin.language import MANDARIN
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise.forms import text_of
from huiyin.text.normalise.scanner import scan
from huiyin.text.normalise.tidying import tidied

KINDS = ("digit by digit", "amounts", "ranges", "scores", "no false minus")
MINUSES = ("HYPHEN_MINUS", "HYPHEN_SUBZERO")
MAX_DIGITS = 16
"""The longest number that cn2an can say."""
ONE_SPELLING = str.maketrans("幺两", "一二")


class Tagged(NamedTuple):
    start: int
    stop: int
    tag: str


def sentences_in(path: Path) -> Iterator[tuple[str, list[Tagged]]]:
    for block in path.read_text("utf-8").strip("\n").split("\n\n"):
        text, spans, start = "", [], 0
        for line in block.split("\n"):
            text, tag = text + line[0], line.split()[-1]
            start = len(text) - 1 if tag[0] in "BS" else start
            spans += [Tagged(start, len(text), tag[2:])] if tag[0] in "ES" else []
        yield text, spans


def is_damaged(text: str, spans: list[Tagged]) -> bool:
    """Tell whether two numbers have run together, or a range or a score has lost its end."""
    return any(
        one.stop == other.start and text[one.stop - 1 : one.stop + 1].isdecimal()
        for one, other in pairwise(spans)
    ) or any(
        tag in ("HYPHEN_RANGE", "HYPHEN_RATIO") and not text[stop : stop + 1].isdecimal()
        for _, stop, tag in spans
    )


def said_at(text: str) -> list[str]:
    """Return, for each character, what is said for its value. An error says nothing."""
    plain = tidied(text)
    said = [""] * len(plain)
    for part in scan(plain, MANDARIN, Lexicon(MANDARIN)):
        words = text_of(part.said or ())
        said[part.start : part.stop] = [words.translate(ONE_SPELLING)] * (part.stop - part.start)
    found = [""] * len(text)
    for _, start, stop, first, last in SequenceMatcher(None, text, plain, False).get_opcodes():
        if stop - start == last - first:
            found[start:stop] = said[first:last]
    return found


def outcomes(text: str, spans: list[Tagged]) -> Iterator[tuple[str, Tagged, bool]]:
    """Yield each number and dash that counts, with its kind and whether it is read as labelled."""
    said_for = said_at(text)
    for span in spans:
        written, said = text[span.start : span.stop], said_for[span.start]
        digits = re.sub("[,，]", "", written)
        if digits.isdecimal() and 1 < len(digits) <= MAX_DIGITS:
            if span.tag == "DIGIT" and not (len(digits) < 4 and text.startswith("年", span.stop)):
                yield KINDS[0], span, cn2an.an2cn(digits, "direct") in said
            elif span.tag == "CARDINAL":
                yield KINDS[1], span, cn2an.an2cn(int(digits)) in said
        if span.tag == "HYPHEN_RANGE":
            yield KINDS[2], span, "到" in said
        if span.tag == "HYPHEN_RATIO":
            yield KINDS[3], span, "比" in said
        is_before_a_number = text[span.stop : span.stop + 1].isdecimal()
        if written in "-–—－" and span.tag not in MINUSES and is_before_a_number:
            yield KINDS[4], span, "负" not in said


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tagged", type=Path)
    parser.add_argument("--misses", action="store_true", help="list those of the odd sentences")
    options = parser.parse_args()
    right, total = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for number, (text, spans) in enumerate(sentences_in(options.tagged), 1):
        if re.search("[A-Za-z]", text) or is_damaged(text, spans):
            continue
        half = "odd" if number % 2 else "even"
        for kind, (start, stop, _), is_right in outcomes(text, spans):
            total[kind, half] += 1
            right[kind, half] += is_right
            if options.misses and half == "odd" and not is_right:
                print(f"{kind}: {text[:start][-10:]}[{text[start:stop]}]{text[stop:][:10]}")
    for kind in KINDS:
        keys = (kind, "even"), (kind, "odd")
        shares = (f"{k[1]} {right[k]} of {total[k]}, {right[k] / total[k]:.1%}" for k in keys)
        print(f"{kind}: {'; '.join(shares)}")


if __name__ == "__main__":
    main()
