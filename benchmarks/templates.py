"""Measure how `huiyin new --from` and `huiyin check` grow with the number of templates."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.startup import measure

SIZES = (200, 1_000, 5_000)
_CLAUSES = (
    "{a}{b}{{amount}}元",
    "{a}{{count}}个{b}",
    "{a}将于{{date}}{b}",
    "请在{{time}}前{a}{b}",
    "{{name}}的{a}已{b}",
    "{a}编号是{{code}}",
    "请到{{window}}号窗口{a}",
    "{a}前往{{station}}{b}",
    "{a}{b}{{percent}}%",
    "{a}还需{{minutes}}分钟",
    "{a}电话是{{phone}}",
    "您的{a}已经{b}",
    "请先{a}再{b}",
)


def templates(count: int) -> Iterator[str]:
    """Yield named templates of one to three clauses, each with random words of its own."""
    from pypinyin.constants import PHRASES_DICT

    def is_common(word: str) -> bool:
        return all(b"\xb0" <= c.encode("gb2312", "ignore") < b"\xd8" for c in word)

    chance = Random(0)
    words = chance.sample([w for w in PHRASES_DICT if len(w) == 2 and is_common(w)], 2_000)
    for number in range(count):
        clauses = chance.sample(_CLAUSES, chance.randint(1, 3))
        said = (each.format(a=chance.choice(words), b=chance.choice(words)) for each in clauses)
        yield f"reply{number}: {'，'.join(said)}。"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=SIZES, help="numbers of templates")
    firsts: dict[str, tuple[float, float]] = {}
    print("| Templates | `new --from` | `check --quick` | `check` |\n|---|---|---|---|")
    for size in parser.parse_args().sizes:
        with TemporaryDirectory() as scratch:
            source, folder = Path(scratch, "replies.txt"), str(Path(scratch, "made"))
            source.write_text("\n".join(templates(size)), "utf-8")
            commands = {
                "new": ["new", folder, "--from", str(source), "--lang", "cmn"],
                "quick": ["check", folder, "--quick"],
                "check": ["check", folder],
            }
            cells = [f"{size:,}"]
            for name, arguments in commands.items():
                seconds, megabytes, _ = measure(["-m", "huiyin", *arguments])
                first_seconds, first_megabytes = firsts.setdefault(name, (seconds, megabytes))
                cells.append(
                    f"{seconds:.1f} s, {seconds / first_seconds:.1f}×; "
                    f"{megabytes:.0f} MB, {megabytes / first_megabytes:.1f}×"
                )
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
