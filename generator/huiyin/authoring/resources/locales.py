"""Finding the locale of a file or a key, and choosing the one to use for a dialect."""

import re
from pathlib import PurePath

from huiyin.language import DIALECTS, Dialect, dialect_named, dialect_tagged

_CHINESE = "|".join(["zh", *(dialect.code for dialect in DIALECTS)])
_SUBTAGS = r"(?:[-_+](?:han[st]|yue|cmn|ch[st]|r?(?:cn|tw|hk|mo|sg|my|jp|kr)))*"
_IN_A_NAME = re.compile(
    rf"(?:^|[-_.+])(?:b\+)?((?:{_CHINESE}|ja|ko){_SUBTAGS})(?![A-Za-z0-9])", re.IGNORECASE
)
"""Matches a tag in a file's name. Japanese and Korean are the other languages with Han in them."""
_TAG = re.compile(rf"(?:[a-z]{{2}}|{_CHINESE})(?:[-_][A-Za-z]{{2,4}}){{0,3}}")
_NO_NAMESPACE = ("", "values", "LC_MESSAGES", ".lproj")
_LATER_CHOICES = {"tw", "hant", "cht", "mo", "sg", "my"}
"""The subtags that make a locale a later choice than a dialect's usual one."""


def is_a_tag(text: str) -> bool:
    return bool(_TAG.fullmatch(text))


def is_chinese(tag: str) -> bool:
    return bool(re.fullmatch(f"(?:{_CHINESE}){_SUBTAGS}", tag.partition(".")[0], re.IGNORECASE))


def locale_in(path: PurePath) -> str:
    """Return the last locale that a path names, or an empty string.

    >>> locale_in(PurePath("res/values-zh-rHK/strings.xml"))
    'zh-rHK'
    """
    found = [tag for part in path.parts for tag in _IN_A_NAME.findall(part)]
    return found[-1] if found else ""


def namespace_of(path: PurePath) -> str:
    """Return what a file's translations have in common: its path without locale and suffix."""
    parts = (_IN_A_NAME.sub("", part) for part in path.with_suffix("").parts)
    return ".".join(part.strip("-_.") for part in parts if part not in _NO_NAMESPACE)


def usual_tag(locale: str) -> str:
    """Spell a locale as BCP 47 does: zh-HK for zh_hk and for Android's zh-rHK."""
    language, *rest = re.split("[-_+]", locale.partition(".")[0].lower())
    rest = [each[1:] if re.fullmatch("r..", each) else each for each in rest]
    return "-".join(
        [language, *(each.upper() if len(each) == 2 else each.title() for each in rest)]
    )


def dialect_of(tag: str) -> Dialect:
    """Return the dialect in which a Chinese locale is usually read."""
    return dialect_tagged(tag) or dialect_named("zh")


def distance(tag: str, dialect: Dialect) -> tuple[int, ...]:
    """Return a key that is least for the locale which suits a dialect best.

    Its own locales come first, then text with no locale, and then those of other dialects. Among
    its own, yue comes before zh-HK, and zh-CN before zh, which comes before zh-TW.
    """
    subtags = tag.lower().split("-")
    ownership = 1 if not tag else 0 if dialect_of(tag) is dialect else 2
    is_unusual = not _LATER_CHOICES.isdisjoint(subtags)
    return ownership, dialect.code not in subtags, is_unusual, -len(subtags)
