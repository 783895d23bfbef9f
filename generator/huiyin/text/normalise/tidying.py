"""Tidying free text into one line, with one spelling for each digit, letter and sign."""

import re

from huiyin.language.characters import LONG_MARKS, SHORT_MARKS, SILENT_MARKS, half_width
from huiyin.language.words import LONG_PAUSE

_VARIANTS = str.maketrans("−‐‑‒﹣〜∼￥￡∶⁄", "-----~~¥£:/", "\u200b\u2060\ufeff\xad`")
"""A translation table that unifies look-alike signs, and drops invisible ones and backticks."""
# The full-width characters to make ASCII: digits, letters, signs, and punctuation inside a value.
# Other full-width punctuation is a pause, and stays as it is written.
_WIDE = re.compile(
    r"(?<=[０-９])，(?=[０-９]{3}(?![０-９]))|(?<=\d)[：．](?=\d)|(?<=[Ａ-ｚ])．(?=[Ａ-ｚ０-９])"
    r"|[０-９Ａ-Ｚａ-ｚ＃＄％＆＊＋－／＜＝＞＠＿～]"
)
_BULLET_OR_HEADING = re.compile(r"^(?:[-*•]|#{1,6}) ")
_BOLD = re.compile(r"(?<![*\d])\*\*([^*]+)\*\*(?![*\d])")


def tidied(text: str) -> str:
    """Return text as one line, with ASCII digits, letters and signs, and without Markdown's marks.

    A line break with no punctuation before it ends a sentence.
    """
    text = _WIDE.sub(lambda wide: half_width(wide[0]), text.translate(_VARIANTS))
    lines = [line for line in map(_without_markup, text.splitlines()) if line]
    return "".join([*map(_ended, lines[:-1]), *lines[-1:]])


def _without_markup(line: str) -> str:
    return _BOLD.sub(r"\1", _BULLET_OR_HEADING.sub("", " ".join(line.split())))


def _ended(line: str) -> str:
    """Return a line that is ready for the next to be appended, with a full stop if it needs one."""
    if not line.rstrip(SILENT_MARKS).endswith(tuple(SHORT_MARKS + LONG_MARKS)):
        return line + LONG_PAUSE.text
    return f"{line} "  # Without the space, the lines "1." and "5" would make a decimal.
