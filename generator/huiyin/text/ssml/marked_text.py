"""Reading SSML as one text, in which no tag parts a value or joins two.

The values are found in the whole text, as if it had no tags. Wherever a tag lies in or near one,
what is said for it is settled here, and takes its place in the text as an insert.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple, Self

from huiyin.errors import located, quoted
from huiyin.language import Dialect
from huiyin.language.words import Pause, Phrase, Piece
from huiyin.messages import tr_later
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise.formatting import ANCHOR
from huiyin.text.normalise.forms import Said, as_said
from huiyin.text.normalise.scanner import Scanned, scan
from huiyin.text.normalise.tidying import APART, tidied
from huiyin.text.normalise.vocabulary import CURRENCY
from huiyin.text.ssml.document import Marked
from huiyin.text.ssml.say_as import AMOUNTS, CARDINALS, ONE_BY_ONE, said_as
from huiyin.values.decimals import parse_decimal

_PLACEHOLDER = "\ufffc"
_REACH = 3
"""How many characters after a mark a sign still belongs to it, as the slash of 5港元/斤 does."""


class Insert(NamedTuple):
    """The phrases, or the pause, that markup has settled for one place in a text."""

    pieces: tuple[Piece, ...]
    may_match: bool = False
    """Whether the words may match the grammar, which then says them in its own way."""


@dataclass(frozen=True)
class MarkedText:
    """Tidied text in which each insert is one placeholder character."""

    characters: str
    inserts: Mapping[int, Insert]
    """The insert for each placeholder, by its index in `characters`."""

    @classmethod
    def of(cls, parts: Iterable[str | Insert]) -> Self:
        characters, inserts = "", {}
        for part in parts:
            if isinstance(part, Insert):
                inserts[len(characters)] = part
            characters += part if isinstance(part, str) else _PLACEHOLDER
        return cls(characters, inserts)

    def parts(self, start: int, stop: int) -> Iterator[str | Piece]:
        """Yield the text and the inserts' pieces of `characters[start:stop]`, in order."""
        for index, insert in self.inserts.items():
            if start <= index < stop:
                yield from filter(None, (self.characters[start:index], *insert.pieces))
                start = index + 1
        yield from filter(None, [self.characters[start:stop]])

    def pieces(self, start: int, stop: int, read: Callable[[str], Sequence[Piece]]) -> list[Piece]:
        """Return the pieces of `characters[start:stop]`. `read` reads the text between inserts."""
        parts = self.parts(start, stop)
        return [
            piece for each in parts for piece in (read(each) if isinstance(each, str) else [each])
        ]


class _Layout(NamedTuple):
    """Tidied text, with its marks and pauses at their indices in it."""

    text: str
    marks: list[tuple[range, Marked]]
    pauses: list[tuple[int, Pause]]


def parts_of(
    events: Sequence[str | Marked | Pause], dialect: Dialect, lexicon: Lexicon
) -> Iterator[str | Insert]:
    """Yield the runs of tidied text of a document's events, and the inserts between them."""
    for is_text, group in groupby(_settled(events, dialect, lexicon), lambda p: isinstance(p, str)):
        run = list(group)
        yield from ["".join(map(str, run))] if is_text else run


def _settled(
    events: Sequence[str | Marked | Pause], dialect: Dialect, lexicon: Lexicon
) -> Iterator[str | Insert]:
    """Yield the characters of the text, with inserts for its pauses and the values beside tags."""
    text, marked, pauses = _laid_out(list(_kept_apart(events)), lexicon)
    marks = list(_marks(text, marked, dialect, lexicon))
    phonemes = {span.start for span, each in marked if each.kind == "phoneme"}
    scanned = list(scan(text, dialect, lexicon, marks))
    # A pause inside a value moves to the end of that value.
    end_of = {index: each.stop for each in scanned if each.said for index in range(*each[:2])[1:]}
    pauses = [(end_of.get(index, index), pause) for index, pause in pauses]
    edges = {edge for mark in marks for edge in mark[:2]} | {index for index, _ in pauses}
    said_alone = _values_between(text, sorted({0, len(text), *edges}), dialect, lexicon)
    marked_indices = {index for mark in marks for index in range(mark.start, mark.stop)}

    def is_affected(value: Scanned) -> bool:
        start, stop, said, *_ = value
        is_by_a_mark = not marked_indices.isdisjoint(range(start - _REACH, stop))
        return is_by_a_mark or said_alone.get((start, stop)) != said

    def pauses_up_to(index: int) -> Iterator[Insert]:
        while pauses and pauses[0][0] <= index:
            yield Insert((pauses.pop(0)[1],))

    for is_value, group in groupby(scanned, lambda each: each.said is not None):
        # Values that touch, such as a sign and its number, are settled together or not at all.
        run = list(group)
        is_settled = is_value and any(map(is_affected, run))
        for start, stop, said, *_ in run:
            if is_settled:
                yield from pauses_up_to(start)
                yield from _inserts(said or (), may_match=start not in phonemes)
            for index in () if is_settled else range(start, stop):
                yield from pauses_up_to(index)
                yield text[index]
    yield from pauses_up_to(len(text))


def _kept_apart(events: Sequence[str | Marked | Pause]) -> Iterator[str | Marked | Pause]:
    """Yield the events with a pause wherever only tags lie between two numbers.

    A break of none is dropped there, since 20 and 5 with no pause would be 25.
    """
    texts = [each if isinstance(each, str) else each.text for each in events]
    befores = accumulate(texts, lambda before, text: (before + text)[-16:], initial="")
    for number, (event, text, before) in enumerate(zip(events, texts, befores, strict=False)):
        if isinstance(event, Pause) and event.seconds == 0:
            after = next((each for each in texts[number:] if any(map(str.isalnum, each))), "")
            if re.search(r"\d\W*$", before) and re.match(r"\W*\d", after):
                continue
        is_signed = isinstance(event, Marked) and re.match(r"[-+.]\d", text)
        ending = r"\d ?[\w%‰℃]{0,2} ?$" if is_signed else r"\d,?$"
        if (is_signed or text[:1].isdecimal()) and re.search(ending, before):
            yield APART
        yield event


def _laid_out(events: Sequence[str | Marked | Pause], lexicon: Lexicon) -> _Layout:
    """Tidy the events' text as a whole, and find where each mark and pause is in the result."""
    written = ""
    for event in events:
        text = _written(event, written) if not isinstance(event, str) else event
        text = text.replace(ANCHOR, "\ufffd")
        anchors = 2 if isinstance(event, Marked) else isinstance(event, Pause)
        written += ANCHOR * (anchors > 0) + text + ANCHOR * (anchors > 1)
    runs = tidied(written, lexicon.characters).split(ANCHOR)
    indices = accumulate(map(len, runs))
    layout = _Layout("".join(runs), [], [])
    for event in events:
        if isinstance(event, Marked):
            layout.marks.append((range(next(indices), next(indices)), event))
        elif isinstance(event, Pause):
            layout.pauses.append((next(indices), event))
    return layout


def _written(event: Marked | Pause, before: str) -> str:
    """Return an event's text. A cardinal is checked, and written plainly unless it is decimals."""
    if isinstance(event, Pause):
        return ""
    before = before[-8:].replace(ANCHOR, "")
    if event.kind in CARDINALS and not re.search(r"\d\.$", before):
        with located(tr_later("say-as {kind}", kind=quoted(event.kind))):
            return f"{parse_decimal(event.text):f}"
    # Tidying must leave something for a mark to lie on.
    is_atomic = event.kind == "phoneme" or event.kind in ONE_BY_ONE
    return event.text if not is_atomic or re.fullmatch(r"[-.\w]+", event.text) else "某"


def _marks(
    text: str, marked: Sequence[tuple[range, Marked]], dialect: Dialect, lexicon: Lexicon
) -> Iterator[Scanned]:
    """Yield the part of the text that each element settles. An unknown kind settles nothing."""
    last_stop = 0
    for span, element in marked:
        start, stop = span.start, span.stop
        before, after = text[last_stop:start], text[stop:]
        if start < last_stop:
            continue
        is_amount = element.kind in AMOUNTS
        if element.kind in ONE_BY_ONE and element.text.isdecimal():
            is_amount = bool(
                re.search(rf"(?:\d\.|{CURRENCY} ?)$", text[max(start - 8, 0) : start])
                or re.match(r"(?:\.\d+)? ?[%‰]", after)
            )
            # More digits that a hyphen or a point joins to these belong to the same string.
            left, right = re.search(r"(?:\d+-)*$", before), re.match(r"(?:[-.]\d+)*", after)
            if left and right and not is_amount:
                start, stop = start - len(left[0]), stop + len(right[0])
                element = element._replace(text=text[start:stop])
        if is_amount:
            yield Scanned(start, last_stop := stop)
        elif (pieces := said_as(element, dialect, lexicon)) is not None:
            repeats = element.kind == "ordinal" and before.endswith("第")
            yield Scanned(start - repeats, last_stop := stop, as_said(pieces))


def _values_between(
    text: str, edges: Sequence[int], dialect: Dialect, lexicon: Lexicon
) -> dict[tuple[int, int], Said | None]:
    """Map each span to what is said for it when the text between two edges is scanned alone."""
    return {
        (start + each.start, start + each.stop): each.said
        for start, stop in pairwise(edges)
        for each in scan(text[start:stop], dialect, lexicon)
    }


def _inserts(said: Iterable[str | Phrase], *, may_match: bool) -> Iterator[str | Insert]:
    for is_text, group in groupby(said, lambda each: isinstance(each, str)):
        run = list(group)
        phrases = tuple(each for each in run if isinstance(each, Phrase))
        yield "".join(map(str, run)) if is_text else Insert(phrases, may_match)
