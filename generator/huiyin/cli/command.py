"""What the commands share.

Each command is a module with `EXAMPLE`, `configure(parser)` and `run(options)`, and its docstring
is its one-line help. A command that needs SciPy or a model imports it inside `run`, so that `say`
starts quickly.
"""

import argparse
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from huiyin.audio.formats import FORMATS, HIGHEST_RATE, LOWEST_RATE
from huiyin.errors import HuiyinError, quoted
from huiyin.grammar.frames.conventions import Conventions
from huiyin.grammar.frames.frame import Frame, parse_assignments, read_frame
from huiyin.synthesis.catalogue import Catalogue
from huiyin.synthesis.settings import FASTEST, MOST_SEMITONES, SLOWEST, Weights
from huiyin.values.calendar import ORDERS

if TYPE_CHECKING:
    from huiyin.workflow.voices import BuildSources

DOMAIN_HELP = "a shipped grammar's name, such as forex, or a grammar's file or folder"
BANK_HELP = "a shipped voice's name, or a wavebank"
VOICE_HELP = f"{BANK_HELP}; or a grammar, to hear it in the synthetic voice 'general'"


@dataclass(frozen=True)
class Result:
    """The output of a command, which `huiyin.cli` prints."""

    text: str
    fields: Mapping[str, object]
    """The object that `--json` prints instead of `text`."""
    warnings: Sequence[str] = ()
    failure: str = ""
    """An error message to exit with after the rest is printed, or "" on success."""
    status: int = 0
    """The exit status of a command that did its work, which `verify` sets for its verdict."""
    sound: bytes = b""
    """Audio to write to standard output. If there is any, the text goes to standard error."""


class Parser(argparse.ArgumentParser):
    """An argument parser that raises `HuiyinError`, with the arguments that commands share."""

    def __init__(self, prog: str, *, description: str | None, example: str) -> None:
        super().__init__(
            prog,
            description=description,
            epilog=f"example:\n  {prog} {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # A new flag could break scripts that abbreviate an old one.
        )

    def error(self, message: str) -> NoReturn:
        raise HuiyinError(f"{message}. See {self.prog} --help.")

    def add_lang(self, *, required: bool) -> None:
        self.add_argument("--lang", required=required, help="cmn (Mandarin) or yue (Cantonese)")

    def add_output(self, metavar: str, help_text: str) -> None:
        self.add_argument(
            "-o", "--output", type=Path, required=True, metavar=metavar, help=help_text
        )

    def add_voice_options(self, *, several: bool = False) -> None:
        add, help_text = self.add_argument, "a second voice, to supply missing syllables"
        if several:
            add(
                "--fallback",
                action="append",
                metavar="BANK",
                help=f"{help_text}; give one for each dialect",
            )
        else:
            add("--fallback", metavar="BANK", help=help_text)
        help_text = (
            "features, viterbi or psola (default: viterbi, or features for a synthetic voice)"
        )
        add("--select", metavar="METHOD", help=f"how takes are chosen: {help_text}")
        help_text = f"set the weight of one of viterbi's costs: {', '.join(Weights._fields)}"
        add("--weight", type=_weight, action="append", metavar="NAME=NUMBER", help=help_text)
        add(
            "--no-repair",
            action="store_true",
            help="don't correct the pitch of takes that are far from their targets",
        )

    def add_delivery(self) -> None:
        add = self.add_argument
        add(
            "--speed",
            type=float,
            default=1,
            help=f"the speaking rate, from {SLOWEST} to {FASTEST} (default: 1)",
        )
        help_text = f"the pitch shift, from -{MOST_SEMITONES} to {MOST_SEMITONES} (default: 0)"
        add("--pitch", type=float, default=0, metavar="SEMITONES", help=help_text)

    def add_skipping(self) -> None:
        self.add_argument(
            "--skip-unreadable",
            action="store_true",
            help="leave out what has no reading in a text, such as another script, and don't fail",
        )

    def add_encoding(self, default: str) -> None:
        names = ", ".join(format.name for format in FORMATS)
        self.add_argument("--format", help=f"the audio format: {names} (default: {default})")
        help_text = (
            f"the sample rate, from {LOWEST_RATE} to {HIGHEST_RATE} "
            "(default: the voice's own, or 8000 for ulaw and alaw)"
        )
        self.add_argument("--rate", type=int, metavar="HZ", help=help_text)

    def add_forecast_plot(self) -> None:
        help_text = "also draw the share of units in their right context against minutes"
        self.add_argument("--plot", type=Path, metavar="PICTURE", help=help_text)

    def add_recordings(self) -> None:
        help_text = (
            "a folder with prompts.tsv and its recordings, "
            "or with recordings of single syllables, each named by its spelling"
        )
        self.add_argument("folder", type=Path, metavar="FOLDER", help=help_text)
        self.add_lang(required=True)

    def add_build_options(self) -> None:
        """Add the arguments that `build` and `prosody` share."""
        add = self.add_argument
        self.add_recordings()
        add(
            "--grammar",
            metavar="DOMAIN",
            help=f"{DOMAIN_HELP}; without it, the prompts are read as free text",
        )
        add("--labels", type=Path, help="the folder of TextGrids, if it is not FOLDER")
        add("--speaker", metavar="NAME", help="use only this speaker's takes")
        add("--keep-flagged", action="store_true", help="also use the takes that fail a check")
        help_text = "a file of lines like 今天#1天气#2很好#4, to train the model of prosodic breaks"
        add("--breaks", type=Path, metavar="MARKED_TEXT", help=help_text)

    def add_frame(self) -> None:
        self.add_argument("rule", nargs="?", metavar="RULE", help="the reply's rule")
        self.add_argument(
            "slots",
            nargs="*",
            default=[],
            metavar="SLOT=VALUE",
            help="the values of the rule's slots",
        )
        self.add_argument(
            "--frame",
            type=Path,
            metavar="FILE",
            help="read the frame from an XML or JSON file; other arguments override it",
        )
        self.add_conventions()
        self.add_lang(required=False)

    def add_dates(self) -> None:
        self.add_argument(
            "--dates",
            choices=ORDERS,
            help="the order of day, month and year in a date such as 03/04/2026",
        )

    def add_conventions(self) -> None:
        self.add_dates()
        add = self.add_argument
        add(
            "--decimal-comma",
            action="store_true",
            help="read numbers with a decimal comma, like 1.234,5",
        )
        help_text = "restore the leading zeros that a spreadsheet dropped from digit strings"
        add("--pad-zeros", action="store_true", help=help_text)


def conventions_of(options: argparse.Namespace) -> Conventions:
    return Conventions(options.dates, options.decimal_comma, options.pad_zeros)


def build_sources(options: argparse.Namespace) -> "BuildSources":
    """Return the arguments of `add_build_options`."""
    from huiyin.workflow.voices import BuildSources

    return BuildSources(**{each.name: getattr(options, each.name) for each in fields(BuildSources)})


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
        raise argparse.ArgumentTypeError(
            f"{quoted(text)} is not NAME=NUMBER, such as join_pitch=2"
        ) from None


def catalogue_of(voices: Sequence[str], options: argparse.Namespace) -> Catalogue:
    settings = voice_options(options)
    return Catalogue.open(voices, options.lang, settings.pop("fallback") or (), **settings)


def positive(text: str) -> int:
    """Parse an argument that must be a positive integer."""
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not a whole number above 0")
    return int(text)
