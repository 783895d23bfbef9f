"""Reading SSML's `say-as`, `break`, `phoneme`, `sub`, `p` and `s`. Other tags have no effect."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple, Self

from huiyin.errors import HuiyinError, located, quoted
from huiyin.language import Dialect
from huiyin.language.words import LONG_PAUSE, SHORT_PAUSE, Pause, Phrase, Piece, Role, phrase_of
from huiyin.markup import Element, parse_xml, tag_of
from huiyin.text.free_text import read_free_text
from huiyin.text.normalise.numerals import cardinal, spelled, verbaliser
from huiyin.text.normalise.tidying import tidied
from huiyin.values.calendar import CLOCK, parse_date_fields, parse_time
from huiyin.values.decimals import parse_decimal
from huiyin.values.scalars import scalar_text

_PLACEHOLDER = "\ufffc"


class Insert(NamedTuple):
    """The phrases and pauses that one SSML element stands for."""

    pieces: tuple[Piece, ...]
    may_match: bool = False
    """Whether the words may match the grammar, which then says them in its own way."""


@dataclass(frozen=True)
class MarkedText:
    """Text in which each SSML element that has its own reading is one placeholder character."""

    characters: str
    inserts: Mapping[int, Insert]
    """The insert for each placeholder, by its index in `characters`."""

    @classmethod
    def of(cls, parts: Iterable[str | Insert]) -> Self:
        characters, inserts = "", {}
        for part in parts:
            if isinstance(part, Insert):
                inserts[len(characters)] = part
            characters += tidied(part) if isinstance(part, str) else _PLACEHOLDER
        return cls(characters, inserts)

    def pieces(self, start: int, stop: int, read: Callable[[str], Sequence[Piece]]) -> list[Piece]:
        """Return the pieces of `characters[start:stop]`. `read` reads the text between inserts."""
        pieces: list[Piece] = []
        for index, insert in self.inserts.items():
            if start <= index < stop:
                pieces += (*read(self.characters[start:index]), *insert.pieces)
                start = index + 1
        return [*pieces, *read(self.characters[start:stop])]


_OPENING = re.compile(r"[\s\ufeff]*(?:<\?xml.*?\?>\s*)?(?=<speak[\s/>])", re.DOTALL)
_LONGEST_BREAK_SECONDS = 10
_STRENGTHS = {"none": 0, "x-weak": 0.05, "weak": 0.1, "medium": 0.2, "strong": 0.5, "x-strong": 1}
"""The duration of a break of each strength, in seconds."""
_TIME = re.compile(r" *(\d{1,9}(?:\.\d{1,9})?|\.\d{1,9}) *(ms|s) *", re.ASCII)
_ONE_BY_ONE = ("characters", "spell-out", "verbatim", "digits", "number_digit")
"""The values of `interpret-as` whose text is read a character at a time."""
_AS_FREE_TEXT = ("currency", "fraction", "unit", "percentage", "duration", "address", "name")
"""The values of `interpret-as` whose text is read as ordinary free text."""
_UNSPOKEN = ("desc", "meta", "metadata")


def is_ssml(text: str) -> bool:
    return bool(_OPENING.match(text))


def read_ssml(text: str, dialect: Dialect) -> Iterator[str | Insert]:
    """Yield an SSML document's runs of plain text, and the inserts between them."""
    root = parse_xml(_OPENING.sub("", text, count=1), "the SSML")
    for is_text, group in groupby(_content(root, dialect), lambda part: isinstance(part, str)):
        parts = list(group)
        yield from [" ".join("".join(map(str, parts)).split())] if is_text else parts


def _content(parent: Element, dialect: Dialect) -> Iterator[str | Insert]:
    yield parent.text or ""
    for element in parent:
        yield from _element(element, dialect)
        yield element.tail or ""


def _element(element: Element, dialect: Dialect) -> Iterator[str | Insert]:
    text = "".join(map(str, element.itertext())).strip()
    match tag := tag_of(element).rpartition("}")[2]:
        case "break":
            if seconds := _break_seconds(element):
                yield Insert((Pause("", is_long=False, seconds=seconds),))
        case "phoneme":
            yield Insert((_phoneme_phrase(element, text, dialect),))
        case "say-as" if (kind := element.get("interpret-as", "")) not in _AS_FREE_TEXT:
            with located(f"say-as {quoted(kind)}"):
                said = tuple(_said_as(kind, scalar_text(text), element.get("format", ""), dialect))
            yield Insert(said, may_match=True)
        case "sub":
            yield element.get("alias", text)
        case "p" | "s":
            yield from (LONG_PAUSE.text, *_content(element, dialect), LONG_PAUSE.text)
        case "audio" if not text:
            raise HuiyinError(
                "an <audio> element is not played. Put text inside it to say instead."
            )
        case _ if tag not in _UNSPOKEN:
            yield from _content(element, dialect)


def _break_seconds(element: Element) -> float:
    if (time := element.get("time")) is None:
        if (strength := element.get("strength", "medium")) not in _STRENGTHS:
            known = ", ".join(_STRENGTHS)
            raise HuiyinError(f"a break's strength must be one of {known}, not {quoted(strength)}.")
        return _STRENGTHS[strength]
    match = _TIME.fullmatch(time)
    seconds = float(match[1]) / (1000 if match[2] == "ms" else 1) if match else None
    if seconds is None or seconds > _LONGEST_BREAK_SECONDS:
        raise HuiyinError(
            "a break's time must be a duration such as 300ms, and at most "
            f"{_LONGEST_BREAK_SECONDS}s, not {quoted(time)}."
        )
    return seconds


def _phoneme_phrase(element: Element, text: str, dialect: Dialect) -> Phrase:
    """Return the phrase for a `phoneme` element.

    Its `ph` may be written `yin2 hang2`, `yin2-hang2`, `yin2hang2` or, as Microsoft does,
    `yin 2 - hang 2`.
    """
    spellings = re.sub(r" *(\d)[ -]*", r"\1 ", element.get("ph", ""))
    with located(f"the phoneme for {quoted(text)}"):
        if not (syllables := dialect.syllables(spellings)):
            raise HuiyinError(f'the "ph" attribute must give the syllables in {dialect.spelling}.')
    return phrase_of(text, syllables)


def _said_as(kind: str, text: str, format: str, dialect: Dialect) -> list[Piece]:
    """Return the pieces for a `say-as` element, whose `interpret-as` is `kind`."""
    if not text:
        raise HuiyinError("the element is empty. Put the text to say inside it.")
    if kind in _ONE_BY_ONE or kind == "telephone":
        return _one_by_one(text, dialect, one="yao" if kind == "telephone" else "yi")
    if kind in ("cardinal", "number"):
        number = parse_decimal(text)
        sign = [dialect.term("minus", Role.PLAIN)] if number < 0 else []
        return [*sign, *cardinal(f"{number.copy_abs():f}", dialect)]
    if kind == "ordinal":
        return [*verbaliser("ordinal", dialect).phrases(text.removeprefix("第"))]
    if kind == "date":
        return _date(text, format, dialect)
    if kind == "time":
        if re.fullmatch(CLOCK, text, re.ASCII):
            parse_time(text)  # This refuses 25点, which free text would read as an amount.
        return read_free_text(text, dialect)
    raise HuiyinError(
        'this value of "interpret-as" is not supported. '
        "Use cardinal, ordinal, digits, characters, telephone, date, time or currency."
    )


def _one_by_one(text: str, dialect: Dialect, *, one: str) -> list[Piece]:
    """Spell out letters and digits, with a pause at each space, hyphen or parenthesis."""
    pieces: list[Piece] = []
    for run, separator, other in re.findall(
        r"([A-Za-z0-9.]+)|([- ()]+)|([^-A-Za-z0-9. ()]+)", text
    ):
        if run:
            pieces += spelled(run, dialect, one=one)
        else:
            pieces += [SHORT_PAUSE] if separator else read_free_text(other, dialect)
    return pieces


def _date(text: str, format: str, dialect: Dialect) -> list[Piece]:
    """Say the fields that a format such as `dmy`, `md` or `yyyymmdd` names, or else a full date."""
    order = "".join(dict.fromkeys(re.findall("[ymd]", format.lower())))
    if not order:
        return [*verbaliser("date", dialect).phrases(text)]
    said = verbaliser("date", dialect).phrases(parse_date_fields(text, order))
    ends = [n + 1 for n, phrase in enumerate(said) if phrase.text in "年月日"]
    spans = zip("ymd", [0, *ends], ends, strict=False)
    return [phrase for key, start, stop in spans if key in order for phrase in said[start:stop]]
