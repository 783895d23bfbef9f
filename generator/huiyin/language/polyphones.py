"""Rules that choose a polyphone's reading by context, where a lexicon can't list every case."""

import re
from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from huiyin.language.characters import LONG_MARKS, NUMERAL, SHORT_MARKS, word_class

NUMBER = f"[零〇一二两三四五六七八九十百千万{NUMERAL}]"
"""The pattern of one numeral character, or of the placeholder for a verbalised number."""
CLAUSE_START = f"(?:^|[{SHORT_MARKS}{LONG_MARKS}“「])"
CLAUSE_END = f"(?:$|[{SHORT_MARKS}{LONG_MARKS}”」])"

_CONTEXT_CHARACTERS = 12
"""How many characters a rule can see on each side. This limits the cost of a long clause."""


class WordPosition(Enum):
    """The position that a character must have in its word for a rule to apply."""

    ALONE = "alone"
    LAST = "last or alone"
    ANY = "anywhere"


class Polyphone(NamedTuple):
    """A rule that reads `character` as `say` wherever all of its patterns match.

    The character must come after a match of `after`, and before a match of `before`, in the
    simplified text. `left` and `right` match the parts of speech of the words on each side of it
    within the clause, written as one letter for each word (see `word_class`). An empty pattern
    always matches.
    """

    character: str
    say: str
    position: WordPosition = WordPosition.ALONE
    after: str = ""
    before: str = ""
    left: str = ""
    right: str = ""
    in_fixed_text: bool = False
    """Whether the rule also applies to fixed text, on whose readings recorded prompts depend."""


def copula(say: str) -> Polyphone:
    """Return the rule that reads 为 as `say` where it means "is": before a number or a slot.

    It does not apply after an auxiliary. In 正在为, for example, 为 means "for".
    """
    value = f" ?(?:[:：,，]? ?$|[:：零〇一二两三四五六七八九十百负{NUMERAL}])"
    return Polyphone(
        "为", say, after="(?<![在已将要会能可请是经])", before=value, in_fixed_text=True
    )


def spellings_by_word(table: str) -> dict[str, str]:
    """Parse a table in which each word is followed by its syllables: `单 shan4 尉迟 yu4 chi2`."""
    return dict(re.findall(r"([^\sa-z\d]+) ([a-z\d ]*\d)", table))


def ruled_spellings(
    text: str, word_at: Sequence[range], rules: Sequence[Polyphone]
) -> Iterator[tuple[int, str]]:
    """Yield the index and spelling of each character that a rule matches. The first rule wins.

    `text` is simplified, and `word_at[i]` is the span of the word that contains `text[i]`.
    """
    by_character: dict[str, list[Polyphone]] = {}
    for rule in rules:
        by_character.setdefault(rule.character, []).append(rule)
    for index, character in enumerate(text):
        for rule in by_character.get(character, ()):
            if _matches(rule, text, index, word_at):
                yield index, rule.say
                break


def _matches(rule: Polyphone, text: str, index: int, word_at: Sequence[range]) -> bool:
    word = word_at[index]
    is_in_position = {
        WordPosition.ALONE: len(word) == 1,
        WordPosition.LAST: index == word[-1],
        WordPosition.ANY: True,
    }
    start, stop = max(index - _CONTEXT_CHARACTERS, 0), index + 1 + _CONTEXT_CHARACTERS

    def clauses(start: int, stop: int) -> list[str]:
        """Return the parts of speech of `text[start:stop]`, as one string for each clause."""
        spans = dict.fromkeys(word_at[start:stop])
        words = (text[max(span.start, start) : min(span.stop, stop)] for span in spans)
        return "".join(word_class[word,] for word in words).split(",")

    return bool(
        is_in_position[rule.position]
        and re.search(f"(?:{rule.after})$", text[start:index])
        and re.match(rule.before, text[index + 1 : stop])
        and (not rule.left or re.search(f"(?:{rule.left})$", clauses(start, index)[-1]))
        and (not rule.right or re.match(rule.right, clauses(index + 1, stop)[0]))
    )
