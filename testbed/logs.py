"""Made-up logs of a grammar's replies, and how well a grammar is learned from them."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from random import Random

from huiyin.authoring.log_check import log_coverage
from huiyin.authoring.new import domain_from
from huiyin.grammar.frames.samples import random_frame
from huiyin.grammar.parts import FreeText, Repeat, walk
from huiyin.grammar.rules import CompiledGrammar
from testbed.replies import values_in

_EXAMPLES = Path(__file__).parents[1] / "examples"
DOMAINS = {name: name for name in ("forex", "stocks", "transit")} | {
    path.name: str(path) for path in sorted(_EXAMPLES.iterdir()) if path.is_dir()
}
_SURNAMES, _GIVEN = (
    "王李张刘陈杨黄赵吴周徐孙马朱胡郭何林",
    "伟芳娜敏静丽强磊军洋勇艳杰娟涛明超秀霞平刚",
)
_CHATTER = (
    "今天我们这个那么可以不是没有什么知道已经因为所以时候问题东西朋友喜欢觉得应该电影天气吃饭工作"
)
_NOISE = ("Traceback (most recent call last):", "timeout after {} ms", "session {} closed", "???")
_UNITS = {"percent": "{}%", "price": "{}元", "ordinal": "第{}"}
_DIGIT = "[零一二三四五六七八九]"
_IN_WORDS = ("duration", "range")


def rules_of(grammar: CompiledGrammar) -> list[str]:
    """Return the rules that have no `repeat` and no free text. A name is not free text."""
    return [
        name
        for name, parts in grammar.rules.items()
        if not any(
            isinstance(part, Repeat) or (isinstance(part, FreeText) and part.kind == "text")
            for part in walk(parts)
        )
    ]


def replies(grammar: CompiledGrammar, chance: Random, *, digits: bool) -> Iterator[str]:
    """Yield random replies without end, with their values in words or as a program prints them."""
    rules = rules_of(grammar)
    while True:
        rule = chance.choice(rules)
        frame = random_frame(grammar.rules[rule], chance)
        for part in walk(grammar.rules[rule]):
            if isinstance(part, FreeText):
                given = chance.choices(_GIVEN, k=chance.randint(1, 2))
                frame[part.slot] = chance.choice(_SURNAMES) + "".join(given)
        rest, line = grammar.realise(rule, frame).text, ""
        for part, value in values_in(grammar.rules[rule], frame) if digits else ():
            words = "".join(each.text for each in part.read(value))
            found = re.search(f"(?<!{_DIGIT}){words}(?!{_DIGIT})", rest) or re.search(words, rest)
            if found and part.kind not in _IN_WORDS:
                space = " " * bool(line and not found.start())
                line += rest[: found.start()] + space + _UNITS.get(part.kind, "{}").format(value)
                rest = rest[found.end() :]
        yield line + rest


def stray(line: str, chance: Random) -> str:
    """Return chatter, a program's message, or a reply that was cut short or mistyped."""
    at = chance.randrange(len(line))
    return chance.choice(
        [
            "".join(chance.choices(_CHATTER, k=chance.randint(3, 15))) + "。",
            chance.choice(_NOISE).format(chance.randrange(10_000)),
            line[: at + 1],
            line[:at] + chance.choice(_CHATTER) + line[at + 1 :],
        ]
    )


def write_log(
    path: Path, grammar: CompiledGrammar, lines: int, *, digits: bool, strays: float, seed: int
) -> Path:
    chance = Random(seed)
    log = islice(replies(grammar, chance, digits=digits), lines)
    mixed = (stray(line, chance) if chance.random() < strays else line for line in log)
    path.write_text("\n".join(mixed), "utf-8")
    return path


def learned(
    grammar: CompiledGrammar, folder: Path, *, digits: bool, strays: float, seed: int
) -> tuple[int, float]:
    """Learn from 2,000 lines. Return the number of rules, and the share of fresh lines covered."""
    log = write_log(folder / "log.txt", grammar, 2_000, digits=digits, strays=strays, seed=seed)
    made = domain_from(log, folder / "learned", grammar.dialect)
    fresh = islice(replies(grammar, Random(f"fresh {seed}"), digits=digits), 500)
    coverage = log_coverage(made.files[0], fresh, grammar.dialect)
    return len(made.outline.rules), coverage.share
