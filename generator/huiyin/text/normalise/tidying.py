"""Free text on one line, with one spelling for each digit, letter and sign."""

import re

from huiyin.language.characters import LONG_MARKS, SHORT_MARKS, SILENT_MARKS, half_width
from huiyin.language.words import LONG_PAUSE

_VARIANTS = str.maketrans("−‐‑‒﹣〜∼￥￡∶⁄", "-----~~¥£:/", "\u200b\u2060\ufeff\xad`")
# Full-width punctuation is a pause, and stays as written, unless it lies inside a value.
_WIDE = re.compile(
    r"(?<=[０-９])，(?=[０-９]{3}(?![０-９]))|(?<=\d)[：．](?=\d)|(?<=[Ａ-ｚ])．(?=[Ａ-ｚ０-９])"
    r"|[０-９Ａ-Ｚａ-ｚ＃＄％＆＊＋－／＜＝＞＠＿～]"
)
_BULLET_OR_HEADING = re.compile(r"^(?:[-*•]|#{1,6}) ")
_BOLD = re.compile(r"(?<![*\d])\*\*([^*]+)\*\*(?![*\d])")


def tidied(text: str) -> str:
    """Drop Markdown's marks, and end a sentence at each line break that has no punctuation."""
    text = _WIDE.sub(lambda wide: half_width(wide[0]), text.translate(_VARIANTS))
    lines = [line for line in map(_without_markup, text.splitlines()) if line]
    return "".join([*map(_ended, lines[:-1]), *lines[-1:]])


def _without_markup(line: str) -> str:
    return _BOLD.sub(r"\1", _BULLET_OR_HEADING.sub("", " ".join(line.split())))


def _ended(line: str) -> str:
    if not line.rstrip(SILENT_MARKS).endswith(tuple(SHORT_MARKS + LONG_MARKS)):
        return line + LONG_PAUSE.text
    return f"{line} "  # Or "1." and "5" would make a decimal.
