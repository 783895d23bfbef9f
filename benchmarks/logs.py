"""How well `huiyin new --from` learns a grammar from a log, and how its cost grows.

python -m benchmarks.logs            # each grammar, dialect and notation, with and without strays
python -m benchmarks.logs --growth   # time and memory, from 2,000 to 200,000 lines
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import islice, product
from pathlib import Path
from random import Random

from benchmarks.replies import values_in
from huiyin.authoring.log_check import log_coverage
from huiyin.authoring.new import domain_from
from huiyin.grammar.frames.samples import random_frame
from huiyin.grammar.grammar import load_grammar
from huiyin.grammar.parts import FreeText, Repeat, walk
from huiyin.grammar.rules import CompiledGrammar
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import read_document
from huiyin.language import DIALECTS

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
    """Learn from 2,000 lines. Return the number of rules, and the share of fresh lines matched."""
    log = write_log(folder / "log.txt", grammar, 2_000, digits=digits, strays=strays, seed=seed)
    made = domain_from(log, folder / "learned", grammar.dialect)
    fresh = islice(replies(grammar, Random(f"fresh {seed}"), digits=digits), 500)
    coverage = log_coverage(load_grammar(made.files[0]), fresh, grammar.dialect)
    return len(made.outline.rules), coverage.share


def _accuracy(names: list[str], seed: int) -> None:
    print("| Grammar | Rules | Learned | Fresh lines matched | Learned, with strays | Matched |")
    for name in names:
        cells = []
        for strays in (0, 0.05):
            results = []
            for dialect, digits in product(DIALECTS, (False, True)):
                grammar = compile_grammar(read_document(DOMAINS[name]), dialect)
                with tempfile.TemporaryDirectory() as folder:
                    options = {"digits": digits, "strays": strays, "seed": seed}
                    results.append(learned(grammar, Path(folder), **options))
            counts, shares = zip(*results, strict=True)
            cells += [f"{min(counts)} to {max(counts)}", f"{min(shares):.1%} to {max(shares):.1%}"]
        print(f"| `{name}` | {len(rules_of(grammar))} | {' | '.join(cells)} |", flush=True)


def _growth(name: str, seed: int) -> None:
    grammar = compile_grammar(read_document(DOMAINS[name]), DIALECTS[0])
    print("| Lines | Seconds | Peak MB |")
    for lines in (2_000, 20_000, 200_000):
        with tempfile.TemporaryDirectory() as folder:
            log = write_log(
                Path(folder, "log"), grammar, lines, digits=True, strays=0.05, seed=seed
            )
            arguments = ["new", f"{folder}/g", "--from", str(log), "--lang", grammar.dialect.code]
            start = time.perf_counter()
            command = [sys.executable, "-m", "huiyin", *arguments]
            _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
            if status:
                raise SystemExit("huiyin new failed.")
            print(f"| {lines:,} | {time.perf_counter() - start:.1f} | {usage.ru_maxrss >> 10} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("domains", nargs="*", help=", ".join(DOMAINS))
    parser.add_argument("--growth", action="store_true")
    parser.add_argument("--seed", type=int, default=2029)
    options = parser.parse_args()
    if options.growth:
        _growth((options.domains or ["stocks"])[0], options.seed)
    else:
        _accuracy(options.domains or list(DOMAINS), options.seed)


if __name__ == "__main__":
    main()
