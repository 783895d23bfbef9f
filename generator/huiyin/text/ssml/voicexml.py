"""The other names and spellings that VoiceXML and its vendors give the types of `say-as`.

VoiceXML 2.0 defines its built-in types in appendix P. Platforms also still take the `type`
attribute of SSML's early drafts, which joins a type and its format: `type="date:mdy"`.
"""

import re

from huiyin.text.normalise.vocabulary import CURRENCY
from huiyin.values.currencies import currency_marks

_OTHER_NAMES = {
    "phone": "telephone",
    "digit": "digits",
    "letters": "characters",
    "acronym": "characters",
}
_KINDS_OF_NUMBER = ("cardinal", "ordinal", "digits", "digit", "telephone")
"""The formats of the type `number` that are types of their own in later SSML."""
_PACKED_TIME = re.compile(r"(\d\d)(\d\d)([aph?]?)", re.ASCII | re.IGNORECASE)
"""Matches VoiceXML's hhmmx. The x is a for AM, p for PM, h for the 24-hour clock, or ?."""
_CODED_AMOUNT = re.compile(r"([A-Za-z]{3}) ?[-+]?[\d,.]+", re.ASCII)
"""Matches VoiceXML's UUUmm.nn, in which UUU is an ISO 4217 code."""


def in_usual_form(text: str, name: str, format: str) -> tuple[str, str, str]:
    """Return the text, kind and format of a `say-as` as they are usually written in SSML.

    The kind `price` is an amount whose first three letters are the code of its currency.
    """
    name = name.strip().lower()
    kind, _, joined_format = name.removeprefix("vxml:").partition(":")
    format = format or joined_format
    if kind == "number" and format.lower() in _KINDS_OF_NUMBER:
        kind, format = format.lower(), ""
    if kind == "time" and (time := _PACKED_TIME.fullmatch(text)):
        half = f"{time[3]}m".lower() if time[3].lower() in ("a", "p") else ""
        text = f"{time[1]}:{time[2]}{half}"
    elif kind == "time" and format == "h" and text.isdecimal():
        text = f"{text}:00"
    elif kind == "currency" and (amount := _CODED_AMOUNT.fullmatch(text)):
        is_read_by_free_text = name == kind and re.fullmatch(CURRENCY, amount[1])
        if amount[1].upper() in currency_marks() and not is_read_by_free_text:
            kind = "price"
    return text, _OTHER_NAMES.get(kind, kind), format
