"""Finding the slots in templates that were written for other programs. Nothing in them is run.

A placeholder is never spoken. It is either read as a slot, or its template is refused.
"""

import re
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from huiyin.authoring.cues import is_a_slots_name
from huiyin.authoring.fields import Field, braced_field, jinja_field, printf_field
from huiyin.errors import HuiyinError, quoted
from huiyin.text.normalise.tidying import tidied

_NAME = r"[A-Za-z_][A-Za-z0-9_]*+"
_ANY_NAME = r"[^\W\d][\w.]{0,40}?"
_AFTER_NO_LETTER = r"(?<![A-Za-z0-9_])"
_UNIT = "(?:[kcm]?m|[km]?g|m?[lLs]|[KMGT]B?|min|h|k?Wh?|V|dB|px|mAh)"
_PRINTF = (
    r"(?:\((?P<keyed>\w+)\)|<(?P<ruby>\w+)>|(?P<position>[1-9]\d?)\$)?"
    r"(?P<flags>[-+,'0#]*\d{0,2}(?:\.\d\d?)?)(?:hh?|ll?|[qz])?(?P<conversion>[diufgsSv@])"
    rf"(?={_UNIT}?(?![A-Za-z_]))"
)
_PLACEHOLDER = re.compile(
    "|".join(
        [
            r"(?P<escape>%%|%n(?![A-Za-z_]))",
            r"(?P<sign>\$!?|[#%@])?(?:\{\{\{?-?(?P<jinja>.*?)-?}}}?|\{(?P<braced>[^{}]*)})",
            r"<%[=-](?P<embedded>.*?)-?%>",
            rf"%(?!l?l?[diufs]%|[ds][ds]%)(?P<percents>{_NAME})%(?![ds@](?![A-Za-z])|\d\$)",
            f"%{_PRINTF}",
            r"(?<![\d}])%L?(?P<numbered>[1-9])(?![A-Za-z0-9_$]|%(?![1-9])|\.\d)",
            rf"\$(?P<dollar>{_NAME}(?:\.{_NAME})*+)(?![(\[])(?:\$(?![A-Za-z_{{]))?",
            rf"\[\[ ?(?P<doubled>{_ANY_NAME}) ?]]|<< ?(?P<angled>{_ANY_NAME}) ?>>",
            r"(?<![A-Za-z0-9_%#])(?P<mark>__|##?|@)(?P<marked>[A-Za-z][A-Za-z0-9_]*?)(?P=mark)",
            r"<(?P<tag>[a-z][A-Za-z0-9_]*)>",
            # The last two are slots only on further evidence.
            rf"[\[<【#](?P<bracketed>{_ANY_NAME})[]>】#](?!\()",
            rf"{_AFTER_NO_LETTER}:(?P<colon>[a-z][A-Za-z0-9_]*+)(?![:@/]|[-.][A-Za-z0-9])",
        ]
    ),
    re.DOTALL,
)
_NOTATION = (
    r"(?<![\d} 零一二三四五六七八九十百]) ?% ?[-+#,.(<\[]*[A-Za-z0-9@][!-z]*"
    r"|%[(<#]?[a-z]+[)>_][!-z]*|\$[!(\[]?[A-Za-z_][!-z]*|\\[A-Za-z(][!-z]*"
    rf"|\[\[.*?]]|<<.*?>>|\*\|.*?\|\*|«{_NAME}»|~{_NAME}~"
)
"""The pattern of what can only be some program's placeholder or escape."""
_UNKNOWN = re.compile(
    "|".join(
        [
            _NOTATION,
            r"(?<![A-Za-z0-9_}])(?:[@#&]:?[a-z]{2}|\^\d)[A-Za-z0-9_.]*+(?![@=])",  # @who, ^1
            rf"\[[a-z]{_NAME}](?!\()",
            rf"{_AFTER_NO_LETTER}:[a-z][A-Za-z_]*+(?![:@/0-9]|[-.][A-Za-z0-9])",
            r"(?<![A-Za-z0-9_@./-])[A-Za-z]++(?:_[A-Za-z0-9]++)++(?![@.])",  # USER_NAME
            r"(?<![A-Za-z])[Xx×]{2,}(?![A-Za-z])|_{3,}|某某",
        ]
    )
)
"""Matches what is left that looks like a placeholder, or like a blank such as XXX."""
_HARMLESS = re.compile(r"https?://[!-z]*|\\n")
"""Matches a link or an escaped line break, whose marks are no placeholders."""
_STATEMENT = re.compile(r"\{%.*?%}|\{#.*?#}", re.DOTALL)
_MARKUP = re.compile(r"<%.*?%>|</?[A-Za-z][^<>]*>|</\d+>", re.DOTALL)
_STYLE = re.compile(
    r"</?(?:[abiup]|br|em|strong|font|span|small|big|div)(?:\s[^<>]*)?/?>", re.IGNORECASE
)
"""Matches a tag of HTML that changes only how words look."""
_SILENT_TAGS = ("speak", "break", "hr", "li", "ul", "ol", "img", "s", "sub", "sup")
_WORDING = r"\{(?:[^{}]|\{[^{}]*})*}"
_ONLY_OTHER = re.compile(
    rf"\{{\s*(\w+)\s*,\s*plural\s*,\s*(?:one\s*{_WORDING}\s*)?other\s*({_WORDING})\s*}}"
)
"""Matches an ICU plural with no special cases. Chinese always uses its form `other`."""
_NARROW = str.maketrans("｛｝％＄", "{}%$")
_MAX_SEARCHED = 1_000
"""The most characters to look through for a placeholder, which is more than a reply can have."""
_NUMBERED = re.compile(r"\{(\d+)}")


class SlotUse(NamedTuple):
    """A slot in a template, with the words on each side of it as far as the next slots."""

    name: str
    format: str
    """Its format, such as `.2f`, `d` or `date`, or an empty string."""
    before: str
    after: str


class Template(NamedTuple):
    words: list[str]
    """The words before each slot, and after the last."""
    fields: list[Field]

    @property
    def uses(self) -> list[SlotUse]:
        return [
            SlotUse(field.name, field.format, *self.words[at : at + 2])
            for at, field in enumerate(self.fields)
        ]

    @property
    def text(self) -> str:
        """The template in a grammar's own notation."""
        return self.words[0] + "".join(f"{{{use.name}}}{use.after}" for use in self.uses)

    def requiring(self, slot: str) -> "Template":
        """Return the template with no default for a slot."""
        fields = [f._replace(default=None) if f.name == slot else f for f in self.fields]
        return self._replace(fields=fields)

    def with_default(self, slot: str) -> "Template":
        """Return the template with a slot's default in place of each use of it."""
        default = next(f.default for f in self.fields if f.name == slot and f.default is not None)
        words = self.words[:1]
        for field, after in zip(self.fields, self.words[1:], strict=True):
            words += [words.pop() + default + after] if field.name == slot else [after]
        return Template(words, [field for field in self.fields if field.name != slot])


def has_placeholder(text: str) -> bool:
    """Return whether a text has a placeholder that is unlikely to be anything else."""
    text = _HARMLESS.sub("", _STYLE.sub("", text[:_MAX_SEARCHED].translate(_NARROW)))
    return bool("{%" in text or re.search(_NOTATION, text)) or any(
        _is_telling(name) if (name := each["colon"] or each["bracketed"]) else not each["escape"]
        for each in _PLACEHOLDER.finditer(text)
    )


def plain(text: str) -> str:
    """Return a reply as one line, without emoji and Markdown's marks."""
    return re.sub("(?<=[，。！？；：、]) ", "", tidied(text, kept="{}｛｝"))


def parse_template(written: str) -> Template:
    """Find a template's slots. A slot with no name is called value1, value2 and so on.

    >>> parse_template("$user，共%,.2f元").text
    '{user}，共{value1}元'
    """
    if statement := _STATEMENT.search(written):
        raise HuiyinError.tr(
            "{text} is a Jinja statement, which a template can't hold.", text=quoted(statement[0])
        )
    text = _STYLE.sub(lambda tag: "\n" * (tag[0][1:3].lower() == "br"), written.translate(_NARROW))
    text = _ONLY_OTHER.sub(lambda found: found[2][1:-1].replace("#", f"{{{found[1]}:d}}"), text)
    if choice := re.search(r"\{\s*\w+\s*,\s*(?:plural|select|selectordinal|choice)\b.*", text):
        raise HuiyinError.tr(
            "{choice} chooses between wordings. Write it with <if> in the grammar.",
            choice=quoted(choice[0]),
        )
    fields, numbers = list[Field](), count(1)

    def numbered(found: re.Match[str]) -> str:
        if found["escape"]:
            return "%" if found[0] == "%%" else "\n"
        if not (field := _field(found, numbers)):
            return found[0]
        has_dollar, is_jinja = found[0].startswith("$"), found["jinja"] is not None
        fields.append(
            field._replace(has_dollar=has_dollar, needs_dollar=has_dollar and not is_jinja)
        )
        return f"{_sign_kept(found)}{{{len(fields) - 1}}}"

    # The slots are taken out first, since tidying would take some of their marks for Markdown.
    text = _PLACEHOLDER.sub(numbered, text)
    if markup := _MARKUP.search(text):
        raise HuiyinError.tr(
            "{markup} is markup, which a template can't hold.", markup=quoted(markup[0])
        )
    if unknown := _UNKNOWN.search(_HARMLESS.sub("", text)):
        raise HuiyinError.tr(
            "{text} looks like a placeholder of an unknown kind. Write a slot as {{name}}.",
            text=quoted(unknown[0]),
        )
    parts = _NUMBERED.split(plain(text))
    return Template(parts[::2], [fields[int(at)] for at in parts[1::2]])


def _field(found: re.Match[str], numbers: Iterator[int]) -> Field | None:
    """Return the slot that a match of `_PLACEHOLDER` stands for, or `None` if it is no slot."""
    if found.lastgroup in ("jinja", "embedded"):
        return jinja_field(found[found.lastgroup], found[0])
    if found["braced"] is not None:
        return braced_field(found["braced"], found[0], numbers)
    if found["conversion"]:
        name = found["keyed"] or found["ruby"] or f"value{found['position'] or next(numbers)}"
        return printf_field(name, found["flags"], found["conversion"])
    if found["numbered"]:
        return Field(f"value{found['numbered']}")
    name = found[found.lastgroup or 0]
    is_first, before = not found.start(), found.string[found.start() - 1 : found.start()]
    if found["tag"] and (name in _SILENT_TAGS or f"</{name}>" in found.string):
        return None
    if found["bracketed"] and (not is_a_slots_name(name) or (is_first and found[0][0] == "【")):
        return None  # It is a title or a signature, as in 【验证码】.
    if found["colon"] and not (is_first or before in " ，。：、（" or _is_telling(name)):
        return None
    return Field(name.replace(".", "_"))


def _is_telling(name: str) -> bool:
    return name.isascii() and is_a_slots_name(name)


def _sign_kept(found: re.Match[str]) -> str:
    """Return the sign before a brace if it is a word, as in `{share}%{trend}` and `按#{key}`."""
    sign, before = found["sign"] or "", found.string[: found.start()]
    follows_a_value = re.search(r"(?:\d|(?<![%@])\{[^{}]*}}?)$", before)
    if (sign in ("%", "@") and follows_a_value) or (
        sign == "#" and re.search("[按撳揿㩒]$", before)
    ):
        return sign
    return ""
