"""What the commands share.

Each command is a module with `EXAMPLE`, `configure(parser)` and `run(options)`. One that needs
SciPy or a model imports it in `run`, so that `say` starts quickly.
"""

import argparse
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NoReturn

from huiyin.audio.formats import FORMATS, HIGHEST_RATE, LOWEST_RATE
from huiyin.errors import HuiyinError, quoted
from huiyin.grammar.frames.conventions import Conventions
from huiyin.grammar.frames.frame import Frame, parse_assignments, read_frame
from huiyin.synthesis.catalogue import Catalogue
from huiyin.synthesis.settings import FASTEST, MOST_SEMITONES, SLOWEST, Weights
from huiyin.values.calendar import ORDERS

DOMAIN_HELP = "a shipped grammar's name, such as forex, or a grammar's file or folder"
BANK_HELP = "a shipped voice's name, or a wavebank"
VOICE_HELP = f"{BANK_HELP}; or a grammar, to hear it in the synthetic voice general"


@dataclass(frozen=True)
class Result:
    text: str
    fields: Mapping[str, object]
    """What `--json` prints instead of `text`."""
    warnings: Sequence[str] = ()
    failure: str = ""
    """An error to end with, once the rest is printed."""
    sound: bytes = b""
    """What goes to standard output. The text then goes to standard error."""


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, *, description: str | None, example: str) -> None:
        super().__init__(
            prog,
            description=description,
            epilog=f"example:\n  {prog} {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # Or a new flag would break the scripts that shorten an old one.
        )

    def error(self, message: str) -> NoReturn:
        raise HuiyinError(f"{message}. See {self.prog} --help.")

    def add_lang(self, *, required: bool) -> None:
        self.add_argument("--lang", required=required, help="cmn (Mandarin) or yue (Cantonese)")

    def add_output(self, metavar: str, what: str) -> None:
        self.add_argument("-o", "--output", type=Path, required=True, metavar=metavar, help=what)

    def add_voice_options(self, *, several: bool = False) -> None:
        add, what = self.add_argument, "another voice, for the syllables that one lacks"
        if several:
            add("--fallback", action="append", metavar="BANK", help=f"{what}; one for each dialect")
        else:
            add("--fallback", metavar="BANK", help=what)
        what = "features, viterbi or psola (default: viterbi, or features for a synthetic voice)"
        add("--select", metavar="METHOD", help=f"how takes are chosen: {what}")
        what = f"of one of viterbi's costs: {', '.join(Weights._fields)}"
        add("--weight", type=_weight, action="append", metavar="NAME=NUMBER", help=what)
        add("--no-repair", action="store_true", help="never retune a take that is off its target")

    def add_delivery(self) -> None:
        add = self.add_argument
        add("--speed", type=float, default=1, help=f"{SLOWEST} to {FASTEST} (default: 1)")
        what = f"how far up or, if negative, down; at most {MOST_SEMITONES}"
        add("--pitch", type=float, default=0, metavar="SEMITONES", help=what)

    def add_encoding(self, default: str) -> None:
        names = ", ".join(format.name for format in FORMATS)
        self.add_argument("--format", help=f"{names} (default: {default})")
        what = (
            f"{LOWEST_RATE} to {HIGHEST_RATE} (default: the voice's own, or 8000 for ulaw and alaw)"
        )
        self.add_argument("--rate", type=int, metavar="HZ", help=what)

    def add_recordings(self) -> None:
        what = "prompts.tsv and its recordings, or recordings of syllables named by their spelling"
        self.add_argument("folder", type=Path, metavar="FOLDER", help=what)
        self.add_lang(required=True)

    def add_building(self) -> None:
        add = self.add_argument
        self.add_recordings()
        add("--grammar", metavar="DOMAIN", help=f"{DOMAIN_HELP}; with none, texts are free text")
        add("--labels", type=Path, help="the folder of TextGrids, if it is not FOLDER")
        add("--speaker", metavar="NAME", help="use only this speaker's takes")
        add("--keep-flagged", action="store_true", help="use the takes that fail a check, too")
        what = "lines like 今天#1天气#2很好#4, from which to learn where text breaks"
        add("--breaks", type=Path, metavar="MARKED_TEXT", help=what)

    def add_frame(self) -> None:
        self.add_argument("rule", nargs="?", metavar="RULE", help="the reply's rule")
        self.add_argument("slots", nargs="*", default=[], metavar="SLOT=VALUE", help="its values")
        self.add_argument(
            "--frame",
            type=Path,
            metavar="FILE",
            help="a frame in XML or JSON; arguments overrule it",
        )
        self.add_conventions()
        self.add_lang(required=False)

    def add_conventions(self) -> None:
        add = self.add_argument
        add("--dates", choices=ORDERS, help="the order in a date such as 03/04/2026")
        add("--decimal-comma", action="store_true", help="numbers are written like 1.234,5")
        what = "give back the zeros that a spreadsheet dropped in front of digits"
        add("--pad-zeros", action="store_true", help=what)


def conventions_of(options: argparse.Namespace) -> Conventions:
    return Conventions(options.dates, options.decimal_comma, options.pad_zeros)


def frame_of(options: argparse.Namespace) -> tuple[str, Frame]:
    """Return the rule and the frame that the arguments of `add_frame` give."""
    frame = read_frame(options.frame) if options.frame else Frame()
    rule, assignments = options.rule, options.slots
    if rule and "=" in rule:
        rule, assignments = None, [rule, *assignments]
    if not (rule := rule or frame.rule):
        raise HuiyinError('no rule is named. Give RULE, or --frame with a "grammar" in it.')
    slots = {**frame.slots, **parse_assignments(assignments)}
    return rule, replace(frame, language=options.lang or frame.language, slots=slots)


def voice_options(options: argparse.Namespace) -> dict[str, Any]:
    """Return the arguments of `add_voice_options`, as `load_voice` takes them."""
    return {
        "select": options.select,
        "fallback": options.fallback,
        "weights": dict(options.weight or ()),
        "repair": not options.no_repair,
    }


def _weight(text: str) -> tuple[str, float]:
    name, _, number = text.partition("=")
    try:
        return name.strip().replace("-", "_"), float(number)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not like join_pitch=2") from None


def catalogue_of(voices: Sequence[str], options: argparse.Namespace) -> Catalogue:
    how = voice_options(options)
    return Catalogue.open(voices, options.lang, how.pop("fallback") or (), **how)


def positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not a whole number above 0")
    return int(text)
