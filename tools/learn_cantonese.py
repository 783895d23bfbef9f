"""Learn the corrections to the Cantonese dictionary, and write their table.

    python -m tools.learn_cantonese

The examples are the odd-numbered conversations of HKCanCor, and cantonese_examples.txt. The even
ones are kept for `benchmarks.readings`.
"""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from benchmarks.readings import Labelled, conversations
from huiyin.language import CANTONESE
from huiyin.language.cantonese.corrections import TABLE, uses_in
from huiyin.language.characters import DIGITS, HAN, NUMERAL, simplified, traditional, word_spans

_EXAMPLE_WEIGHT = 3
"""How many tokens of the corpus one written example counts as. The corpus has no formal speech."""
_LEAST_GAIN = 3
"""The fewest errors that a correction must remove, beyond those that it makes."""
_DEFAULT_DISCOUNT = 0.75
"""The weight of a new default's gain. A context that gains nearly as much is safer elsewhere."""
_UNLISTED_READINGS = {"哩": "ni1"}
"""Readings to learn although the dictionary lacks them. 哩 is a common spelling of 呢, "this"."""
_FEWEST_VERB_USES, _LEAST_VERB_SHARE = 3, 0.004
"""A character ends verbs if 咗 or 緊 follows it this often, and in this share of its uses."""
_HEADER = """\
# Corrections to the Cantonese dictionary. Don't edit this file: tools/learn_cantonese.py writes it.
# They are learned from model-labelled examples, and from half of the Hong Kong Cantonese Corpus
# (K. K. Luke and May L. Y. Wong 2015, CC BY 4.0).
#
# The first line has the characters that end verbs. Each other line has a character, the
# dictionary's reading, a context and the reading there. In a context, | is the edge of a clause.
"""


class Case(NamedTuple):
    """One use of a character, with its right reading."""

    contexts: list[str]
    label: str
    weight: int


def verb_endings() -> str:
    """Return the characters that take aspect particles in PyCantonese's unlabelled sentences."""
    path = files("pycantonese") / "data/ctcpc/sents.json"
    text = simplified("\n".join(json.loads(path.read_text("utf-8"))))
    uses, verbs = Counter(text), Counter(re.findall(f"({HAN.pattern})[咗紧]", text))
    least = {verb: max(_FEWEST_VERB_USES, _LEAST_VERB_SHARE * uses[verb]) for verb in verbs}
    return "".join(sorted(verb for verb, count in verbs.items() if count >= least[verb]))


def written_examples() -> Iterator[Labelled]:
    """Yield the phrases of cantonese_examples.txt, in which a reading follows its character."""
    text = Path(__file__).with_name("cantonese_examples.txt").read_text("utf-8")
    for phrase in re.sub("#.*", "", text).split():
        parts = re.findall(r"(\d+|.)([a-z]+\d)?", phrase)
        characters = (NUMERAL if written.isdigit() else written for written, _ in parts)
        labels = {index: label for index, (_, label) in enumerate(parts) if label}
        yield Labelled("".join(characters), labels)


def cases_by_reading(verbs: str) -> dict[tuple[str, str], list[Case]]:
    """Group the labelled characters by their simplified form and the dictionary's reading."""
    weighted = [(each, 1) for talk in conversations()[::2] for each in talk]
    weighted += [(each, _EXAMPLE_WEIGHT) for each in written_examples()]
    cases = defaultdict(list)
    for (text, labels), weight in weighted:
        text = traditional(text)
        words = word_spans(simplified(text))
        uses = list(uses_in(text, words, CANTONESE.dictionary.look_up(text, words), verbs))
        for index, label in labels.items():
            character, usual, contexts = uses[index]
            if _is_learnable(text[index], usual, label):
                cases[character, usual].append(Case(contexts, label, weight))
    return cases


def _is_learnable(character: str, usual: str, label: str) -> bool:
    """Leave out digits, readings that the dictionary lacks, and merged onsets such as l for n."""
    ours, theirs = CANTONESE.parse(usual), CANTONESE.parse(label)
    if not ours or not theirs or character in DIGITS:
        return False
    is_merger = (ours.rime, ours.tone) == (theirs.rime, theirs.tone) and (
        theirs in CANTONESE.spoken_forms(ours) or ours in CANTONESE.spoken_forms(theirs)
    )
    is_listed = label in CANTONESE.dictionary.readings(character) and not is_merger
    return is_listed or label in (usual, _UNLISTED_READINGS.get(character))


def corrections(usual: str, cases: list[Case]) -> Iterator[tuple[str, str]]:
    """Yield the context and reading that removes the most errors, and so on until none is left."""
    said = [usual] * len(cases)
    while True:
        now_right: Counter[str] = Counter()
        would_be_right: Counter[tuple[str, str]] = Counter()
        for (contexts, label, weight), reading in zip(cases, said, strict=True):
            for context in contexts:
                now_right[context] += weight * (reading == label)
                would_be_right[context, label] += weight
        gains = {pair: right - now_right[pair[0]] for pair, right in would_be_right.items()}
        worth = {
            (context, label): gain * (_DEFAULT_DISCOUNT if context == "alone" else 1)
            for (context, label), gain in gains.items()
            if gain >= _LEAST_GAIN
        }
        if not worth:
            return
        context, reading = max(worth, key=worth.__getitem__)
        yield context, reading
        said = [reading if context in c.contexts else s for c, s in zip(cases, said, strict=True)]


def main() -> None:
    verbs = verb_endings()
    rows = [
        "\t".join((character, usual, *correction))
        for (character, usual), cases in sorted(cases_by_reading(verbs).items())
        for correction in corrections(usual, cases)
    ]
    TABLE.write_text(_HEADER + "\n".join([verbs, *rows, ""]), "utf-8")
    print(f"{TABLE.name}: {len(rows)} corrections and {len(verbs)} verbs")


if __name__ == "__main__":
    main()
