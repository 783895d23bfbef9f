"""A lattice of the ways to say a text, character by character: 12 is 十二, and also 一二.

Marks mean what they do in free text. One that has a meaning there can't be passed over here.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import count, pairwise

from huiyin.caches import cached
from huiyin.language import Dialect
from huiyin.language.characters import HAN, LONG_MARKS, SHORT_MARKS, half_width, simplified
from huiyin.language.words import Pause, Piece, is_wordless
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise import signs
from huiyin.text.normalise.forms import text_of
from huiyin.text.normalise.numerals import cardinal
from huiyin.text.normalise.scanner import Scanned, respelled, scan
from huiyin.text.normalise.vocabulary import CASED_UNITS
from huiyin.text.ssml.marked_text import MarkedText
from huiyin.values.decimals import PLAIN_NUMBER, plain_digits

_NUMBER = re.compile(PLAIN_NUMBER, re.ASCII)
_EQUIVALENTS = str.maketrans("两幺〇著−", "二一零着-")
"""Maps characters that are interchangeable in matching to one form."""
_DIGITS = str.maketrans("0123456789.", "零一二三四五六七八九点")
_SPOKEN_SIGNS = "#%&*/@\\‰"
"""Signs that are kept, although Unicode classes them as punctuation."""
_PART_OF_A_VALUE = re.compile(r"[-–](?=[$¥]?\.?\d)|\.(?=\d)|(?<=\d)(?::| ?[-–—~]+ ?)(?=\d)")
"""Matches punctuation that is spelled even in a word of the lexicon, such as 7-11 or 3.5寸."""
_INSIDE_A_WORD = re.compile(r"(?<=[A-Z])[A-Z]|(?<=\d)[.,]?\d|(?<=\d[.,])\d{3}|(?<=\d\.)\d")
_PLAIN = re.compile(
    rf"(?>(?:{HAN.pattern}|[，。！？、；：]"
    r"|(?:\d{4}-\d\d-\d\d(?: (?=\d\d?:))?|\d\d?:\d\d(?::\d\d)?|\d++(?:\.\d++)?)(?!，\d{3}))*)"
)
"""Matches a text of words, numbers, and dates and times as programs write them."""
_MAY_BE_MINUS = (signs.minus, signs.dash)
"""The readings of a dash for which a slot with negative values is evidence enough."""
_DAY = re.compile(r"月[\d一二三四五六七八九十]+[号日]")


def spelling(pieces: Iterable[Piece]) -> str:
    """Return the text of `pieces` as a lattice spells it: folded, with no spaces or punctuation."""
    return "".join([_spelling[piece.text,] for piece in pieces if not is_wordless(piece)])


def written_spelling(text: str) -> str:
    """Return the spelling of a template's words. A lone sign is taken to lie between two values."""
    return _spelling[text,] or _spelling[f"0{text}0",][1:-1]


@cached(megabytes=4, size=lambda _, text: 160 + 8 * len(text))
def _spelling(text: str) -> str:
    folded = "".join(map(_folded, text))
    return "".join(folded[position] for position in _spoken_positions(folded))


@cached(megabytes=4)
def _folded(character: str) -> str:
    """Normalise a character for matching: to simplified, half-width and upper-case form."""
    if character.isascii() or character in SHORT_MARKS + LONG_MARKS:
        return character.upper()
    return half_width(simplified(character) if character.isprintable() else character).translate(
        _EQUIVALENTS
    )


def _spoken_positions(folded: str) -> Iterator[int]:
    """Yield the index of each character that is spoken.

    Spaces and punctuation are skipped, but not the - of -5, the . of .5 or the : of 3:1.
    """
    meaningful = {n for sign in _PART_OF_A_VALUE.finditer(folded) for n in range(*sign.span())}
    for position, character in enumerate(folded):
        is_mark = unicodedata.category(character)[0] in "PZ" or character == "~"
        if not is_mark or character in _SPOKEN_SIGNS or position in meaningful:
            yield position


def _words_of(value: Scanned) -> str:
    """Return the spelling of what free text says for a value. It is empty for a mere pause."""
    return _spelling[text_of(value.said),] if value.said else ""


class Lattice:
    """A graph of the ways to say a text, whose arcs are folded characters.

    A node below `end` is the index in the text of the next spoken character, and `end` is the
    text's length. Higher nodes lie inside readings of several characters, such as those of numbers.
    """

    def __init__(
        self, text: MarkedText, dialect: Dialect, lexicon: Lexicon, *, is_hasty: bool = False
    ) -> None:
        """A hasty lattice has no words for a date or a time, which their slots read unaided."""
        self._text, self._dialect, self._lexicon = text, dialect, lexicon
        # The dictionaries can't take a lone surrogate, which is refused later by its name.
        self._written = text.characters.encode(errors="replace").decode()
        # Most replies have no mark to weigh, and need no scan if they match.
        is_plain = bool(_PLAIN.fullmatch(text.characters))
        is_dated = ":" in text.characters or "-" in text.characters
        self.lacks_words = is_plain and is_dated and is_hasty
        marked = [] if self.lacks_words or (is_plain and not is_dated) else self._scanned
        values = {each[:2]: words for each in marked if (words := _words_of(each))}
        self.folded = self._folded_text(marked)
        self.end = len(self.folded)
        meant = {n for span in values for n in range(*span) if self.folded[n] != " "}
        positions = [*sorted(meant.union(_spoken_positions(self.folded))), self.end]
        self.start = positions[0]
        self._next = [
            after for before, after in pairwise([-1, *positions]) for _ in range(before, after)
        ]
        self._arcs: dict[int, dict[str, list[int]]] = {}
        self._inner_nodes = count(self.end + 1)
        self.pauses: dict[int, Pause | None] = {self.start: None, self.end: None}
        """The nodes at which a reply may start or stop, each with its punctuation or `None`."""

        self.signs = {self.node_at(each.start) for each in marked if each.reading in _MAY_BE_MINUS}
        """The nodes at which a dash may be a minus. Any other has another meaning, or none."""

        cased = {
            index
            for start, stop in values
            if text.characters[start:stop].strip() in CASED_UNITS
            for index in range(start, stop)
        }
        for position, following in pairwise(positions):
            if position not in cased:  # In capitals, 5mW would be 5MW.
                self._add_character(position, text)
            self._note_pause(position, following)
        for (start, stop), words in values.items():
            self._add(self.node_at(start), stop, words)
            for inner in range(self.node_at(start) + 1, stop):
                self.pauses.pop(inner, None)
        for number in _NUMBER.finditer(self.folded):
            self._add_number(number, dialect)
        for node in self.signs:
            self._add(node, node + 1, "负")
        for day in _DAY.finditer(self.folded):
            self._add(day.end() - 1, day.end(), "日" if day[0].endswith("号") else "号")

    def node_at(self, position: int) -> int:
        """Return the node of the first spoken character at or after `position`, or else `end`."""
        return self._next[position]

    def characters_at(self, node: int) -> Iterable[str]:
        return self._arcs.get(node, ())

    def after(self, node: int, spelling: str) -> list[int]:
        """Return the nodes that are reached from `node` by following these characters."""
        if spelling and spelling[0] not in self._arcs.get(node, ()):
            return []
        nodes = [node]
        for character in spelling:
            nodes = [to for at in nodes for to in self._arcs.get(at, {}).get(character, ())]
            if not nodes:
                break
        return nodes

    def is_inside_a_word(self, node: int) -> bool:
        """Return whether a node lies inside a number or a run of Latin letters."""
        return node > self.end or bool(_INSIDE_A_WORD.match(self.folded, node))

    def free_parts(self, start: int, stop: int) -> Iterator[str | Piece]:
        """Yield the words and values between two nodes, as they are read in the whole text."""
        for value in self._scanned:
            if not (value.said or value.error) or value.stop <= start:
                continue
            if value.stop > stop:  # It belongs to the match that follows.
                stop = min(stop, value.start)
                break
            yield from self._text.parts(start, value.start)
            if value.error:
                raise value.error
            yield from value.said or ()
            start = value.stop
        yield from self._text.parts(start, stop)

    def reads_alike_alone(self, start: int, stop: int) -> bool:
        """Tell whether the marks between two nodes mean the same without the text around them."""

        def marks(parts: Iterable[Scanned], text: str) -> list[str]:
            own = (each for each in parts if not _NUMBER.fullmatch(text[each.start : each.stop]))
            return list(filter(None, map(_words_of, own)))

        if (alone := self._written[start:stop]).isalnum() and not re.search("[A-Za-z]", alone):
            return True
        within = (each for each in self._scanned if start < each.stop and each.start < stop)
        return marks(within, self._written) == marks(
            scan(alone, self._dialect, self._lexicon), alone
        )

    @cached_property
    def _scanned(self) -> list[Scanned]:
        return list(scan(self._written, self._dialect, self._lexicon))

    def _folded_text(self, scanned: Iterable[Scanned]) -> str:
        """Return the text in the form for matching, with each minus as a hyphen on its number."""
        # Only marks are taken from the respelling. Chinese characters are folded one at a time.
        pairs = zip(self._written, respelled(self._written, self._dialect), strict=True)
        folded = [_folded(own if mark > "\u3000" else mark) for own, mark in pairs]
        for start, stop, *_ in (each for each in scanned if each.reading is signs.minus):
            folded[start:stop] = "-".rjust(stop - start)
        return "".join(folded)

    def _add_character(self, position: int, text: MarkedText) -> None:
        if (insert := text.inserts.get(position)) is None:
            self._add(position, position + 1, self.folded[position])
        elif insert.may_match and (characters := spelling(insert.pieces)):
            self._add(position, position + 1, characters)
        elif all(isinstance(piece, Pause) for piece in insert.pieces):
            for node in (position, self.node_at(position + 1)):
                self.pauses.setdefault(node, None)

    def _note_pause(self, position: int, following: int) -> None:
        """Record a pause between two spoken characters, if punctuation separates them.

        Between two digits, any skipped character counts, such as a space.
        """
        marks = "".join(
            c for c in self.folded[position + 1 : following] if c in SHORT_MARKS + LONG_MARKS
        )
        if marks:
            self.pauses[following] = Pause(marks, is_long=any(c in LONG_MARKS for c in marks))
        elif (
            following > position + 1
            and (self.folded[position] + self.folded[following:][:1]).isdecimal()
        ):
            self.pauses.setdefault(following, None)

    def _add_number(self, number: re.Match[str], dialect: Dialect) -> None:
        """Add two readings of a number: as a cardinal, and digit by digit."""
        for inner in range(number.start() + 1, number.end()):
            self.pauses.pop(inner, None)
        digits = plain_digits(number[0])
        whole, point, decimals = re.sub(r"^0+(?=\d)", "", digits).partition(".")
        as_a_number = spelling(cardinal(whole, dialect)) if len(whole) > 1 else whole
        for written in dict.fromkeys((as_a_number + point + decimals, digits)):
            reading = written.translate(_DIGITS)
            self._add(*number.span(), reading)

    def _add(self, start: int, stop: int, characters: str) -> None:
        """Add a path that reads the text from `start` to `stop` as `characters`."""
        nodes = [start, *(next(self._inner_nodes) for _ in characters[1:]), self.node_at(stop)]
        for (source, target), character in zip(pairwise(nodes), characters, strict=True):
            self._arcs.setdefault(source, {}).setdefault(character, []).append(target)
