"""How well `huiyin new --from` learns a grammar from a log, and how its cost grows.

python -m benchmarks.logs            # each grammar, dialect and notation, with and without strays
python -m benchmarks.logs --growth   # time and memory, from 2,000 to 200,000 lines
python -m benchmarks.logs --chats    # replies as people type them, with and without --items
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from itertools import islice, product
from pathlib import Path
from random import Random

from huiyin.authoring.log_check import log_coverage
from huiyin.authoring.logs.hints import LogHints
from huiyin.authoring.new import domain_from
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import read_document
from huiyin.language import DIALECTS, MANDARIN
from testbed.chats import KINDS, chats, names_of
from testbed.logs import DOMAINS, learned, rules_of, write_log


def _accuracy(names: list[str], seed: int) -> None:
    print("| Grammar | Rules | Learned | Fresh lines covered | Learned, with strays | Covered |")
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


def _chats(seed: int) -> None:
    print("| Hints | Rules | Own lines covered | Fresh lines covered |")
    for kinds in ((), KINDS):
        with tempfile.TemporaryDirectory() as folder:
            lists = {Path(folder, f"{kind}.txt"): names_of(kind) for kind in kinds}
            lines, log = list(islice(chats(Random(seed)), 2_000)), Path(folder, "log")
            for path, rows in (lists | {log: lines[:1_000]}).items():
                path.write_text("\n".join(rows), "utf-8")
            hints = LogHints(items=list(lists))
            files, outline, own = domain_from(log, Path(folder, "g"), MANDARIN, "log", hints)
            fresh = log_coverage(files[0], lines[1_000:], MANDARIN)
            shares = " | ".join(f"{each.share:.1%}" for each in (own, fresh) if each)
            print(f"| {len(lists)} lists | {len(outline.rules)} | {shares} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("domains", nargs="*", help=", ".join(DOMAINS))
    parser.add_argument("--growth", action="store_true")
    parser.add_argument("--chats", action="store_true")
    parser.add_argument("--seed", type=int, default=2029)
    options = parser.parse_args()
    if options.growth:
        _growth((options.domains or ["stocks"])[0], options.seed)
    elif options.chats:
        _chats(options.seed)
    else:
        _accuracy(options.domains or list(DOMAINS), options.seed)


if __name__ == "__main__":
    main()
