"""Tidying free text into one line, with no ornaments and one spelling for each digit and sign.

What a character is comes from its Unicode properties, so that new emoji need no change here.
"""

import unicodedata
from collections.abc import Container

import regex

from huiyin.caches import cached
from huiyin.language.characters import (
    LONG_MARKS,
    SHORT_MARKS,
    SILENT_MARKS,
    half_width,
    usual_form,
)
from huiyin.language.words import LONG_PAUSE, SHORT_PAUSE
from huiyin.text.normalise.formatting import ANCHOR, REMOVED, unformatted, without_markup
from huiyin.text.normalise.vocabulary import SYMBOLS

APART = "|"
"""What keeps two numbers apart where the text has no mark. A comma or a space could join them."""
_LOOK_ALIKES = str.maketrans("‐‑‒﹣⁃˗〜∼∶⁄∕∗∙⋅‧⋯≦≧⩽⩾🔟", "------~~://*···…≤≥≤≥⑩")
"""The signs whose look-alike Unicode's normal forms don't give."""
# The full-width characters to make ASCII: digits, letters, signs, and punctuation inside a value.
# Other full-width punctuation is a pause, and stays as it is written.
_WIDE = regex.compile(
    r"(?<=[０-９])，(?=[０-９]{3}(?![０-９]))|(?<=\d)：(?=\d)|．(?=\d)|(?<=[Ａ-ｚ])．(?=[Ａ-ｚ０-９])"
    r"|[０-９Ａ-Ｚａ-ｚ＃＄％＆＊＋－／＜＝＞＠＿～]"
)
_INVISIBLE = regex.compile(r"[\p{Default_Ignorable_Code_Point}\p{Cf}]")
_KEYCAP = regex.compile(r"([0-9#*])\u20e3")
_ARROWS = dict.fromkeys("↑⬆⇧↗▲△▴🔺🔼⏫📈", "↑") | dict.fromkeys("↓⬇⇩↘▼▽▾🔻🔽⏬📉", "↓")
_BESIDE_A_NUMBER = {"➖": "−", "−": "−", "➕": "+", "✖": "×", "➗": "÷", "💲": "$", "√": "√"}
_BESIDE_A_NUMBER |= dict.fromkeys("ーｰ─━", "—") | _ARROWS
"""Ornaments that may be signs if a number follows them, each with the sign that it is.

An arrow may also follow its number. A true minus sign after a digit or a letter is a hyphen.
"""
_NUMBER = rf"(?:(?:[A-Z]{{1,3}} ?)?\p{{Sc}} ?|[A-Z]{{3}} ?)?\.?[\d{ANCHOR}]"
"""The pattern of the start of a number, with any currency before it."""
_NOT_PLAIN = regex.compile(
    rf"(?P<sign>(?!(?<=[\dA-Za-z])−)[{''.join(_BESIDE_A_NUMBER)}](?={_NUMBER})"
    rf"|(?<![\dA-Za-z] ?)−(?= {_NUMBER})|[{''.join(_ARROWS)}](?= ?[-+]?{_NUMBER})"
    rf"|(?<=[\d{ANCHOR}][%A-Za-z/]{{0,7}} ?)[↑↓⬆⬇🔺🔻])|[{{}}]|[^\0-\x7f\p{{UIdeo}}]"
)
"""Matches one of those signs, a brace, or any character that is neither ASCII nor Chinese."""
_RING = "[○◯ΟОOo]"
_NUMERAL = "[〇零一二三四五六七八九]"
_ZEROS = regex.compile(
    rf"(?<={_NUMERAL}){_RING}{{1,3}}(?=[年号號室房]|{_NUMERAL})|(?<={_NUMERAL})[○◯]{{1,3}}"
)
"""Matches rings that stand for 〇, as in 二○二四."""
_FACE = regex.compile(r"[(（][^()（）\p{Han}\p{N}\p{Sc}\n]{3,12}[)）]")
_ASCII_ARROW = regex.compile(rf"<?[-=]{{1,3}}>|<[-=]{{2,3}}(?![\d{ANCHOR}])|<-(?![.$¥\d{ANCHOR}])")
_EMOJI = regex.compile(r"(?V1)[\p{Extended_Pictographic}\p{Emoji_Modifier}\p{Regional_Indicator}]")
_DECORATION = regex.compile(
    r"(?V1)[\p{So}\p{Sk}\p{Me}\p{Block=Geometric_Shapes}\p{Block=Miscellaneous_Symbols}"
    r"\p{Inherited}√--[\p{Braille}\ufffd]]"
)
"""Matches a symbol that is only seen. U+FFFD is not one, since it stands for text that was lost."""
_GAP = regex.compile(
    rf"(?P<numbers>(?<=\d) ?{REMOVED}[{REMOVED} ]*+(?=\d))"
    rf"|(?<=\d[,，]|^\d\d?\.){REMOVED}++(?=\d)|(?<=[A-Za-z]){REMOVED}++(?=[A-Za-z])"
)
"""Matches the place of ornaments that keep two numbers or two words apart."""


def tidied(text: str, kept: Container[str] = ()) -> str:
    """Return text as one line, with ASCII digits, letters and signs, and without ornaments.

    A line break with no punctuation before it ends a sentence. The characters of `kept`, which a
    lexicon can read, stay as they are.
    """

    def plain(found: regex.Match[str]) -> str:
        if found[0] in kept:
            return found[0]
        return _BESIDE_A_NUMBER[found[0]] if found["sign"] else _plain(found[0])

    text = _INVISIBLE.sub("", unicodedata.normalize("NFC", without_markup(text)))
    text = _KEYCAP.sub(_for_keycap, _FACE.sub(_for_face, text.translate(_LOOK_ALIKES)))
    text = _WIDE.sub(lambda wide: half_width(wide[0]), text)
    text = _NOT_PLAIN.sub(plain, _ZEROS.sub(lambda rings: "〇" * len(rings[0]), text))
    lines = [line for line in map(_tidied_line, text.splitlines()) if line]
    return "".join([*map(_ended, lines[:-1]), *lines[-1:]])


@cached(megabytes=2)
def _plain(character: str) -> str:
    """Return what a character stands for, or else the character, to be read or refused later."""
    category, name = unicodedata.category(character), unicodedata.name(character, "")
    is_symbol = character in SYMBOLS and character not in _BESIDE_A_NUMBER
    if is_symbol or character in f"{SHORT_MARKS}{LONG_MARKS}{SILENT_MARKS}–‰‱":
        return character
    if character == "−":
        return "-"
    if "ARROW" in name or "HARPOON" in name:
        return SHORT_PAUSE.text
    if _EMOJI.match(character) and character not in "‼⁉":
        return REMOVED
    if category == "Nd":
        return str(unicodedata.decimal(character))
    if category in ("No", "Nl") or character in "⁺⁻":
        return character  # A form reads it. Normalising would turn 5² into 52, and Ⅱ into II.
    if "RADICAL" in name:
        return usual_form(character)
    if category != "Sk" and (normal := unicodedata.normalize("NFKC", character)) != character:
        return "".join(c if c.isascii() else _plain(c) for c in normal.translate(_LOOK_ALIKES))
    if _DECORATION.match(character):
        return REMOVED
    if (base := unicodedata.normalize("NFD", character)[0]).isascii() and base.isalpha():
        return base
    if category[0] == "P":
        marks = {"Ps": "(", "Pi": "(", "Pe": ")", "Pf": ")", "Pd": "—"}
        return marks.get(category, SHORT_PAUSE.text)
    return character


def _for_keycap(keycap: regex.Match[str]) -> str:
    """Return a keycap's sign, or its digit in a circle, which joins no number beside it."""
    return "⓪①②③④⑤⑥⑦⑧⑨"[int(keycap[1])] if keycap[1].isdigit() else keycap[1]


def _for_face(brackets: regex.Match[str]) -> str:
    """Remove a face such as (≧▽≦): symbols in brackets, with no more than one letter."""
    inside = brackets[0][1:-1]
    is_drawn = sum(map(str.isalpha, inside)) <= 1 and regex.search(r"[\^_]|[^\0-\x7f]", inside)
    return REMOVED if is_drawn and ANCHOR not in inside else brackets[0]


def _tidied_line(line: str) -> str:
    line = unformatted(_ASCII_ARROW.sub(SHORT_PAUSE.text, " ".join(line.split())))
    line = _GAP.sub(lambda gap: APART if gap["numbers"] else " ", line)
    return " ".join(line.replace(REMOVED, "").split())


def _ended(line: str) -> str:
    """Return a line that is ready for the next to be appended, with a full stop if it needs one."""
    if not line.rstrip(SILENT_MARKS).endswith(tuple(SHORT_MARKS + LONG_MARKS)):
        return line + LONG_PAUSE.text
    return f"{line} "  # Without the space, the lines "1." and "5" would make a decimal.
