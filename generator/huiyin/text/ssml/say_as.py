"""Saying the text of SSML's `say-as` and `phoneme` elements."""

import re
from contextlib import suppress

from huiyin.errors import HuiyinError, OutOfRangeError, located, quoted
from huiyin.language import Dialect
from huiyin.language.words import SHORT_PAUSE, Phrase, Piece, Role, phrase_of
from huiyin.messages import tr_later
from huiyin.text.free_text import read_free_text
from huiyin.text.lexicon import Lexicon
from huiyin.text.names import read_name
from huiyin.text.normalise.numerals import cardinal, fraction, spelled, verbaliser
from huiyin.text.normalise.vocabulary import word_for
from huiyin.text.ssml.document import Marked
from huiyin.values.calendar import CLOCK, in_common_era, parse_date_fields, parse_time
from huiyin.values.currencies import currency_named
from huiyin.values.numbers import MOST_DECIMALS
from huiyin.values.scalars import scalar_text

CARDINALS = ("cardinal", "number")
AMOUNTS = (*CARDINALS, "currency", "percentage", "unit", "measure")
"""The kinds whose numbers are amounts. They are read with the signs and units around them."""
ONE_BY_ONE = ("characters", "spell-out", "verbatim", "digits", "number_digit", "id", "telephone")
"""The kinds whose text is read a character at a time."""
_BOOLEANS = {"true": "yes", "false": "no"}
"""The term for each value of a `boolean`."""
_MAX_PHONEME_CHARACTERS = 2_000
_LEAST_AMOUNT = "-999999999999999"
_FRACTION = re.compile(r"(-?)(?:(\d+) ?[+ ] ?)?(\d+) ?[/⁄] ?(\d+)", re.ASCII)


def said_as(marked: Marked, dialect: Dialect, lexicon: Lexicon) -> list[Piece] | None:
    """Return the pieces for an element, or None if its text is to be read as plain text."""
    if marked.kind == "phoneme":
        return [_phoneme_phrase(marked.text, marked.detail, dialect)]
    text, kind, format = scalar_text(marked.text), marked.kind, marked.detail.lower()
    with located(tr_later("say-as {kind}", kind=quoted(kind))):
        if not text and kind in (*ONE_BY_ONE, "ordinal", "date", "time"):
            raise HuiyinError.tr("the element is empty. Put the text to say inside it.")
        if kind == "telephone":
            return _telephone(text, dialect)
        if kind in ONE_BY_ONE:
            return _one_by_one(text, dialect, one="yi")
        if kind == "price":
            return _price(text[:3], text[3:], dialect)
        if kind == "boolean" and text.lower() in _BOOLEANS:
            return [dialect.term(_BOOLEANS[text.lower()], Role.PLAIN)]
        if kind == "ordinal":
            return [*verbaliser("ordinal", dialect).phrases(text.removeprefix("第"))]
        if kind == "date":
            return _date(text, format, dialect)
        if kind == "time":
            if re.fullmatch(CLOCK, text, re.ASCII):
                parse_time(text)  # This refuses 25点, which free text would read as an amount.
            return read_free_text(text, dialect)
    # Text that doesn't fit one of these kinds is still said, as it would be with no element.
    with suppress(HuiyinError):
        if kind == "name":
            return read_name(marked.text, dialect, lexicon)
        if kind == "duration":
            return verbaliser("duration", dialect).read(_with_units(text, format))
        if kind == "fraction" and (found := _FRACTION.fullmatch(text)):
            return _fraction(found, dialect)
    return None


def _phoneme_phrase(text: str, ph: str, dialect: Dialect) -> Phrase:
    with located(tr_later("the phoneme for {text}", text=quoted(text))):
        if len(ph) > _MAX_PHONEME_CHARACTERS:
            raise HuiyinError.tr(
                'the "ph" attribute has over {most:,} characters. '
                "Give each word an element of its own.",
                most=_MAX_PHONEME_CHARACTERS,
            )
        if not (syllables := dialect.transcribed(ph, text)):
            raise HuiyinError.tr(
                'the "ph" attribute must give the syllables in {spelling}.',
                spelling=dialect.spelling,
            )
    return phrase_of(text, syllables)


def _telephone(text: str, dialect: Dialect) -> list[Piece]:
    """Say a telephone number as a `phone` slot does, or else keys such as 100#1 one by one."""
    if not re.match(r"\d{,6}#", text):
        with suppress(HuiyinError):
            return verbaliser("phone", dialect).read(text)
    return _one_by_one(text, dialect, one="yao")


def _price(code: str, number: str, dialect: Dialect) -> list[Piece]:
    """Say an amount as a `price` slot does or, if it is finer than any coin, as a decimal."""
    currency = currency_named(code)
    with suppress(OutOfRangeError):
        return verbaliser("price", dialect, currency=currency.code, min=_LEAST_AMOUNT).read(number)
    decimal = verbaliser("number", dialect, decimals=str(MOST_DECIMALS), min=_LEAST_AMOUNT)
    return [*decimal.read(number), dialect.phrase(currency.entries[dialect.code])]


def _one_by_one(text: str, dialect: Dialect, *, one: str) -> list[Piece]:
    """Spell out letters and digits, with a pause at each space, hyphen or parenthesis."""
    pieces: list[Piece] = []
    if one == "yi" and re.fullmatch(r"-\d+(?:\.\d+)?", text):
        pieces, text = [dialect.term("minus", Role.PLAIN)], text[1:]
    for run, separator, other in re.findall(
        r"([A-Za-z0-9.]+)|([- ()]+)|([*#_]|[^-A-Za-z0-9. ()*#_]+)", text
    ):
        if run:
            pieces += spelled(run, dialect, one=one)
        elif other in ("*", "#", "_"):
            pieces += read_free_text(word_for("sign", other, dialect), dialect)
        else:
            pieces += [SHORT_PAUSE] if separator else read_free_text(other, dialect)
    return pieces


def _with_units(duration: str, format: str) -> str:
    """Write a duration's units in place of a format such as `hm`: 01:18 becomes 01h18m.

    Two parts with no format are minutes and seconds.
    """
    parts = duration.split(":")
    units = "".join(dict.fromkeys(re.findall("[hms]", format))) or "ms"
    if len(parts) != len(units) or not all(map(str.isdecimal, parts)):
        return duration
    return "".join(map(str.__add__, parts, units))


def _fraction(found: re.Match[str], dialect: Dialect) -> list[Piece]:
    """Say a fraction, with any sign and whole part: -1+3/4 is 负一又四分之三."""
    sign, whole, numerator, denominator = found.groups()
    pieces: list[Piece] = [dialect.term("minus", Role.PLAIN)] if sign else []
    if whole:
        pieces += [
            *cardinal(whole, dialect),
            *read_free_text(word_for("link", "and", dialect), dialect),
        ]
    return [*pieces, *fraction(numerator, denominator, dialect)]


def _date(text: str, format: str, dialect: Dialect) -> list[Piece]:
    """Say the fields that a format such as `dmy`, `md` or `yyyymmdd` names, or those that fit."""
    text = in_common_era(text)
    fields = {"y": text[:4], "m": text[4:6], "d": text[6:]}
    given = {key: field for key, field in fields.items() if field.isdigit()}
    if (
        re.fullmatch(r"[\d?]{8}", text) and 0 < len(given) < 3
    ):  # VoiceXML has ? for what is missing.
        return _date_fields("-".join(given.values()), "".join(given), dialect)
    if order := "".join(dict.fromkeys(re.findall("[ymd]", format))):
        return _date_fields(text, order, dialect)
    lengths = tuple(map(len, re.findall(r"\d+", text)))
    match lengths if not re.search("[A-Za-z]", text) else ():
        case (4,):
            return _date_fields(text, "y", dialect)
        case (4, 1 | 2):
            return _date_fields(text, "ym", dialect)
        case (1 | 2, 4):
            return _date_fields(text, "my", dialect)
        case (1 | 2, 1 | 2):
            return _date_fields(text, "md", dialect)
    return [*verbaliser("date", dialect).phrases(text)]


def _date_fields(text: str, order: str, dialect: Dialect) -> list[Piece]:
    """Say a date that has just the fields of `order`. They may be packed, as in 201808."""
    widths = [4 if key == "y" else 2 for key in order]
    if packed := re.fullmatch("".join(rf"(\d{{{width}}})" for width in widths), text):
        text = "-".join(packed.groups())
    said = verbaliser("date", dialect).phrases(parse_date_fields(text, order))
    ends = [n + 1 for n, phrase in enumerate(said) if phrase.text in "年月日"]
    spans = zip("ymd", [0, *ends], ends, strict=False)
    return [phrase for key, start, stop in spans if key in order for phrase in said[start:stop]]
