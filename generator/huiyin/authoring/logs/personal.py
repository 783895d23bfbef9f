"""Deciding which of a log's words and values belong to a person, and so stay out of a grammar.

A reply's names, addresses and accounts are first hidden, so that they make a slot even if they
never change. Each slot is then judged by all its words together.
"""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from huiyin.authoring.logs.hints import OwnItems
from huiyin.authoring.logs.people import (
    has_no_ordinary_word,
    is_a_usual_name,
    is_namelike,
    is_surely_a_name,
    may_be_a_name,
    people_in,
)
from huiyin.caches import cached
from huiyin.language.characters import simplified, with_narrow_signs
from huiyin.text.names import is_like_a_name, without_title

PersonalKind = Literal["name", "address", "email", "text"]
"""What a personal slot holds, which is also the slot's name."""

_NUMBER = r"(?:[\dA-Z零〇一二三四五六七八九十百千幺两]+(?:-\d+)*)"
_IN_A_CLAUSE = r"[^,。;!?:()【】]"
_HOME = "小区|花园|家园|公寓|大厦|新村|山庄|别墅|宿舍|[苑邨湾轩阁庭居府城]"
_ADDRESS_PART = rf"{_NUMBER}(?:号楼|号院|单元|[号栋幢座楼层室房弄组期])"
_BEFORE_AN_ADDRESS = "地址[是为系]?|住址[是为系]?|[到至往去在喺于从由]"
_ADDRESS = re.compile(
    rf"(?:(?!{_BEFORE_AN_ADDRESS})[^\W_]){{2,24}}?"
    rf"(?:(?:[路街巷弄里村]|胡同|(?<![通车频股跑])道)[东南西北中]?(?<!线路)(?={_NUMBER}[号弄组](?![线窗站出]))"
    rf"|(?:{_HOME})(?:\w{{1,3}}[楼阁])?(?={_ADDRESS_PART})|(?={_NUMBER}(?:[栋幢]|单元)))"
    rf"(?:(?:(?![的嘅请])\w){{0,8}}? ?{_ADDRESS_PART})+(?:\d+)?"
)
_IN_AN_ENGLISH_ADDRESS = "flat|room|rm|block|road|rd|street|avenue|estate|building|tower"
_PAYMENT = "转账|转帐|汇款|付款|过数|转数|还款|入数"
_LABELLED = re.compile(
    rf"(?:(?:姓名|户名|用户名|昵称|密码|[件款卡系收保请约诊货络]人|收款方|付款方)(?:[是为系]:?|:) ?"
    rf"|(?:{_PAYMENT}|[转汇付])[给俾畀予]|(?:收到|来自)(?=\w+?(?:[的嘅]\w{{0,2}}(?:{_PAYMENT})|转来))|(?<![方转导意])向(?=\w+?(?:{_PAYMENT}|支付|转入|转出)))"
    r"(?P<own>(?!\w{0,3}?(?:[账帐]户|户口|卡))"
    rf"(?:(?![的嘅已您你请\d]|[一二两三四五六七八九十]+[十百千万元蚊]|成功|失败|转来|来自|{_PAYMENT}|支付|转入|转出|人民币|港币)"
    rf"{_IN_A_CLAUSE}){{2,24}})"
)
"""Matches whatever a reply calls a name, a payer or a payee."""
_SPOTTERS: tuple[tuple[PersonalKind, re.Pattern[str]], ...] = (
    ("email", re.compile(r"[-\w.+*]+@[-\w*]+(?:\.[-\w]+)+", re.ASCII)),
    ("text", re.compile(r"(?:https?://)?[-\w]+(?:\.[-\w]+)*\.[a-z]{2,}/[!-+\--~]+", re.ASCII)),
    (
        "address",
        re.compile(
            rf"(?<![网邮箱件])[地住]址(?:\w{{0,3}}?[是为系]:?|:) ?(?P<own>{_IN_A_CLAUSE}{{2,}})"
        ),
    ),
    ("address", _ADDRESS),
    (
        "address",
        re.compile(
            rf"[送寄派][到至往去](?P<own>\w{{2,16}}?(?:(?:{_HOME})(?<![湾城])|[村路街巷镇](?!\w)))"
        ),
    ),
    (
        "address",
        re.compile(
            rf"(?i)(?=[ -~]*?\b(?:{_IN_AN_ENGLISH_ADDRESS})\b)(?=[ -~]*\d)\w[ -~]*\w", re.ASCII
        ),
    ),
    # A user's name or a code with small letters, unlike 500ml, iPhone15 and English words.
    (
        "text",
        re.compile(
            r"(?<![\w.])(?=\w*[a-z])(?!\d+[A-Za-z]{1,4}\b)(?=\w*(?:\d{3}|\d[A-Za-z]+\d|_))\w+",
            re.ASCII,
        ),
    ),
    ("text", re.compile(r"(?<![-.\w])(?<![A-Za-z] )[a-z]{6,}(?![.\w]| [A-Za-z])", re.ASCII)),
    ("text", re.compile("[壹贰叁肆伍陆柒捌玖拾][零壹贰叁肆伍陆柒捌玖拾佰仟万亿元圆角分]{2,}")),
    ("name", _LABELLED),
)
"""The patterns of personal text. If one has the group `own`, only that group is personal."""
_BEFORE_A_PLACE = re.compile("(?:往|站[是系为:]?|停靠:?|途经|位于|到达|抵达|开到|开去)$")
_AFTER_A_PLACE = re.compile("站|[分支]行|[分门]?店|网点|营业厅|方向|地区|[区线]")
_BEFORE_A_PERSON = re.compile("(?:呼叫|接通|联[系络]|通知|添加|收到|来自|[给俾畀])$")
_AFTER_A_PERSON = re.compile("签收|转[来入账]|发来|[的嘅](?:来电|留言|转账|汇款|红包)")
_SHARE_OF_NAMES = 1 / 3
"""If this share of a slot's words are names, the slot is for people."""
_NEARLY_ALL, _MANY_WORDS = 0.8, 5

_BEFORE_OWN_VALUE = re.compile(
    rf"(?:尾号|尾数|结尾|末四位|[卡账帐单证机编工学房票]号|号码|[账帐]户|户口|[证密件货餐]码|余额|结余|欠|额度|"
    rf"金额|账单|消费|支出|收入|存入|转入|转出|支付|扣|工资|积分|年龄|今年|生日|出生|预约|车牌|{_PAYMENT})"
    r"\w{0,3}[: ]*$"
)
_BEFORE_A_HOTLINE = re.compile(
    r"(?:热线|客服|服务电话|(?:疑问|查询|详情),?请?(?:致电|拨打))\w{0,4}[: ]*$"
)
_BEFORE_A_CALL = re.compile(r"(?:电话?|拨|打|热线|客服|联系|联络|发送\w*[至到])[: ]*$")
_SERVICE_NUMBER = re.compile(r"9[56]\d{3,4}|1[02]\d{3}|1[12]\d|999|[48]00\d{7}")
_MOBILE = re.compile(r"(?:86)?1\d{10}|(?:852)?[4-79]\d{7}")
_AS_DIGITS = str.maketrans("零〇一幺二两三四五六七八九", "0011223456789")
_ROUND_TIME = re.compile(r"\D*\d\d?(?::[03]0|点[半整]?)\D*")


class PersonalSpan(NamedTuple):
    start: int
    stop: int
    kind: PersonalKind
    is_sure: bool


class PersonalWords:
    """Finds the personal words in one log's replies, and remembers them to judge its slots."""

    def __init__(self, own_items: OwnItems) -> None:
        self.own_items = own_items
        """The items of the user's own lists, which are never personal."""
        self._sure: dict[str, PersonalKind] = {}
        self._suspected: set[str] = set()
        self._names: set[str] = set()
        """The names to hide wherever they stand, since they are names somewhere in the log."""

    def spans_in(self, reply: str) -> list[range]:
        """Return the parts of a reply that may be personal or are the user's items, in order."""
        spans, items = personal_spans(reply, self._names), list(self.own_items.spans_in(reply))
        items = [item for item in items if not any(_hides(span, item, reply) for span in spans)]
        hidden = list(items)
        for start, stop, kind, is_sure in spans:
            if all(item.stop <= start or stop <= item.start for item in items):
                hidden.append(range(start, stop))
                if is_sure:
                    self._sure.setdefault(reply[start:stop], kind)
                else:
                    self._suspected.add(reply[start:stop])
        return sorted(hidden, key=lambda span: span.start)

    def has_hidden(self, word: str) -> bool:
        return word in self._sure or word in self._suspected

    def kind_of(self, words: Collection[str], before: str, after: str) -> PersonalKind | None:
        """Return the kind of personal words that a slot holds, or `None` if it is not personal.

        `before` and `after` are the fixed words beside the slot.
        """
        if not (words := [word for word in words if word not in self.own_items]):
            return None
        kinds = Counter(self._sure[word] for word in words if word in self._sure)
        suspects = len(self._suspects_among(words, before, after))
        others = [_folded(word) for word in words if word not in self._sure]
        others = [word for word in others if not is_namelike(word)]
        unusual = sum(map(may_be_a_name, others))
        shaped = kinds.total() + sum(may_be_a_name(w) or is_a_usual_name(w) for w in others)
        least = _MANY_WORDS if _is_a_place(before, after) else 2 if unusual == len(words) else 3
        is_for_people = _BEFORE_A_PERSON.search(_folded(before)) or _AFTER_A_PERSON.match(
            _folded(after)
        )
        if not (
            kinds.total() + suspects >= _SHARE_OF_NAMES * len(words)
            or (shaped >= max(_NEARLY_ALL * len(words), least))
            or (is_for_people and kinds.total() + suspects)
        ):
            return None
        kind: PersonalKind = max(kinds, key=kinds.__getitem__, default="name")
        if kind == "name" and sum(map(is_like_a_name, words)) < _NEARLY_ALL * len(words):
            return "text"
        return kind

    def are_public(self, words: Counter[str], before: str, after: str) -> bool:
        """Return whether all of a slot's words may be written in a grammar."""
        is_personal = self.kind_of(words, before, after)
        return not is_personal and self.public_words(words, before, after) == words

    def public_words(self, words: Counter[str], before: str, after: str) -> Counter[str]:
        """Return the words of a slot that is not personal, without any stray names among them."""
        suspects = self._suspects_among(words, before, after)
        names = {word for word in suspects if is_surely_a_name(_folded(word))}
        return Counter({w: n for w, n in words.items() if w not in self._sure and w not in names})

    def has_missed(self, words: Collection[str], texts: Collection[str]) -> bool:
        """Return whether any of the texts still has a name from `words`.

        The names that they have are remembered, and `spans_in` hides them from then on.
        """
        names = {without_title(_folded(word)) for word in words}
        names = {
            name
            for name in names
            if len(name) > 1 and has_no_ordinary_word(name) and not is_namelike(name)
        }
        fixed = _folded("\n".join(texts))
        self._names = {name for name in names if name in fixed}
        return bool(self._names)

    def _suspects_among(self, words: Collection[str], before: str, after: str) -> set[str]:
        """Return the words that may be names, but are not surely. A slot for places has none."""
        suspects = self._suspected.intersection(words) - self._sure.keys()
        return set() if _is_a_place(before, after) else suspects


def _hides(span: PersonalSpan, item: range, reply: str) -> bool:
    """Return whether personal words overrule a user's item, as an address does the 沙田 in it."""
    stop = span.start + len(without_title(reply[span.start : span.stop]))
    if stop <= item.start or item.stop <= span.start:
        return False
    if item.start <= span.start and stop <= item.stop:
        return False
    return span.is_sure or (span.start <= item.start and item.stop <= stop)


def _is_a_place(before: str, after: str) -> bool:
    return bool(_BEFORE_A_PLACE.search(_folded(before)) or _AFTER_A_PLACE.match(_folded(after)))


def personal_spans(reply: str, names: Collection[str] = ()) -> list[PersonalSpan]:
    """Return the parts of a reply that may be personal, in order. `names` are known to be names."""
    text, taken, spans = _folded(reply), set[int](), []
    # Digits are made alike, so that replies which differ only in them are searched once.
    found = _candidates(re.sub(r"\d", "0", text))
    for span in sorted([*found, *_spans_of(names, text)], key=lambda span: not span.is_sure):
        if taken.isdisjoint(range(span.start, span.stop)):
            taken.update(range(span.start, span.stop))
            spans.append(span)
    return sorted(spans)


@cached(megabytes=8)
def _candidates(text: str) -> list[PersonalSpan]:
    """Return personal spans, which may overlap. The earlier are preferred."""
    spans = [
        PersonalSpan(*found.span(found.lastgroup or 0), kind, is_sure=True)
        for kind, pattern in _SPOTTERS
        if pattern is not _ADDRESS or re.search(_ADDRESS_PART, text)  # This saves time.
        for found in pattern.finditer(text)
    ]
    return spans + [
        PersonalSpan(start, stop, "name", sure) for start, stop, sure in people_in(text)
    ]


def _spans_of(names: Collection[str], text: str) -> list[PersonalSpan]:
    return [
        PersonalSpan(*found.span(), "name", is_sure=True)
        for name in sorted(names, key=lambda name: (-len(name), name))
        if name in text
        for found in re.finditer(re.escape(name), text)
    ]


def public_values(
    words: Sequence[str], values: Sequence[str], codes: Collection[str] = ()
) -> list[bool]:
    """Return whether each value is too plain to be a caller's, so that it may be fixed text.

    `words` are those before, between and after the values. Values with only signs between them
    are judged as one, since 1 3 8 0 may be the start of a phone number. `codes` are those of a
    catalogue's items.

    >>> public_values(["尾号", "的卡，请在", "内拨打", ""], ["8842", "15分钟", "95588"])
    [False, True, True]
    """
    runs = [0]
    for between, value in zip(words[1:], values[1:], strict=False):
        is_joined = digits_of(value).isalnum() and digits_of(value).isascii()
        is_joined &= bool(between) or not re.fullmatch("[A-Z]{1,3}", value)  # The GB of 128GB.
        runs.append(runs[-1] + (not is_joined or bool(re.search(r"[^\W_]|[。！？]", between))))
    verdicts: list[bool] = []
    for _, run in groupby(range(len(values)), runs.__getitem__):
        own, before = [values[at] for at in run], _folded(words[len(verdicts)])
        is_an_item = own[-1] in codes and not _BEFORE_OWN_VALUE.search(before)
        verdicts += [_are_public(list(map(_folded, own)), before)] * len(own)
        verdicts[-1] |= is_an_item
    return verdicts


def has_a_callers_number(words: Sequence[str], values: Sequence[str]) -> bool:
    """Return whether a reply has a number that is probably a caller's.

    That is one with 11 or more digits, or with 3 or more after words such as 尾号 or 余额.
    """
    texts = [_folded(value) for value in values]
    return any(
        not is_public
        and (len(_digits(text)) >= 11 or _BEFORE_OWN_VALUE.search(_folded(before)))
        and len(_digits(text)) >= 3
        for before, text, is_public in zip(words, texts, public_values(words, values), strict=False)
    )


def digits_of(text: str) -> str:
    """Return a text with its Chinese digits as ASCII ones."""
    return _folded(text).translate(_AS_DIGITS)


def _are_public(values: list[str], before: str) -> bool:
    """Return whether values that are judged as one may be fixed text, given the words before them.

    A hotline's number, a round time and a number of up to two digits may be.
    """
    digits = _digits(whole := "".join(values))
    if _BEFORE_A_HOTLINE.search(before) and not _MOBILE.fullmatch(digits):
        return True
    if _BEFORE_A_CALL.search(before) and _SERVICE_NUMBER.fullmatch(digits):
        return True
    if _BEFORE_OWN_VALUE.search(before) and not re.fullmatch(r"[A-Z]{2,3}|\D", whole):
        return False
    if all(_ROUND_TIME.fullmatch(digits_of(value)) for value in values):
        return True
    ends = re.split("[到至~]", re.sub("百分之|100|一百(?![零一二三四五六七八九])", "", whole))
    is_long = re.search(r"[A-Z]{5}|\w[百千万亿]|月", "".join(ends))
    return not is_long and all(len(_digits(end)) <= 2 for end in ends)


def _digits(text: str) -> str:
    return re.sub(r"\D", "", text.translate(_AS_DIGITS))


def _folded(text: str) -> str:
    return with_narrow_signs(simplified(text))
