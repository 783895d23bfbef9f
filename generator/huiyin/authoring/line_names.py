"""Telling the name at the start of a line, as in `叫号: 请…`, from a reply's own opening words."""

import re
from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

from huiyin.authoring.outline import Outline
from huiyin.authoring.placeholders import has_placeholder
from huiyin.errors import listed, quoted
from huiyin.files.entries import LONGEST_REPLY
from huiyin.language.characters import HAN, simplified
from huiyin.messages import tr
from huiyin.text.names import is_a_likely_name

_HEAD = re.compile(
    r"""["']?(?P<name>[^\W\d][-\w.]{0,99}+|(?<=")[^"]{1,100}(?="))["']?"""
    r"""(?P<separator>\t\s*| *(?:=>|[=:：])\s*)(?P<quote>["']?)(?P<text>.+?)(?P=quote)"""
    r"""(?:(?<=["'])[,;])?"""
)
"""The pattern of a line such as `fee: 共{fee}元` or `"fee" = "共{fee}元";`."""
_OWN_OPENING = re.compile(
    "(?:温馨|友情|特别|重要|紧急|安全|小)?(?:提示|提醒|通知|通告|公告|注意|警告|声明|贴士)|注意事项|备注"
    "|错误|抱歉|对不起|恭喜|(?:尊敬|亲爱|各位|请|唔该|您|你).*|.*(?:[是为系说讲有好]|如下|以下|包括|先生|女士)"
)
"""Matches words that open a reply, and that nobody would name one by."""
_HEADING = re.compile(".*(?:提示|提醒|通知|通告|公告|警告|警报|广播|消息|预报|预警|须知|说明)")
"""Matches words that are as often a reply's opening as its name."""
_LABEL = re.compile(".*[号码额数价费率间期度量址名分态人点]")
"""Matches words that tell what the value after them is, such as 订单号."""
_VALUE = re.compile(
    r"[-+¥￥$A-Z]{0,4}(?:[{｛].*?[}｝]+|%\S+?|\d[\d.,:]*)[^\s，。,{]{0,2}(?:[，。,！\s{]|$)"
)
"""Matches the start of a text whose first clause is only a value, which needs its label."""
_LONGEST_CHINESE_NAME = 12
_MIN_NAMED_SHARE = 0.8


class _Evidence(Enum):
    """What one line shows about the words before its colon."""

    NAME = auto()
    LIKELY = auto()
    """They are a name if most of the file's lines have one."""
    HEADING = auto()
    """They are a name if, besides, a surer name has the same separator."""
    OWN_WORDS = auto()


class _Head(NamedTuple):
    name: str
    separator: str
    text: str
    evidence: _Evidence


def named_lines(lines: Mapping[int, str], outline: Outline) -> dict[int, tuple[str, str]]:
    """Return each line's name, which may be empty, and its text. Guesses go in `outline`."""
    heads = {number: head for number, line in lines.items() if (head := _head(line))}
    possible = [head for head in heads.values() if head.evidence is not _Evidence.OWN_WORDS]
    doubtful = [head.name for head in possible if head.evidence is not _Evidence.NAME]
    # One name on many lines is a signature or a speaker, and people's names make a log.
    has_names = (
        len(possible) > 1
        and len(possible) >= _MIN_NAMED_SHARE * (len(lines) - len(heads) + len(possible))
        and 2 * len({head.name for head in possible}) > len(possible)
        and 2 * sum(map(is_a_likely_name, doubtful)) <= len(possible)
    )
    separators = {head.separator for head in possible if head.evidence is not _Evidence.HEADING}

    def is_named(head: _Head) -> bool:
        is_usual = head.evidence is _Evidence.HEADING and head.separator in separators
        is_likely = head.evidence is _Evidence.LIKELY or is_usual
        return head.evidence is _Evidence.NAME or (has_names and is_likely)

    named = {number: head for number, head in heads.items() if is_named(head)}
    if guessed := [quoted(h.name) for h in named.values() if h.evidence is not _Evidence.NAME]:
        outline.guesses.append(
            tr("These are names of replies, and are not said: {names}.", names=listed(guessed))
        )
    if named and (kept := [quoted(heads[number].name) for number in heads if number not in named]):
        outline.guesses.append(
            tr("These are the first words of replies, and are said: {kept}.", kept=listed(kept))
        )
    return {
        number: (named[number].name, named[number].text) if number in named else ("", line)
        for number, line in lines.items()
    }


def _head(line: str) -> _Head | None:
    if not (found := len(line) <= 2 * LONGEST_REPLY and _HEAD.fullmatch(line)):
        return None
    name, separator, text = "_".join(found["name"].split()), found["separator"], found["text"]
    is_tight = separator in (":", "：")
    if is_tight and (text.startswith("//") or (name[-1].isdigit() and text[0].isdigit())):
        return None  # It is an address, or a time such as 下午3:00.
    if not name.isascii() and len(name) > _LONGEST_CHINESE_NAME:
        return None
    evidence = _evidence(name, separator, text, is_quoted=bool(found["quote"]))
    return _Head(name, separator.strip(" "), text, evidence)


def _evidence(name: str, separator: str, text: str, *, is_quoted: bool) -> _Evidence:
    is_spaced = separator != separator.strip() and "：" not in separator
    if "\t" in separator or (name.isascii() and (is_spaced or "=" in separator)):
        return _Evidence.NAME
    is_label = _VALUE.match(text) or (separator == ":" and re.match("[a-z]", text))
    if name.isascii():
        is_key = re.fullmatch(r"[a-z][-a-z\d]+|[a-z]{2,}[A-Z]\w*|.*[_.].*", name)
        is_sure = is_key and not is_label and (HAN.search(text) or has_placeholder(text))
        return _Evidence.NAME if is_sure else _Evidence.LIKELY
    if is_label or _OWN_OPENING.fullmatch(simplified(name)):
        return _Evidence.OWN_WORDS
    if is_spaced and (is_quoted or has_placeholder(text)):  # A Chinese sentence has no such space.
        return _Evidence.NAME
    if _LABEL.fullmatch(simplified(name)) and re.match(r"[{｛$%]", text):
        return _Evidence.OWN_WORDS
    return _Evidence.HEADING if _HEADING.fullmatch(simplified(name)) else _Evidence.LIKELY
