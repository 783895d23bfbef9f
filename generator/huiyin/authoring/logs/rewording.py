"""Replacing the marks beside a log's numbers with the words that free text says for them.

比分1-3 becomes 比分1比3, and HK$480 becomes 480港元. The later steps then see each meaning in one
spelling, and need not guess what a mark means. A rule with those words still matches the line as it
was written.
"""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from huiyin.authoring.logs.personal import digits_of
from huiyin.errors import HuiyinError, quoted
from huiyin.language import Dialect
from huiyin.language.characters import HAN, simplified
from huiyin.language.words import Role
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise import amounts, codes, dates, signs
from huiyin.text.normalise.forms import PAUSE, text_of
from huiyin.text.normalise.numerals import cardinal, count, verbaliser
from huiyin.text.normalise.scanner import Scanned, respelled, scan
from huiyin.values.calendar import in_order
from huiyin.values.decimals import PLAIN_NUMBER, plain_digits

_RUN = re.compile(rf"(?>(?:(?!{HAN.pattern})[^，。！？、；：])+)")
"""Matches a run of digits, letters and marks, between Chinese words or their punctuation."""
_BARE = re.compile(rf"{PLAIN_NUMBER}%?", re.ASCII)
_NUMBER = re.compile(rf"{PLAIN_NUMBER}|\.\d+", re.ASCII)
_NUMERAL = re.compile(
    "[零一二两兩三四五六七八九十百千万萬亿億]+(?:[点點][零一二三四五六七八九]+(?!十))?"
)
_DAY_AND_MONTH = re.compile(r"(?<![-/.\d])(\d\d?)[-/.](\d\d?)(?:[-/.]\d{4})?(?!\d)", re.ASCII)


class Replacement(NamedTuple):
    """What takes the place of a reply's characters from `start` to `stop`."""

    start: int
    stop: int
    text: str


def date_orders(replies: Iterable[str], dialect: Dialect) -> dict[str, str]:
    """Return each order, `dmy` or `mdy`, that the replies show, with the first date that shows it.

    For example, 27/09/2026 can only be `dmy`.
    """
    shown: dict[str, str] = {}
    for reply in replies:
        for found in _DAY_AND_MONTH.finditer(reply):
            is_day = [int(number) > 12 for number in found.groups()]
            order = "dmy" if is_day[0] else "mdy"
            if any(is_day) and order not in shown and "." not in found[0][-3:]:
                parts = scan(reply, dialect, Lexicon(dialect))
                part = next(each for each in parts if found.start() < each.stop)
                if part.said and part.reading in (dates.full_date, dates.month_and_day):
                    shown[order] = found[0]
    return shown


def rewordings_of(reply: str, dialect: Dialect, order: str | None = None) -> list[Replacement]:
    """Return the rewordings of a reply, or raise an error if a value in it can't be said.

    `order` is that of a date such as 03/04/2026. Only a reply with a mark or a letter beside a
    digit is scanned, which keeps a long log quick.
    """
    if not re.search(r"\d", reply):
        return []
    folded = respelled(reply, dialect)
    runs = [run for run in _RUN.finditer(folded) if re.search(r"\d", run[0])]
    if all(_BARE.fullmatch(run[0]) for run in runs) and folded == simplified(reply):
        return []
    inside = {index for run in runs for index in range(*run.span())}
    return [
        Replacement(part.start, part.stop, _reworded(part, reply, folded, dialect, order))
        for part in scan(reply, dialect, Lexicon(dialect))
        if not inside.isdisjoint(range(part.start, part.stop))
    ]


def _reworded(part: Scanned, reply: str, folded: str, dialect: Dialect, order: str | None) -> str:
    start, stop, said, error, reading = part
    pairs = zip(reply[start:stop], folded[start:stop], strict=True)
    written = "".join(own if HAN.match(own) else mark for own, mark in pairs)
    if reading is dates.month_and_day and order == "dmy" and _may_be_swapped(written):
        raise HuiyinError.tr(
            "the log's dates have the day first, but {text} is read with the month first. "
            "Write it with 月 and 日.",
            text=quoted(written),
        )
    if error and reading is dates.full_date and _may_be_swapped(written):
        if not order:
            raise HuiyinError.tr(
                "the log doesn't show whether {text} has the day or the month first. "
                "Write it like 2001-06-12. Or give --dates dmy or mdy.",
                text=quoted(written),
            )
        said = verbaliser("date", dialect).phrases(in_order(written.rstrip("T日号號"), order))
    elif error:
        raise error
    if re.fullmatch("[A-Za-z] [A-Za-z]", folded[start - 1 : stop + 1]):
        return written
    if not said:
        return written.strip()
    words = text_of(said)
    if reading is signs.minus:
        return words.replace(dialect.term("minus", Role.PLAIN).text, "-")
    if _is_left_to_a_slot(written, words, part):
        return written
    # A rule's pause can't match inside one value, so only one between two numbers is kept.
    words = re.sub(rf"(?<=.){PAUSE}(?!{_NUMERAL.pattern}|幺)", "", words)
    return _with_digits(words, written, dialect)


def _may_be_swapped(date: str) -> bool:
    """Return whether a date's day and month could change places, as in 03/04 but not 27/09."""
    found = _DAY_AND_MONTH.match(date)
    numbers = set(map(int, found.groups())) if found else set()
    return len(numbers) == 2 and numbers <= set(range(1, 13))


def _is_left_to_a_slot(written: str, words: str, part: Scanned) -> bool:
    """Return whether a slot can read a value as it is written, such as 12.5, 14:05 or G12."""
    if part.reading is dates.clock_time:
        return bool(re.fullmatch(r"\d\d?(?::\d\d){1,2}", written))
    if part.reading is amounts.share:  # The 3 of 3-5% is a percentage too.
        return written.endswith("%") and bool(_BARE.fullmatch(written))
    if words.endswith(("点", "點")):  # The 9 of 9-11am is an hour.
        return False
    if re.fullmatch(rf"第?{PLAIN_NUMBER}[十百千万萬亿億多余餘]*", written):
        return True
    is_spelled = digits_of(words.replace(PAUSE, "")).upper() == re.sub(
        "[-·•. ]", "", simplified(written).upper()
    )
    is_one_string = re.search(r"[A-Za-z].|.[A-Za-z]|^\d+(?:[- ]\d+)+$", written)
    is_a_phone = part.reading is codes.dialled and re.fullmatch(r"[-+() \d]+", written)
    return bool((is_spelled and is_one_string) or is_a_phone)


def _with_digits(words: str, written: str, dialect: Dialect) -> str:
    """Return a value's words with its numbers in digits again: 九十八比九十五 becomes 98比95."""
    numbers = dict(_ways_to_say(written, dialect))
    words = _NUMERAL.sub(lambda numeral: numbers.get(numeral[0], numeral[0]), words)
    return re.sub(r"^[负負](?=\d)", "-", words)


def _ways_to_say(written: str, dialect: Dialect) -> Iterator[tuple[str, str]]:
    """Yield the words for each number of a value, with its digits. 12.50 is said as 12.5."""
    for number in _NUMBER.findall(written):
        digits = f"{Decimal(plain_digits(number)).normalize():f}"
        yield from ((text_of(say(digits, dialect)), digits) for say in (cardinal, count))
