"""Removing the marks of Markdown and HTML, and the addresses of links.

A CommonMark parser is no help here. It leaves the stars of **注意：**请 in place, because Chinese
has no spaces. And clients send a reply in fragments, whose marks no longer pair up.
"""

import html
import re

from lxml.html.defs import tags as html_tags

from huiyin.language.characters import HAN, simplified
from huiyin.language.words import SHORT_PAUSE
from huiyin.text.surnames import COMMON_SURNAMES

REMOVED, ANCHOR = "\ufdd2", "\ufdd3"
"""Placeholders, which Unicode reserves for internal use.

`REMOVED` is where an ornament was. `ANCHOR` is where an SSML tag is, and is never removed.
"""
_DIGIT = rf"[\d{ANCHOR}{{}}]"
"""The pattern of a digit, or of a tag or a template's slot that may hide one."""

_HIDDEN = re.compile(
    rf"<!--[^{ANCHOR}]{{0,2000}}?-->|<(script|style)\b[^{ANCHOR}]{{0,2000}}?</\1>"
    r"|<!DOCTYPE [ -;=?-~]*>",
    re.IGNORECASE,
)
_TAG = re.compile(
    r"<(?P<closes>/?)(?P<name>[A-Za-z][-\w:]*+)"
    rf"""(?P<rest>(?>(?:\s+[-\w:]+=(?:"[^"<{ANCHOR}]*"|'[^'<{ANCHOR}]*'|[!#-;=?-~]+))*)\s*/?)>""",
    re.ASCII,
)
_LINE_TAGS = re.compile("br|hr|p|div|li|[ou]l|d[dlt]|t[rdh]|table|h[1-6]|pre|blockquote|break|s")
_POWER = re.compile(r"<sup>(-?\d+)</sup>")
_ENTITY = re.compile(r"&(?:[A-Za-z]{2,8}\d?\d?|#\d{1,7}|#[xX][\da-fA-F]{1,6});")

_URL = r"(?i:https?|ftp)://(?>(?:[!#-&*+\--;=?-Z_a-z~]|,(?=[A-Za-z])|\([!-'*-~]*\))+)"
_ADDRESS = (
    rf"""<?(?:[/#]|\.\.?/|[A-Za-z][-\w]*[.:/])(?:[^\s(){ANCHOR}]|\([^\s(){ANCHOR}]*\))*"""
    rf"""(?: "[^"\n{ANCHOR}]*")?"""
)
"""The pattern of a link's address and title. [余额](500) has none, and keeps its number."""
_LINK = re.compile(rf"!?\[((?:[^][\n]|\[[^][\n]*\]){{0,200}})\]\((?:{_ADDRESS})?\)", re.ASCII)
_BARE_ADDRESS = re.compile(rf"<{_URL}>|{_URL}")
_SHORTCODE = re.compile(r"(?<![\w:]):[a-z][a-z_]{2,30}:(?![\w:])", re.ASCII)
_ESCAPE = re.compile(r"\\(?:(?P<sign>[!-/:-@[-`{-~])|r\\n|n)")

_UNSPOKEN_LINE = re.compile(r"(?:```|~~~) ?[-+#\w]*|[-=*_|: ]{3,}|\[\^?\w+\]: ?\ufdd2", re.ASCII)
"""Matches a code fence, a rule, the line under a table's header, or a link's definition."""
_LINE_MARKS = re.compile(
    rf"^(?:{REMOVED}| |[-+*] |>+(?: |(?![-=\d$¥{ANCHOR}]))"
    r"|#{2,6} ?|# (?![号號键鍵字])|\[[ xX]\] )+"
)
"""Matches the marks of bullets, quotations, headings and check boxes."""
_KEY = re.compile(r"(?:[按揿㩒撳]下?|输入|輸入) ?[“\"「]?[*#]$|[*#][”\"」]? ?[号號键鍵字]")
_EMPHASIS = re.compile(
    r"(\*{1,3}|~~|(?<![A-Za-z\d.{_])_{1,3}|#(?=[^\W\d]{2,20}#))(?=[^\s*_~])(.{1,300}?)(?<!\s)\1"
)
"""Matches words between a pair of marks, of which a #话题# is one kind."""
_BANNER = re.compile(
    r"([=+%&/@])\1{2,}|(?<![\w)] )(?<![\dA-Za-z)])==(?!>)|==(?![ ]?[-\w(])", re.ASCII
)
"""Matches a row of signs that frames a heading, as in ==== 注意 ====. That of a == b is none."""
_STRAY_MARKS = re.compile(r"\*+|#+|_+|`+|\^+|\\+")


def without_markup(text: str) -> str:
    """Return text without HTML's tags, and with each link as its words."""
    text = _POWER.sub(r"^\1", _HIDDEN.sub(REMOVED, text))
    text = _TAG.sub(_for_tag, text)
    text = _BARE_ADDRESS.sub(_for_address, _LINK.sub(rf"{REMOVED}\1{REMOVED}", text))
    text = _ESCAPE.sub(lambda escape: escape["sign"] or "\n", _SHORTCODE.sub(REMOVED, text))
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)


def _for_tag(tag: re.Match[str]) -> str:
    """Return what replaces a tag. A word in angle brackets, such as <Enter>, is no tag."""
    name = tag["name"].lower()
    if _LINE_TAGS.fullmatch(name):
        return "\n"
    is_tag = tag["closes"] or tag["rest"] or name in html_tags or f"</{tag['name']}>" in tag.string
    return REMOVED if is_tag else tag[0]


def _for_address(address: re.Match[str]) -> str:
    """Return what replaces a bare address, which is any punctuation that follows it."""
    return REMOVED + address[0][len(address[0].rstrip(".!?:;*_~")) :]


def unformatted(line: str) -> str:
    """Return one line without Markdown's marks. A * or # stays where it is a key or a sign."""
    if _UNSPOKEN_LINE.fullmatch(line):
        return ""
    line = _BANNER.sub(REMOVED, _LINE_MARKS.sub("", line))
    for _ in ("outer", "inner"):
        line = _without_emphasis(line)
    return _STRAY_MARKS.sub(_for_stray_marks, line)


def _without_emphasis(line: str) -> str:
    """Remove each pair of marks around words, unless one of them is a sign."""
    position = 0
    while pair := _EMPHASIS.search(line, position):
        opening, closing = range(*pair.span(1)), range(pair.end(2), pair.end())
        are_masks = pair[1] == "*" and all(_masks_a_name(line, m) for m in (opening, closing))
        # Four stars after a word close one pair and open the next: **余额****5元**.
        reopens = line.startswith("****", closing.start) and not pair[2][-1].isdigit()
        if are_masks or _is_a_sign(line, opening) or (_is_a_sign(line, closing) and not reopens):
            position = opening.stop
        else:
            done = f"{line[: pair.start()]}{REMOVED}{pair[2]}{REMOVED}"
            line, position = done + line[pair.end() :], len(done)
    return line


def _is_a_sign(line: str, marks: range) -> bool:
    """Tell whether marks are a key as in 按*键, an operator, or part of the mask of 138****1234."""
    before, after = line[max(marks.start - 8, 0) : marks.start], line[marks.stop : marks.stop + 8]
    sign = line[marks.start]
    if len(marks) == 1 and (_KEY.search(before + sign) or _KEY.match(sign + after)):
        return True
    if sign == "*" and "****" in f"{before[-3:]}{sign * len(marks)}{after[:3]}":
        return bool(re.search(rf"{_DIGIT}\**$", before) or re.match(rf"\**{_DIGIT}", after))
    if len(marks) > 1:
        return bool(re.search(f"{_DIGIT}$", before) and re.match(_DIGIT, after))
    return bool(
        re.search(rf"(?:{_DIGIT}|[%)]) ?$", before) and re.match(rf" ?\(?-?{_DIGIT}", after)
    )


def _masks_a_name(line: str, marks: range) -> bool:
    before = line[max(marks.start - 1, 0) : marks.start]
    return bool(HAN.match(before)) and simplified(before) in COMMON_SURNAMES


def _for_stray_marks(marks: re.Match[str]) -> str:
    """Return what replaces marks that are in no pair: themselves if they may mean something.

    They may in a code such as user_name, and between two words, as in 以#结束 and 张*三.
    """
    line, span, sign = marks.string, range(*marks.span()), marks[0][0]
    if sign in "\\`":
        return REMOVED if sign == "`" else SHORT_PAUSE.text
    before, after = line[max(span.start - 1, 0) : span.start], line[span.stop : span.stop + 1]
    is_in_a_code = (len(span) == 1 or sign == "_") and re.search(
        f"[A-Za-z]|{_DIGIT}", before + after
    )
    is_between_words = before.isalpha() and after.isalpha() and sign in "*#"
    is_meant = is_between_words and (len(span) == 1 or _masks_a_name(line, span))
    return marks[0] if is_in_a_code or is_meant or _is_a_sign(line, span) else REMOVED
