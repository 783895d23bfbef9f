"""Builders of test data: grammars from a rule's body, and recordings made of sine waves."""

import tempfile
import zlib
from functools import cache
from pathlib import Path

import numpy as np
import soundfile

from huiyin import Voice
from huiyin.building.build import wavebank_of
from huiyin.building.clips import Packing
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import read_document
from huiyin.language import DIALECTS, dialect_named
from huiyin.language.numerals import numerals_of
from huiyin.recording.labels.syllables import Label, labels_of, write_labels
from huiyin.recording.labels.textgrids import read_grid
from huiyin.recording.review import review_folder
from huiyin.script.prompts import read_prompts
from huiyin.synthesis.settings import Method
from huiyin.wavebank.index import TakeIndex

FUNG_QUOTE = {"currency": "USD", "base": "HKD", "bid": "7.7743", "ask": "7.7744"}
FUNG_REPORT = {**FUNG_QUOTE, "date": "2001-06-01", "time": "08:12"}
ROOT = Path(__file__).parents[1]
EXAMPLES = {path.parent.name: path.parent for path in ROOT.glob("examples/*/grammar.xml")}
SYLLABLE_SECONDS = 0.2


def write_grammar(folder, body, definitions=""):
    """Write a grammar with the one rule `r`."""
    path = Path(folder) / "test.xml"
    path.write_text(f'<grammar>{definitions}<rule name="r">{body}</rule></grammar>', "utf-8")
    return path


def write_workbook(path, **sheets):
    """Write a workbook with the given rows on each sheet."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return Path(path)


@cache
def compiled(body, lang="cmn", definitions=""):
    with tempfile.TemporaryDirectory() as folder:
        document = read_document(write_grammar(folder, body, definitions))
    return compile_grammar(document, dialect_named(lang))


@cache
def domain(name, lang):
    return compile_grammar(read_document(name), dialect_named(lang))


def forex(lang):
    return domain("forex", lang)


def written(body, lang="cmn", definitions="", **slots):
    return compiled(body, lang, definitions).realise("r", slots).text


def spoken(body, lang="cmn", definitions="", **slots):
    return joined(compiled(body, lang, definitions).realise("r", slots).syllables)


def joined(items):
    return " ".join(map(str, items))


def sentences(graph, node=None):
    """List every path of a small graph."""
    arcs = graph.nodes[graph.start if node is None else node]
    return [(step, *rest) for step, target in arcs for rest in sentences(graph, target)] or [()]


def index_of(prompts):
    """Index what a speaker would say, from nothing but the script's own columns."""
    return TakeIndex([variant for prompt in prompts for variant in prompt.variants()])


def uncovered(units, index):
    return [u for u in units if not index.has(u)]


def frequency_of(syllable):
    """Give each syllable a pitch by which it can be told in a reply.

    No period is a whole number of samples, since so few distinct values would pass for clipping.
    The numerals of a dialect are far apart, since two with one sound would be a misreading.
    """
    for dialect in DIALECTS:
        if str(syllable) in (numerals := list(map(str, numerals_of(dialect)))):
            return 200.3 + 100 * numerals.index(str(syllable))
    return 200.3 + zlib.crc32(str(syllable).encode()) % 60 * 25


def record(folder, name, spellings, *, lang="cmn", amplitude=0.1, rate=24_000, silence=0.3):
    """Add a labelled recording to a folder. In `spellings`, a comma is a pause."""
    folder.mkdir(exist_ok=True)
    time = np.arange(round(SYLLABLE_SECONDS * rate)) / rate
    sounds, labels = [np.zeros(round(silence * rate))], []
    for spelling in spellings.split():
        start = sum(map(len, sounds))
        if spelling == ",":
            sounds.append(np.zeros(len(time)))
        else:
            sounds.append(amplitude * np.cos(2 * np.pi * frequency_of(spelling) * time + start))
            labels.append(Label(dialect_named(lang).syllable(spelling), start, start + len(time)))
    samples = np.concatenate([*sounds, sounds[0]])
    soundfile.write(folder / f"{name}.wav", samples, rate)
    write_labels(folder / f"{name}.TextGrid", labels, length=len(samples), rate=rate)
    script = folder / "prompts.tsv"
    rows = script.read_text("utf-8") if script.exists() else "id\ttext\n"
    script.write_text(f"{rows}{name}\t文\n", "utf-8")


def record_script(script, folder, lang="cmn"):
    """Record each prompt of a script file."""
    for prompt in read_prompts(Path(script), dialect_named(lang)):
        phrases = (joined(variant.unit.syllables) for variant in prompt.variants())
        record(folder, prompt.id, " , ".join(phrases), lang=lang)


def build_wavebank(folder, grammar, packing=None):
    review = review_folder(folder, grammar.dialect)
    return wavebank_of(review, grammar, packing or Packing(), keep_flagged=False)


def voice_of(bank, rate=None):
    return Voice([bank], Method(), rate)


def read_labels(path, dialect, rate):
    return labels_of(read_grid(path).tiers["syllables"], dialect, rate)
