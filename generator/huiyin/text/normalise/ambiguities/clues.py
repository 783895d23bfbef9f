"""The clues, and the pieces of patterns, that several tables share."""

import re
from collections.abc import Callable

from huiyin.language.characters import HAN, word_class, word_spans
from huiyin.text.normalise.cues import Surroundings
from huiyin.text.normalise.evidence import Clue, follows, left, precedes, right
from huiyin.text.normalise.vocabulary import CURRENCY, CURRENCY_BEFORE, DASH
from huiyin.values.calendar import CHINESE_WEEKDAY
from huiyin.values.decimals import NUMBER

IS = r"[约共]?[是为系]?[:： (（【\[*#]*"
"""The pattern of what may lie between a cue and its number, such as 是 or a colon."""
TO = rf"(?:{DASH}|[到至])"
OTHER_END = rf"(?:(?:{TO}|或)[-−]?{NUMBER})? ?[多余]?"
"""The pattern of what may lie between a number and its measure word: the 到3 of 2到3个."""
A_NUMBER = f" ?{CURRENCY_BEFORE}{NUMBER} ?"
"""The pattern of the number that lies between a mark and a cue."""
REST_OF_SUM = r"[-+*/×÷\d. ()]{0,24}="
"""The pattern of the rest of an equation, up to its equals sign: the 3= of 5-3=2."""
EARLIER_SCORES = rf"{IS}(?:\d{{1,3}}[-–:]\d{{1,3}}[、，,和及 ]{{1,2}}){{0,5}}"
LATER_SCORES = r"(?:[、，,和及 ]{1,2}\d{1,3}[-–:]\d{1,3}){0,5} ?(?:[主客]场|作客)?"
CLAUSE_END = rf"(?!{HAN.pattern}|[\dA-Za-z]|{CURRENCY})"
RECENT_YEAR = r"(?:19|20)\d\d"
WEEKDAY = rf"(?:[(（]?{CHINESE_WEEKDAY}[)）]?|[(（][一二三四五六日][)）])"

UNITS = ("share sign", "currency", "scale", "unit")
MEASURES = (*UNITS, "while", "tally", "measure")

IS_MEASURED = precedes(*MEASURES, past=OTHER_END)
IS_AN_AMOUNT = precedes(*UNITS, past=OTHER_END) | right(" ?(?:[个人股单笔件张份]|分钟|积分)")
"""The clue that a word follows which makes an amount even of digits that look like a code."""
AFTER_A_QUANTITY = follows("quantity", "signed", past=IS)
AFTER_A_DATE = left(rf"(?:\d[月/-]\d\d?[日号]?|{WEEKDAY})[ T，,]{{0,2}}")
IS_TRADITIONAL = Clue(lambda at: at.is_traditional)


def numbers_that(test: Callable[[int, int], bool]) -> Clue:
    """Return the clue that the first two numbers of a match pass a test."""
    return Clue(lambda at: test(*map(int, re.findall(r"\d{1,9}", at.match[0])[:2])))


def _follows_no_noun(at: Surroundings) -> bool:
    """Tell whether the dictionary has the word before as a verb, a time or the like."""
    if not HAN.match(at.before[-1:]):
        return False
    text = at.before[-6:]
    return word_class[text[word_spans(text)[-1].start :],] not in "njx"


AFTER_NO_NOUN = Clue(_follows_no_noun)
