"""Measure the length of scripts and the cost of finding them, against Fung's tree filter.

Each case runs in a new process. Its time is from the compiled grammar to the prompts, and its
memory is the peak of the whole process, dictionaries included.
"""

import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import NamedTuple

from huiyin import shipped
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import read_document
from huiyin.language import MANDARIN, dialect_named
from huiyin.script.domain import domain_script
from huiyin.script.needs import Goal

SEVEN_DIGITS = Path(__file__).parents[1] / "tests/script/seven_digits.xml"
LIST_SIZES = (375, 750, 1500, 3000)
ENDINGS = ("控股", "集团", "国际", "科技", "地产", "银行", "能源", "医药")


class Run(NamedTuple):
    summary: str
    seconds: float
    megabytes: float


def _run(domain: str | Path, lang: str, method: str, cover: str) -> Run:
    grammar = compile_grammar(read_document(domain), dialect_named(lang))
    start = perf_counter()
    script = domain_script(grammar, Goal(cover), method=method)
    seconds = perf_counter() - start
    summary = (
        f"{script.covered} of {script.units} units, {len(script.prompts)} prompts, "
        f"{script.syllables} syllables"
    )
    if method == "optimal":
        summary += f", {script.syllables / script.lower_bound - 1:.2%} over {script.lower_bound}"
    return Run(summary, seconds, peak_megabytes())


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def run(domain: str | Path, lang: str, method: str = "optimal", cover: str = "features") -> Run:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_run, domain, lang, method, cover).result()


def show(label: str, case: Run, baseline: Run) -> None:
    print(
        f"{label}: {case.summary}; {case.seconds:.2f} s ({case.seconds / baseline.seconds:.1f}x), "
        f"{case.megabytes:.0f} MB ({case.megabytes / baseline.megabytes:.1f}x)",
        flush=True,
    )


def write_stocks(folder: Path, count: int, cover: str) -> None:
    """Write the `stocks` grammar with made-up stocks: a code, a random word and a common suffix."""
    rng = Random(2026)
    words = [word for word, _ in MANDARIN.dictionary.words() if len(word) == 2]
    words = [word for word in words if word.encode("gb2312", "ignore").decode("gb2312") == word]
    rows = ["value,cmn"]
    for code in rng.sample(range(1, 10_000), count):
        digits = "".join("零一二三四五六七八九"[int(digit)] for digit in f"{code:04}")
        rows.append(f"{code:04}.HK,{digits}{rng.choice(words)}{rng.choice(ENDINGS)}")
    (folder / "stocks.csv").write_text("\n".join(rows), "utf-8")
    grammar = (shipped.grammars()["stocks"] / "grammar.xml").read_text("utf-8")
    grammar = grammar.replace('src="stocks.csv"', f'src="stocks.csv" cover="{cover}"')
    (folder / "grammar.xml").write_text(grammar, "utf-8")


def main() -> None:
    print("Ratios are to the tree filter.")
    domains = [(name, lang) for name in shipped.grammars() for lang in ("yue", "cmn")]
    for domain, lang in [(SEVEN_DIGITS, "yue"), *domains]:
        tree = run(domain, lang, "tree")
        for method in ("tree", "greedy", "optimal"):
            case = tree if method == "tree" else run(domain, lang, method)
            show(f"{Path(domain).stem} {lang} {method}", case, tree)
    for cover in ("left-tone", "tones"):
        show(
            f"stocks yue {cover}",
            run("stocks", "yue", cover=cover),
            run("stocks", "yue", "tree", cover),
        )

    print(f"Ratios are to the list of {LIST_SIZES[0]}.")
    with TemporaryDirectory() as folder:
        for cover in ("items", "syllables"):
            runs = []
            for count in LIST_SIZES:
                write_stocks(Path(folder), count, cover)
                runs.append(run(folder, "cmn"))
                show(f"{count} stocks by {cover}", runs[-1], runs[0])


if __name__ == "__main__":
    main()
