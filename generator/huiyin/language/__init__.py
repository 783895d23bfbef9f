"""The sounds of Mandarin and Cantonese: syllables, tones, sandhi, dictionaries and utterances."""

from huiyin.errors import HuiyinError, quoted
from huiyin.language.cantonese.dialect import Cantonese
from huiyin.language.dialect import Dialect
from huiyin.language.mandarin.dialect import Mandarin

__all__ = [
    "CANTONESE",
    "DIALECTS",
    "DIALECT_HEADERS",
    "MANDARIN",
    "Dialect",
    "dialect_named",
    "dialect_tagged",
]

MANDARIN = Mandarin()
CANTONESE = Cantonese()
DIALECTS: tuple[Dialect, ...] = (MANDARIN, CANTONESE)
DIALECT_HEADERS = {d.code: " ".join([*d.chinese_names, d.name.lower()]) for d in DIALECTS}
"""The other headers that a table may give to each dialect's column."""

_BY_NAME = {
    name.casefold(): dialect
    for dialect in DIALECTS
    for name in (dialect.code, dialect.name, dialect.locale)
}


def dialect_named(name: object) -> Dialect:
    """Return the dialect with this code, name or locale, in any letter case."""
    try:
        return _BY_NAME[str(name).strip().casefold().replace("_", "-")]
    except KeyError:
        known = " or ".join(f"{d.code} ({d.name.lower()}, {d.locale})" for d in DIALECTS)
        raise HuiyinError(f"unknown language {quoted(name)}. Use {known}.") from None


def dialect_tagged(tag: str) -> Dialect | None:
    """Return the dialect of a BCP 47 tag such as zh-Hant-HK or yue-CN, or None for zh or en-HK."""
    subtags = tag.strip().casefold().replace("_", "-").split("-")
    if subtags[0] not in ("zh", *(dialect.code for dialect in DIALECTS)):
        return None
    return next((each for subtag in subtags for each in DIALECTS if subtag in each.subtags), None)
