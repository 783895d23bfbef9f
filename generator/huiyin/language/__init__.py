"""The sounds of Mandarin and Cantonese: syllables, tones, sandhi, dictionaries and utterances."""

from huiyin.errors import HuiyinError, blamed, either, quoted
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
    "is_any_chinese",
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
    """Return the dialect with this code, name or language tag, in any letter case.

    A tag for Chinese that shows no dialect, such as zh or zh-Hant, is taken for Mandarin.
    """
    key = str(name).strip().casefold().replace("_", "-")
    if dialect := _BY_NAME.get(key) or dialect_tagged(key) or (is_any_chinese(key) and MANDARIN):
        return dialect
    known = either(f"{d.code} ({d.name.lower()}, {d.locale})" for d in DIALECTS)
    error = HuiyinError.tr("unknown language {name}. Use {known}.", name=quoted(name), known=known)
    raise blamed(error, cause="unknown language")


def is_any_chinese(tag: str) -> bool:
    """Return whether a language tag says Chinese, and at most its script."""
    return tag.strip().casefold().replace("_", "-") in ("zh", "zh-hans", "zh-hant")


def dialect_tagged(tag: str) -> Dialect | None:
    """Return the dialect of a BCP 47 tag such as zh-Hant-HK or yue-CN, or None for zh or en-HK."""
    subtags = tag.strip().casefold().replace("_", "-").split("-")
    if subtags[0] not in ("zh", *(dialect.code for dialect in DIALECTS)):
        return None
    return next((each for subtag in subtags for each in DIALECTS if subtag in each.subtags), None)
