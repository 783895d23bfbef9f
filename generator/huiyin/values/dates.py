"""Verbalisers of dates and of times of day."""

import re
from collections.abc import Hashable, Iterator
from datetime import date, timedelta
from random import Random
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Role
from huiyin.values.calendar import (
    CLOCK,
    DATE,
    LEAP_YEAR,
    ClockTime,
    is_changed_by_period_before,
    may_be_reworded,
    parse_date,
    parse_time,
)
from huiyin.values.cardinals import NumeralStyle, read_below_100
from huiyin.values.scalars import parse_choice, scalar_text
from huiyin.values.verbaliser import Terms, Verbaliser

_IN_DATE, _IN_HOUR = NumeralStyle(Role.DATE), NumeralStyle(Role.QUANTITY, "pair")
_COMMON_YEAR = 2001
_USUAL_DATES = date(2000, 1, 1), date(2049, 12, 31)
"""The first and last of the dates that random frames are drawn from."""


class _Days(NamedTuple):
    """The state of `Date`: the range of dates that begin with the symbols read so far."""

    symbols_read: int
    first: date
    last: date


class Date(Verbaliser[_Days]):
    """Says a date, such as 二零零一年六月十二日.

    Its symbols are the year's four digits, the month and the day.
    """

    def __init__(
        self, dialect: Dialect, *, min: str = "1000", max: str = "2999", style: str = "ymd"
    ) -> None:
        super().__init__(dialect)
        self._min = parse_date(f"{min}-01-01" if len(scalar_text(min)) == 4 else min)
        self._max = parse_date(f"{max}-12-31" if len(scalar_text(max)) == 4 else max)
        self._style = parse_choice("style", style, "ymd", "ym", "md")
        if self._min > self._max:
            raise HuiyinError(f"no date lies between min {self._min} and max {self._max}.")

    def symbols(self, value: object) -> list[Hashable]:
        day = parse_date(value, range(self._min.year, self._max.year + 1))
        if not self._min <= day <= self._max:
            raise HuiyinError(
                f"{day} is outside this rule's dates, {self._min} to {self._max}. "
                "Widen min or max in the grammar and record the new prompts."
            )
        return [*f"{day.year:04}", day.month, day.day]

    def transitions(self, state: _Days | None) -> Iterator[tuple[Hashable, Terms, _Days]]:
        count, first, last = state or (0, self._min, self._max)
        if count < 4:
            yield from self._year_digits(count, first, last)
        elif count == 4:
            for month in range(first.month, last.month + 1):
                start = first.replace(month=month, day=1)
                end = (start + timedelta(31)).replace(day=1) - timedelta(1)
                terms = [*read_below_100(month, _IN_DATE), ("month", Role.DATE)]
                yield month, terms, _Days(5, max(first, start), min(last, end))
        elif count == 5:
            for day in range(first.day, last.day + 1):
                terms = [*read_below_100(day, _IN_DATE), ("day", Role.DATE)]
                yield day, terms if "d" in self._style else [], _Days(6, date.min, date.min)

    def random_value(self, chance: Random) -> str:
        first, last = _USUAL_DATES
        return self._first_in_range(
            lambda: str(first + timedelta(chance.randint(0, (last - first).days))),
            otherwise=str(min(max(first, self._min), self._max)),
        )

    def written_at(self, text: str, start: int) -> Iterator[tuple[str, int]]:
        if found := re.compile(DATE, re.ASCII).match(text, start):
            yield found[0], found.end()

    def _year_digits(
        self, count: int, first: date, last: date
    ) -> Iterator[tuple[Hashable, Terms, _Days]]:
        """Yield the moves on the next digit of the year, after `count` digits."""
        years = 10 ** (3 - count)
        for prefix in range(first.year // years, last.year // years + 1):
            start = date(max(prefix * years, first.year), 1, 1)
            end = date((prefix + 1) * years - 1, 12, 31)
            left = max(first, start), min(last, end)
            digit = str(prefix % 10)
            terms: Terms = [(digit, Role.DIGIT)]
            if count == 3:
                terms.append(("year", Role.DATE))
                # From here on years differ only in their length, so they share their states.
                like = LEAP_YEAR if (end - start).days == 365 else _COMMON_YEAR
                left = left[0].replace(year=like), left[1].replace(year=like)
            yield digit, terms if "y" in self._style else [], _Days(count + 1, *left)


class _Clock(NamedTuple):
    """The state of `Time`."""

    symbols_read: int
    owes_minutes: bool = False
    """Whether the minute was 0. Then 零分 is said only if seconds follow."""


class Time(Verbaliser[_Clock]):
    """Says a time of day, such as 上午八点零三分.

    Its symbols are the hour, the minute and, if the rule says seconds, the second.
    """

    def __init__(self, dialect: Dialect, *, style: str = "12h", seconds: str = "no") -> None:
        super().__init__(dialect)
        self._has_period = parse_choice("style", style, "12h", "24h") == "12h"
        self._length = 3 if parse_choice("seconds", seconds, "no", "yes") == "yes" else 2

    def symbols(self, value: object) -> tuple[int, ...]:
        return (value if isinstance(value, ClockTime) else parse_time(value))[: self._length]

    def read(self, value: object) -> list[Phrase]:
        hour, *others = self.symbols(value)
        if hour < 24:
            return self._follow([hour, *others])
        # 二十四点 and 晚上十二点 have no move, so that scripts don't grow for them. They need none:
        # the other hours have all their syllables.
        midnight = [self._dialect.term(*term) for term in self._hour(hour)]
        return midnight + self._follow(others, _Clock(1))

    def transitions(self, state: _Clock | None) -> Iterator[tuple[Hashable, Terms, _Clock]]:
        if state is None:
            for hour in range(24):
                yield hour, self._hour(hour), _Clock(1)
        elif state.symbols_read == 1:
            for minute in range(60):
                yield minute, _sixtieths(minute, "minute"), _Clock(2, owes_minutes=minute == 0)
        elif state.symbols_read < self._length:
            owed: Terms = [("0", Role.DIGIT), ("minute", Role.DATE)] if state.owes_minutes else []
            for second in range(60):
                yield second, owed + _sixtieths(second, "second") if second else [], _Clock(3)

    def random_value(self, chance: Random) -> str:
        seconds = f"{chance.randrange(60):02}"
        time = f"{chance.randrange(24):02}:{chance.randrange(60):02}"
        return f"{time}:{seconds}" if self._length == 3 else time

    def written_at(self, text: str, start: int) -> Iterator[tuple[str, int]]:
        pattern = re.compile(CLOCK, re.ASCII)
        if not (longest := pattern.match(text, start)):
            return
        if self._has_period and is_changed_by_period_before(longest):
            return  # Or the 8:00 of 明晚8:00 would be said as 上午八点.
        # The end may belong to what follows, as the 30 of 下午3点30个人 does. AM and PM never do.
        stops = [longest.end()] if longest["half"] else range(longest.end(), start, -1)
        for stop in stops:
            if (clock := pattern.fullmatch(text, start, stop)) and may_be_reworded(clock):
                yield clock[0], stop

    def _hour(self, hour: int) -> Terms:
        period: Terms = []
        if self._has_period:
            starts = {0: "small hours", 5: "morning", 12: "noon", 13: "afternoon", 19: "evening"}
            period = [(starts[max(start for start in starts if start <= hour)], Role.PLAIN)]
            hour -= 12 if hour > 12 else 0
        return [*period, *read_below_100(hour, _IN_HOUR), ("hour", Role.DATE)]


def _sixtieths(number: int, measure: str) -> Terms:
    """Return the terms for a count of minutes or seconds: 零三分, or nothing for 0."""
    if not number:
        return []
    zero: Terms = [("0", Role.DIGIT)] if number < 10 else []
    return [*zero, *read_below_100(number, _IN_DATE), (measure, Role.DATE)]
