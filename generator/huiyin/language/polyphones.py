"""Characters whose reading depends on what is around them, in more ways than a lexicon can list."""

import re
from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from huiyin.language.characters import LONG_MARKS, NUMERAL, SHORT_MARKS, word_class

NUMBER = f"[零〇一二两三四五六七八九十百千万{NUMERAL}]"
CLAUSE_START = f"(?:^|[{SHORT_MARKS}{LONG_MARKS}“「])"
CLAUSE_END = f"(?:$|[{SHORT_MARKS}{LONG_MARKS}”」])"

_REACH = 12
"""How many characters a rule can see on each side, so that a long clause costs no more."""


class WordPosition(Enum):
    """Where in its word a character must be."""

    ALONE = "alone"
    LAST = "last or alone"
    ANY = "anywhere"


class Polyphone(NamedTuple):
    """Say `character` as `say` where every pattern matches. Of a table's rules, the first wins.

    `after` and `before` match the simplified text up to the character and on from it. `left` and
    `right` do the same within the clause, with one letter for each word: see `word_class`.
    """

    character: str
    say: str
    place: WordPosition = WordPosition.ALONE
    after: str = ""
    before: str = ""
    left: str = ""
    right: str = ""
    in_fixed_text: bool = False
    """Whether it also holds in a grammar, whose recorded prompts depend on how it is read."""


def copula(say: str) -> Polyphone:
    """为 is "is" before a number or a slot, but not after an auxiliary: in 正在为 it is "for"."""
    value = f" ?(?:[:：,，]? ?$|[:：零〇一二两三四五六七八九十百负{NUMERAL}])"
    return Polyphone(
        "为", say, after="(?<![在已将要会能可请是经])", before=value, in_fixed_text=True
    )


def ruled_spellings(
    text: str, word_at: Sequence[range], rules: Sequence[Polyphone]
) -> Iterator[tuple[int, str]]:
    """Yield the index and spelling of each character that a rule decides."""
    by_character: dict[str, list[Polyphone]] = {}
    for rule in rules:
        by_character.setdefault(rule.character, []).append(rule)
    for index, character in enumerate(text):
        for rule in by_character.get(character, ()):
            if _holds(rule, text, index, word_at):
                yield index, rule.say
                break


def _holds(rule: Polyphone, text: str, index: int, word_at: Sequence[range]) -> bool:
    word = word_at[index]
    is_placed = {
        WordPosition.ALONE: len(word) == 1,
        WordPosition.LAST: index == word[-1],
        WordPosition.ANY: True,
    }
    start, stop = max(index - _REACH, 0), index + 1 + _REACH

    def clauses(start: int, stop: int) -> list[str]:
        spans = dict.fromkeys(word_at[start:stop])
        words = (text[max(span.start, start) : min(span.stop, stop)] for span in spans)
        return "".join(map(word_class, words)).split(",")

    return bool(
        is_placed[rule.place]
        and re.search(f"(?:{rule.after})$", text[start:index])
        and re.match(rule.before, text[index + 1 : stop])
        and (not rule.left or re.search(f"(?:{rule.left})$", clauses(start, index)[-1]))
        and (not rule.right or re.match(rule.right, clauses(index + 1, stop)[0]))
    )
